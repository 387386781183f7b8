//! Filtering and counting the summaries.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use formats::history_chain::EntryId;
use model::history::Action;
use model::records::{AssignmentId, Instant, Kind, Lmid};
use rules::history::{AuditedPeople, AuditedRole};

use super::Subjects;
use super::summary::{EntrySummary, mark, nanoseconds};

pub(crate) type Test = Arc<dyn Fn(&EntrySummary) -> bool + Send + Sync>;

pub struct PastHolders {
    pub assignments: Vec<(Lmid, AssignmentId)>,
    /// Everyone whose name has changed since.
    pub renamed: BTreeSet<Lmid>,
}

/// The summaries of all entries, oldest first.
#[derive(Clone, Default)]
pub struct Summaries {
    pub(super) all: Arc<Vec<EntrySummary>>,
    /// An entry about one of these may concern an earlier unit with the same ID.
    deleted_units: Arc<HashSet<u64>>,
    has_waiting: bool,
}

/// The entries that pass a filter.
#[derive(Clone)]
pub struct Matches {
    pub summaries: Summaries,
    tests: Vec<Test>,
}

impl Matches {
    /// Oldest first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &EntrySummary> {
        let passes = |it: &&EntrySummary| it.action != Action::Progressed && self.tests.iter().all(|test| test(it));
        self.summaries.all.iter().filter(passes)
    }
}

impl Summaries {
    /// The texts go by the entries' numbers, and an entry gets none while the disk is full.
    pub(super) fn are_numbered(&self) -> bool {
        !self.has_waiting
    }

    pub(super) fn passing(self, tests: Vec<Test>) -> Matches {
        Matches { summaries: self, tests }
    }

    /// The assignments of a role that existed at an instant, as far as a view of this revision knows.
    pub fn holders_at(&self, role: &AuditedRole, at: Instant, revision: u64) -> PastHolders {
        let (role, at) = (role.id().0, nanoseconds(at));
        let (mut granted, mut withdrawn, mut renamed) = (Vec::new(), HashSet::new(), BTreeSet::new());
        for it in self.all.iter().filter(|it| it.has(mark::CHANGE) && it.revision <= revision && it.person != 0) {
            if it.is_undone_for(at) {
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

    /// What to take back from a view of this revision, newest first, to see the people and the definitions at an instant.
    pub fn changes_to_undo(&self, people: &AuditedPeople, at: Instant, revision: u64) -> Vec<EntrySummary> {
        let (people, at) = (Subjects::of(people.lmids().iter().copied(), []), nanoseconds(at));
        let is_later = |it: &&EntrySummary| it.is_undone_for(at) && it.revision <= revision;
        let is_needed = |it: &&EntrySummary| it.action != Action::Progressed && (it.person == 0 || people.has(it));
        self.all.iter().rev().filter(is_later).filter(is_needed).copied().collect()
    }

    pub(crate) fn entries_by(&self, actor: Lmid) -> Vec<EntryId> {
        self.all.iter().filter(|it| it.actor == actor.0).map(EntrySummary::id).collect()
    }

    /// Whether the entry may show nothing to a reader with a limited scope.
    pub fn may_show_nothing(&self, it: &EntrySummary) -> bool {
        (it.action.is_edit() && !it.has(mark::PLAIN_FIELD | mark::EXTENSION))
            || (it.kind == Some(Kind::Unit) && self.deleted_units.contains(&it.object))
    }

    pub(super) fn extend(&mut self, added: Vec<EntrySummary>) {
        let Some(earliest) = added.iter().map(EntrySummary::id).min() else { return };
        self.has_waiting |= added.iter().any(|it| it.number == 0);
        let erased: BTreeSet<u32> = added.iter().filter(|it| it.action == Action::Erased).map(|it| it.person).collect();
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
