//! A person's details field by field, under the names that errors, sources and the history use.

use model::history::differences;
use model::records::{DAY_FIELDS, Person, PersonDetails};
use model::{Problem, Refusal, Result};
use serde_json::Value;

use crate::directory::Entry;

fn to_json(details: &PersonDetails) -> Value {
    serde_json::to_value(details).unwrap_or_default()
}

pub(crate) fn changed_fields(before: &PersonDetails, after: &PersonDetails) -> Vec<String> {
    if before == after {
        return Vec::new();
    }
    differences(to_json(before), to_json(after)).into_iter().map(|change| change.field).collect()
}

/// Points a refusal at each of the dates that were changed.
pub(crate) fn at_changed_day(refusal: Refusal, before: &Entry, after: &Person) -> Refusal {
    let days = DAY_FIELDS.into_iter().zip(before.person.details.days()).zip(after.details.days());
    let changed = days.filter(|((_, before), after)| before != after);
    Refusal { fields: changed.map(|((field, _), _)| (field.to_owned(), refusal.problem.clone())).collect(), ..refusal }
}

/// `base`, with the named fields as they are in `other`.
pub(crate) fn overlay<'a>(
    base: &PersonDetails,
    other: &PersonDetails,
    fields: impl IntoIterator<Item = &'a String>,
) -> Result<PersonDetails> {
    let mut extensions = base.extensions.clone();
    let (mut merged, other_json) = (to_json(base), to_json(other));
    for field in fields {
        if let Some(name) = field.strip_prefix("extensions.").map(str::to_lowercase) {
            extensions.retain(|known, _| known.to_lowercase() != name);
            let named = other.extensions.iter().filter(|(known, _)| known.to_lowercase() == name);
            named.for_each(|(name, value)| extensions.insert(name.clone(), value.clone()));
        } else if let (Some(slot), Some(value)) = (merged.get_mut(field), other_json.get(field)) {
            *slot = value.clone();
        }
    }
    let merged: PersonDetails =
        serde_json::from_value(merged).map_err(|error| Problem::MalformedRequest { detail: error.to_string() })?;
    Ok(PersonDetails { extensions, ..merged })
}
