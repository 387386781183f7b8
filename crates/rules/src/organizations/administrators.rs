//! The administrators of an organization, and appointing one in a single step.

use model::Result;
use model::records::*;

use crate::directory::Entry;
use crate::{Transaction, View};

pub struct Appointment<'a> {
    pub entry: &'a Entry,
    pub assignment: &'a Assignment,
    pub role: &'a Role,
    pub state: AssignmentState,
    /// The organization that the assignment names.
    pub at: &'a Unit,
}

impl View {
    /// The people in scope whose role names this organization or one above it, the nearest first.
    pub fn administrators_of(&self, id: &UnitId) -> Result<Vec<Appointment<'_>>> {
        let lineage: Vec<&Unit> = self.directory.tree.lineage(&self.unit(id)?.id).collect();
        let scoped = BuiltIn::ALL.iter().filter(|role| role.scope_level().is_some() || role.has_optional_scope());
        let holders = self.directory.people.holders_of_any(scoped.map(|role| role.id()));
        let mut found = Vec::new();
        for entry in holders.into_iter().filter_map(|lmid| self.person(lmid).ok()) {
            for (assignment, role, state) in self.assignments(entry) {
                let counts = role.administration().is_some() && state != AssignmentState::Ended;
                let distance =
                    lineage.iter().position(|unit| counts && assignment.details.scope().any(|root| root == unit.id));
                let at = distance.and_then(|distance| lineage.get(distance));
                found.extend(at.map(|at| (distance, Appointment { entry, assignment, role, state, at })));
            }
        }
        found.sort_by_key(|(distance, appointment)| (*distance, appointment.entry.name_order()));
        Ok(found.into_iter().map(|(_, appointment)| appointment).collect())
    }
}

impl Transaction {
    /// Grants the duty's role for this organization and, before it, the tag role if the person's class is too low.
    pub fn appoint(&mut self, lmid: Lmid, unit: &UnitId, duty: Duty, valid_until: Option<Instant>) -> Result {
        let (tag, role) = duty.roles(self.unit(unit).map_err(|refusal| refusal.at("unit"))?.level);
        let needs_tag = self.standing(self.person(lmid).map_err(|refusal| refusal.at("person"))?).class < role.class();
        self.may_raise_to(lmid, role)?;
        self.attempt(|transaction| {
            if needs_tag {
                transaction.grant(lmid, tag.id(), AssignmentDetails { valid_until, ..AssignmentDetails::default() })?;
            }
            let details = AssignmentDetails { valid_until, ..AssignmentDetails::with_parameter(SCOPE_PARAMETER, unit) };
            transaction.grant(lmid, role.id(), details).map(drop)
        })
    }

    /// The grants would call a role above the actor's class unknown, which explains nothing here.
    fn may_raise_to(&self, lmid: Lmid, role: BuiltIn) -> Result {
        self.outranks(self.person(lmid)?, &role.role())
    }
}
