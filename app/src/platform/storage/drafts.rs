//! A form's unsaved input, as it is stored. Later releases must go on reading these: a field may be added, but not
//! changed.

use std::collections::{BTreeMap, BTreeSet};

use api::ApiError;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::platform::route::Place;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TabDraft {
    /// The screen that the draft was typed in. If the tab moves on to another screen, the draft no longer applies.
    pub place: Place,
    pub title: String,
    pub form: Draft,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Draft {
    pub base: Value,
    pub typed: Value,
    #[serde(rename = "unreadable")]
    pub invalid_inputs: BTreeMap<String, InvalidInput>,
    pub conflicts: BTreeSet<String>,
    pub refusal: Option<ApiError>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct InvalidInput {
    pub typed: String,
    pub message: String,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_draft_of_the_first_release_is_read_and_written_unchanged() {
        let stored = serde_json::json!({
            "place": {"Object": "7"},
            "title": "Ada",
            "form": {
                "base": {"name": "Old"},
                "typed": {"name": "New"},
                "unreadable": {"birth_date": {"typed": "31.", "message": "Not a date"}},
                "conflicts": ["name"],
                "refusal": {"kind": "stale", "code": "stale", "message": "Changed meanwhile", "fields": []},
            },
        });
        let draft: TabDraft = model::json::parse(&stored.to_string()).unwrap();
        assert_eq!(draft.form.invalid_inputs["birth_date"].typed, "31.");
        assert_eq!(serde_json::json!(draft), stored);
    }
}
