//! Changes to a person's roles that are in the queue, and so not in effect.

use api::users::UserView;

use super::business_roles::card_of_any;
use super::dialog;
use crate::platform::offline::{Entry, Purpose};
use crate::ui::prelude::*;
use crate::ui::workspace::entry_state;

pub fn pending_card(user: Memo<UserView>) -> AnyView {
    let tab = use_tab();
    let tools = move |entry: &Entry| {
        let (id, reopened) =
            (entry.id.clone(), user.with(|user| dialog::reopen(user, entry)).filter(|_| !entry.is_waiting()));
        let edit = reopened.map(std::sync::Arc::new).map(|reopened| {
            let open = move || {
                let reopened = reopened.clone();
                tab.workspace.show_dialog(move || reopened());
            };
            action(text::edit_again(), open).as_link(icons::LuPencil)
        });
        let discard = action(text::discard_entry(&entry.action), move || tab.workspace.outbox().discard(id.clone()));
        (edit, entry.can_be_recalled().then(|| discard.as_icon(icons::LuTrash2)))
    };
    let columns = vec![
        Column::new(text::change(), |entry: &Entry, _| entry.action.clone()),
        Column::new(text::state(), |entry: &Entry, _| entry_state(entry)),
        Column::tools(tools),
    ];
    card_of_any(text::not_in_effect(), columns, move || {
        tab.entries(|entry| entry.is_open() && matches!(entry.purpose, Purpose::Roles { .. }))
    })
}

/// Why an assignment cannot be changed again just now.
pub(super) fn awaited(tab: Tab, id: AssignmentId) -> Option<Reason> {
    let waiting = tab.entries(|entry| {
        entry.is_waiting() && matches!(entry.purpose, Purpose::Roles { assignment, .. } if assignment == Some(id))
    });
    (!waiting.is_empty()).then(|| Reason { code: String::new(), message: text::change_waits() })
}

pub(super) fn mark(id: AssignmentId) -> AnyView {
    let tab = use_tab();
    (move || awaited(tab, id).map(|reason| detail(reason.message))).into_any()
}
