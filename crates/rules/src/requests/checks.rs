//! Who may decide a request.

use model::records::*;
use model::{Problem, Result};

use super::Case;
use crate::access::proofs::{MayDelete, MayPut};
use crate::shop::Product;
use crate::{Directory, View};

/// The actor may approve or decline the present stage of this request.
pub struct Decidable {
    id: RequestId,
    /// Whose deputy the actor is in this.
    pub on_behalf_of: Option<Lmid>,
    /// The actor decides by their own right to grant, and not because a policy names them.
    pub as_administrator: bool,
}

/// The last stage is approved, and the person can still get the product.
pub(super) struct Approved(Lmid, ProductId);

impl MayPut<RoleRequest> for Decidable {
    fn covers(&self, request: &RoleRequest, _: &Directory) -> bool {
        request.id == self.id
    }
}

impl Approved {
    fn is_about(&self, held: &Assignment) -> bool {
        held.person == self.0
            && match self.1 {
                ProductId::Role(role) => held.role == role,
                ProductId::BusinessRole(id) => held.origin == Origin::BusinessRole(id),
            }
    }
}

impl MayPut<Assignment> for Approved {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        self.is_about(assignment)
    }
}

impl MayDelete<Assignment> for Approved {
    fn covers(&self, assignment: &Assignment, _: &Directory) -> bool {
        self.is_about(assignment) && matches!(self.1, ProductId::BusinessRole(_))
    }
}

impl MayPut<Person> for Approved {
    fn covers(&self, person: &Person, _: &Directory) -> bool {
        person.lmid == self.0
    }
}

impl View {
    /// Nobody decides their own request, not even a super administrator.
    pub fn may_decide(&self, case: &Case<'_>) -> Result<Decidable> {
        Problem::SecondFactorRequired.when(self.rights.needs_second_factor)?;
        Problem::RequestClosed.unless(case.request.state == RequestState::Open)?;
        let (id, own) = (case.request.id, self.own_person().map(|own| own.lmid));
        own.map_or(Ok(()), |own| self.is_impartial(case, own))?;
        if self.deciders(case).next().is_none() {
            return self.could_grant(case).map(|()| Decidable { id, on_behalf_of: None, as_administrator: true });
        }
        Problem::NotYourStage.when(own.is_some_and(|own| self.has_arranged_stage(case, own)))?;
        let asked = own.into_iter().chain(self.principals()).find(|lmid| self.is_asked(case, *lmid));
        let on_behalf_of = Some(asked.ok_or(Problem::NotYourStage)?).filter(|lmid| Some(*lmid) != own);
        Ok(Decidable { id, on_behalf_of, as_administrator: false })
    }

    /// Whether some choice of dates and parameters could make an approval succeed.
    pub fn may_approve(&self, case: &Case<'_>) -> Result {
        let decidable = self.may_decide(case)?;
        match case.product {
            Product::Role(role) if !case.has_policy => self.may_offer(case.recipient, role),
            _ => self.may_give(&decidable, case).and(self.conflict_of(case.recipient, case.product)),
        }
    }

    /// Refuses what segregation of duties forbids at some time between now and the end that was asked for.
    pub fn conflict_as_asked(&self, case: &Case<'_>) -> Result {
        self.roles_in(case.product).into_iter().try_for_each(|role| {
            let details = self.limited_to_period(role, case.request.details.terms(), self.now).unwrap_or_default();
            let trial = Assignment {
                id: AssignmentId(u32::MAX),
                role: role.id,
                details: details.into(),
                ..Assignment::default()
            };
            self.free_of_conflict(&case.recipient.with(trial.clone()), &trial)
        })
    }

    pub(super) fn may_give(&self, decidable: &Decidable, case: &Case<'_>) -> Result<Approved> {
        let (entry, product) = (case.recipient, case.product);
        self.can_be_given(entry, product)?;
        Problem::NoLongerOffered.when(self.directory.serving(entry.person.lmid, self.now).is_none())?;
        Problem::NoLongerOffered
            .unless(self.offers_to(entry).iter().any(|offered| offered.product().id() == product.id()))?;
        if !decidable.as_administrator {
            self.is_not_switched_off(entry, product)?;
        }
        Ok(Approved(entry.person.lmid, product.id()))
    }
}
