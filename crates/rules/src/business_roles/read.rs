//! Reading business roles, and what they do to the people in scope.

use std::collections::BTreeMap;

use model::records::*;
use model::search::Terms;
use model::{Permission, Problem, Result};

use crate::Directory;
use crate::View;
use crate::directory::Entry;
use crate::governance::Plan;
use crate::governance::{Conflict, Obstacle};

/// A role that a business role would give a person, but cannot.
pub struct Blocked<'a> {
    pub role: &'a Role,
    pub business_role: BusinessRoleId,
    pub reason: Problem,
}

/// What a change to a business role is about to do to one person.
pub struct Impact<'a> {
    pub person: &'a Person,
    pub gains: Vec<&'a Role>,
    pub losses: Vec<&'a Role>,
    /// The roles that the person keeps, as direct assignments.
    pub kept: Vec<&'a Role>,
    pub blocked: Vec<Blocked<'a>>,
}

impl View {
    pub(crate) fn sees_business_role(&self, business_role: &BusinessRole) -> bool {
        !self.rights.is_only_assigner()
            && self.directory.members_of(&business_role.details).all(|(_, role)| self.sees_role(role))
    }

    pub fn business_role(&self, id: BusinessRoleId) -> Result<&BusinessRole> {
        self.require(Permission::Lookup)?;
        let business_role =
            self.directory.business_roles.get(&id).filter(|business_role| self.sees_business_role(business_role));
        business_role.map(|business_role| &**business_role).ok_or_else(|| Problem::NotFound.into())
    }

    pub fn business_roles(&self, terms: &Terms) -> Result<Vec<&BusinessRole>> {
        self.require(Permission::Lookup)?;
        let matches = |business_role: &&BusinessRole| {
            self.sees_business_role(business_role)
                && terms.found_among([business_role.details.name.as_str(), &business_role.details.description])
        };
        Ok(self.directory.business_roles.values().map(|business_role| &**business_role).filter(matches).collect())
    }

    /// How many people in scope have each business role. This reads everyone in scope, so call it once for a whole
    /// list.
    pub fn business_role_holder_counts(&self) -> BTreeMap<BusinessRoleId, usize> {
        let (mut counts, mut held) = (BTreeMap::new(), Vec::new());
        for entry in self.people_in_scope() {
            held.extend(entry.business_roles());
            held.sort_unstable();
            held.dedup();
            held.drain(..).for_each(|id| *counts.entry(id).or_default() += 1);
        }
        counts
    }

    /// The class of the highest tag role that a business role gives the person. No demotion takes them below it.
    pub fn class_floor(&self, entry: &Entry) -> Option<(Class, BusinessRoleId)> {
        let tags = self.directory.indirect_tags(entry, self.now);
        tags.filter_map(|(assignment, role)| Some((role.details.class, assignment.origin.business_role()?))).max()
    }

    pub fn blocked<'a>(&'a self, entry: &'a Entry) -> Vec<Blocked<'a>> {
        self.impact(entry, self.directory.plan(entry, self.now)).blocked
    }

    /// Everyone in scope whom the change to this business role affects, or for whom it has a blocked role. `earlier` is the
    /// directory without the change.
    pub(crate) fn impacts_since(&self, id: BusinessRoleId, earlier: &Directory) -> Result<Vec<Impact<'_>>> {
        self.require(Permission::Roles)?;
        let [was_active, is_active] = [earlier, &self.directory].map(|directory| {
            directory.business_roles.get(&id).is_some_and(|business_role| business_role.details.active)
        });
        let concerned = |entry| {
            let mut plan = self.directory.plan(entry, self.now);
            leave_out_other_work(&mut plan, id, || earlier.plan(entry, self.now));
            // Nobody loses a role that another assignment goes on giving them.
            let result = plan.result.clone();
            let stays = |lost: &Assignment| {
                self.directory.assignment_states(&result, self.now).any(|(other, _, state)| {
                    state == AssignmentState::InForce
                        && (other.role, &other.details.parameters) == (lost.role, &lost.details.parameters)
                })
            };
            plan.losses.retain(|lost| !stays(lost));
            let mut impact = self.impact(entry, plan);
            if is_active != was_active {
                // The assignments of a manual grant are neither added nor removed. They only go out of force, or come
                // back into it.
                let switched = self.directory.current_and_future(entry, self.now).filter(|(held, role)| {
                    held.origin == Origin::BusinessRole(id)
                        && self.sees_role(role)
                        && self.directory.business_role_state(entry, held, self.now) != AssignmentState::NoLongerGiven
                        && impact.kept.iter().all(|kept| kept.id != role.id)
                        && (is_active || !stays(held))
                });
                let switched: Vec<&Role> = switched.map(|(_, role)| role).collect();
                if is_active { &mut impact.gains } else { &mut impact.losses }.extend(switched);
            }
            impact.blocked.retain(|blocked| blocked.business_role == id);
            let is_idle = impact.gains.is_empty()
                && impact.losses.is_empty()
                && impact.kept.is_empty()
                && impact.blocked.is_empty();
            (!is_idle).then_some(impact)
        };
        Ok(self.people_in_scope().filter_map(concerned).collect())
    }

    fn impact<'a>(&'a self, entry: &'a Entry, plan: Plan<'a>) -> Impact<'a> {
        let role = |assignment: &Assignment| {
            self.directory.roles.get(&assignment.role).map(|role| &**role).filter(|role| self.sees_role(role))
        };
        let explain = |(assignment, obstacle): (Assignment, Obstacle)| {
            let reason = match obstacle {
                Obstacle::Problem(problem) => problem,
                Obstacle::Conflict(conflict) => self.conflict_problem(conflict),
            };
            Some(Blocked { role: role(&assignment)?, business_role: assignment.origin.business_role()?, reason })
        };
        Impact {
            person: &entry.person,
            gains: plan.gains.iter().filter_map(role).collect(),
            losses: plan.losses.iter().filter_map(|assignment| role(assignment)).collect(),
            kept: plan.kept.iter().filter_map(role).collect(),
            blocked: plan.blocked.into_iter().filter_map(explain).collect(),
        }
    }

    /// The refusal for a conflict. It names the other role only if the actor sees that role.
    pub(crate) fn conflict_problem(&self, conflict: Conflict) -> Problem {
        let other = conflict.with.and_then(|id| self.directory.roles.get(&id)).filter(|role| self.sees_role(role));
        other.map_or(Problem::Segregated, |role| Problem::ConflictsWithRole {
            role: role.name(self.language).to_owned(),
        })
    }
}

/// Removes what the jobs of other business roles were going to do anyway, according to the earlier plan.
fn leave_out_other_work<'a>(plan: &mut Plan<'a>, id: BusinessRoleId, earlier: impl FnOnce() -> Plan<'a>) {
    let is_other = |assignment: &Assignment| assignment.origin.business_role() != Some(id);
    if plan.kept.is_empty() && !plan.gains.iter().chain(plan.losses.iter().map(|lost| &**lost)).any(is_other) {
        return;
    }
    let earlier = earlier();
    let is_due = |gain: &Assignment| earlier.gains.iter().any(|due| (due.origin, due.role) == (gain.origin, gain.role));
    plan.gains.retain(|gain| !(is_other(gain) && is_due(gain)));
    plan.losses.retain(|lost| !(is_other(lost) && earlier.losses.contains(lost)));
    plan.kept.retain(|kept| earlier.kept.iter().all(|due| due.id != kept.id));
}
