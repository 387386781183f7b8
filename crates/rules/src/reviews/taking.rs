//! Which assignments a review takes.

use std::collections::BTreeMap;

use model::records::*;
use model::review_items::{Access, ITEMS_PER_SHEET, Item, Sheet, SheetId};
use model::{Permission, Result};

use super::UnknownAccess;
use super::reviewers::Reviewers;
use crate::View;
use crate::directory::Entry;
use crate::shop::Product;

/// A review's items, sorted by reviewer and then by the person's name. It holds only what is needed to make the sheets one
/// by one, since all of them together would take much memory.
pub struct Taking {
    view: View,
    review: ReviewId,
    held: Vec<(Option<Lmid>, Lmid, AssignmentId)>,
    unknown: Vec<Item>,
    pub(super) top_class: Class,
}

impl View {
    /// The items that a review with these details would have now.
    pub fn preview_review(&self, details: ReviewDetails, unknown: &[UnknownAccess]) -> Result<Taking> {
        Ok(self.take(&self.draft_review(details)?, unknown))
    }

    /// The items of a review that the job is starting.
    pub fn take_review(&self, id: ReviewId, unknown: &[UnknownAccess]) -> Result<Taking> {
        self.require(Permission::System)?;
        Ok(self.take(self.review(id)?, unknown))
    }

    pub(super) fn take(&self, review: &Review, unknown: &[UnknownAccess]) -> Taking {
        self.take_at_most(review, unknown, usize::MAX)
    }

    pub(super) fn take_at_most(&self, review: &Review, unknown: &[UnknownAccess], limit: usize) -> Taking {
        let (directory, details) = (&self.directory, &review.details);
        let (mut reviewers, mut held, mut top_class) = (Reviewers::new(self, details), Vec::new(), Class::NONE);
        let is_in_reach = |entry: &&Entry| review.class_limit.is_none_or(|limit| self.standing(entry).ceiling <= limit);
        for entry in self.people_under_review(details).filter(is_in_reach) {
            for (assignment, role, state) in directory.assignment_states(entry, self.now) {
                if state == AssignmentState::InForce && self.is_taken(review, entry, assignment, role) {
                    held.push((
                        reviewers.of(Some(entry), Some(role), assignment.origin),
                        assignment.person,
                        assignment.id,
                    ));
                    top_class = top_class.max(role.details.class);
                }
            }
            if held.len() > limit {
                break;
            }
        }
        held.sort_by_key(|(reviewer, ..)| *reviewer);
        let mut item = |UnknownAccess { target, finding }: &UnknownAccess| {
            let role = finding.role.and_then(|id| directory.roles.get(&id)).map(|role| &**role);
            top_class = top_class.max(role.map_or(Class::NONE, |role| role.details.class));
            let target_name = directory.targets.get(target).map(|it| it.details.name.clone()).unwrap_or_default();
            Item {
                person: finding.person,
                role: finding.role,
                access: Access::Unknown {
                    target: *target,
                    target_name,
                    name: finding.name.clone(),
                    account: finding.account.clone(),
                },
                reviewer: reviewers.of(
                    finding.person.and_then(|lmid| directory.people.get(lmid)),
                    role,
                    Origin::System,
                ),
                verdict: None,
            }
        };
        let unknown = unknown.iter().map(&mut item).collect();
        Taking { view: self.clone(), review: review.id, held, unknown, top_class }
    }

    /// In the order of their names.
    fn people_under_review<'a>(&'a self, details: &ReviewDetails) -> Box<dyn Iterator<Item = &'a Entry> + 'a> {
        let directory = &self.directory;
        if details.people.is_empty() && details.units.is_empty() && details.takes_assignments() {
            return Box::new(directory.people.in_name_order());
        }
        let named = details.people.iter().filter_map(|lmid| directory.people.get(*lmid));
        let mut people: Vec<&Entry> =
            named.chain(details.units.iter().flat_map(|unit| directory.people_within(unit))).collect();
        people.sort_by_key(|entry| entry.name_order());
        people.dedup_by_key(|entry| entry.person.lmid);
        Box::new(people.into_iter())
    }

    fn is_taken(&self, review: &Review, entry: &Entry, held: &Assignment, role: &Role) -> bool {
        let ReviewDetails { applications, roles, risk, .. } = &review.details;
        let is_everyones = held.origin == Origin::System
            && matches!(role.built_in(), Some(BuiltIn::RegisteredUserTag | BuiltIn::MyProfileUser));
        let of_application = role.details.application.is_some_and(|id| applications.contains(&id));
        let is_to_check = || {
            entry.person.role_check.iter().flat_map(|check| &check.roles).any(|open| held.direct_role() == Some(*open))
        };
        (roles.contains(&role.id)
            || (!is_everyones && (of_application || (applications.is_empty() && roles.is_empty()))))
            && review.class_limit.is_none_or(|limit| role.details.class <= limit)
            && (risk.is_none() || self.risk_of(role, held.origin) >= *risk)
            && (!review.after_move || is_to_check())
    }

    pub(super) fn name_of_giver(&self, origin: Origin) -> Option<String> {
        match origin {
            Origin::Source(id) => Some(self.directory.sources.get(&id)?.details.name.clone()),
            _ => Some(self.directory.business_roles.get(&origin.business_role()?)?.details.name.clone()),
        }
    }

    /// The role's risk, or that of the business role that gave it if that is higher.
    pub fn risk_of(&self, role: &Role, origin: Origin) -> Option<Risk> {
        let giver = origin.business_role().and_then(|id| self.directory.business_roles.get(&id));
        self.policy_of(Product::Role(role)).risk.max(giver.and_then(|giver| giver.access_policy.risk))
    }
}

impl Taking {
    pub fn count(&self) -> usize {
        self.held.len() + self.unknown.len()
    }

    pub fn counts_by_reviewer(&self) -> BTreeMap<Option<Lmid>, usize> {
        let mut counts = BTreeMap::new();
        let reviewers =
            self.held.iter().map(|(reviewer, ..)| *reviewer).chain(self.unknown.iter().map(|item| item.reviewer));
        reviewers.for_each(|reviewer| *counts.entry(reviewer).or_default() += 1);
        counts
    }

    pub fn sheet_count(&self) -> usize {
        self.count().div_ceil(ITEMS_PER_SHEET)
    }

    pub(super) fn sheet(&self, number: usize) -> Sheet {
        let (view, first) = (&self.view, number * ITEMS_PER_SHEET);
        let item = |position: usize| match self.held.get(position) {
            None => self.unknown.get(position - self.held.len()).cloned(),
            Some((reviewer, lmid, id)) => {
                let Assignment { role, origin, granted_at, details, .. } =
                    &**view.directory.people.get(*lmid)?.assignment(*id)?;
                let (valid_until, parameters) = (details.valid_until, details.parameters.clone());
                let (id, origin, granted_at) = (*id, *origin, *granted_at);
                let approved_by = view.request_behind(origin).and_then(|request| request.decided_by);
                let giver = view.name_of_giver(origin).unwrap_or_default();
                let access = Access::Held { id, origin, granted_at, giver, approved_by, valid_until, parameters };
                Some(Item { person: Some(*lmid), role: Some(*role), access, reviewer: *reviewer, verdict: None })
            }
        };
        let items: Vec<Item> = (first..first + ITEMS_PER_SHEET).filter_map(item).collect();
        let names = |item: &Item| {
            let role = view.directory.roles.get(&item.role?)?;
            let application = role.details.application.and_then(|id| view.name_of(&Key::new(Kind::Application, id)));
            Some((role.id, (role.details.name.clone(), application.unwrap_or_default())))
        };
        Sheet {
            id: SheetId { review: self.review, number: number as u32 },
            roles: items.iter().filter_map(names).collect(),
            items,
        }
    }
}
