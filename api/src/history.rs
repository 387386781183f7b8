//! The history. Every call needs AUDIT_READER.

use domain::history::{Action, FieldChange};
use domain::model::{Instant, Key, Kind};
use serde::{Deserialize, Serialize};

use crate::assignments::Author;

area! {
    History via signed_in;
    /// The latest changes of one object, newest first. A person's include their assignments.
    "history/recent" fn recent(Key) -> Vec<HistoryItem>;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HistoryItem {
    pub at: Instant,
    pub author: Author,
    pub action: Action,
    pub kind: Kind,
    pub label: String,
    /// With names in place of ids.
    pub fields: Vec<FieldChange>,
}
