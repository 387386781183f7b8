//! The parts of a history entry, for a table's cells.

use api::history::HistoryItem;
use model::history::Action as HistoryAction;

use super::history::field_change;
use crate::platform::prelude::*;
use crate::ui::widgets::{Tone, code, detail, link, pill};

/// A created or deleted object with more fields than this shows them folded.
const FIELDS_AT_ONCE: usize = 3;

pub fn action(item: &HistoryItem) -> AnyView {
    match (item.kind, item.action) {
        (Some(Kind::Assignment), HistoryAction::Created) => pill(Tone::Good, text::field("granted_at")),
        (Some(Kind::Assignment), HistoryAction::Deleted) => pill(Tone::Warning, text::withdrawal()),
        (_, action @ (HistoryAction::Refused | HistoryAction::SignInFailed | HistoryAction::SignInThrottled)) => {
            pill(Tone::Danger, text::history_action(action))
        }
        (
            _,
            action @ (HistoryAction::Deleted
            | HistoryAction::Erased
            | HistoryAction::AccountDisabled
            | HistoryAction::AccountDeleted
            | HistoryAction::Expired
            | HistoryAction::LockedByDate),
        ) => pill(Tone::Warning, text::history_action(action)),
        (_, action @ (HistoryAction::Created | HistoryAction::AccountCreated)) => {
            pill(Tone::Good, text::history_action(action))
        }
        (_, action) => pill(Tone::Neutral, text::history_action(action)),
    }
}

pub fn object(item: &HistoryItem) -> AnyView {
    let name = match &item.object {
        Some(object) => link(&Link { name: item.label.clone(), ..object.clone() }),
        None => item.label.clone().into_any(),
    };
    let kind = match &item.person {
        Some(person) if item.kind == Some(Kind::RoleRequest) => (text::request_of(), " ", link(person)).into_any(),
        Some(person) if item.kind == Some(Kind::Target) => (text::account_of(), " ", link(person)).into_any(),
        Some(person) => (text::role_of(), " ", link(person)).into_any(),
        None => item.kind.map(text::kind).into_any(),
    };
    (name, detail(kind)).into_any()
}

pub fn details(item: &HistoryItem) -> AnyView {
    if let Some(refusal) = &item.refusal {
        return (refusal.reason.clone(), detail(code(format!("{} · {}", refusal.operation, refusal.code)))).into_any();
    }
    let changes =
        item.fields.iter().map(|change| view! { <div class="change">{field_change(change)}</div> }).collect_view();
    if item.action.is_edit() || item.fields.len() <= FIELDS_AT_ONCE {
        return changes.into_any();
    }
    view! { <details><summary>{text::field_count(item.fields.len())}</summary>{changes}</details> }.into_any()
}
