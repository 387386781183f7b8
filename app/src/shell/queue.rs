//! The queue as the workspace shows and drives it.

use api::ApiResult;
use chrono::TimeDelta;
use gloo_timers::callback::Interval;
use leptos::task::spawn_local;
use model::history::differences;
use serde::de::DeserializeOwned;

use super::desk::{all_tabs, prune_answers};
use super::{Tab, Workspace};
use crate::offline::{Entry, Purpose, State, Write};
use crate::prelude::*;

const RETRY_MILLISECONDS: u32 = 5_000;
const PRUNE_MILLISECONDS: u32 = 600_000;
/// Long enough for every window to have seen it.
const DELIVERED_LIFETIME: TimeDelta = TimeDelta::minutes(1);

impl Workspace {
    /// Hands a write to the queue. `None` if it has to wait there.
    pub fn submit<Answer: DeserializeOwned, Awaited: Fn() -> bool>(
        self,
        write: Write<Answer>,
        is_awaited: Awaited,
    ) -> impl Future<Output = Option<ApiResult<Answer>>> + use<Answer, Awaited> {
        let (outbox, tab) = (self.outbox(), untrack(|| self.active_id()));
        async move {
            let outcome = outbox.submit(write, tab, &is_awaited).await;
            match outcome {
                Some(Ok(_)) => self.session.changes.notify(),
                None if is_awaited() => self.tell(text::queued()),
                _ => {}
            }
            outcome
        }
    }

    /// For a write that has no form.
    pub fn perform_or_queue(self, write: Write<()>, success: String) {
        let outcome = self.submit(write, move || !self.tabs.is_disposed());
        spawn_local(async move {
            outcome.await.into_iter().for_each(|outcome| {
                outcome.map_or_else(|error| self.warn(error.message), |()| self.tell(success.clone()))
            })
        });
    }

    /// Opens an entry in its tab, where it becomes unsaved work again.
    fn take_back(self, entry: &Entry) -> u32 {
        let tab = entry
            .tab
            .filter(|id| untrack(|| self.find(*id)).is_some())
            .unwrap_or_else(|| self.tab_for(entry.route.clone()));
        self.outbox().give_back(entry.id.clone(), tab);
        tab
    }

    /// Sends whenever that may work, and tells of each outcome.
    pub(super) fn drive_queue(self) {
        let (session, outbox) = (self.session, self.outbox());
        outbox.connect();
        let work = move || {
            let outbox = self.outbox();
            if untrack(|| !outbox.entries(|_| true).is_empty()) {
                spawn_local(async move {
                    outbox.deliver().await;
                    self.tidy_queue().await;
                });
            }
        };
        Effect::new(move || {
            if session.reachable.get() && !session.expired.get() {
                work();
            }
        });
        StoredValue::new_local([
            Interval::new(RETRY_MILLISECONDS, work),
            Interval::new(PRUNE_MILLISECONDS, move || spawn_local(prune_answers(self.shelf))),
        ]);
        Effect::new(move |before: Option<Vec<Entry>>| {
            let entries = outbox.entries(|_| true);
            let is_news = |entry: &&Entry| {
                before
                    .as_ref()
                    .is_some_and(|before| before.iter().all(|known| known.id != entry.id || known.state != entry.state))
            };
            entries.iter().filter(is_news).for_each(|entry| untrack(|| self.tell_of(entry)));
            entries
        });
    }

    fn tell_of(self, entry: &Entry) {
        match &entry.state {
            State::Delivered(_) => {
                self.session.changes.notify();
                if self.notice.with(|notice| notice.as_ref().is_none_or(|notice| !notice.is_failure)) {
                    self.tell(text::sent(&entry.title));
                }
            }
            State::Returned(Some(refusal)) => {
                self.session.changes.notify();
                self.warn(text::not_saved(&entry.title, &refusal.message));
                entry.tab.filter(|id| self.find(*id).is_some()).inspect(|id| self.show_unless_busy(*id));
            }
            State::Returned(None) | State::Waiting => {}
        }
    }

    /// A refusal comes to the front, but not in the middle of other work.
    fn show_unless_busy(self, tab: u32) {
        if self.dialog.with(Option::is_none) && !self.active().is_some_and(|active| active.dirty) {
            self.activate(tab);
        }
    }

    /// Reopens refused drafts whose tab is gone, and drops what was delivered a while ago.
    async fn tidy_queue(self) {
        let open_tabs = all_tabs(self.shelf).await;
        if self.tabs.is_disposed() {
            return;
        }
        for entry in untrack(|| self.outbox().entries(|_| true)) {
            let (has_tab, is_roles) =
                (entry.tab.is_some_and(|tab| open_tabs.contains(&tab)), matches!(entry.purpose, Purpose::Roles { .. }));
            // A new object's tab removes its entry itself, on turning into the object.
            let is_awaited = has_tab && matches!(entry.purpose, Purpose::Creation { .. });
            match entry.state {
                State::Delivered(_) if !is_awaited && entry.since + DELIVERED_LIFETIME < time::now() => {
                    self.outbox().remove(&entry.id)
                }
                State::Returned(_) if !has_tab && !is_roles => {
                    untrack(|| self.show_unless_busy(self.take_back(&entry)))
                }
                _ => {}
            }
        }
    }
}

impl Tab {
    /// Says that a form's save has not reached the server.
    pub fn waiting_banner(self) -> AnyView {
        let waiting = Memo::new(move |_| {
            self.entries(|entry| entry.is_waiting() && !matches!(entry.purpose, Purpose::Roles { .. })).pop()
        });
        let content = move |entry: Entry| {
            let can_be_recalled = entry.can_be_recalled();
            let take_back =
                action(text::take_back(), move || self.workspace.outbox().give_back(entry.id.clone(), self.id));
            let more =
                if can_be_recalled { take_back.as_link(icons::LuUndo2) } else { text::may_have_arrived().into_any() };
            banner(Tone::Info, (text::waits_in_queue(), " ", more))
        };
        (move || waiting.get().map(content)).into_any()
    }
}

pub fn entry_state(entry: &Entry) -> AnyView {
    match entry.refusal() {
        Some(refusal) => (pill(Tone::Danger, text::refused()), " ", refusal.message.clone()).into_any(),
        None => {
            (pill(Tone::Warning, text::waiting()), entry.attempted.then(|| detail(text::may_have_arrived()))).into_any()
        }
    }
}

pub(super) fn dialog(workspace: Workspace) -> AnyView {
    let what = |entry: &Entry, _: &_| {
        let changes = match &entry.purpose {
            Purpose::Edit { base, mine, .. } => differences(base.clone(), mine.clone()),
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
    let tools = move |entry: &Entry| {
        let (opened, id) = (entry.clone(), entry.id.clone());
        let is_roles = matches!(entry.purpose, Purpose::Roles { .. });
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
            Confirmation::new(text::discard_from_queue(), text::discarding_means(), text::discard())
                .ask_then(*workspace, move || workspace.outbox().discard(id.clone()));
        });
        let label = if entry.is_waiting() && !is_roles { text::take_back() } else { text::open() };
        entry
            .can_be_recalled()
            .then(|| (action(label, open).as_link(icons::LuUndo2), " ", discard.as_icon(icons::LuTrash2)))
    };
    let columns = vec![
        Column::new(text::change(), what),
        Column::new(text::state(), |entry: &Entry, _| entry_state(entry)),
        Column::tools(tools),
    ];
    let list = table(columns, move || workspace.outbox().entries(Entry::is_open), text::queue_is_empty());
    dialog_box(text::queue(), (muted(text::queue_means()), view! { <div class="scrolling" tabindex=0>{list}</div> }))
}
