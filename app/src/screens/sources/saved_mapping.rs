//! The mapping of columns that a source remembers for its files. It is part of the source's form, and saved with it.

use crate::screens::imports::DATE_ORDERS;
use crate::ui::prelude::*;

type Numbered = (usize, Mapping);

pub fn mapping_card(form: Form) -> AnyView {
    let remove = move |(position, mapping): &Numbered| {
        let position = *position;
        action(text::forget_correction(&mapping.column), move || form.remove(&format!("mapping.{position}")))
            .as_icon(icons::LuTrash2)
    };
    let columns = vec![
        Column::new(text::column(), |(_, mapping): &Numbered, _| mapping.column.clone()),
        Column::new(text::taken_for(), |(_, mapping): &Numbered, _| text::target(&mapping.field)),
        Column::tools(remove),
    ];
    let settings = fields((
        form.field("key_column").hint(text::key_column_hint()).wide().text(),
        form.field("date_order").wide().select_or(text::ask_if_unclear(), DATE_ORDERS, text::date_order),
        form.field("sheet").wide().text(),
    ));
    let corrections = table(
        columns,
        move || form.get::<Vec<Mapping>>("mapping").into_iter().enumerate().collect(),
        text::no_corrections(),
    );
    let words = Memo::new(move |_| form.get::<Vec<StatusWord>>("status_words"));
    let words = move || words.with(|words| !words.is_empty()).then(|| untrack(|| status_words(form)));
    card(text::field("mapping")).body((settings, corrections, form.message_for("mapping"), words))
}

fn status_words(form: Form) -> AnyView {
    let remove = move |(position, status): &(usize, StatusWord)| {
        let position = *position;
        action(text::forget_correction(&status.word), move || form.remove(&format!("status_words.{position}")))
            .as_icon(icons::LuTrash2)
    };
    let columns = vec![
        Column::new(text::status_word(), |(_, status): &(usize, StatusWord), _| status.word.clone()),
        Column::new(text::meaning(), |(_, status): &(usize, StatusWord), _| text::status_meaning(status.meaning)),
        Column::tools(remove),
    ];
    let rows = move || form.get::<Vec<StatusWord>>("status_words").into_iter().enumerate().collect();
    view! { <div class="columns">{table(columns, rows, String::new())}</div> }.into_any()
}
