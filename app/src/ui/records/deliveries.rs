//! The state of an account at a target, and of all that waits for a target or a webhook.

use api::status::Backlog;
use api::targets::{AccountState, AccountView};
use model::accounts::OpenState;

use crate::platform::prelude::*;
use crate::ui::widgets::{Tone, banner, detail, pill};

pub fn account_pill(state: AccountState) -> AnyView {
    let tone = match state {
        AccountState::Enabled => Tone::Good,
        AccountState::Disabled => Tone::Neutral,
        AccountState::Waiting => Tone::Info,
        AccountState::Held | AccountState::Question => Tone::Warning,
        AccountState::Failed => Tone::Danger,
    };
    pill(tone, text::account_state(state))
}

/// Why the account is in its state, and what happens next.
pub fn account_notes(account: &AccountView) -> AnyView {
    let is_settled = matches!(account.state, AccountState::Enabled | AccountState::Disabled);
    let next = |at: Instant| {
        if is_settled { text::deletion_on(&time::date(at)) } else { text::next_attempt(&time::date_and_time(at)) }
    };
    let notes = [
        (account.is_enabled && !account.is_due).then(text::still_enabled_there),
        account.cause.clone(),
        account.confirmed_at.filter(|_| is_settled).map(|at| text::confirmed_on(&time::date_and_time(at))),
        account.next_at.map(next),
    ];
    notes.into_iter().flatten().map(detail).collect_view().into_any()
}

pub fn backlog_pills(backlog: &Backlog) -> AnyView {
    let counts = [
        (OpenState::Waiting, backlog.waiting, Tone::Info),
        (OpenState::Failed, backlog.failed, Tone::Danger),
        (OpenState::Held, backlog.held, Tone::Warning),
        (OpenState::Question, backlog.questions, Tone::Warning),
    ];
    let count = |(state, count, tone): (OpenState, usize, Tone)| {
        (count > 0).then(|| pill(tone, text::counted(&text::open_state(state), count)))
    };
    let overall = match &backlog.outage {
        Some(_) => Some(pill(Tone::Danger, text::not_getting_through())),
        None => (backlog.total() == 0).then(|| pill(Tone::Good, text::up_to_date())),
    };
    (overall, counts.into_iter().filter_map(count).collect_view()).into_any()
}

pub fn outage_banner(backlog: &Backlog) -> Option<AnyView> {
    let next = backlog.next_attempt.map(|at| detail(text::next_attempt(&time::date_and_time(at))));
    backlog.outage.clone().map(|cause| banner(Tone::Danger, (cause, next)))
}

pub fn oldest_note(backlog: &Backlog) -> Option<String> {
    backlog.oldest.map(|at| text::oldest_waits_since(&time::date_and_time(at)))
}
