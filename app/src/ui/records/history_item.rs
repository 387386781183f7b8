//! The parts of a history entry, for a table's cells.

use api::history::HistoryItem;
use model::history::{Action as HistoryAction, Event};

use super::history::{field_change, given_reason};
use crate::platform::prelude::*;
use crate::ui::widgets::{Tone, code, detail, link, link_to, pill};

/// A created or deleted object with more fields than this shows them folded.
const FIELDS_AT_ONCE: usize = 3;

pub fn action(item: &HistoryItem) -> AnyView {
    match (Event::of(item.action, item.kind, &item.fields), item.action) {
        (Some(event @ (Event::Granted | Event::Enabled)), _) => pill(Tone::Good, text::history_event(event)),
        (Some(event), _) => pill(Tone::Warning, text::history_event(event)),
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
            | HistoryAction::Revoked
            | HistoryAction::LockedByDate),
        ) => pill(Tone::Warning, text::history_action(action)),
        (_, action @ (HistoryAction::Created | HistoryAction::AccountCreated)) => {
            pill(Tone::Good, text::history_action(action))
        }
        (_, action) => pill(Tone::Neutral, text::history_action(action)),
    }
}

pub fn object(item: &HistoryItem) -> AnyView {
    let name = match (&item.object, &item.deleted_object) {
        (Some(object), _) => link(&Link { name: item.label.clone(), ..object.clone() }),
        (None, Some(gone)) => link_to(&Area::History.object(Key::new(gone.kind, &gone.id)), item.label.clone()),
        (None, None) => item.label.clone().into_any(),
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
    (given_reason(&item.reason), changes(item)).into_any()
}

fn changes(item: &HistoryItem) -> AnyView {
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
