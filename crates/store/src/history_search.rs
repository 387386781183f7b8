//! Finding entries of the history.

use std::collections::BTreeSet;

use model::history::{Action, Event};
use model::records::{Instant, Key, Kind, Lmid, RoleId};
use rules::history::{AuditLimit, AuditScope, AuditedRole};
use serde::Deserialize;
use surrealdb::types::Value;

use crate::{HistoryEntry, Store, StoreResult, rows};

/// Searches skip a job's progress entries, which exist only so that other processes learn of the progress.
const SEARCHABLE: &str = "action != 'progressed'";

/// Deleted objects, each with the time of deletion and the name it had then, earliest first.
pub type Deletions = Vec<(Key, Instant, String)>;

/// Conditions that must all hold. Their text is fixed in this file, and every value is a bound parameter.
#[derive(Clone)]
pub struct HistoryFilter {
    conditions: Vec<&'static str>,
    values: Vec<(&'static str, Value)>,
}

fn subjects<'a>(keys: impl IntoIterator<Item = &'a Key>) -> Value {
    rows::list(keys.into_iter().map(Key::to_string))
}

impl HistoryFilter {
    /// The only way to begin a filter, so that no search can forget its reader's scope.
    pub fn within(scope: &AuditScope) -> Self {
        let all = Self { conditions: vec![SEARCHABLE], values: Vec::new() };
        match scope.limit() {
            AuditLimit::Everything => all,
            AuditLimit::Objects { objects, roles } => all.and(
                "subject IN $reached AND (role = NONE OR role IN $seen)",
                [("reached", subjects(objects)), ("seen", rows::plain(roles))],
            ),
            AuditLimit::Subject(key) => all.and("subject = $scope", [("scope", rows::plain(key.to_string()))]),
            AuditLimit::Merged(keys) => all.and("subject IN $scope", [("scope", subjects(keys))]),
            AuditLimit::PeopleAndDefinitions(people) => {
                all.and("(person = NONE OR person IN $people)", [("people", rows::plain(people))])
            }
        }
    }

    fn and(mut self, condition: &'static str, values: impl IntoIterator<Item = (&'static str, Value)>) -> Self {
        self.conditions.push(condition);
        self.values.extend(values);
        self
    }

    /// Adds a condition if there is a value for it.
    pub fn maybe<T>(self, value: Option<T>, condition: impl FnOnce(Self, T) -> Self) -> Self {
        match value {
            Some(value) => condition(self, value),
            None => self,
        }
    }

    /// Leaves out sign-ins, refusals and exports.
    pub fn changes(self) -> Self {
        self.and("revision != NONE", [])
    }

    pub fn of_subject(self, key: &Key) -> Self {
        self.and("subject = $subject", [("subject", rows::plain(key.to_string()))])
    }

    /// The entries about any of these people.
    pub fn of_people(self, people: Vec<Lmid>) -> Self {
        let keys: Vec<Key> = people.iter().map(|lmid| Key::new(Kind::Person, lmid)).collect();
        match &keys[..] {
            [key] => self.of_subject(key),
            _ => self.and("subject IN $subjects", [("subjects", subjects(&keys))]),
        }
    }

    pub fn of_object(self, key: Key) -> Self {
        let role = key.id.parse::<RoleId>().ok().filter(|_| key.kind == Kind::Role);
        let values = [("object", rows::plain(key.to_string())), ("object_role", rows::plain(role))];
        self.and(
            if role.is_some() { "(subject = $object OR role = $object_role)" } else { "subject = $object" },
            values,
        )
    }

    pub fn by(self, actor: Lmid) -> Self {
        self.and("actor.id = $actor AND actor.kind = 'person'", [("actor", rows::plain(actor))])
    }

    pub fn of_kind(self, kind: Kind) -> Self {
        self.and("object.kind = $kind", [("kind", rows::plain(kind))])
    }

    pub fn of_action(self, action: Action) -> Self {
        self.and("action = $action", [("action", rows::plain(action))])
    }

    /// The entries for which [`Event::of`] gives this word.
    pub fn of_event(self, event: Event) -> Self {
        let condition = match event {
            Event::Granted => "object.kind = 'assignment' AND action = 'created'",
            Event::Withdrawn => "object.kind = 'assignment' AND action = 'deleted'",
            Event::Disabled => {
                "object.kind = 'person' AND action IN ['changed', 'moved'] AND fields[WHERE field = 'status' AND after = 'disabled'] != []"
            }
            Event::Enabled => {
                "object.kind = 'person' AND action IN ['changed', 'moved'] AND fields[WHERE field = 'status' AND before = 'disabled'] != []"
            }
            Event::Imported => "(action = 'imported' OR way = 'import')",
        };
        self.and(condition, [])
    }

    /// What a reviewer is told of: grants that have a reason, revocations, sign-ons since an instant, and new clients.
    pub fn of_use_since(self, instant: Instant) -> Self {
        self.and(
            "(action = 'revoked' OR (action = 'signed_on' AND at >= $used_since)
                OR (action = 'created' AND (object.kind = 'client' OR (object.kind = 'assignment' AND reason != NONE))))",
            [("used_since", rows::instant(instant))],
        )
    }

    pub fn of_sign_ins(self) -> Self {
        self.of_actions(&[Action::SignedIn, Action::SignInFailed, Action::SignInThrottled, Action::RecoveryCodeUsed])
    }

    pub fn of_actions(self, actions: &[Action]) -> Self {
        self.and("action IN $actions", [("actions", rows::plain(actions))])
    }

    pub fn since(self, instant: Instant) -> Self {
        self.and("at >= $since", [("since", rows::instant(instant))])
    }

    pub fn before(self, instant: Instant) -> Self {
        self.and("at < $before", [("before", rows::instant(instant))])
    }

    /// Entries about one of these objects, or that have this text in their reason or in their object's name at the time.
    pub fn naming(self, (text, objects): (&str, Vec<Key>)) -> Self {
        let roles = objects.iter().filter(|key| key.kind == Kind::Role).filter_map(|key| key.id.parse::<RoleId>().ok());
        let values = [
            ("named", subjects(&objects)),
            ("named_roles", rows::plain(roles.collect::<Vec<_>>())),
            ("text", rows::plain(text.to_lowercase())),
        ];
        self.and(
            "(subject IN $named OR role IN $named_roles OR string::contains(string::lowercase(label + ' ' + (reason ?? '')), $text))",
            values,
        )
    }

    /// What happened to these people's assignments of a role.
    pub fn of_holders(self, role: &AuditedRole, people: &BTreeSet<Lmid>) -> Self {
        let holders: Vec<Key> = people.iter().map(|lmid| Key::new(Kind::Person, lmid)).collect();
        let values = [("held", rows::plain(role.id())), ("holders", subjects(&holders))];
        self.of_kind(Kind::Assignment).and("subject IN $holders AND role = $held", values)
    }

    /// The changes to undo in order to see the directory as it was at `at`. The first revision is never undone.
    pub fn changed_after(self, at: Instant) -> Self {
        self.changes().and("revision > 1 AND at > $at", [("at", rows::instant(at))])
    }

    fn condition(&self) -> String {
        self.conditions.join(" AND ")
    }
}

#[derive(Deserialize)]
struct Count {
    count: usize,
}

impl Store {
    pub async fn history(
        &self,
        filter: &HistoryFilter,
        newest_first: bool,
        offset: usize,
        limit: usize,
    ) -> StoreResult<Vec<HistoryEntry>> {
        let direction = if newest_first { "DESC" } else { "ASC" };
        let statement = format!(
            "SELECT * FROM history WHERE {} ORDER BY id {direction} LIMIT $limit START $offset",
            filter.condition()
        );
        // SurrealDB adds offset and limit in 32 bits, so cap both to avoid an overflow.
        let window =
            [("offset", offset), ("limit", limit)].map(|(name, number)| (name, rows::plain(number.min(1 << 30))));
        self.fetch(&statement, filter.values.iter().cloned().chain(window)).await
    }

    pub async fn count_history(&self, filter: &HistoryFilter) -> StoreResult<usize> {
        if filter.conditions == [SEARCHABLE] {
            return self.history_size().await;
        }
        let statement = format!("SELECT count() FROM history WHERE {} GROUP ALL", filter.condition());
        Ok(self.fetch::<Vec<Count>>(&statement, filter.values.clone()).await?.iter().map(|group| group.count).sum())
    }

    /// Everyone who has ever been granted the role.
    pub async fn holders_ever(&self, role: &AuditedRole) -> StoreResult<BTreeSet<Lmid>> {
        self.fetch(
            "SELECT VALUE person FROM history WHERE role = $role AND action = 'created'",
            [("role", rows::plain(role.id()))],
        )
        .await
    }

    pub async fn names_of_deleted(&self, scope: &AuditScope, keys: &BTreeSet<Key>) -> StoreResult<Deletions> {
        let filter =
            HistoryFilter::within(scope).of_action(Action::Deleted).and("subject IN $keys", [("keys", subjects(keys))]);
        let entries = self.history(&filter, false, 0, usize::MAX).await?;
        Ok(entries.into_iter().filter_map(|entry| Some((entry.object?, entry.at, entry.label))).collect())
    }
}
