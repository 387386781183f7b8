//! Changes to a person's roles that are in the queue, and so not in effect.

use api::users::UserView;

use super::business_roles::card_if_not_empty;
use super::dialog;
use crate::platform::offline::{QueueEntry, WriteKind};
use crate::ui::prelude::*;
use crate::ui::workspace::entry_state;

pub fn pending_card(user: Memo<UserView>) -> AnyView {
    let tab = use_tab();
    let tools = move |entry: &QueueEntry| {
        let (id, reopened) = (entry.id.clone(), dialog::reopen(user, entry).filter(|_| !entry.is_waiting()));
        let edit = reopened.map(std::sync::Arc::new).map(|reopened| {
            let open = move || {
                let reopened = reopened.clone();
                tab.workspace.show_dialog(move || reopened());
            };
            action(text::edit_again(), open).as_link(icons::LuPencil)
        });
        let discard = action(text::discard_entry(&entry.action), move || tab.workspace.outbox().discard(id.clone()));
        (edit, entry.can_be_taken_back().then(|| discard.as_icon(icons::LuTrash2)))
    };
    let columns = vec![
        Column::new(text::change(), |entry: &QueueEntry, _| entry.action.clone()),
        Column::new(text::state(), |entry: &QueueEntry, _| entry_state(entry)),
        Column::tools(tools),
    ];
    card_if_not_empty(text::not_in_effect(), columns, move || {
        tab.entries(|entry| entry.is_undelivered() && matches!(entry.kind, WriteKind::Roles { .. }))
    })
}

/// Why an assignment cannot be changed for now, if an earlier change to it waits in the queue.
pub(super) fn pending_reason(tab: Tab, id: AssignmentId) -> Option<Reason> {
    let waiting = tab.entries(|entry| {
        entry.is_waiting() && matches!(entry.kind, WriteKind::Roles { assignment, .. } if assignment == Some(id))
    });
    (!waiting.is_empty()).then(|| Reason::local(text::change_waits()))
}

pub(super) fn mark(id: AssignmentId) -> AnyView {
    let tab = use_tab();
    live(move || pending_reason(tab, id).map(|reason| detail(reason.message)))
}
