//! Undoing a change, a bulk action or an import. The caller needs the rights for each change that this takes. They can undo
//! their own changes, and those whose history they may read.

use model::records::Key;
use serde::{Deserialize, Serialize};

use crate::history::HistoryItem;
use crate::sources::RunState;
use crate::{ById, Link, Reason, RoleShift};

area! {
    Undo;
    /// What undoing would do. It changes nothing.
    "undo/preview" fn preview(UndoOrder) -> UndoPreview;
    /// Undoes a change at once, or starts the job that undoes a run.
    "undo/apply" fn apply(UndoOrder) -> UndoProgress;
    /// Takes the id of the run that the caller is undoing.
    "undo/progress" fn progress(ById<String>) -> UndoProgress;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct UndoOrder {
    pub target: UndoTarget,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum UndoTarget {
    /// What one commit did to one person or object.
    Change { revision: u64, subject: Key },
    /// The id of an import's run, or the `run` of a bulk action's results.
    Run(String),
}

/// Work that takes several commits, and can be undone as a whole.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Run {
    pub id: String,
    pub kind: RunKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum RunKind {
    Import,
    Bulk,
    /// The merge of one organization into another.
    Merge,
    Undo,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct UndoPreview {
    pub result: UndoResult,
    /// The first of the history entries that it would write.
    pub examples: Vec<HistoryItem>,
    /// How many active people would no longer be active.
    pub deactivated: usize,
    pub roles: Vec<RoleShift>,
    /// For a change: the run that it belongs to.
    pub part_of: Option<Run>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct UndoProgress {
    /// `interrupted` means that the caller lost their rights halfway.
    pub state: RunState,
    pub percent: usize,
    pub result: UndoResult,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct UndoResult {
    /// The number of history entries.
    pub changes: usize,
    pub left_alone_count: usize,
    /// The first of them.
    pub left_alone: Vec<LeftAlone>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct LeftAlone {
    /// Absent if it no longer exists, or is out of the caller's scope.
    pub subject: Option<Link>,
    pub role: Option<Link>,
    /// Empty if it is the whole record.
    pub fields: Vec<String>,
    pub reason: Reason,
}
