//! The details that `users/update` takes.

use model::records::PersonDetails;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

/// A program that does not know these fields must not clear them, or a leaver would be active again.
const KEPT_IF_OMITTED: [&str; 5] = ["first_day", "last_day", "absent_from", "absent_until", "manager"];

/// A person's details. The dates and the manager stay as they are if they are left out, and `null` clears them.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema), schemars(transparent))]
pub struct PersonEdit {
    details: PersonDetails,
    #[cfg_attr(feature = "ssr", schemars(skip))]
    omitted: [bool; 5],
}

impl PersonEdit {
    pub fn onto(&self, stored: &PersonDetails) -> PersonDetails {
        let (sent, [first_day, last_day, absent_from, absent_until, manager]) = (&self.details, self.omitted);
        let from = |is_omitted: bool| if is_omitted { stored } else { sent };
        PersonDetails {
            first_day: from(first_day).first_day,
            last_day: from(last_day).last_day,
            absent_from: from(absent_from).absent_from,
            absent_until: from(absent_until).absent_until,
            manager: from(manager).manager,
            ..sent.clone()
        }
    }
}

impl From<PersonDetails> for PersonEdit {
    fn from(details: PersonDetails) -> Self {
        Self { details, omitted: [false; 5] }
    }
}

impl Serialize for PersonEdit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.details.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PersonEdit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fields: Map<String, Value> = Map::deserialize(deserializer)?;
        let omitted = KEPT_IF_OMITTED.map(|field| !fields.contains_key(field));
        Ok(Self { details: crate::details_from(fields).map_err(D::Error::custom)?, omitted })
    }
}
