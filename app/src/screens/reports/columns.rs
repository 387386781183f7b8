//! The columns of a report's preview. It leaves out those that only a program needs.

use api::reports::ReportRow;
use serde_json::Value;

use crate::ui::prelude::*;

const SHOWN: [&str; 16] = [
    "role",
    "conflicts_with",
    "scope",
    "state",
    "origin",
    "valid_until",
    "created_at",
    "last_sign_in",
    "has_second_factor",
    "inactive_reason",
    "left_at",
    "target",
    "access",
    "gone_at",
    "seconds_until_gone",
    "segregation_filter",
];

fn value<'a>(row: &'a ReportRow, name: &str) -> &'a Value {
    row.iter().find(|(column, _)| column == name).map_or(&Value::Null, |(_, value)| value)
}

fn words(row: &ReportRow, name: &str) -> String {
    value(row, name).as_str().unwrap_or_default().to_owned()
}

pub fn of(row: &ReportRow) -> Vec<Column<ReportRow>> {
    let is_of_roles = row.iter().any(|(name, _)| name == "role");
    let shown = SHOWN.into_iter().filter(|name| row.iter().any(|(column, _)| column == name));
    let own = shown.filter(|name| !(is_of_roles && *name == "created_at"));
    let person = Column::new(text::field("person"), |row: &ReportRow, terms| {
        let lmid = value(row, "lmid").as_u64().and_then(|lmid| lmid.try_into().ok()).unwrap_or_default();
        if value(row, "status") == "erased" {
            return text::erased_person(lmid).into_any();
        }
        let name = format!("{} {}", words(row, "first_name"), words(row, "last_name"));
        (link_to(&Area::Users.object(lmid), highlighted(terms, name.trim())), detail(words(row, "unit_path")))
            .into_any()
    });
    [person]
        .into_iter()
        .chain(own.map(|name| Column::new(text::field(name), move |row: &ReportRow, _| cell(row, name))))
        .collect()
}

fn cell(row: &ReportRow, name: &str) -> AnyView {
    let (stored, text) = (value(row, name), words(row, name));
    let word = || Some(text::report_word(&text)).filter(|word| !word.is_empty());
    match (name, stored) {
        (_, Value::Null) if name == "last_sign_in" => text::never().into_any(),
        (_, Value::Null) => muted("–"),
        (_, Value::Bool(flag)) => text::yes_or_no(*flag).into_any(),
        (_, Value::Number(number)) => locale::number(number).into_any(),
        ("role", _) => (text.clone(), detail(words(row, "application"))).into_any(),
        ("origin", _) => (word(), detail(words(row, "granted_by"))).into_any(),
        ("state", _) => json::read(stored).map(text::assignment_state).or_else(word).into_any(),
        ("inactive_reason", _) => json::read(stored).map(text::inactive_reason).into_any(),
        ("access", _) => pill(if stored == "open" { Tone::Danger } else { Tone::Neutral }, word().unwrap_or_default()),
        ("scope", _) if value(row, "scope_id").is_null() => word().into_any(),
        ("segregation_filter", _) => code(text.clone()),
        ("valid_until", _) => text.parse().ok().map(time::end).into_any(),
        ("created_at" | "last_sign_in" | "left_at" | "gone_at", _) => {
            text.parse().ok().map(time::date_and_time).into_any()
        }
        _ => text.clone().into_any(),
    }
}
