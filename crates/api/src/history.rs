//! The history. Every call but the last needs AUDIT_READER. A holder whose class is below that role's sees only the
//! history of their own subtrees.

use model::history::{Action, Channel, Event, FieldChange};
use model::paging::Page;
use model::records::{Instant, Key, Kind, Lmid};
use serde::{Deserialize, Serialize};

use crate::assignments::{AssignmentView, Author};
use crate::undo::UndoTarget;
use crate::{Csv, Link, Nothing};

area! {
    History;
    /// The latest changes of one object, newest first. A person's include their assignments.
    "history/recent" fn recent(Key) -> Vec<HistoryItem>;
    "history/search" fn search(HistorySearch) -> Page<HistoryItem>;
    /// Every page of a search.
    "history/export" fn export(HistorySearch) -> Csv;
    /// A signed statement of the history so far, as the text of a JSON file. It needs the right to read the whole history.
    "history/proof" fn proof(Nothing) -> String;
    /// What a person held, or who held a role, at an earlier instant. For a future one, it is a forecast from the dates
    /// that are stored today.
    "history/holdings" fn holdings(HoldingSearch) -> Page<Holding>;
    /// A deleted object as it was last. It needs the right to read the whole history.
    "history/deleted" fn deleted(Key) -> HistoryItem;
    /// Who last changed each field of an object, for whoever may open it and has a conflict to settle.
    "history/last-changes" fn last_changes(Key) -> Vec<LastChange>;
}

search_request! {
    HistorySearch ordered by HistoryOrder {
        /// The person whose data or roles were concerned.
        person: Option<Lmid>,
        actor: Option<Lmid>,
        /// As `kind:id`. A role's history includes its assignments.
        object: Option<String>,
        kind: Option<Kind>,
        action: Option<Action>,
        event: Option<Event>,
        from: Option<Instant>,
        until: Option<Instant>,
        /// Leaves out sign-ins, refusals and exports.
        only_changes: bool,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum HistoryOrder {
    /// The newest first, unless `descending` turns it round.
    #[default]
    Age,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct HistoryItem {
    pub at: Instant,
    pub author: Author,
    #[serde(rename = "way")]
    pub channel: Channel,
    pub address: Option<String>,
    pub action: Action,
    /// Absent where a refusal or a failed sign-in concerned no object.
    pub kind: Option<Kind>,
    /// The object's name at the time.
    pub label: String,
    /// The object, or an assignment's role, if it still exists.
    pub object: Option<Link>,
    /// The same, if it has been deleted and the caller can open what is left of it.
    #[serde(default)]
    pub deleted_object: Option<Link>,
    /// An assignment's holder, or who signed in to a client.
    pub person: Option<Link>,
    /// With names in place of ids.
    pub fields: Vec<FieldChange>,
    /// The reason or the ticket that was given.
    #[serde(default)]
    pub reason: String,
    pub refusal: Option<RefusedOperation>,
    /// What to send in order to undo the change, unless it is of a kind that is final.
    pub undo: Option<UndoTarget>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RefusedOperation {
    pub operation: String,
    pub code: String,
    pub reason: String,
}

search_request! {
    HoldingSearch ordered by HoldingOrder {
        /// A person or a role.
        of: Option<Key>,
        at: Instant,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum HoldingOrder {
    #[default]
    Name,
}

/// With the names, the class and the state of that time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Holding {
    pub person: Link,
    pub assignment: AssignmentView,
    /// The person has since been erased. Their name is gone, and so are the dates, values and origin of the assignment.
    #[serde(default)]
    pub erased: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct LastChange {
    pub field: String,
    pub author: Author,
    pub at: Instant,
}
