//! Starting a review: at once if it is small, and otherwise by a job.

use std::ops::Range;

use chrono::Months;
use model::accounts::Finding;
use model::history::Action;
use model::records::contact::name_key;
use model::records::*;
use model::review_items::ITEMS_PER_SHEET;
use model::{Permission, Problem, Result};

use super::Taking;
use crate::access::proofs::MayPut;
use crate::directory::Entry;
use crate::{Directory, Transaction, View};

const STARTED_AT_ONCE: usize = 4 * ITEMS_PER_SHEET;
const DAYS_AFTER_MOVE: u64 = 14;

/// An account or a membership that a reconciliation has found, and that Rolebook did not make.
pub struct UnknownAccess {
    pub target: TargetId,
    pub finding: Finding,
}

/// The actor may decide on all the roles that this person has to have checked, and so may leave that to the manager.
pub struct Delegable(Lmid);

impl MayPut<Review> for Delegable {
    fn covers(&self, review: &Review, _: &Directory) -> bool {
        review.after_move && review.details.people == [self.0].into()
    }
}

impl View {
    pub(super) fn draft_review(&self, details: ReviewDetails) -> Result<Review> {
        self.require(Permission::Reviews)?;
        let details = model::Check::checked(details, self.configuration(), self.now)?;
        self.check_last_day(details.ends_on)?;
        let is_known = |kind: Kind, id: &dyn ToString| self.name_of(&Key::new(kind, id.to_string())).is_some();
        for (field, all_exist) in [
            ("people", details.people.iter().all(|id| is_known(Kind::Person, id))),
            ("units", details.units.iter().all(|id| is_known(Kind::Unit, id))),
            ("applications", details.applications.iter().all(|id| is_known(Kind::Application, id))),
            ("roles", details.roles.iter().all(|id| self.role(*id).is_ok())),
            ("reviewers", details.reviewers.iter().all(|id| is_known(Kind::Person, id))),
        ] {
            Problem::UnknownReference.unless(all_exist).map_err(|refusal| refusal.at(field))?;
        }
        details
            .targets
            .iter()
            .try_for_each(|id| self.target(*id).map(drop))
            .map_err(|refusal| refusal.at("targets"))?;
        Ok(Review { next_on: next_day(&details, self.today()), ..self.new_review(details) })
    }

    fn new_review(&self, details: ReviewDetails) -> Review {
        let class_limit = Some(self.rights.class).filter(|_| !self.rights.is_super());
        let started_by = self.own_person().map(|own| own.lmid);
        Review {
            scope_names: self.scope_names(&details),
            details,
            started_by,
            created_at: self.now,
            class_limit,
            ..Review::default()
        }
    }

    fn scope_names(&self, details: &ReviewDetails) -> Vec<(Kind, String, String)> {
        let keys = (details.units.iter().map(|id| Key::new(Kind::Unit, id)))
            .chain(details.applications.iter().map(|id| Key::new(Kind::Application, id)))
            .chain(details.roles.iter().map(|id| Key::new(Kind::Role, id)))
            .chain(details.targets.iter().map(|id| Key::new(Kind::Target, id)));
        keys.filter_map(|key| self.name_of(&key).map(|name| (key.kind, key.id, name))).collect()
    }

    pub(super) fn check_last_day(&self, day: Option<chrono::NaiveDate>) -> Result {
        Problem::AlreadyEnded.when(day < Some(self.today())).map_err(|refusal| refusal.at("ends_on"))
    }

    /// The review in which the person's manager is deciding on their roles after a move.
    pub fn review_after_move(&self, lmid: Lmid) -> Option<&Review> {
        let mut all = self.directory.reviews.values().rev().map(|review| &**review);
        all.find(|review| review.after_move && review.details.people.contains(&lmid) && self.takes_decisions(review))
    }

    /// Keeping a role that was switched off on a return is a grant, which a review cannot make.
    pub fn may_send_to_manager(&self, entry: &Entry) -> Result<Delegable> {
        let (person, open) = (&entry.person, self.roles_to_check(entry));
        self.may_manage(entry)?;
        Problem::NoRoleCheck.when(open.is_empty() || open.iter().any(|open| open.is_switched_off))?;
        open.iter().try_for_each(|open| self.may_decide_on(entry, open))?;
        Problem::WithManager.when(self.review_after_move(person.lmid).is_some())?;
        Problem::NoManager.unless(self.manager_of(person).is_some_and(|manager| self.can_review(manager)))?;
        Ok(Delegable(person.lmid))
    }
}

impl Transaction {
    pub fn start_review(&mut self, details: ReviewDetails, unknown: &[UnknownAccess]) -> Result<ReviewId> {
        let review = self.draft_review(details)?;
        let is_twin = |other: &Review| {
            matches!(other.state, ReviewState::Starting | ReviewState::Open | ReviewState::Held)
                && !other.after_move
                && name_key(&other.details.name) == name_key(&review.details.name)
                && self.sees_review(other)
        };
        Problem::ReviewRunning
            .when(self.directory.reviews.values().any(|other| is_twin(other)))
            .map_err(|it| it.at("name"))?;
        let review = Review { id: ReviewId(self.next_id()), ..review };
        let managed = self.may_manage(&review)?;
        self.put_new_review(&managed, review, unknown)
    }

    pub fn send_to_manager(&mut self, lmid: Lmid) -> Result<ReviewId> {
        let delegable = self.may_send_to_manager(self.person(lmid)?)?;
        let details = ReviewDetails {
            name: model::translate!(self.language, "Roles after a move", "Rollen nach einem Wechsel"),
            people: [lmid].into(),
            reviewed_by: ReviewedBy::Manager,
            ends_on: self.today().checked_add_days(chrono::Days::new(DAYS_AFTER_MOVE)),
            ..ReviewDetails::default()
        };
        let review = Review { id: ReviewId(self.next_id()), after_move: true, ..self.new_review(details) };
        self.put_new_review(&delegable, review, &[])
    }

    fn put_new_review(
        &mut self,
        proof: &dyn MayPut<Review>,
        review: Review,
        unknown: &[UnknownAccess],
    ) -> Result<ReviewId> {
        let (id, taking) = (review.id, self.take_at_most(&review, unknown, STARTED_AT_ONCE));
        if taking.count() > STARTED_AT_ONCE {
            let top_class = review.class_limit.unwrap_or(Class::HIGHEST);
            return self.put(proof, Review { top_class, ..review }).map(|()| id);
        }
        let review = opened(review, &taking);
        self.put(proof, review.clone())?;
        (0..taking.sheet_count()).try_for_each(|number| self.put_sheet(proof, &review, None, taking.sheet(number)))?;
        Ok(id)
    }

    /// Starts the next one of a repeating review, with as many days for decisions. It does so only once.
    pub fn repeat_review(&mut self, id: ReviewId) -> Result {
        let (proof, earlier, today) = (self.unrestricted()?, self.review(id)?.clone(), self.today());
        if earlier.next_on.is_none_or(|day| day > today) {
            return Ok(());
        }
        let length = earlier.details.ends_on.map(|last| last - self.day_of(earlier.created_at)).unwrap_or_default();
        let next = Review {
            id: ReviewId(self.next_id()),
            details: ReviewDetails { ends_on: today.checked_add_signed(length), ..earlier.details.clone() },
            scope_names: self.scope_names(&earlier.details),
            started_by: earlier.started_by,
            created_at: self.now,
            class_limit: earlier.class_limit,
            top_class: earlier.class_limit.unwrap_or(Class::HIGHEST),
            next_on: next_day(&earlier.details, today),
            ..Review::default()
        };
        self.put(&proof, Review { next_on: None, ..earlier })?;
        self.put(&proof, next)
    }

    /// Begins an attempt of the job to store a review's items. Any earlier attempt is refused from now on.
    pub fn begin_taking(&mut self, id: ReviewId) -> Result<Instant> {
        let (proof, review) = (self.unrestricted()?, self.review(id)?.clone());
        Problem::StaleVersion.unless(review.state == ReviewState::Starting)?;
        let created_at = self.now.max(review.created_at + chrono::TimeDelta::microseconds(1));
        self.put_as(Action::Progressed, &proof, Review { created_at, ..review }).map(|()| created_at)
    }

    /// Stores some of the sheets, and opens the review with the last. `attempt` is what [`Self::begin_taking`] returned.
    pub fn store_taken(&mut self, id: ReviewId, attempt: Instant, taking: &Taking, sheets: Range<usize>) -> Result {
        let (proof, review) = (self.unrestricted()?, self.review(id)?.clone());
        Problem::StaleVersion.unless((review.state, review.created_at) == (ReviewState::Starting, attempt))?;
        if sheets.end >= taking.sheet_count() {
            self.put(&proof, opened(review.clone(), taking))?;
        }
        let mut numbers = sheets.take_while(|number| *number < taking.sheet_count());
        numbers.try_for_each(|number| self.put_sheet(&proof, &review, None, taking.sheet(number)))
    }
}

fn opened(review: Review, taking: &Taking) -> Review {
    Review { state: ReviewState::Open, top_class: taking.top_class, mail_due: Some(ReviewMail::Announcement), ..review }
}

fn next_day(details: &ReviewDetails, today: chrono::NaiveDate) -> Option<chrono::NaiveDate> {
    today.checked_add_months(Months::new(details.repeat_months?))
}
