//! Moving a unit with all below it, and merging one unit into another.

use model::history::Action;
use model::records::*;
use model::{Language, Principal, Problem, Refusal, Result};

use super::checks::Movable;
use crate::directory::Entry;
use crate::governance::Conflict;
use crate::{Directory, Transaction};

impl Directory {
    /// The members of a unit and of those below it, each once.
    pub(crate) fn people_within(&self, root: &UnitId) -> Vec<&Entry> {
        let units = self.tree.subtree(root).into_iter();
        let mut people: Vec<&Entry> = units.flat_map(|(_, unit)| self.people.members(&unit.id)).collect();
        people.sort_unstable_by_key(|entry| entry.person.lmid);
        people.dedup_by_key(|entry| entry.person.lmid);
        people
    }
}

/// A refusal that says whom it is about. It gives their LMID, since an erasure would not find their name in the history.
pub(super) fn about(entry: &Entry, refusal: Refusal) -> Refusal {
    let cause = refusal.first_cause();
    let [english, german] = [Language::English, Language::German].map(|language| cause.message(language));
    Problem::ForMovedPerson { lmid: entry.person.lmid, english, german }.into()
}

impl Transaction {
    /// What the movers lose is out of force at once. A job grants what they gain.
    pub fn move_unit(&mut self, id: &UnitId, parent: &UnitId) -> Result {
        let unit = self.unit(id)?.clone();
        let movable = self.may_move_unit(&unit, self.unit(parent).map_err(|refusal| refusal.at("parent"))?)?;
        if let Some(higher) =
            self.directory.people_within(id).into_iter().find(|entry| self.may_manage(*entry).is_err())
        {
            return Err(Problem::MovesHigherClass { lmid: higher.person.lmid }.into());
        }
        self.put_moved(&movable, Unit { parent: Some(parent.clone()), ..unit })
    }

    /// Stores a unit below its new parent, and checks what that does to everyone in it.
    pub(crate) fn put_moved(&mut self, proof: &Movable, unit: Unit) -> Result {
        let (earlier, id) = (self.directory.clone(), unit.id.clone());
        let height = earlier.tree.subtree(&id).last().map_or(0, |(depth, _)| depth + 1);
        if unit.parent.iter().flat_map(|parent| earlier.tree.lineage(parent)).count() + height > DEPTH_LIMIT {
            return Err(Problem::TreeTooDeep { limit: DEPTH_LIMIT }.at("parent"));
        }
        self.attempt(|transaction| {
            transaction.put_as(Action::Moved, proof, unit)?;
            let mut movers = earlier.people_within(&id).into_iter();
            movers
                .try_for_each(|entry| transaction.check_mover(&earlier, entry).map_err(|refusal| about(entry, refusal)))
        })
    }

    pub(super) fn check_mover(&self, earlier: &Directory, entry: &Entry) -> Result {
        let (directory, now) = (&self.directory, self.now);
        if !self.rights().is_super() {
            self.keeps_partner_terms(earlier, Some(entry), entry)?;
        }
        let matches_anew = || {
            directory.class_change_times(entry, now).into_iter().any(|at| {
                let mut rules = directory.rules.keys();
                rules.any(|id| directory.matches_rule(*id, entry, at) && !earlier.matches_rule(*id, entry, at))
            })
        };
        // A segregation filter that no longer objects releases a role too.
        if !self.rights().is_super() && (!directory.segregation.is_empty() || matches_anew()) {
            self.may_cause_gains(earlier, Some(entry), entry)?;
        }
        // As for a single person, a source's change goes through, and the conflict is listed.
        let is_source = matches!(self.principal, Principal::Source(_));
        let is_new = |role: &Role| earlier.violations(entry, now).all(|(known, _)| known.id != role.id);
        match directory.violations(entry, now).find(|(role, _)| !is_source && is_new(role)) {
            Some((role, _)) => Err(self.conflict_problem(Conflict { with: Some(role.id) }).into()),
            None => Ok(()),
        }
    }

    /// Takes up to `limit` members and sub-units of a unit into another, and returns whether the merge is finished. The
    /// emptied unit is deleted or, if an assignment or a filter names it, locked.
    pub fn merge_unit(&mut self, id: &UnitId, into: &UnitId, limit: usize) -> Result<bool> {
        self.may_merge_unit(self.unit(id)?, self.unit(into).map_err(|refusal| refusal.at("into"))?)?;
        let directory = self.directory.clone();
        let children: Vec<&UnitId> = directory.tree.child_ids(Some(id)).take(limit).collect();
        let members: Vec<&Entry> = directory.people.members(id).take(limit - children.len()).collect();
        children.iter().try_for_each(|child| self.move_unit(child, into))?;
        for entry in &members {
            self.take_into(entry, id, into).map_err(|refusal| about(entry, refusal))?;
        }
        if children.len() + members.len() == limit {
            return Ok(false);
        }
        match self.check_unreferenced(EntityType::Unit, id) {
            Ok(()) => self.delete_unit(id),
            Err(_) => self.set_locked(id, true),
        }
        .map(|()| true)
    }

    /// The person's work stays the same, so nobody is asked about their roles.
    fn take_into(&mut self, entry: &Entry, from: &UnitId, into: &UnitId) -> Result {
        let (managed, mut person) = (self.may_manage(entry)?, Person::clone(&entry.person));
        person.move_to(into, |unit| unit == from);
        self.without_new_conflict(person.lmid, |transaction| transaction.put_as(Action::Moved, &managed, person))
    }
}
