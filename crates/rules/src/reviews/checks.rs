//! Who may see and manage a review, and who may decide an item.

use model::records::*;
use model::review_items::Item;
use model::search::Terms;
use model::{Permission, Problem, Result};

use crate::access::proofs::{MayDelete, MayPut, Protected};
use crate::{Directory, View};

impl Protected for Review {
    type Stored = Self;

    fn check_change(&self, view: &View) -> Result {
        view.require(Permission::Reviews)?;
        Problem::NotFound.unless(view.sees_review(self))
    }

    /// A review is evidence.
    fn check_deletion(&self, _: &View) -> Result {
        Err(Problem::ReadOnly.into())
    }
}

/// The actor may keep or revoke this item, and do nothing else to its person.
pub struct Reviewable {
    review: ReviewId,
    person: Option<Lmid>,
    role: Option<RoleId>,
    /// The reviewer, if the actor is their deputy.
    pub on_behalf_of: Option<Lmid>,
}

impl MayPut<Review> for Reviewable {
    fn covers(&self, review: &Review, _: &Directory) -> bool {
        review.id == self.review
    }
}

impl MayPut<Person> for Reviewable {
    fn covers(&self, person: &Person, _: &Directory) -> bool {
        Some(person.lmid) == self.person
    }
}

impl MayDelete<Assignment> for Reviewable {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        (Some(assignment.person), Some(assignment.role)) == (self.person, self.role)
    }
}

impl View {
    pub(crate) fn sees_review(&self, review: &Review) -> bool {
        self.may_read(Permission::Reviews)
            && (self.rights.is_super() || self.rights.reads_everything() || review.top_class <= self.rights.class)
    }

    /// For a review manager or an auditor.
    pub fn review(&self, id: ReviewId) -> Result<&Review> {
        self.require_reading(Permission::Reviews)?;
        let review = self.directory.reviews.get(&id).filter(|review| self.sees_review(review));
        review.map(|review| &**review).ok_or_else(|| Problem::NotFound.into())
    }

    /// The newest first.
    pub fn reviews(&self, terms: &Terms) -> Result<Vec<&Review>> {
        self.require_reading(Permission::Reviews)?;
        let all = self.directory.reviews.values().rev().map(|review| &**review);
        Ok(all.filter(|review| self.sees_review(review) && terms.found_among([review.details.name.as_str()])).collect())
    }

    /// A review, and the reviewers whose items in it the actor has: themselves, those whose deputy they are, and nobody in
    /// particular if they are a review manager. The caller shows the review only if one of them has items.
    pub fn review_as_reviewer(&self, id: ReviewId) -> Result<(&Review, Vec<Option<Lmid>>)> {
        Problem::SecondFactorRequired.when(self.rights.needs_second_factor)?;
        let review = self.directory.reviews.get(&id).ok_or(Problem::NotFound)?;
        let mut reviewers = self.own_reviewers();
        reviewers.retain(|reviewer| reviewer.is_some() || self.sees_review(review));
        Ok((review, reviewers))
    }

    pub fn own_reviewers(&self) -> Vec<Option<Lmid>> {
        self.principals().into_iter().map(Some).chain(self.allows(Permission::Reviews).then_some(None)).collect()
    }

    pub(crate) fn sees_item(&self, review: &Review, item: &Item) -> bool {
        self.sees_review(review) || item.reviewer.is_some_and(|reviewer| self.principals().contains(&reviewer))
    }

    pub fn takes_decisions(&self, review: &Review) -> bool {
        review.state == ReviewState::Open && review.details.ends_on >= Some(self.today())
    }

    pub fn may_review(&self, review: &Review, item: &Item) -> Result<Reviewable> {
        Problem::SecondFactorRequired.when(self.rights.needs_second_factor)?;
        Problem::NotFound.unless(self.sees_item(review, item))?;
        Problem::ReviewNotOpen.unless(self.takes_decisions(review))?;
        let (own, person) =
            (self.own_person().map(|own| own.lmid), self.subject_of(item).map(|entry| entry.person.lmid));
        Problem::OwnAccess.when(person.is_some() && [own, item.reviewer].contains(&person))?;
        Problem::NotYourItem.unless(self.own_reviewers().contains(&item.reviewer))?;
        let on_behalf_of = item.reviewer.filter(|reviewer| Some(*reviewer) != own);
        if let (Some(deputy), Some(entry), ReviewedBy::Manager) =
            (on_behalf_of.and(own), self.subject_of(item), review.details.reviewed_by)
        {
            Problem::NotYourItem.when(self.has_arranged_review(deputy, entry))?;
        }
        Ok(Reviewable { review: review.id, person, role: item.role, on_behalf_of })
    }
}
