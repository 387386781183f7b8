use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};

use serde_json::json;

use super::super::fixtures::*;
use super::*;

/// A queue in memory, and a server that gives prepared responses.
#[derive(Default)]
struct Fake {
    entries: RefCell<BTreeMap<String, QueueEntry>>,
    responses: RefCell<VecDeque<ApiResult<Value>>>,
    sent: RefCell<Vec<(Message, Option<String>)>>,
    cached: RefCell<Vec<(String, Value)>>,
    /// The session ends after so many requests.
    request_limit: Option<usize>,
}

impl QueueIo for Fake {
    fn can_send(&self) -> bool {
        self.request_limit.is_none_or(|limit| self.sent.borrow().len() < limit)
    }

    fn now(&self) -> Instant {
        at(100)
    }

    async fn load(&self) -> Vec<QueueEntry> {
        self.entries.borrow().values().cloned().collect()
    }

    async fn save(&self, entry: &QueueEntry) {
        self.entries.borrow_mut().insert(entry.id.clone(), entry.clone());
    }

    async fn send(&self, message: &Message, idempotency_key: Option<&str>) -> ApiResult<Value> {
        // The window may crash during any request, and the next one has to repeat exactly that request.
        if let Some(stored) = idempotency_key.map(|id| self.entry(id)) {
            assert!(stored.attempted && stored.message == *message, "sent before it was saved: {message:?}");
        }
        self.sent.borrow_mut().push((message.clone(), idempotency_key.map(str::to_owned)));
        self.responses.borrow_mut().pop_front().expect("more requests than responses")
    }

    fn cache_response(&self, request: &Message, _: Option<u32>, response: &Value) {
        self.cached.borrow_mut().push((request.path.clone(), response.clone()));
    }
}

impl Fake {
    fn with(entries: impl IntoIterator<Item = QueueEntry>) -> Self {
        let entries = entries.into_iter().map(|entry| (entry.id.clone(), entry)).collect();
        Self { entries: RefCell::new(entries), ..Self::default() }
    }

    fn deliver(self, responses: impl IntoIterator<Item = ApiResult<Value>>) -> Self {
        self.responses.replace(responses.into_iter().collect());
        futures::executor::block_on(send_waiting(&self));
        assert!(self.responses.borrow().is_empty(), "fewer requests than responses");
        self
    }

    fn entry(&self, id: &str) -> QueueEntry {
        self.entries.borrow()[id].clone()
    }

    fn paths(&self) -> Vec<String> {
        self.sent.borrow().iter().map(|(message, _)| message.path.clone()).collect()
    }
}

fn ok() -> ApiResult<Value> {
    Ok(json!("saved"))
}

fn stale() -> ApiResult<Value> {
    Err(error(RefusalKind::Stale))
}

fn returned(kind: RefusalKind) -> EntryState {
    EntryState::Returned(Some(error(kind)))
}

fn details(name: &str, room: &str) -> Value {
    json!({"name": name, "room": room})
}

/// Changes the name from "Old" to "Mine".
fn renaming(id: &str) -> QueueEntry {
    edit(id, details("Old", "1"), details("Mine", "1"))
}

fn version_2(details: Value) -> ApiResult<Value> {
    Ok(json!({"version": 2, "details": details}))
}

#[test]
fn waiting_entries_are_sent_in_order_under_their_ids() {
    let queue =
        Fake::with([grant("d"), refused(grant("b")), creation("a"), delivered(grant("c"))]).deliver([ok(), ok()]);
    let keys: Vec<Option<String>> = queue.sent.take().into_iter().map(|(_, key)| key).collect();
    assert_eq!(keys, [Some("a".to_owned()), Some("d".to_owned())]);
    assert_eq!((queue.entry("a").state, queue.entry("a").since), (EntryState::Delivered(json!("saved")), at(100)));
}

#[test]
fn a_temporary_failure_blocks_later_entries_and_is_retried_unchanged() {
    for kind in [RefusalKind::Unavailable, RefusalKind::Unauthenticated, RefusalKind::Throttled] {
        let queue = Fake::with([grant("a"), grant("b")]).deliver([Err(error(kind))]);
        assert_eq!(QueueEntry { failure: None, ..queue.entry("a") }, QueueEntry { attempted: true, ..grant("a") });
        assert_eq!(queue.entry("b"), grant("b"));

        let queue = queue.deliver([ok(), ok()]);
        assert_eq!(queue.paths(), ["a", "a", "b"]);
        assert_eq!(queue.sent.borrow()[0], queue.sent.borrow()[1]);
    }
}

#[test]
fn a_refusal_returns_the_entry_and_blocks_nothing() {
    use RefusalKind::{Conflict, Forbidden, Invalid, NotFound, Stale, TooLarge};
    for kind in [Invalid, Forbidden, NotFound, Conflict, Stale, TooLarge] {
        let queue = Fake::with([grant("a"), grant("b")]).deliver([Err(error(kind)), ok()]);
        assert_eq!(queue.entry("a").state, returned(kind));
        assert!(!queue.entry("b").is_undelivered());
    }
}

#[test]
fn sending_stops_when_the_session_ends() {
    let queue = Fake { request_limit: Some(1), ..Fake::with([grant("a"), grant("b")]) }.deliver([ok()]);
    assert_eq!(queue.entry("b"), grant("b"));
}

#[test]
fn the_response_to_an_edit_replaces_the_cached_object() {
    let queue = Fake::with([renaming("a"), grant("b")]).deliver([ok(), ok()]);
    assert_eq!(queue.cached.take(), [("get".to_owned(), json!("saved"))]);
}

#[test]
fn an_outdated_edit_is_merged_with_changes_to_other_fields() {
    let queue = Fake::with([renaming("a")]).deliver([stale(), version_2(details("Old", "2")), ok()]);
    assert_eq!(queue.paths(), ["a", "get", "a"]);
    assert_eq!(queue.sent.borrow()[2].0.body, json!({"id": 7, "version": 2, "details": details("Mine", "2")}));
    assert!(!queue.entry("a").is_undelivered());
}

#[test]
fn an_outdated_edit_comes_back_if_the_same_field_changed_or_the_object_cannot_be_read() {
    for current in [version_2(details("Theirs", "1")), Ok(json!({"version": 2}))] {
        let queue = Fake::with([renaming("a")]).deliver([stale(), current]);
        assert_eq!(queue.entry("a").state, returned(RefusalKind::Stale));
        assert_eq!(queue.entry("a").message, renaming("a").message);
    }
}

#[test]
fn an_outdated_edit_keeps_waiting_if_the_connection_fails_during_the_merge() {
    let queue = Fake::with([renaming("a"), grant("b")]).deliver([stale(), Err(error(RefusalKind::Unavailable))]);
    assert!(queue.entry("a").is_waiting());
}

#[test]
fn merging_gives_up_after_five_attempts() {
    let rounds = (0..4).flat_map(|_| [stale(), version_2(details("Old", "2"))]);
    let queue = Fake::with([renaming("a")]).deliver(rounds.chain([stale()]));
    assert_eq!(queue.entry("a").state, returned(RefusalKind::Stale));
}

#[test]
fn a_delivered_edit_replaces_its_fields_in_refused_edits_of_the_same_object() {
    let earlier = |id| refused(edit(id, details("Old", "1"), details("Refused", "9")));
    let of_other_person = QueueEntry { route: person(8), ..earlier("b") };
    let taken_back = QueueEntry { state: EntryState::Returned(None), ..earlier("c") };
    let queue = Fake::with([earlier("a"), of_other_person.clone(), taken_back.clone(), renaming("d")]).deliver([ok()]);
    assert_eq!(queue.entry("a").kind, edit("a", details("Mine", "1"), details("Mine", "9")).kind);
    assert_eq!((queue.entry("b"), queue.entry("c")), (of_other_person, taken_back));
}

#[test]
fn an_entry_on_which_the_server_fails_holds_up_only_its_own_object_and_can_be_discarded() {
    let elsewhere = QueueEntry { route: person(8), ..grant("c") };
    let io = Fake::with([grant("a"), grant("b"), elsewhere]);
    let queue = io.deliver([Err(error(RefusalKind::Unavailable)), ok()]);
    assert_eq!(queue.paths(), ["a", "c"]);
    assert!(queue.entry("a").is_waiting() && queue.entry("a").can_be_taken_back());
}

#[test]
fn an_outdated_change_to_an_assignment_is_merged_as_an_edit_is() {
    let body = json!({"person": 7, "id": 3, "version": 1, "details": details("B", "1")});
    let kind = WriteKind::Roles { assignment: None, role: Value::Null, base: Some(details("A", "1")) };
    let change = QueueEntry { message: Message { path: "a".into(), body }, kind, ..grant("a") };
    let person = |details| Ok(json!({"assignments": [{"id": 2}, {"id": 3, "version": 2, "details": details}]}));

    let queue = Fake::with([change.clone()]).deliver([stale(), person(details("A", "2")), ok()]);
    assert_eq!(
        queue.entry("a").message.body,
        json!({"person": 7, "id": 3, "version": 2, "details": details("B", "2")})
    );
    let queue = Fake::with([change]).deliver([stale(), person(details("C", "1"))]);
    assert_eq!(queue.entry("a").state, returned(RefusalKind::Stale));
}
