//! The button in the tab bar that shows the state of the connection and of the queue.

use super::queue_dialog;
use crate::platform::offline::QueueEntry;
use crate::ui::prelude::*;

pub fn connection(workspace: Workspace) -> AnyView {
    let session = workspace.session;
    let counts = Memo::new(move |_| {
        let entries = workspace.outbox().entries(QueueEntry::is_undelivered);
        let refused = entries.iter().filter(|entry| entry.refusal().is_some()).count();
        (entries.len() - refused, refused)
    });
    let remark = move || match counts.get() {
        (_, refused @ 1..) => text::count_refused(refused),
        (waiting @ 1.., _) => text::count_waiting(waiting),
        _ if session.local_db.is_persistent.get() => text::drafts_kept(),
        _ => text::drafts_not_kept(),
    };
    view! {
        <button
            type="button"
            class="connection"
            class:offline=move || !session.reachable.get() || (counts.get().1 > 0) || !session.local_db.is_persistent.get()
            class:calm=move || session.reachable.get() && counts.get() == (0, 0) && session.local_db.is_persistent.get()
            aria-haspopup="dialog"
            on:click=move |_| workspace.show_dialog(move || queue_dialog::dialog(workspace))
        >
            <span role="status">{live(move || if session.reachable.get() { text::online() } else { text::offline() })}<span class="remark">" · "{remark}</span></span>
        </button>
    }
    .into_any()
}
