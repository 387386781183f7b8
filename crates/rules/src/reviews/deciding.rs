//! Keeping and revoking.

use model::history::Action;
use model::records::*;
use model::review_items::*;
use model::{Problem, Result};

use crate::access::proofs::{MayDelete, MayPut};
use crate::directory::Entry;
use crate::{Transaction, View};

impl View {
    /// The item's assignment, if it is still there. It has a new ID after a merge, and after a filter or a source has taken
    /// it away and given it again.
    pub(super) fn assignment_of(&self, item: &Item) -> Option<(&Entry, &Assignment, &Role)> {
        let Access::Held { id, granted_at, origin, parameters, .. } = &item.access else { return None };
        let entry = self.subject_of(item)?;
        let was_merged = item.person != Some(entry.person.lmid);
        let is_it = |held: &Assignment| {
            let is_alike = (Some(held.role), held.origin) == (item.role, *origin);
            held.id == *id
                || (is_alike && comes_back(*origin) && held.details.parameters == *parameters)
                || (was_merged && is_alike && (held.granted_at == *granted_at || held.direct_role().is_none()))
        };
        self.directory.holdings(entry).find(|(held, _)| is_it(held)).map(|(held, role)| (entry, held, role))
    }

    /// Without a demotion, an earlier tag role would set the class again.
    fn may_revoke(&self, entry: &Entry, held: &Assignment) -> Result {
        let (directory, without) = (&self.directory, entry.without(held.id));
        let rises = |at: Instant| directory.class_at(&without, at) > directory.class_at(entry, at);
        Problem::RevokingRaisesClass.when(directory.class_change_times(entry, self.now).into_iter().any(rises))
    }
}

impl Transaction {
    /// Decides all of the items or none. `sheets` are those that hold them.
    pub fn decide_items(&mut self, sheets: &[Sheet], ids: &[ItemId], decision: Decision, reason: &str) -> Result {
        Problem::TooMany { limit: DECISION_LIMIT }.when(ids.len() > DECISION_LIMIT).map_err(|it| it.at("items"))?;
        Problem::NotFound.unless(ids.iter().all(|id| sheets.iter().any(|sheet| sheet.id == id.sheet())))?;
        self.attempt(|transaction| {
            for before in sheets {
                let (review, mut sheet, mut proof) =
                    (transaction.review_as_reviewer(before.id.review)?.0.clone(), before.clone(), None);
                for id in ids.iter().filter(|id| id.sheet() == before.id) {
                    let item = sheet.items.get_mut(id.position()).ok_or(Problem::NotFound)?;
                    proof = Some(transaction.decide_item(&review, item, decision, reason)?);
                }
                if let Some(proof) = proof {
                    transaction.put_sheet(&proof, &review, Some(before), sheet)?;
                }
            }
            Ok(())
        })
    }

    /// The only way to change a decision is for whoever kept an item to revoke it after all.
    fn decide_item(
        &mut self,
        review: &Review,
        item: &mut Item,
        decision: Decision,
        reason: &str,
    ) -> Result<impl MayPut<Review> + use<>> {
        let (proof, by) = (self.may_review(review, item)?, self.own_person().map(|own| own.lmid));
        match item.verdict.as_deref() {
            Some(earlier) if earlier.decision == Some(decision) => return Ok(proof),
            Some(earlier) => Problem::ItemDecided.unless(decision == Decision::Revoke && earlier.by == by)?,
            None => {}
        }
        let found = self.assignment_of(item).map(|(entry, held, role)| (entry.clone(), held.clone(), role.clone()));
        if let Some((_, _, role)) = &found {
            let needs_reason = decision == Decision::Revoke && role.details.requires_reason && reason.is_empty();
            Problem::ReasonRequired { role: role.details.name.clone() }
                .when(needs_reason)
                .map_err(|it| it.at("reason"))?;
        }
        let removal = if decision == Decision::Revoke { Some(self.revoke(&proof, review.id, item)?) } else { None };
        if let Some((entry, held, _)) = found.filter(|_| decision == Decision::Keep) {
            self.log_about(Action::Kept, &held, Some(held.person));
            if let Some(role) = held.direct_role().filter(|_| review.after_move) {
                self.put(&proof, self.with_role_checked(&entry, role))?;
            }
        }
        let (on_behalf_of, at, reason) = (proof.on_behalf_of, self.now, reason.to_owned());
        let verdict = Verdict { decision: Some(decision), is_unanswered: false, by, on_behalf_of, at, reason, removal };
        item.verdict = Some(Box::new(verdict));
        Ok(proof)
    }

    /// Withdraws the item's assignment, and keeps a business role or a source from giving it again. What is unknown at a
    /// target is left to the job.
    pub(super) fn revoke(
        &mut self,
        proof: &(impl MayPut<Person> + MayDelete<Assignment>),
        review: ReviewId,
        item: &Item,
    ) -> Result<Removal> {
        let found =
            self.assignment_of(item).map(|(entry, held, _)| self.may_revoke(entry, held).map(|()| held.clone()));
        let held = found.transpose()?;
        held.iter().for_each(|held| self.log_about(Action::Revoked, held, Some(held.person)));
        if let Some(person) = self.with_exclusion(review, item, held.is_some()) {
            self.put(proof, person)?;
        }
        held.into_iter().try_for_each(|held| self.delete(proof, held))?;
        let mut removal = Removal { targets: self.targets_for(item), ..Removal::default() };
        self.follow_removal(item, &mut removal, |_| None);
        Ok(removal)
    }
}

fn comes_back(origin: Origin) -> bool {
    matches!(origin, Origin::Rule(_) | Origin::Source(_))
}

impl View {
    /// A filter or a source that does not give the role at the moment may do so again tomorrow.
    fn with_exclusion(&self, review: ReviewId, item: &Item, is_held: bool) -> Option<Person> {
        let Access::Held { id, origin, parameters, .. } = &item.access else { return None };
        let (role, mut person) =
            (self.directory.roles.get(&item.role?)?.id, Person::clone(&self.subject_of(item)?.person));
        let is_needed = self.name_of_giver(*origin).is_some() && (is_held || comes_back(*origin));
        person.exclusions.retain(|other| (other.role, other.origin, &other.parameters) != (role, *origin, parameters));
        person.exclusions.push(Exclusion {
            assignment: *id,
            role,
            parameters: parameters.clone(),
            origin: *origin,
            review,
        });
        is_needed.then_some(person)
    }

    fn targets_for(&self, item: &Item) -> Vec<Confirmation> {
        if let Access::Unknown { target, target_name, .. } = &item.access {
            return vec![Confirmation { target: *target, name: target_name.clone(), confirmed_at: None }];
        }
        let application = item.role.and_then(|id| self.directory.roles.get(&id)?.details.application);
        let is_concerned = |target: &&std::sync::Arc<Target>| {
            target.state != TargetState::Draft && application.is_some() && target.details.application == application
        };
        let pending = |target: &std::sync::Arc<Target>| Confirmation {
            target: target.id,
            name: target.details.name.clone(),
            confirmed_at: None,
        };
        self.directory.targets.values().filter(is_concerned).map(pending).collect()
    }

    /// Brings a removal up to date. `confirmed_at` says when a target confirmed that the person is not in the role's group.
    pub fn follow_removal(
        &self,
        item: &Item,
        removal: &mut Removal,
        confirmed_at: impl Fn(TargetId) -> Option<Instant>,
    ) {
        let mut is_still_due = false;
        if let (Access::Held { parameters, .. }, Some(entry)) = (&item.access, self.subject_of(item)) {
            if self.assignment_of(item).is_some() {
                return;
            }
            let mut others =
                self.directory.in_force(entry, self.now).filter(|(held, _)| Some(held.role) == item.role).peekable();
            is_still_due = others.peek().is_some();
            if others.any(|(held, _)| held.details.parameters == *parameters) {
                return removal.note_obstacle(Problem::HeldOtherwise.into());
            }
            removal.obstacle = None;
        }
        // A group knows no parameters, so it stays while the role is held with others.
        removal.targets.retain(|target| !is_still_due || target.confirmed_at.is_some());
        for target in &mut removal.targets {
            target.confirmed_at = target.confirmed_at.or_else(|| confirmed_at(target.target));
        }
        let times: Option<Vec<Instant>> = removal.targets.iter().map(|target| target.confirmed_at).collect();
        removal.gone_at = times.map(|times| times.into_iter().max().unwrap_or(self.now));
        removal.obstacle.take_if(|_| removal.gone_at.is_some());
    }

    /// The person whose accounts an item is about.
    pub fn holder_of(&self, item: &Item) -> Option<Lmid> {
        self.subject_of(item).map(|entry| entry.person.lmid).or(item.person)
    }
}
