//! What a file's status words mean, and the columns that might say who has left.

use api::imports::{ColumnView, Layout, StatusValue};

use super::columns::map_column;
use crate::ui::prelude::*;

pub fn questions(layout: Memo<Layout>, choices: Form) -> AnyView {
    let doubtful = Memo::new(move |_| {
        layout.with(|layout| {
            layout.columns.iter().filter(|column| column.might_be.is_some()).cloned().collect::<Vec<_>>()
        })
    });
    let has_values = Memo::new(move |_| layout.with(|layout| !layout.status_values.is_empty()));
    (
        move || doubtful.get().into_iter().map(|column| untrack(|| column_question(column, choices))).collect_view(),
        move || has_values.get().then(|| untrack(|| status_values(layout, choices))),
    )
        .into_any()
}

fn column_question(ColumnView { name, extension, might_be, .. }: ColumnView, choices: Form) -> AnyView {
    let target = might_be.unwrap_or(Destination::Status);
    let question = match target {
        Destination::EndDate => text::is_last_day(&name),
        Destination::Blocked => text::is_blocked(&name),
        _ => text::is_status(&name),
    };
    let answer = |label: String, target: Destination| {
        let name = name.clone();
        action(label, move || map_column(choices, name.clone(), target.clone())).as_button()
    };
    let answers = (answer(text::yes(), target), answer(text::keep_as_extension(), Destination::Extension(extension)));
    view! { <div class="padded row question" role="group" aria-label=question.clone()><strong>{question.clone()}</strong>{answers}</div> }.into_any()
}

/// The rows are not rebuilt when a new preview arrives, so the focus stays where it is.
fn status_values(layout: Memo<Layout>, choices: Form) -> AnyView {
    let meaning = move |row: &StatusValue, _: &_| {
        let (column, word) = (StoredValue::new(row.column.clone()), StoredValue::new(row.word.clone()));
        let current = Memo::new(move |_| {
            layout.with(|layout| {
                layout
                    .status_values
                    .iter()
                    .find(|value| value.column == column.get_value() && value.word == word.get_value())?
                    .meaning
            })
        });
        let choose = move |event| {
            let Ok(answer) = format!("{}={}", word.get_value(), event_target_value(&event)).parse::<StatusWord>()
            else {
                return;
            };
            let mut answers: Vec<StatusWord> = untrack(|| choices.get("status_words"));
            let answer = StatusWord { column: column.get_value(), ..answer };
            answers.retain(|earlier| (&earlier.word, &earlier.column) != (&answer.word, &answer.column));
            answers.push(answer);
            choices.set("status_words", answers);
        };
        let option = move |(value, meaning): (&'static str, StatusMeaning)| {
            view! { <option value=value prop:selected=move || current.get() == Some(meaning)>{text::status_meaning(meaning)}</option> }
        };
        view! {
            <select aria-label=text::meaning_of(&row.word) class:unanswered=move || current.get().is_none() on:change=choose>
                {live(move || current.get().is_none().then(|| view! { <option value="" selected>{text::rows_wait()}</option> }))}
                {[("active", StatusMeaning::Active), ("inactive", StatusMeaning::Inactive)].map(option).collect_view()}
            </select>
        }
    };
    let columns = vec![
        Column::new(text::status_word(), |row: &StatusValue, _| (row.word.clone(), detail(row.column.clone()))),
        Column::new(text::row_count(), |row: &StatusValue, _| locale::number(row.rows)).numeric(),
        Column::new(text::meaning(), meaning),
    ];
    let without_meaning = |value: &StatusValue| StatusValue { meaning: None, ..value.clone() };
    let rows = move || layout.with(|layout| layout.status_values.iter().map(without_meaning).collect());
    view! { <div class="columns">{table(columns, rows, String::new())}</div> }.into_any()
}
