//! Decisions about the entries of the queue, apart from sending them. Nothing here touches the browser.

use api::Message;
use chrono::TimeDelta;
use model::merge::rebase;
use model::records::Instant;
use serde_json::Value;

use super::entry::{EntryState, QueueEntry, WriteKind};
use crate::platform::route::Route;

/// How long a delivered entry is kept, so that every window gets to see it.
const DELIVERED_LIFETIME: TimeDelta = TimeDelta::minutes(1);

/// An id that sorts after all of `entries`, even if the clock was set back.
pub fn next_id(entries: &[QueueEntry], now: Instant, random: &str) -> String {
    let last = entries.last().and_then(|entry| entry.id.split('-').next()?.parse::<i64>().ok());
    format!("{:015}-{random}", now.timestamp_millis().max(last.unwrap_or(0) + 1))
}

/// Whether a change of roles repeats the last entry for its screen, which still waits. The screen does not show a
/// waiting change as done, so the user may well ask for it twice.
pub fn is_duplicate(entries: &[QueueEntry], route: &Route, message: &Message, kind: &WriteKind) -> bool {
    let last = entries.iter().rfind(|entry| entry.route == *route);
    matches!(kind, WriteKind::Roles { .. }) && last.is_some_and(|last| last.is_waiting() && last.message == *message)
}

/// The entry as it is once the user has taken it back into `tab`. `None` if it may have reached the server.
pub fn taken_back(entry: QueueEntry, tab: u32) -> Option<QueueEntry> {
    let state = EntryState::Returned(entry.refusal().cloned());
    entry.can_be_taken_back().then_some(QueueEntry { tab: Some(tab), state, ..entry })
}

/// An object's `details` with the edits among `entries` applied in order.
pub fn with_edits(details: Value, entries: impl IntoIterator<Item = QueueEntry>) -> Value {
    entries.into_iter().fold(details, |details, entry| match &entry.kind {
        WriteKind::Edit { base, mine, .. } => rebase(base, mine, &details),
        WriteKind::Creation { .. } | WriteKind::Roles { .. } => details,
    })
}

/// Whether an entry is new, or in another state than `before`.
pub fn has_changed(entry: &QueueEntry, before: &[QueueEntry]) -> bool {
    before.iter().all(|known| known.id != entry.id || known.state != entry.state)
}

#[derive(Debug, PartialEq)]
pub enum Cleanup {
    Keep,
    Remove,
    /// The entry came back, but its tab is closed. It needs a new one.
    Reopen,
}

/// What to do with an entry, given the ids of the tabs of all windows.
pub fn cleanup(entry: &QueueEntry, open_tabs: &[u32], now: Instant) -> Cleanup {
    let has_tab = entry.tab.is_some_and(|tab| open_tabs.contains(&tab));
    match (&entry.state, &entry.kind) {
        // The tab of a new object needs the response to open that object, and then removes the entry itself.
        (EntryState::Delivered(_), WriteKind::Creation { .. }) if has_tab => Cleanup::Keep,
        (EntryState::Delivered(_), _) if entry.since + DELIVERED_LIFETIME < now => Cleanup::Remove,
        (EntryState::Returned(_), WriteKind::Edit { .. } | WriteKind::Creation { .. }) if !has_tab => Cleanup::Reopen,
        _ => Cleanup::Keep,
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::fixtures::*;
    use super::*;

    #[test]
    fn a_new_id_starts_with_the_time() {
        assert_eq!(next_id(&[], at(2), "abc"), "000000000002000-abc");
        assert_eq!(next_id(&[grant("000000000001000-fff")], at(2), "abc"), "000000000002000-abc");
    }

    #[test]
    fn a_new_id_sorts_last_when_the_clock_stands_or_goes_back() {
        let entries = [grant("000000000001000-fff"), grant("000000000009000-fff")];
        for now in [at(9), at(3)] {
            assert_eq!(next_id(&entries, now, "000"), "000000000009001-000");
        }
    }

    #[test]
    fn only_the_last_waiting_change_of_roles_on_a_screen_has_duplicates() {
        let repeats =
            |entries: &[QueueEntry], new: QueueEntry| is_duplicate(entries, &new.route, &new.message, &new.kind);
        let elsewhere = QueueEntry { route: person(8), ..grant("b") };
        assert!(repeats(&[grant("a"), elsewhere], grant("a")));
        assert!(!repeats(&[grant("a"), grant("b")], grant("a")), "another change came between");
        assert!(!repeats(&[refused(grant("a"))], grant("a")), "a refused change may be tried again");
        assert!(!repeats(&[creation("a")], creation("a")), "two objects may be alike");
    }

    #[test]
    fn taking_back_moves_an_entry_to_the_tab_and_keeps_its_refusal() {
        let entry = taken_back(grant("a"), 5).unwrap();
        assert_eq!((entry.tab, entry.state), (Some(5), EntryState::Returned(None)));
        assert_eq!(taken_back(refused(grant("a")), 5).unwrap().state, refused(grant("a")).state);
    }

    #[test]
    fn what_may_have_arrived_cannot_be_taken_back() {
        assert_eq!(taken_back(QueueEntry { attempted: true, ..grant("a") }, 5), None);
        assert_eq!(taken_back(delivered(grant("a")), 5), None);
    }

    #[test]
    fn edits_apply_in_order_and_leave_other_fields_alone() {
        let entries = [
            edit("a", json!({"name": "A", "room": "1"}), json!({"name": "B", "room": "1"})),
            grant("b"),
            edit("c", json!({"name": "B", "room": "1"}), json!({"name": "C", "room": "1"})),
        ];
        assert_eq!(with_edits(json!({"name": "A", "room": "2"}), entries), json!({"name": "C", "room": "2"}));
    }

    #[test]
    fn only_a_new_entry_or_state_is_a_change() {
        let before = [grant("a")];
        assert!(!has_changed(&QueueEntry { attempted: true, ..grant("a") }, &before));
        assert!(has_changed(&delivered(grant("a")), &before));
        assert!(has_changed(&grant("b"), &before));
    }

    #[test]
    fn a_delivered_entry_goes_after_a_minute_unless_a_tab_waits_for_the_new_object() {
        assert_eq!(cleanup(&delivered(grant("a")), &[TAB], at(60)), Cleanup::Keep);
        assert_eq!(cleanup(&delivered(grant("a")), &[TAB], at(61)), Cleanup::Remove);
        assert_eq!(cleanup(&delivered(creation("a")), &[TAB], at(61)), Cleanup::Keep);
        assert_eq!(cleanup(&delivered(creation("a")), &[], at(61)), Cleanup::Remove);
    }

    #[test]
    fn an_undelivered_entry_stays_and_a_refused_form_gets_a_tab() {
        let much_later = at(1_000_000);
        assert_eq!(cleanup(&creation("a"), &[], much_later), Cleanup::Keep);
        assert_eq!(cleanup(&refused(creation("a")), &[TAB], much_later), Cleanup::Keep);
        assert_eq!(cleanup(&refused(creation("a")), &[], much_later), Cleanup::Reopen);
        assert_eq!(cleanup(&refused(edit("a", json!({}), json!({}))), &[], much_later), Cleanup::Reopen);
        assert_eq!(cleanup(&refused(grant("a")), &[], much_later), Cleanup::Keep);
    }
}
