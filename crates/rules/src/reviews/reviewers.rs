//! Giving each item to a reviewer, and to another one later.

use std::collections::{BTreeSet, HashMap};

use model::history::Action;
use model::records::*;
use model::review_items::{Access, Item, Sheet};
use model::{Permission, Principal, Problem, Result};

use crate::directory::Entry;
use crate::shop::Product;
use crate::{Transaction, View};

/// Remembers who is available, since a large review asks about the same people many times.
pub(super) struct Reviewers<'a> {
    view: &'a View,
    details: &'a ReviewDetails,
    /// For each reviewer, those who can decide for them.
    acting: HashMap<Lmid, Vec<Lmid>>,
    manager: Option<(Lmid, Option<Lmid>)>,
}

impl<'a> Reviewers<'a> {
    pub fn new(view: &'a View, details: &'a ReviewDetails) -> Self {
        Self { view, details, acting: HashMap::new(), manager: None }
    }

    /// `None` leaves the item to the review managers.
    pub fn of(&mut self, entry: Option<&Entry>, role: Option<&Role>, origin: Origin) -> Option<Lmid> {
        let (view, details, person) = (self.view, self.details, entry.map(|entry| entry.person.lmid));
        let first = match details.reviewed_by {
            ReviewedBy::Manager => {
                entry.and_then(|entry| self.manager_of(entry)).filter(|lmid| self.is_available(*lmid, person))
            }
            ReviewedBy::Owners => role.and_then(|role| self.one_of(view.owners_for(role, origin), person)),
            ReviewedBy::Named => None,
        };
        first.or_else(|| self.one_of(&details.reviewers, person))
    }

    /// Shares the people out evenly, and keeps each one's items together.
    fn one_of(&mut self, candidates: &BTreeSet<Lmid>, person: Option<Lmid>) -> Option<Lmid> {
        let fit: Vec<Lmid> = candidates
            .iter()
            .copied()
            .filter(|lmid| Some(*lmid) != person && self.is_available(*lmid, person))
            .collect();
        fit.get((person.unwrap_or_default().0 as usize).checked_rem(fit.len())?).copied()
    }

    /// A deputy is no help with the items about that deputy.
    fn is_available(&mut self, lmid: Lmid, about: Option<Lmid>) -> bool {
        let View { directory, now, .. } = self.view;
        let acting = self.acting.entry(lmid).or_insert_with(|| directory.acting_for(lmid, *now).collect());
        acting.iter().any(|acting| Some(*acting) != about)
    }

    /// Nobody chooses their own reviewer.
    fn manager_of(&mut self, entry: &Entry) -> Option<Lmid> {
        let (view, person) = (self.view, &entry.person);
        if let Some((_, manager)) = self.manager.filter(|(lmid, _)| *lmid == person.lmid) {
            return manager;
        }
        let manager = view.manager_of(person).filter(|manager| {
            !view.directory.has_chosen_manager(person.lmid, person, view.now)
                && !view.has_arranged_review(*manager, entry)
        });
        self.manager = Some((person.lmid, manager));
        manager
    }
}

impl View {
    /// Whether the person, or a deputy of theirs, can decide.
    pub fn can_review(&self, lmid: Lmid) -> bool {
        self.directory.acting_for(lmid, self.now).next().is_some()
    }

    pub fn can_review_in_person(&self, lmid: Lmid) -> bool {
        self.directory.can_decide(lmid, self.now)
    }

    /// Someone who has chosen a person's manager reviews as that manager, or as their deputy, only if they could withdraw
    /// all of the person's roles anyway.
    pub(super) fn has_arranged_review(&self, lmid: Lmid, entry: &Entry) -> bool {
        let could_withdraw = |own: Self| {
            let mut held =
                self.directory.current_and_future(entry, self.now).filter(|(held, _)| held.origin != Origin::System);
            held.all(|(held, role)| own.may_withdraw(entry, role, &held.details).is_ok())
        };
        self.directory.has_chosen_manager(lmid, &entry.person, self.now)
            && !Self::new(self.directory.clone(), Principal::Person(lmid), self.now).is_ok_and(could_withdraw)
    }

    /// Whom to tell of a reviewer's items.
    pub fn people_reviewing_for(&self, review: &Review, reviewer: Option<Lmid>) -> Result<Vec<&Person>> {
        self.require(Permission::System)?;
        let (directory, people) = (&self.directory, &self.directory.people);
        let is_manager = |lmid: &Lmid| {
            Self::new(directory.clone(), Principal::Person(*lmid), self.now)
                .is_ok_and(|own| own.may_manage(review).is_ok())
        };
        let found: Vec<Lmid> = match reviewer {
            Some(lmid) => directory.acting_for(lmid, self.now).collect(),
            None => {
                let managers = people.holders_of_any([BuiltIn::ReviewManager.id(), BuiltIn::SuperAdmin.id()]);
                managers.into_iter().filter(is_manager).collect()
            }
        };
        Ok(found.into_iter().filter_map(|lmid| Some(&*people.get(lmid)?.person)).collect())
    }

    /// The role's own owners, or those of the business role that gave it, or those of its application.
    fn owners_for<'a>(&'a self, role: &'a Role, origin: Origin) -> &'a BTreeSet<Lmid> {
        let giver = origin.business_role().and_then(|id| self.directory.business_roles.get(&id));
        match giver.map(|giver| &giver.access_policy.owners) {
            Some(owners) if !owners.is_empty() && role.access_policy.owners.is_empty() => owners,
            _ => self.policy_of(Product::Role(role)).owners,
        }
    }

    pub(super) fn subject_of(&self, item: &Item) -> Option<&Entry> {
        self.directory.successor_of(item.person?)
    }
}

impl Transaction {
    /// Gives the chosen open items to another reviewer, apart from those about that reviewer. Returns how many it gave.
    pub fn reassign_items(
        &mut self,
        sheets: &[Sheet],
        is_chosen: impl Fn(&Sheet, usize, &Item) -> bool,
        to: Lmid,
    ) -> Result<usize> {
        let mut count = 0;
        for before in sheets {
            let review = self.review(before.id.review)?.clone();
            let managed = self.may_manage(&review)?;
            Problem::ReviewNotOpen.unless(matches!(review.state, ReviewState::Open | ReviewState::Held))?;
            Problem::CannotSignIn.unless(self.can_review(to)).map_err(|refusal| refusal.at("to"))?;
            let (mut sheet, earlier) = (before.clone(), count);
            for (position, item) in sheet.items.iter_mut().enumerate() {
                let is_own = self.subject_of(item).is_some_and(|entry| entry.person.lmid == to);
                if item.verdict.is_none() && item.reviewer != Some(to) && !is_own && is_chosen(before, position, item) {
                    (item.reviewer, count) = (Some(to), count + 1);
                }
            }
            if count > 0 && earlier == 0 {
                self.put_as(Action::Reassigned, &managed, announcing(&review))?;
            }
            self.put_sheet(&managed, &review, Some(before), sheet)?;
        }
        Ok(count)
    }

    /// Finds a new reviewer for each open item whose own cannot decide any more.
    pub fn replace_reviewers(&mut self, sheets: &[Sheet]) -> Result {
        let (proof, view) = (self.unrestricted()?, View::clone(self));
        for before in sheets {
            let review = view.review(before.id.review)?;
            let (mut reviewers, mut sheet) = (Reviewers::new(&view, &review.details), before.clone());
            for item in sheet.items.iter_mut().filter(|item| item.verdict.is_none()) {
                if item.reviewer.is_some_and(|reviewer| !reviewers.is_available(reviewer, view.holder_of(item))) {
                    let role = item.role.and_then(|id| view.role(id).ok());
                    let origin = if let Access::Held { origin, .. } = item.access { origin } else { Origin::System };
                    item.reviewer = reviewers.of(view.subject_of(item), role, origin);
                }
            }
            if sheet != *before && matches!(review.state, ReviewState::Open | ReviewState::Held) {
                self.put_as(Action::Reassigned, &proof, announcing(review))?;
                self.put_sheet(&proof, review, Some(before), sheet)?;
            }
        }
        Ok(())
    }

    pub fn remind_reviewers(&mut self, id: ReviewId) -> Result {
        let review = self.review(id)?;
        let managed = self.may_manage(review)?;
        Problem::ReviewNotOpen.unless(self.takes_decisions(review))?;
        self.put_as(Action::Reminded, &managed, Review { mail_due: Some(ReviewMail::Reminder), ..review.clone() })
    }

    pub fn note_review_mail(&mut self, id: ReviewId, sent: ReviewMail) -> Result {
        let (proof, review) = (self.unrestricted()?, self.review(id)?);
        if review.mail_due != Some(sent) {
            return Ok(());
        }
        self.put_as(Action::Progressed, &proof, Review { mail_due: None, ..review.clone() })
    }
}

/// A reminder that is due tells new reviewers too.
fn announcing(review: &Review) -> Review {
    Review { mail_due: review.mail_due.or(Some(ReviewMail::Announcement)), ..review.clone() }
}
