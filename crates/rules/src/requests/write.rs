//! Approving and declining a stage of a request.

use model::check::{Checker, DESCRIPTION_LIMIT};
use model::records::*;
use model::{Problem, Result};

use super::Case;
use super::checks::{Approved, Decidable};
use crate::access::proofs::MayDelete;
use crate::business_roles::refusal_for_role;
use crate::governance::member_assignment;
use crate::shop::Product;
use crate::{Transaction, View};

impl Transaction {
    /// With `terms`, approves the present stage, and grants if that is the last. Without them, declines the request.
    /// `seen` is the version of the request that the actor has read.
    pub fn decide(
        &mut self,
        id: RequestId,
        seen: Option<Version>,
        terms: Option<AssignmentDetails>,
        mut answer: String,
    ) -> Result<RequestState> {
        let view = View::clone(self);
        let case = view.request(id)?;
        let is_open = case.request.state == RequestState::Open;
        Problem::RequestMovedOn.when(is_open && seen.is_some_and(|seen| seen != case.request.version))?;
        let decidable = view.may_decide(&case)?;
        let mut checker = Checker::new(self.configuration(), self.now);
        checker.paragraph("answer", &mut answer, DESCRIPTION_LIMIT);
        checker.finish()?;

        let request = RoleRequest { version: case.request.version + 1, ..case.request.clone() };
        self.attempt(|transaction| match terms {
            Some(terms) => transaction.approve(&decidable, &case, request, terms, answer),
            None => {
                transaction.close_request(&decidable, RoleRequest { state: RequestState::Declined, answer, ..request })
            }
        })
    }

    fn approve(
        &mut self,
        decidable: &Decidable,
        case: &Case<'_>,
        mut request: RoleRequest,
        mut terms: AssignmentDetails,
        answer: String,
    ) -> Result<RequestState> {
        if let (Product::Role(role), false) = (case.product, case.has_policy || case.passed > 0) {
            self.grant_from(Origin::Request(request.id), request.person, role, terms)?;
            return self.close_request(decidable, RoleRequest { state: RequestState::Approved, answer, ..request });
        }
        let approved = self.may_give(decidable, case)?;
        let is_changed = self.check_terms(case, &mut terms)?;
        request.approvals = if is_changed { Vec::new() } else { case.approvals().to_vec() };
        request.changed_by = if is_changed { self.own_person().map(|own| own.lmid) } else { request.changed_by };
        let voids_approvals = is_changed && case.passed > 0;
        if !voids_approvals {
            request.approvals.push(StageApproval {
                stage: case.stage().deciders,
                by: self.own_person().map(|own| own.lmid),
                on_behalf_of: decidable.on_behalf_of,
                at: self.now,
                comment: answer.clone(),
                business_role_version: case.product.business_role_version(),
            });
        }
        if voids_approvals || !case.is_at_last_stage() {
            let (id, AssignmentDetails { valid_until, parameters, .. }) = (request.id, terms);
            let details = RequestDetails { valid_until, parameters, ..request.details };
            self.put(decidable, RoleRequest { details, waiting_since: Some(self.now), reminded_at: None, ..request })?;
            self.tell_deciders(&[id]);
            return Ok(RequestState::Open);
        }
        self.give(&approved, case, terms)?;
        self.close_request(decidable, RoleRequest { state: RequestState::Approved, answer, ..request })
    }

    /// Tidies the terms. Returns whether they have other parameters or a later end than the earlier stages have seen.
    fn check_terms(&self, case: &Case<'_>, terms: &mut AssignmentDetails) -> Result<bool> {
        let (asked, role) = (&case.request.details, case.product.role());
        self.check_validity(terms)?;
        Problem::AlreadyEnded
            .when(terms.validity().has_ended(self.now))
            .map_err(|refusal| refusal.at("valid_until"))?;
        match role {
            Some(role) => {
                let (values, is_last) = (std::mem::take(&mut terms.parameters), case.is_at_last_stage());
                let may_lack = |definition: &ParameterDefinition| !is_last && definition.entity_type.is_some();
                terms.parameters =
                    self.checked_for_request((case.recipient, role), values, &asked.parameters, may_lack)?;
                self.limited_to_period(role, terms.clone(), self.now)?;
            }
            None => Problem::UnknownParameter.unless(terms.parameters.is_empty()).map_err(|it| it.at("parameters"))?,
        }
        let end = |until: Option<Instant>, from: Option<Instant>| {
            let latest = role.and_then(|role| role.latest_end(from.unwrap_or(self.now)));
            until.into_iter().chain(latest).min().unwrap_or(Instant::MAX_UTC)
        };
        Ok(terms.parameters != asked.parameters
            || end(terms.valid_until, terms.valid_from) > end(asked.valid_until, None))
    }

    fn give(&mut self, approved: &Approved, case: &Case<'_>, terms: AssignmentDetails) -> Result {
        let (lmid, origin) = (case.request.person, Origin::Request(case.request.id));
        let business_role = match case.product {
            Product::Role(role) => {
                let id =
                    self.assign(approved, lmid, role.id, self.limited_to_period(role, terms, self.now)?, origin)?;
                return self.check_no_conflict(lmid, id);
            }
            Product::BusinessRole(business_role) => business_role,
        };
        let (id, AssignmentDetails { valid_from, valid_until, .. }) = (business_role.id, terms);
        let grant = ManualGrant { business_role: id, valid_from, valid_until, granted_by: origin };
        let (directory, validity) = (self.directory.clone(), grant.validity());
        self.replace_manual_grant(approved, lmid, id, Some(grant))?;
        for (member, role) in directory.members_of(&business_role.details) {
            let details = member_assignment(member, role, validity, self.now);
            let mut origins = [Origin::BusinessRole(id), Origin::Rule(id)].into_iter();
            if origins.any(|origin| directory.would_be_excluded(&case.recipient.person, role.id, &details, origin)) {
                continue;
            }
            let made = self.assign(approved, lmid, role.id, details, Origin::BusinessRole(id))?;
            self.check_no_conflict(lmid, made)
                .map_err(|refusal| refusal_for_role(role.name(self.language), &refusal))?;
        }
        Ok(())
    }

    fn close_request(&mut self, decidable: &Decidable, request: RoleRequest) -> Result<RequestState> {
        let (id, state, decided_by) = (request.id, request.state, self.own_person().map(|own| own.lmid));
        self.put(decidable, RoleRequest { decided_by, decided_for: decidable.on_behalf_of, ..request })?;
        self.tell_outcome(id);
        Ok(state)
    }

    pub(crate) fn delete_requests_for(&mut self, proof: &dyn MayDelete<RoleRequest>, product: ProductId) -> Result {
        let requests = self.directory.requests.clone();
        let mut about_it = requests.values().filter(|request| request.product() == Some(product));
        about_it.try_for_each(|request| self.delete(proof, RoleRequest::clone(request)))
    }
}
