//! The end of a review: deciding what is unanswered, waiting for the targets, and closing.

use chrono::{Datelike, NaiveDate, TimeDelta};
use model::check::is_usable_year;
use model::mail::Topic;
use model::records::*;
use model::review_items::*;
use model::{Problem, Result};

use crate::{Transaction, View};

/// How long a review that has ended waits for its revocations to be confirmed.
const PATIENCE: TimeDelta = TimeDelta::days(7);
/// Deleting is slow, so this keeps a commit short.
const REVOCATIONS_PER_COMMIT: usize = 40;

fn has_not_ended(review: &Review) -> Result {
    Problem::ReviewNotOpen.unless(matches!(review.state, ReviewState::Open | ReviewState::Held))
}

impl Transaction {
    /// Ends a review early, or confirms its end. `seen` is the number of unanswered items that the actor knows of.
    pub fn end_review(&mut self, id: ReviewId, tally: Tally, seen: Option<usize>, is_cancelled: bool) -> Result {
        let review = self.review(id)?;
        let managed = self.may_manage(review)?;
        has_not_ended(review)?;
        let is_unconfirmed = seen.map_or(tally.needs_confirmation(), |seen| seen < tally.open);
        Problem::MoreUnanswered { count: tally.open }.when(is_unconfirmed && !is_cancelled)?;
        let (ended_by, next_on) = (self.own_person().map(|own| own.lmid), review.next_on.filter(|_| !is_cancelled));
        self.put(&managed, Review { ended_by, next_on, is_cancelled, ..self.ended(review) })
    }

    pub fn extend_review(&mut self, id: ReviewId, ends_on: NaiveDate) -> Result {
        let review = self.review(id)?;
        let managed = self.may_manage(review)?;
        has_not_ended(review)?;
        Problem::NotADate.unless(is_usable_year(ends_on.year())).map_err(|refusal| refusal.at("ends_on"))?;
        self.check_last_day(Some(ends_on))?;
        let details = ReviewDetails { ends_on: Some(ends_on), ..review.details.clone() };
        self.put(&managed, Review { details, state: ReviewState::Open, ..review.clone() })
    }

    pub fn stop_repeating(&mut self, id: ReviewId) -> Result {
        let review = self.review(id)?;
        self.put(&self.may_manage(review)?, Review { next_on: None, ..review.clone() })
    }

    /// Takes a review to its next state, if that is due.
    pub fn advance_review(&mut self, id: ReviewId, tally: Tally) -> Result {
        let (proof, view) = (self.unrestricted()?, View::clone(self));
        let review = view.review(id)?;
        match view.next_state(review, tally) {
            Some(ReviewState::Held) => {
                let topic = Topic::ReviewHeld { id, name: review.details.name.clone(), unanswered: tally.open };
                view.people_reviewing_for(review, None)?
                    .into_iter()
                    .for_each(|person| self.mail(person, topic.clone()));
                self.put(&proof, Review { state: ReviewState::Held, ..review.clone() })
            }
            Some(ReviewState::Closing) => self.put(&proof, view.ended(review)),
            Some(state) => {
                self.put(&proof, Review { state, closed_at: Some(view.now), tally: Some(tally), ..review.clone() })
            }
            None => Ok(()),
        }
    }

    /// Decides the next unanswered items of a review that has ended. Returns whether the sheets have more.
    pub fn decide_unanswered(&mut self, sheets: &[Sheet]) -> Result<bool> {
        let (proof, mut revocations, mut has_more) = (self.unrestricted()?, 0, false);
        for before in sheets {
            let (review, mut sheet) = (self.review(before.id.review)?.clone(), before.clone());
            Problem::ReviewNotOpen.unless(review.state == ReviewState::Closing)?;
            for item in sheet.items.iter_mut().filter(|item| item.verdict.is_none()) {
                // An account that Rolebook did not make changes only because someone says so.
                let is_unknown = matches!(item.access, Access::Unknown { .. });
                let decision = if is_unknown { Decision::Keep } else { review.details.unanswered };
                let mut verdict = Verdict { is_unanswered: true, at: self.now, ..Verdict::default() };
                verdict.decision = Some(decision).filter(|_| !review.is_cancelled);
                if verdict.decision == Some(Decision::Revoke) {
                    if revocations == REVOCATIONS_PER_COMMIT {
                        has_more = true;
                        break;
                    }
                    revocations += 1;
                    let revoked = self.attempt(|transaction| transaction.revoke(&proof, review.id, item));
                    verdict.removal = Some(revoked.unwrap_or_else(|refusal| {
                        let mut failed = Removal::default();
                        failed.note_obstacle(refusal);
                        failed
                    }));
                }
                item.verdict = Some(Box::new(verdict));
            }
            self.put_sheet(&proof, &review, Some(before), sheet)?;
        }
        Ok(has_more)
    }

    /// Stores how far these revocations have taken effect. A closed review takes none of it.
    pub fn note_removals(&mut self, before: &Sheet, removals: &[(ItemId, Removal)]) -> Result {
        let (proof, review, mut sheet) = (self.unrestricted()?, self.review(before.id.review)?.clone(), before.clone());
        for (id, removal) in removals.iter().filter(|_| review.state != ReviewState::Closed) {
            if let Some(verdict) = sheet.items.get_mut(id.position()).and_then(|item| item.verdict.as_mut()) {
                verdict.removal = Some(removal.clone());
            }
        }
        self.put_sheet(&proof, &review, Some(before), sheet)
    }

    /// Removes what the sheets say of people who were erased.
    pub fn erase_from_sheets(&mut self, sheets: &[Sheet]) -> Result {
        let proof = self.unrestricted()?;
        sheets.iter().try_for_each(|sheet| {
            let review = self.review(sheet.id.review)?.clone();
            self.put_sheet(&proof, &review, Some(sheet), sheet.clone())
        })
    }
}

impl View {
    /// A review after a move ends as soon as it is answered. Any other stays open, so that its reviewers can think again.
    pub fn next_state(&self, review: &Review, tally: Tally) -> Option<ReviewState> {
        let has_waited = review.ended_at.is_some_and(|at| at + PATIENCE <= self.now);
        match review.state {
            ReviewState::Open if review.after_move && (tally.open == 0 || !self.takes_decisions(review)) => {
                Some(ReviewState::Closing)
            }
            ReviewState::Open if self.takes_decisions(review) => None,
            ReviewState::Open if tally.needs_confirmation() => Some(ReviewState::Held),
            ReviewState::Open => Some(ReviewState::Closing),
            ReviewState::Closing if tally.open == 0 && (tally.unconfirmed == 0 || has_waited) => {
                Some(ReviewState::Closed)
            }
            ReviewState::Starting | ReviewState::Held | ReviewState::Closing | ReviewState::Closed => None,
        }
    }

    fn ended(&self, review: &Review) -> Review {
        Review { state: ReviewState::Closing, ended_at: Some(self.now), mail_due: None, ..review.clone() }
    }
}
