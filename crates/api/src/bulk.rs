//! Applies one action to many people. For each person, the caller needs the same rights as for the single action.

use model::bulk::BulkAction;
use model::records::Class;
use model::records::Lmid;
use serde::{Deserialize, Serialize};

use crate::Reason;
use crate::users::UserSearch;

area! {
    Bulk;
    /// What would become of everyone whom a search finds, on all its pages. It changes nothing.
    "bulk/preview" fn preview(BulkPreview) -> Vec<BulkResult>;
    /// A refusal for one person does not stop the others.
    "bulk/apply" fn apply(BulkOrder) -> Vec<BulkResult>;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct BulkPreview {
    pub search: UserSearch,
    pub action: BulkAction,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct BulkOrder {
    pub people: Vec<Lmid>,
    pub action: BulkAction,
    /// A reason or a ticket, for the history. A role can require one.
    #[serde(default)]
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct BulkResult {
    pub lmid: Lmid,
    /// Empty for someone who is missing or out of scope.
    pub name: String,
    pub sign_in_name: String,
    pub refused: Option<Reason>,
    /// In a preview: present if the action lowers the person's security class, now or when the grant begins.
    pub demotion: Option<Demotion>,
    /// If the person was changed: the id by which the whole action can be undone.
    pub run: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Demotion {
    pub from: Class,
    pub to: Class,
}
