//! Filtering and counting the summaries.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use model::history::Action;
use model::records::{AssignmentId, Instant, Key, Kind, Lmid};
use rules::history::AuditedRole;

use super::summary::{EntrySummary, mark, nanoseconds, number_of};

pub(crate) type Test = Arc<dyn Fn(&EntrySummary) -> bool + Send + Sync>;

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
    pub(super) all: Arc<Vec<EntrySummary>>,
    /// An entry about one of these may concern an earlier unit with the same ID.
    deleted_units: Arc<HashSet<u64>>,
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
    pub(super) fn passing(self, tests: Vec<Test>) -> Matches {
        Matches { summaries: self, tests }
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

    pub(super) fn extend(&mut self, added: Vec<EntrySummary>) {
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
