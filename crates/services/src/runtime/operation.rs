//! Describing a write, and recording refusals and exports in the history although they change no record.

use model::history::{Action, FieldChange};
use model::records::{Key, Kind, RoleId};
use model::{Language, Problem, Refusal, RefusalKind, Result};
use store::{HistoryEntry, RefusedOperation};

use super::Service;

const REASON_LIMIT: usize = 500;

/// The name and target of a write, which go into the history if it is refused.
#[derive(Clone)]
pub(crate) struct Operation {
    name: &'static str,
    object: Option<Key>,
    role: Option<RoleId>,
}

impl Operation {
    pub(crate) fn new(name: &'static str) -> Self {
        Self { name, object: None, role: None }
    }

    pub(crate) fn on(name: &'static str, kind: Kind, id: impl ToString) -> Self {
        // Truncate the id, because it comes from the caller and may be any text.
        Self { name, object: Some(Key { kind, id: id.to_string().chars().take(64).collect() }), role: None }
    }

    pub(crate) fn with_role(self, role: Option<RoleId>) -> Self {
        Self { role, ..self }
    }
}

impl Service {
    pub(crate) async fn record_refusal(&self, operation: &Operation, refusal: &Refusal) -> Result {
        // Invalid form input and outages are of no interest to an auditor.
        if refusal.problem == Problem::InvalidFields || refusal.problem.kind() == RefusalKind::Unavailable {
            return Ok(());
        }
        let [reason, german_reason] = [Language::English, Language::German]
            .map(|language| refusal.describe(language).chars().take(REASON_LIMIT).collect());
        let entry = HistoryEntry {
            refusal: Some(RefusedOperation {
                operation: operation.name.to_owned(),
                code: refusal.problem.code(),
                reason,
                german_reason,
            }),
            role: operation.role,
            ..HistoryEntry::of_event(Action::Refused, operation.object.clone(), &self.audit_context(self.now()))
        };
        self.node.record_event(&entry).await
    }

    /// Records a download in the history, so that auditors can see who exported data.
    pub(crate) async fn record_export(&self, dataset: &str, csv: &api::Csv) -> Result {
        let rows = FieldChange { field: "rows".to_owned(), before: serde_json::Value::Null, after: csv.rows.into() };
        let event = HistoryEntry::of_event(Action::Exported, None, &self.audit_context(self.now()));
        self.node.record_event(&HistoryEntry { label: format!("{dataset}.csv"), fields: vec![rows], ..event }).await
    }
}
