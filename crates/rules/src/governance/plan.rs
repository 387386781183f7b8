//! Which assignments business roles must add to a person, and which they must remove. Saves, jobs and previews all use
//! this one plan.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

use model::Problem;
use model::query::Facts;
use model::records::*;

use super::{Conflict, PersonFacts, Viewpoint};
use crate::Directory;
use crate::directory::Entry;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Obstacle {
    Problem(Problem),
    Conflict(Conflict),
}

pub(crate) struct Plan<'a> {
    /// The person after the plan is applied. It is borrowed because most plans are empty, and a copy would cost more
    /// than the planning.
    pub result: Cow<'a, Entry>,
    /// The new assignments, with provisional IDs.
    pub gains: Vec<Assignment>,
    pub losses: Vec<Arc<Assignment>>,
    /// The assignments that become direct ones, already in their direct form.
    pub kept: Vec<Assignment>,
    pub blocked: Vec<(Assignment, Obstacle)>,
    /// The person has a manual grant of a business role that is being deleted, and that grant must be removed.
    pub drops_manual_grant: bool,
}

impl Plan<'_> {
    pub fn changes_something(&self) -> bool {
        self.drops_manual_grant || !(self.gains.is_empty() && self.losses.is_empty() && self.kept.is_empty())
    }
}

/// The assignment details for one role of a business role, shortened to the role's validity period.
pub(crate) fn member_assignment(member: &Member, role: &Role, validity: Validity, now: Instant) -> AssignmentDetails {
    let valid_from = validity.from.filter(|start| *start > now);
    let latest = role.latest_end(valid_from.unwrap_or(now));
    AssignmentDetails { valid_from, valid_until: validity.until.into_iter().chain(latest).min(), ..member.details() }
}

impl Directory {
    /// A filter that cannot be evaluated matches nobody, and none matches a machine.
    pub(crate) fn matches_rule(&self, business_role: BusinessRoleId, entry: &Entry, at: Instant) -> bool {
        let facts = PersonFacts { directory: self, entry, at, viewpoint: Viewpoint::Rule };
        entry.person.machine_of.is_none()
            && self.rules.get(&business_role).and_then(Option::as_ref).is_some_and(|filter| filter.matches(&facts))
            && self.business_roles.get(&business_role).is_some_and(|named| {
                applies_to(&named.details, &facts)
                    && !self.leaves_out_partner(&named.details.organizations, &entry.person)
            })
    }

    /// An assignment made by a business role counts only while that business role still grants it. This is worked out
    /// when asked, so losing a role never waits for a job.
    pub(crate) fn business_role_state(&self, entry: &Entry, assignment: &Assignment, at: Instant) -> AssignmentState {
        let Some(id) = assignment.origin.business_role() else { return AssignmentState::InForce };
        let Some(business_role) = self.business_roles.get(&id) else { return AssignmentState::NoLongerGiven };
        match assignment.origin {
            _ if self.is_excluded(&entry.person, assignment) => AssignmentState::NoLongerGiven,
            _ if becomes_direct(business_role, assignment) => AssignmentState::InForce,
            _ if business_role.deleting
                || !business_role.details.roles.iter().any(|member| member.matches_assignment(assignment)) =>
            {
                AssignmentState::NoLongerGiven
            }
            Origin::Rule(_) if !business_role.details.active || !self.matches_rule(id, entry, at) => {
                AssignmentState::NoLongerGiven
            }
            _ if !business_role.details.active => AssignmentState::BusinessRoleInactive,
            _ => AssignmentState::InForce,
        }
    }

    pub(crate) fn plan<'a>(&self, entry: &'a Entry, now: Instant) -> Plan<'a> {
        let set_of = |id: BusinessRoleId| self.business_roles.get(&id);
        let mut plan = Plan {
            result: Cow::Borrowed(entry),
            gains: Vec::new(),
            losses: Vec::new(),
            kept: Vec::new(),
            blocked: Vec::new(),
            drops_manual_grant: entry
                .person
                .business_roles
                .iter()
                .any(|grant| set_of(grant.business_role).is_none_or(|business_role| business_role.deleting)),
        };
        // Convert the kept assignments first, since a tag role that becomes direct changes the class that filters see.
        let is_any_kept = self.business_roles.values().any(|business_role| !business_role.kept.is_empty());
        let keepable = if is_any_kept { entry.assignments.as_slice() } else { &[] };
        for (assignment, role) in self.with_roles(keepable.iter()) {
            if let Some(business_role) = assignment
                .origin
                .business_role()
                .and_then(set_of)
                .filter(|business_role| becomes_direct(business_role, assignment))
            {
                let origin = business_role.author.map_or(Origin::Operator, Origin::Person);
                let granted_at =
                    if role.details.tag { self.neutral_grant_time(entry, role, now) } else { assignment.granted_at };
                let direct = Assignment { version: assignment.version + 1, origin, granted_at, ..assignment.clone() };
                plan.result = Cow::Owned(plan.result.with(direct.clone()));
                plan.kept.push(direct);
            }
        }
        let lost = plan
            .result
            .assignments
            .iter()
            .filter(|held| self.business_role_state(&plan.result, held, now) == AssignmentState::NoLongerGiven);
        plan.losses = lost.cloned().collect();
        for lost in &plan.losses {
            plan.result.to_mut().assignments.retain(|held| held.id != lost.id);
        }

        // One gain can unblock another, so retry the blocked ones until a round gains nothing.
        let mut waiting = self.missing_assignments(&plan.result, now);
        loop {
            let gained = plan.gains.len();
            for assignment in waiting {
                match self.obstacle(&plan.result, &assignment, now) {
                    Some(obstacle) => plan.blocked.push((assignment, obstacle)),
                    None => {
                        plan.result.to_mut().assignments.push(Arc::new(assignment.clone()));
                        plan.gains.push(assignment);
                    }
                }
            }
            if plan.gains.len() == gained {
                return plan;
            }
            waiting = plan.blocked.drain(..).map(|(assignment, _)| assignment).collect();
        }
    }

    /// Now, and each later instant at which a business role may give these people a tag or administration role without
    /// anyone acting.
    pub(crate) fn planning_times<'a>(
        &self,
        people: impl IntoIterator<Item = &'a Entry>,
        now: Instant,
    ) -> BTreeSet<Instant> {
        let privileged = || self.members().map(|(_, role)| role).filter(|role| role.is_privileged());
        if privileged().next().is_none() {
            return [now].into();
        }
        let held = people.into_iter().flat_map(|entry| &entry.assignments);
        let bounds = held.flat_map(|held| [held.details.valid_from, held.details.valid_until]);
        let windows = privileged().map(|role| role.details.valid_from);
        bounds.chain(windows).flatten().filter(|at| *at > now).chain([now]).collect()
    }

    /// The grant time to give a tag role that becomes direct, so that the person's class does not change.
    fn neutral_grant_time(&self, entry: &Entry, tag: &Role, now: Instant) -> Instant {
        match self.direct_tag(entry, now) {
            // With equal grant times the higher class wins. A promotion that has yet to start remains the later grant.
            Some((deciding, role)) if tag.details.class > role.details.class => deciding.granted_at,
            _ => self
                .holdings(entry)
                .filter(|(_, role)| role.details.tag)
                .map(|(held, _)| held.granted_at)
                .min()
                .unwrap_or(now),
        }
    }

    /// The assignments that business roles owe the person, tag roles first. An assignment that has ended is not
    /// renewed.
    fn missing_assignments(&self, entry: &Entry, now: Instant) -> Vec<Assignment> {
        let mut owed: Vec<(bool, Assignment)> = Vec::new();
        for business_role in
            self.business_roles.values().filter(|business_role| business_role.details.active && !business_role.deleting)
        {
            let manual = entry
                .person
                .business_roles
                .iter()
                .find(|grant| grant.business_role == business_role.id && !grant.validity().has_ended(now));
            let manual = manual.map(|grant| (Origin::BusinessRole(business_role.id), grant.validity()));
            let by_rule = self
                .matches_rule(business_role.id, entry, now)
                .then(|| (Origin::Rule(business_role.id), Validity::default()));
            for (origin, validity) in manual.into_iter().chain(by_rule) {
                let is_held = |member: &Member| {
                    entry.assignments.iter().any(|held| held.origin == origin && member.matches_assignment(held))
                };
                for (member, role) in self.members_of(&business_role.details).filter(|(member, _)| !is_held(member)) {
                    let assignment = Assignment {
                        id: AssignmentId(u32::MAX - owed.len() as u32),
                        version: 1,
                        person: entry.person.lmid,
                        role: role.id,
                        details: member_assignment(member, role, validity, now).into(),
                        origin,
                        granted_at: now,
                        end_recorded: false,
                        inherited: false,
                    };
                    owed.push((role.details.tag, assignment));
                }
            }
        }
        owed.sort_by_key(|(tag, _)| !tag);
        owed.into_iter().map(|(_, assignment)| assignment).collect()
    }

    /// Why the person cannot get this assignment, if anything prevents it. The parameters need no check here, because
    /// every change that would make a member's parameters invalid is refused.
    fn obstacle(&self, entry: &Entry, assignment: &Assignment, now: Instant) -> Option<Obstacle> {
        let business_role = self.business_roles.get(&assignment.origin.business_role()?)?;
        if self.is_excluded(&entry.person, assignment) {
            return Some(Obstacle::Problem(Problem::RevokedInReview));
        }
        if business_role.author == Some(assignment.person) {
            return Some(Obstacle::Problem(Problem::OwnBusinessRole));
        }
        // Lending a role below its class is allowed, since only a super administrator puts an administration role into
        // a business role.
        if let Err(refusal) =
            self.can_receive(entry, self.roles.get(&assignment.role)?, true, now, assignment.details.valid_from)
        {
            return Some(Obstacle::Problem(refusal.problem));
        }
        // The conflict check copies the person, so skip it if none of their roles has a segregation filter.
        let mut roles = entry.assignments.iter().map(|held| held.role).chain([assignment.role]);
        roles.find(|role| self.segregation.contains_key(role))?;
        self.conflict(&entry.with(assignment.clone()), assignment, now).map(Obstacle::Conflict)
    }
}

/// Whether the person is in one of the organizations, and of one of the sources, to which the filter is limited.
pub(crate) fn applies_to(
    BusinessRoleDetails { organizations, sources, .. }: &BusinessRoleDetails,
    facts: &PersonFacts<'_>,
) -> bool {
    let person = &facts.entry.person;
    let delivers =
        |source: &SourceId| person.source == *source || person.link_to(*source).is_some_and(|link| !link.left);
    (organizations.is_empty() || organizations.iter().any(|unit| facts.is_in_unit(unit)))
        && (sources.is_empty() || sources.iter().any(delivers))
}

/// Whether the assignment becomes a direct one. The author's own never does, since that would be a grant to themselves.
fn becomes_direct(business_role: &BusinessRole, assignment: &Assignment) -> bool {
    business_role.author != Some(assignment.person)
        && business_role.kept.iter().any(|member| member.matches_assignment(assignment))
}
