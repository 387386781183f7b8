//! Entries for the tests of the queue. Each posts to a path that equals its id.

use api::{ApiError, Message};
use model::RefusalKind;
use model::records::Instant;
use serde_json::{Value, json};

use super::entry::{EntryState, QueueEntry, WriteKind};
use crate::platform::route::{Area, Route};

pub const TAB: u32 = 1;

pub fn at(seconds: i64) -> Instant {
    Instant::from_timestamp(seconds, 0).unwrap()
}

pub fn person(id: u32) -> Route {
    Area::Users.object(id)
}

pub fn error(kind: RefusalKind) -> ApiError {
    ApiError { kind, code: "code".to_owned(), message: "Message".to_owned(), fields: Vec::new() }
}

fn waiting(id: &str, route: Route, body: Value, kind: WriteKind) -> QueueEntry {
    QueueEntry {
        id: id.to_owned(),
        since: at(0),
        title: "Ada".to_owned(),
        action: "Changes".to_owned(),
        route,
        tab: Some(TAB),
        message: Message { path: id.to_owned(), body },
        kind,
        attempted: false,
        failure: None,
        state: EntryState::Waiting,
    }
}

/// An edit of version 1 of person 7.
pub fn edit(id: &str, base: Value, mine: Value) -> QueueEntry {
    let body = json!({"id": 7, "version": 1, "details": mine});
    let reload = Message { path: "get".to_owned(), body: json!({"id": 7}) };
    waiting(id, person(7), body, WriteKind::Edit { base, mine, reload, details_at: "/details".to_owned() })
}

pub fn creation(id: &str) -> QueueEntry {
    waiting(id, Area::Users.creation(), json!({}), WriteKind::Creation { draft: json!({}) })
}

pub fn grant(id: &str) -> QueueEntry {
    waiting(id, person(7), json!({}), WriteKind::Roles { assignment: None, role: Value::Null, base: None })
}

pub fn refused(entry: QueueEntry) -> QueueEntry {
    QueueEntry { attempted: true, state: EntryState::Returned(Some(error(RefusalKind::Invalid))), ..entry }
}

pub fn delivered(entry: QueueEntry) -> QueueEntry {
    QueueEntry { attempted: true, state: EntryState::Delivered(Value::Null), ..entry }
}
