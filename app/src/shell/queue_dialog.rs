//! The dialog that lists the offline queue.

use model::history::differences;

use crate::platform::offline::{QueueEntry, WriteKind};
use crate::ui::prelude::*;
use crate::ui::workspace::entry_state;

pub fn dialog(workspace: Workspace) -> AnyView {
    let what = |entry: &QueueEntry, _: &_| {
        let changes = match &entry.kind {
            WriteKind::Edit { base, mine, .. } => differences(base.clone(), mine.clone()),
            _ => Vec::new(),
        };
        let lines = changes
            .iter()
            .map(|change| detail((text::field(&change.field), ": ", field_value(&change.field, &change.after))));
        (
            view! { <strong>{entry.title.clone()}</strong> },
            " · ",
            entry.action.clone(),
            lines.collect_view(),
            detail(time::date_and_time(entry.since)),
        )
    };
    let tools = move |entry: &QueueEntry| {
        let (opened, id) = (entry.clone(), entry.id.clone());
        let is_roles = matches!(entry.kind, WriteKind::Roles { .. });
        let open = move || {
            workspace.close_dialog();
            if is_roles {
                workspace.open(opened.route.clone())
            } else {
                workspace.activate(workspace.take_back(&opened))
            }
        };
        let discard = action(text::discard_entry(&format!("{} · {}", entry.title, entry.action)), move || {
            let id = id.clone();
            Confirmation::new(text::discard_from_queue(), text::discarding_explained(), text::discard())
                .confirm_then(*workspace, move || workspace.outbox().discard(id.clone()));
        });
        let label = if entry.is_waiting() && !is_roles { text::take_back() } else { text::open() };
        entry
            .can_be_taken_back()
            .then(|| (action(label, open).as_link(icons::LuUndo2), " ", discard.as_icon(icons::LuTrash2)))
    };
    let columns = vec![
        Column::new(text::change(), what),
        Column::new(text::state(), |entry: &QueueEntry, _| entry_state(entry)),
        Column::tools(tools),
    ];
    let list = table(columns, move || workspace.outbox().entries(QueueEntry::is_undelivered), text::queue_is_empty());
    dialog_box(
        text::queue(),
        (muted(text::queue_explained()), view! { <div class="scrolling" tabindex=0>{list}</div> }),
    )
}
