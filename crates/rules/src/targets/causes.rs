//! What a commit means for the targets.

use std::collections::BTreeSet;

use model::history::Change;
use model::records::*;

use crate::transaction::Effect;
use crate::{ChangeSet, Directory};

#[derive(Default)]
pub struct Causes {
    /// The targets that have been switched on at some time.
    pub targets: Vec<TargetId>,
    /// Those at which everyone has to be looked at, since the target itself has changed.
    pub changed_targets: Vec<TargetId>,
    pub has_new_role: bool,
    /// The one person from whom the commit takes something, if it concerns nobody else.
    pub single_removal: Option<Lmid>,
    pub erased: BTreeSet<Lmid>,
    pub passing_passwords: Vec<TargetId>,
}

impl Directory {
    pub fn started_targets(&self) -> Vec<TargetId> {
        self.targets.values().filter(|target| target.state != TargetState::Draft).map(|target| target.id).collect()
    }

    pub fn target_details(&self, id: TargetId) -> Option<TargetDetails> {
        self.targets.get(&id).map(|target| target.details.clone())
    }

    /// The IDs of all targets and webhooks, each of which has its own workers.
    pub fn connections(&self) -> (Vec<TargetId>, Vec<WebhookId>) {
        (self.targets.keys().copied().collect(), self.webhooks.keys().copied().collect())
    }
}

impl ChangeSet {
    pub fn causes(&self) -> Causes {
        let (directory, changes) = (self.directory(), self.changes());
        let is_about_person = |change: &Change| change.person.is_some() || change.key.kind == Kind::Review;
        let targets = directory.started_targets();
        let is_changed = |id: &&TargetId| changes.iter().any(|change| change.key == Key::new(Kind::Target, id));
        let passes = |id: &&TargetId| directory.targets.get(*id).is_some_and(|target| target.details.passes_passwords);
        let losers: BTreeSet<Lmid> =
            changes.iter().filter(|change| may_take_away(change)).filter_map(|change| change.person).collect();
        let erased = |effect: &Effect| if let Effect::Erase(person) = effect { Some(*person) } else { None };
        Causes {
            changed_targets: targets.iter().filter(is_changed).copied().collect(),
            passing_passwords: targets.iter().filter(passes).copied().collect(),
            has_new_role: changes.iter().any(|change| change.key.kind == Kind::Role && change.before.is_none()),
            // A change to a definition reaches many people, even if this commit touches only one of them.
            single_removal: losers
                .first()
                .copied()
                .filter(|_| losers.len() == 1 && changes.iter().all(is_about_person)),
            erased: self.effects().iter().filter_map(erased).collect(),
            targets,
        }
    }
}

fn may_take_away(change: &Change) -> bool {
    match (&change.before, &change.after) {
        (Some(Record::Person(before)), Some(Record::Person(after))) => {
            before.status != after.status
                || before.status_override != after.status_override
                || before.details.days() != after.details.days()
                || !before.units.is_subset(&after.units)
        }
        (Some(Record::Person(_) | Record::Assignment(_)), _) => change.before != change.after,
        _ => false,
    }
}
