//! A write in the queue, as it is stored. Later releases must go on reading these: a field may be added, but not
//! changed.

use api::{ApiError, Message, Request};
use model::records::{AssignmentId, Instant};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::platform::route::Route;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct QueueEntry {
    /// Entries are sent in the order of their ids. The id is also the request's idempotency key.
    pub id: String,
    /// When the entry reached its current state.
    pub since: Instant,
    /// For display: `title` names the object, and `action` says what is done to it.
    pub title: String,
    pub action: String,
    pub route: Route,
    /// The tab to which the entry returns if the server refuses it.
    pub tab: Option<u32>,
    pub message: Message,
    #[serde(rename = "purpose")]
    pub kind: WriteKind,
    /// The entry has been sent at least once, so it may have reached the server.
    pub attempted: bool,
    /// Why the latest try failed, if the server was reached and failed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<String>,
    pub state: EntryState,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum WriteKind {
    Edit {
        /// The details before and after the edit.
        base: Value,
        mine: Value,
        /// `reload` loads the object again, and `details_at` is the JSON pointer to the details in that response.
        reload: Message,
        details_at: String,
    },
    Creation {
        draft: Value,
    },
    /// Granting or withdrawing a role or a business role, or changing an assignment.
    Roles {
        assignment: Option<AssignmentId>,
        /// What the dialog needs to open again for a grant: the role's summary, or the business role's link.
        role: Value,
        /// For a change to an assignment: its details before, with which to merge a colleague's change.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        base: Option<Value>,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum EntryState {
    Waiting,
    /// Refused by the server with this error or, without an error, taken back by the user.
    Returned(Option<ApiError>),
    Delivered(Value),
}

/// What a screen hands to the queue.
pub struct QueuedWrite<Answer> {
    pub request: Request<Answer>,
    pub title: String,
    pub action: String,
    pub route: Route,
    pub kind: WriteKind,
}

impl<Answer> QueuedWrite<Answer> {
    pub fn untyped(self) -> QueuedWrite<Value> {
        let Self { request, title, action, route, kind } = self;
        QueuedWrite { request: request.untyped(), title, action, route, kind }
    }
}

impl QueueEntry {
    pub fn is_waiting(&self) -> bool {
        self.state == EntryState::Waiting
    }

    pub fn is_undelivered(&self) -> bool {
        !matches!(self.state, EntryState::Delivered(_))
    }

    /// False for an entry that was sent without a response. It has to be repeated under its key, since only a response
    /// tells whether it took effect. One that the server fails on can be taken back, or it might never leave the queue.
    pub fn can_be_taken_back(&self) -> bool {
        self.is_undelivered() && !(self.is_waiting() && self.attempted && self.failure.is_none())
    }

    pub fn refusal(&self) -> Option<&ApiError> {
        if let EntryState::Returned(error) = &self.state { error.as_ref() } else { None }
    }

    /// Whether the entry is about the object that this route shows.
    pub fn concerns(&self, route: &Route) -> bool {
        !matches!(self.kind, WriteKind::Creation { .. })
            && (self.route.area, &self.route.place) == (route.area, &route.place)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::fixtures::*;
    use super::*;
    use crate::platform::route::Area;

    #[test]
    fn an_entry_concerns_its_object_whatever_the_query_but_no_new_object() {
        assert!(grant("a").concerns(&person(7).with("unit", "1")));
        assert!(!grant("a").concerns(&person(8)));
        assert!(!grant("a").concerns(&Area::Roles.object(7)));
        assert!(!creation("a").concerns(&Area::Users.creation()));
    }

    #[test]
    fn entries_of_the_first_release_are_read_and_written_unchanged() {
        let refusal = json!({"kind": "invalid", "code": "code", "message": "Message", "fields": []});
        let stored_edit = json!({
            "id": "a", "since": "1970-01-01T00:00:00Z", "title": "Ada", "action": "Changes",
            "route": {"area": "Users", "place": {"Object": "7"}, "query": {}},
            "tab": 1,
            "message": {"path": "a", "body": {"id": 7, "version": 1, "details": {"name": "B"}}},
            "purpose": {"edit": {
                "base": {"name": "A"}, "mine": {"name": "B"},
                "reload": {"path": "get", "body": {"id": 7}}, "details_at": "/details",
            }},
            "attempted": false,
            "state": "waiting",
        });
        let stored_creation = json!({
            "id": "b", "since": "1970-01-01T00:00:00Z", "title": "Ada", "action": "Changes",
            "route": {"area": "Users", "place": "New", "query": {}},
            "tab": 1,
            "message": {"path": "b", "body": {}},
            "purpose": {"creation": {"draft": {}}},
            "attempted": true,
            "state": {"returned": refusal},
        });
        let stored_grant = |state: Value| {
            json!({
                "id": "c", "since": "1970-01-01T00:00:00Z", "title": "Ada", "action": "Changes",
                "route": {"area": "Users", "place": {"Object": "7"}, "query": {}},
                "tab": 1,
                "message": {"path": "c", "body": {}},
                "purpose": {"roles": {"assignment": null, "role": null}},
                "attempted": true,
                "state": state,
            })
        };
        for (stored, entry) in [
            (stored_edit, edit("a", json!({"name": "A"}), json!({"name": "B"}))),
            (stored_creation, refused(creation("b"))),
            (stored_grant(json!({"delivered": null})), delivered(grant("c"))),
            (
                stored_grant(json!({"returned": null})),
                QueueEntry { attempted: true, state: EntryState::Returned(None), ..grant("c") },
            ),
        ] {
            assert_eq!(json!(entry), stored);
            assert_eq!(model::json::parse(&stored.to_string()), Some(entry));
        }
    }
}
