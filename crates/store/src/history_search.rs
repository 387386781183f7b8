//! Finding entries of the history.

use std::collections::BTreeSet;
use std::sync::Arc;

use model::history::{Action, Event};
use model::records::{Instant, Key, Kind, Lmid, RoleId};
use rules::history::{AuditLimit, AuditScope, AuditedRole};
use serde::Deserialize;
use surrealdb::types::Value;

use crate::history_index::{Subjects, Test, mark, nanoseconds, number_of};
use crate::{EntrySummary, HistoryEntry, Store, StoreResult, rows};

/// Searches skip a job's progress entries, which exist only so that other processes learn of the progress.
const SEARCHABLE: &str = "action != 'progressed'";

/// Deleted objects, each with the time of deletion and the name it had then, earliest first.
pub type Deletions = Vec<(Key, Instant, String)>;

/// Conditions that must all hold. Their text is fixed in this file, and every value is a bound parameter.
#[derive(Clone)]
pub struct HistoryFilter {
    conditions: Vec<&'static str>,
    values: Vec<(&'static str, Value)>,
    /// More values, which can be long and so are listed only if the database is asked.
    subjects: Vec<(&'static str, Arc<Subjects>)>,
    /// The same conditions for the index. `None` if it cannot decide one of them.
    pub(crate) tests: Option<Vec<Test>>,
    /// Besides the tests: a text in lower case, and the test for the entries that count without having it.
    pub(crate) naming: Option<(String, Test)>,
    /// The database finds the entries through its own index.
    pub(crate) has_few_subjects: bool,
}

fn subjects<'a>(keys: impl IntoIterator<Item = &'a Key>) -> Value {
    rows::list(keys.into_iter().map(Key::to_string))
}

fn keys_of<'a>(people: impl IntoIterator<Item = &'a Lmid>) -> Vec<Key> {
    people.into_iter().map(|lmid| Key::new(Kind::Person, lmid)).collect()
}

impl HistoryFilter {
    /// The only way to begin a filter, so that no search can forget its reader's scope.
    pub fn within(scope: &AuditScope) -> Self {
        let mut all = Self {
            conditions: vec![SEARCHABLE],
            values: Vec::new(),
            subjects: Vec::new(),
            tests: Some(Vec::new()),
            naming: None,
            has_few_subjects: false,
        };
        match scope.limit() {
            AuditLimit::Everything => all,
            AuditLimit::Objects { people, units, roles } => {
                let (reached, mut seen) =
                    (Arc::new(Subjects::of(people.iter().copied(), units.clone())), roles.clone());
                seen.sort();
                all.subjects.push(("reached", reached.clone()));
                all.indexed(
                    "subject IN $reached AND (role = NONE OR role IN $seen)",
                    [("seen", rows::plain(roles))],
                    move |it| reached.has(it) && (it.role == 0 || seen.binary_search(&RoleId(it.role)).is_ok()),
                )
            }
            AuditLimit::Subject(key) => all.and("subject = $scope", [("scope", rows::plain(key.to_string()))]),
            AuditLimit::Merged(keys) => all.and("subject IN $scope", [("scope", subjects(keys))]),
        }
    }

    fn and(mut self, condition: &'static str, values: impl IntoIterator<Item = (&'static str, Value)>) -> Self {
        self.conditions.push(condition);
        self.values.extend(values);
        Self { tests: None, ..self }
    }

    fn indexed(
        mut self,
        condition: &'static str,
        values: impl IntoIterator<Item = (&'static str, Value)>,
        test: impl Fn(&EntrySummary) -> bool + Send + Sync + 'static,
    ) -> Self {
        let mut tests = self.tests.take();
        if let Some(tests) = &mut tests {
            tests.push(Arc::new(test));
        }
        Self { tests, ..self.and(condition, values) }
    }

    /// Then it needs no index, since the entries of the whole history are counted as they come.
    pub fn is_everything(&self) -> bool {
        self.conditions == [SEARCHABLE]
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
        self.indexed("revision != NONE", [], |it| it.has(mark::CHANGE))
    }

    pub fn of_subject(self, key: &Key) -> Self {
        self.and("subject = $subject", [("subject", rows::plain(key.to_string()))])
    }

    /// The entries about any of these people.
    pub fn of_people(mut self, people: Vec<Lmid>) -> Self {
        self.has_few_subjects = true;
        let (condition, value) = match &keys_of(&people)[..] {
            [key] => ("subject = $subjects", rows::plain(key.to_string())),
            keys => ("subject IN $subjects", subjects(keys)),
        };
        self.indexed(condition, [("subjects", value)], move |it| it.person().is_some_and(|it| people.contains(&it)))
    }

    pub fn of_object(mut self, key: Key) -> Self {
        let role = key.id.parse::<RoleId>().ok().filter(|_| key.kind == Kind::Role);
        self.has_few_subjects |= role.is_none();
        let values = [("object", rows::plain(key.to_string())), ("object_role", rows::plain(role))];
        let (kind, number) = (key.kind, number_of(key.kind, &key.id));
        let is_subject = move |it: &EntrySummary| match it.person {
            0 => it.kind == Some(kind) && it.object == number,
            lmid => kind == Kind::Person && u64::from(lmid) == number,
        };
        self.indexed(
            if role.is_some() { "(subject = $object OR role = $object_role)" } else { "subject = $object" },
            values,
            move |it| is_subject(it) || (it.role != 0 && role == Some(RoleId(it.role))),
        )
    }

    pub fn by(self, actor: Lmid) -> Self {
        let values = [("actor", rows::plain(actor))];
        self.indexed("actor.id = $actor AND actor.kind = 'person'", values, move |it| it.actor == actor.0)
    }

    pub fn of_kind(self, kind: Kind) -> Self {
        self.indexed("object.kind = $kind", [("kind", rows::plain(kind))], move |it| it.kind == Some(kind))
    }

    pub fn of_action(self, action: Action) -> Self {
        self.indexed("action = $action", [("action", rows::plain(action))], move |it| it.action == action)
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
        self.indexed(condition, [], move |it| match event {
            Event::Granted => it.kind == Some(Kind::Assignment) && it.action == Action::Created,
            Event::Withdrawn => it.kind == Some(Kind::Assignment) && it.action == Action::Deleted,
            Event::Disabled => it.has(mark::DISABLED),
            Event::Enabled => it.has(mark::ENABLED),
            Event::Imported => it.action == Action::Imported || it.has(mark::BY_IMPORT),
        })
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
        let since = nanoseconds(instant);
        self.indexed("at >= $since", [("since", rows::instant(instant))], move |it| it.at >= since)
    }

    pub fn before(self, instant: Instant) -> Self {
        let before = nanoseconds(instant);
        self.indexed("at < $before", [("before", rows::instant(instant))], move |it| it.at < before)
    }

    /// Entries about one of these objects, or that have this text in their reason or in their object's name at the time.
    pub fn naming(mut self, (text, objects): (&str, Vec<Key>)) -> Self {
        let roles = objects.iter().filter(|key| key.kind == Kind::Role).filter_map(|key| key.id.parse::<RoleId>().ok());
        let (roles, text): (BTreeSet<RoleId>, String) = (roles.collect(), text.to_lowercase());
        self.conditions.push(
            "(subject IN $named OR role IN $named_roles OR string::contains(string::lowercase(label + ' ' + (reason ?? '')), $text))",
        );
        self.values.extend([("named_roles", rows::plain(&roles)), ("text", rows::plain(&text))]);
        let objects = Arc::new(Subjects::of([], objects));
        self.subjects.push(("named", objects.clone()));
        let is_named = move |it: &EntrySummary| objects.has(it) || (it.role != 0 && roles.contains(&RoleId(it.role)));
        Self { naming: Some((text, Arc::new(is_named))), ..self }
    }

    /// What happened to these people's assignments of a role.
    pub fn of_holders(self, role: &AuditedRole, people: &BTreeSet<Lmid>) -> Self {
        let values = [("held", rows::plain(role.id())), ("holders", subjects(&keys_of(people)))];
        self.of_kind(Kind::Assignment).and("subject IN $holders AND role = $held", values)
    }

    fn condition(&self) -> String {
        self.conditions.join(" AND ")
    }

    fn values(&self) -> Vec<(&'static str, Value)> {
        let lists = self.subjects.iter().map(|(name, it)| (*name, rows::list(it.keys().map(|key| key.to_string()))));
        self.values.iter().cloned().chain(lists).collect()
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
        self.fetch(&statement, filter.values().into_iter().chain(window)).await
    }

    pub async fn count_history(&self, filter: &HistoryFilter) -> StoreResult<usize> {
        if filter.is_everything() {
            return self.history_size().await;
        }
        let statement = format!("SELECT count() FROM history WHERE {} GROUP ALL", filter.condition());
        Ok(self.fetch::<Vec<Count>>(&statement, filter.values()).await?.iter().map(|group| group.count).sum())
    }

    pub async fn names_of_deleted(&self, scope: &AuditScope, keys: &BTreeSet<Key>) -> StoreResult<Deletions> {
        let filter =
            HistoryFilter::within(scope).of_action(Action::Deleted).and("subject IN $keys", [("keys", subjects(keys))]);
        let entries = self.history(&filter, false, 0, usize::MAX).await?;
        Ok(entries.into_iter().filter_map(|entry| Some((entry.object?, entry.at, entry.label))).collect())
    }
}
