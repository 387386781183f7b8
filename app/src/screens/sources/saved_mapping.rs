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
    ));
    let corrections = table(
        columns,
        move || form.get::<Vec<Mapping>>("mapping").into_iter().enumerate().collect(),
        text::no_corrections(),
    );
    card(text::field("mapping")).body((settings, corrections, form.message_for("mapping")))
}
