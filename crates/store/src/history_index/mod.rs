//! A few bytes for each entry of the history, to filter and count in memory without reading the entries.
//!
//! The summaries are stored in blocks beside the chain. An index of SurrealDB would slow down every commit instead.

use std::collections::{BTreeSet, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use formats::history_chain::EntryId;
use model::Principal;
use model::history::{Action, Channel, Event};
use model::records::{AssignmentId, Instant, Key, Kind, Lmid};
use rules::history::AuditedRole;
use serde::{Deserialize, Serialize};
use tokio::sync::Mutex;

use crate::history::Placed;
use crate::{HistoryEntry, HistoryFilter, Store, StoreResult};

const BLOCKS_PER_READ: usize = 20;
const NAME_FIELDS: [&str; 5] = ["first_name", "last_name", "username", "email", "unvalidated_email"];
/// Common fields whose values name no other object, so that every reader of an entry sees them.
const PLAIN_FIELDS: [&str; 13] = [
    "status",
    "title",
    "telephone",
    "mobile",
    "language",
    "first_day",
    "last_day",
    "absent_from",
    "absent_until",
    "name",
    "enabled",
    "valid_from",
    "valid_until",
];

/// The bits of a summary's marks. They are stored, so none may change its meaning.
pub(crate) mod mark {
    pub const CHANGE: u8 = 1;
    pub const BY_IMPORT: u8 = 2;
    pub const DISABLED: u8 = 4;
    pub const ENABLED: u8 = 8;
    pub const RENAMED: u8 = 16;
    pub const PLAIN_FIELD: u8 = 32;
    /// Like a plain field, until a purge may have removed it.
    pub const EXTENSION: u8 = 64;
    /// Those that do not depend on the entry's fields, which an erasure blanks.
    pub const LASTING: u8 = CHANGE | BY_IMPORT;
}

/// An entry's key, time in nanoseconds, action, object, person, role, acting person, and marks.
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct StoredSummary(EntryId, i64, Action, Option<(Kind, String)>, u32, u32, u32, u8);

impl StoredSummary {
    pub fn of(id: EntryId, entry: &HistoryEntry) -> Self {
        let event = Event::of(entry.action, entry.object.as_ref().map(|key| key.kind), &entry.fields);
        let has = |names: &[&str]| entry.fields.iter().any(|change| names.contains(&change.field.as_str()));
        let has_extension = entry.fields.iter().any(|change| change.field.starts_with("extensions."));
        let marks = [
            (mark::CHANGE, entry.revision.is_some()),
            (mark::BY_IMPORT, entry.channel == Channel::Import),
            (mark::DISABLED, event == Some(Event::Disabled)),
            (mark::ENABLED, event == Some(Event::Enabled)),
            (mark::RENAMED, has(&NAME_FIELDS)),
            (mark::PLAIN_FIELD, has(&NAME_FIELDS) || has(&PLAIN_FIELDS)),
            (mark::EXTENSION, has_extension),
        ];
        Self(
            id,
            nanoseconds(entry.at),
            entry.action,
            entry.object.clone().map(|key| (key.kind, key.id)),
            entry.person.map_or(0, |lmid| lmid.0),
            entry.role.map_or(0, |role| role.0),
            if let Some(Principal::Person(lmid)) = entry.actor { lmid.0 } else { 0 },
            marks.into_iter().filter(|(_, is_set)| *is_set).map(|(mark, _)| mark).sum(),
        )
    }

    /// An erasure or a purge may have taken away what some of the stored marks stand for.
    pub fn fits(&self, id: EntryId, entry: &HistoryEntry) -> bool {
        let mut due = Self::of(id, entry);
        due.7 |= self.7 & !mark::LASTING;
        *self == due
    }
}

pub(crate) fn nanoseconds(instant: Instant) -> i64 {
    instant.timestamp_nanos_opt().unwrap_or(if instant.timestamp() < 0 { i64::MIN } else { i64::MAX })
}

/// An object's ID as a number. A unit's is text, and so is hashed.
pub(crate) fn number_of(kind: Kind, id: &str) -> u64 {
    id.parse().ok().filter(|_| kind != Kind::Unit).unwrap_or_else(|| {
        let mut hasher = DefaultHasher::new();
        id.hash(&mut hasher);
        hasher.finish()
    })
}

/// Zero stands for no person, role or actor.
#[derive(Clone, Copy)]
pub struct EntrySummary {
    revision: u64,
    position: i64,
    nonce: u32,
    pub(crate) at: i64,
    pub(crate) action: Action,
    pub(crate) kind: Option<Kind>,
    pub(crate) object: u64,
    pub(crate) person: u32,
    pub(crate) role: u32,
    pub(crate) actor: u32,
    marks: u8,
}

impl From<StoredSummary> for EntrySummary {
    fn from(StoredSummary(id, at, action, object, person, role, actor, marks): StoredSummary) -> Self {
        let (kind, object) = object.map_or((None, 0), |(kind, id)| (Some(kind), number_of(kind, &id)));
        Self { revision: id.0, position: id.1, nonce: id.2, at, action, kind, object, person, role, actor, marks }
    }
}

impl EntrySummary {
    pub fn id(&self) -> EntryId {
        (self.revision, self.position, self.nonce)
    }

    pub fn person(&self) -> Option<Lmid> {
        (self.person != 0).then_some(Lmid(self.person))
    }

    pub(crate) fn has(&self, mark: u8) -> bool {
        self.marks & mark != 0
    }
}

/// The objects under which entries can be filed, in a form that is quick to look up.
pub(crate) struct Subjects {
    /// By LMID.
    people: Vec<bool>,
    others: HashSet<(Kind, u64)>,
}

impl Subjects {
    /// Only for the keys of objects that exist or existed, since the highest LMID decides on the size.
    pub fn of(keys: &[Key]) -> Self {
        let (mut people, mut others) = (Vec::new(), HashSet::new());
        for key in keys {
            let number = number_of(key.kind, &key.id);
            if key.kind == Kind::Person {
                people.resize(people.len().max(number as usize + 1), false);
                people.get_mut(number as usize).into_iter().for_each(|is_listed| *is_listed = true);
            } else {
                others.insert((key.kind, number));
            }
        }
        Self { people, others }
    }

    pub fn has(&self, summary: &EntrySummary) -> bool {
        match summary.person {
            0 => summary.kind.is_some_and(|kind| self.others.contains(&(kind, summary.object))),
            lmid => self.people.get(lmid as usize) == Some(&true),
        }
    }
}

pub struct PastHolders {
    pub assignments: Vec<(Lmid, AssignmentId)>,
    /// Everyone whose name has changed since.
    pub renamed: BTreeSet<Lmid>,
}

/// The summaries of all entries, oldest first.
#[derive(Clone, Default)]
pub struct Summaries {
    all: Arc<Vec<EntrySummary>>,
    /// An entry about one of these may concern an earlier unit with the same ID.
    deleted_units: Arc<HashSet<u64>>,
}

impl Summaries {
    /// `None` if the filter needs more than the summaries hold.
    pub fn matching<'a>(
        &'a self,
        filter: &'a HistoryFilter,
    ) -> Option<impl DoubleEndedIterator<Item = &'a EntrySummary>> {
        let tests = filter.tests.as_ref()?;
        Some(
            self.all
                .iter()
                .filter(|summary| summary.action != Action::Progressed && tests.iter().all(|test| test(summary))),
        )
    }

    /// The assignments of a role that existed at an instant, as far as a view of this revision knows.
    pub fn holders_at(&self, role: &AuditedRole, at: Instant, revision: u64) -> PastHolders {
        let (role, at) = (role.id().0, nanoseconds(at));
        let (mut granted, mut withdrawn, mut renamed) = (Vec::new(), HashSet::new(), BTreeSet::new());
        for it in self.all.iter().filter(|it| it.has(mark::CHANGE) && it.revision <= revision && it.person != 0) {
            // The first revision sets up the built-in objects, and is never taken back.
            if it.at > at && it.revision > 1 {
                renamed.extend(it.person().filter(|_| it.has(mark::RENAMED) && it.action != Action::Created));
            } else if it.role == role && it.kind == Some(Kind::Assignment) {
                let held = (Lmid(it.person), AssignmentId(it.object as u32));
                match it.action {
                    Action::Created => granted.push(held),
                    Action::Deleted => drop(withdrawn.insert(held)),
                    _ => {}
                }
            }
        }
        granted.retain(|held| !withdrawn.contains(held));
        granted.sort_unstable();
        PastHolders { assignments: granted, renamed }
    }

    /// Whether the entry may show nothing to a reader with a limited scope.
    pub fn may_show_nothing(&self, it: &EntrySummary) -> bool {
        (it.action.is_edit() && !it.has(mark::PLAIN_FIELD | mark::EXTENSION))
            || (it.kind == Some(Kind::Unit) && self.deleted_units.contains(&it.object))
    }

    fn extend(&mut self, added: Vec<EntrySummary>) {
        let Some(earliest) = added.iter().map(EntrySummary::id).min() else { return };
        let erased: HashSet<u32> = added.iter().filter(|it| it.action == Action::Erased).map(|it| it.person).collect();
        let deletions = added.iter().filter(|it| it.action == Action::Deleted && it.kind == Some(Kind::Unit));
        deletions.for_each(|it| _ = Arc::make_mut(&mut self.deleted_units).insert(it.object));
        let purges = added.iter().filter(|it| it.action == Action::Purged && it.kind.is_none());
        let purged_at = purges.map(|it| it.revision).max();
        let all = Arc::make_mut(&mut self.all);
        // An event can be chained after entries that sort behind it.
        let in_order = all.partition_point(|summary| summary.id() < earliest);
        if all.is_empty() {
            *all = added;
        } else {
            // Doubling a large list would keep both copies in memory for a while.
            if all.capacity() < all.len() + added.len() {
                all.reserve_exact(added.len() + all.len() / 8);
            }
            all.extend(added);
        }
        all.get_mut(in_order..).unwrap_or_default().sort_unstable_by_key(EntrySummary::id);
        if let Some(revision) = purged_at {
            all.iter_mut().take_while(|it| it.revision <= revision).for_each(|it| it.marks &= !mark::EXTENSION);
        }
        if !erased.is_empty() {
            all.iter_mut().filter(|it| erased.contains(&it.person)).for_each(|it| it.marks &= mark::LASTING);
        }
    }
}

/// A node's copy of the summaries, with the number of the last. It stays empty until a search needs it.
#[derive(Default)]
pub struct HistoryIndex(Mutex<(Summaries, u64)>);

impl HistoryIndex {
    pub async fn current(&self, store: &Store) -> StoreResult<Summaries> {
        let (summaries, known) = &mut *self.0.lock().await;
        // Reading has to go on when nothing can be written.
        let is_read_only = store.is_disk_full();
        if !is_read_only {
            store.complete_chain().await?;
        }
        let (end, mut reached) = (store.chain_end().await?.entries, *known);
        let mut added = Vec::with_capacity(end.saturating_sub(reached).min(1 << 24) as usize);
        while reached < end {
            let blocks = store.blocks_after("history_index", reached, BLOCKS_PER_READ).await?;
            reached = blocks.last().map_or(end, |block| block.id);
            for block in blocks {
                added.extend(block.items::<StoredSummary>()?.into_iter().map(EntrySummary::from));
            }
        }
        summaries.extend(added);
        *known = reached;
        let mut current = summaries.clone();
        if is_read_only {
            let waiting = store.stored_entries(&store.waiting_entries().await?.0).await?;
            let placed = waiting.iter().map(Placed::deserialize).collect::<Result<Vec<Placed>, _>>()?;
            current.extend(placed.iter().map(|it| StoredSummary::of(it.id, &it.entry).into()).collect());
        }
        Ok(current)
    }
}

impl Store {
    pub async fn summarized(&self, summaries: &[EntrySummary]) -> StoreResult<Vec<HistoryEntry>> {
        let mut entries = Vec::new();
        for part in summaries.chunks(500) {
            for row in self.stored_entries(&Vec::from_iter(part.iter().map(EntrySummary::id))).await? {
                entries.push(serde_json::from_value(row)?);
            }
        }
        Ok(entries)
    }
}
