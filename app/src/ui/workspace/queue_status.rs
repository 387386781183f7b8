//! Showing the state of entries in the offline queue.

use super::tab::Tab;
use crate::platform::offline::{QueueEntry, WriteKind};
use crate::platform::prelude::*;
use crate::ui::widgets::{Tone, action, banner, detail, pill};

/// A banner that shows while the tab's save waits in the queue.
pub fn waiting_banner(tab: Tab) -> AnyView {
    let waiting = Memo::new(move |_| {
        tab.entries(|entry| entry.is_waiting() && !matches!(entry.kind, WriteKind::Roles { .. })).pop()
    });
    let content = move |entry: QueueEntry| {
        let (can_be_taken_back, failure) = (entry.can_be_taken_back(), entry.failure.clone());
        let take_back =
            action(text::take_back(), move || tab.workspace.outbox().return_to_tab(entry.id.clone(), tab.id));
        let more =
            if can_be_taken_back { take_back.as_link(icons::LuUndo2) } else { text::may_have_arrived().into_any() };
        banner(Tone::Info, (text::waits_in_queue(), " ", failure.map(|failure| failure + " "), more))
    };
    live(move || waiting.get().map(content))
}

pub fn entry_state(entry: &QueueEntry) -> AnyView {
    match entry.refusal() {
        Some(refusal) => (pill(Tone::Danger, text::refused()), " ", refusal.message.clone()).into_any(),
        None if let Some(failure) = entry.failure.clone().filter(|_| entry.is_waiting()) => {
            (pill(Tone::Danger, text::failing()), " ", failure, detail(text::tried_again())).into_any()
        }
        None => {
            (pill(Tone::Warning, text::waiting()), entry.attempted.then(|| detail(text::may_have_arrived()))).into_any()
        }
    }
}
