//! A form's unsaved input, as it is stored. Later releases must go on reading these: a field may be added, but not
//! changed.

use std::collections::{BTreeMap, BTreeSet};

use api::ApiError;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::platform::route::Place;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct TabDraft {
    /// A tab can turn into another screen, to which its draft does not apply.
    pub place: Place,
    pub title: String,
    pub form: Draft,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Draft {
    pub base: Value,
    pub typed: Value,
    #[serde(rename = "unreadable")]
    pub invalid_inputs: BTreeMap<String, InvalidInput>,
    pub conflicts: BTreeSet<String>,
    pub refusal: Option<ApiError>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct InvalidInput {
    pub typed: String,
    pub message: String,
}
