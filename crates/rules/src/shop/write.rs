//! Booking a role, asking for some, and giving one back.

use model::check::Checker;
use model::records::*;
use model::{Problem, Refusal, Result};

use super::Product;
use crate::Transaction;
use crate::business_roles::refusal_for_role;

impl Transaction {
    /// Books a self-service role at once. For any other role, sends a request to its deciders.
    pub fn order(&mut self, role: RoleId, details: RequestDetails) -> Result<RequestState> {
        self.attempt(|transaction| {
            let request = transaction.place_order(None, ProductId::Role(role), details)?;
            transaction.tell_deciders(&[request.id]);
            Ok(request.state)
        })
    }

    /// Orders all or nothing, for the actor or for one of their reports. Each decider gets one mail.
    pub fn order_several(
        &mut self,
        person: Option<Lmid>,
        orders: Vec<(ProductId, RequestDetails)>,
    ) -> Result<Vec<RequestState>> {
        Problem::Required.when(orders.is_empty()).map_err(|refusal| refusal.at("items"))?;
        let too_many = Problem::TooMany { limit: OPEN_REQUEST_LIMIT };
        too_many.when(orders.len() > OPEN_REQUEST_LIMIT).map_err(|refusal| refusal.at("items"))?;
        self.attempt(|transaction| {
            let (mut placed, is_single) = (Vec::new(), orders.len() == 1);
            for (position, (product, details)) in orders.into_iter().enumerate() {
                let request = transaction.place_order(person, product, details);
                placed.push(request.map_err(|refusal| transaction.about_item(refusal, position, product, is_single))?);
            }
            transaction.tell_deciders(&Vec::from_iter(placed.iter().map(|request| request.id)));
            Ok(placed.into_iter().map(|request| request.state).collect())
        })
    }

    /// Points a refusal at the item's own parameters, or else names the item.
    fn about_item(&self, mut refusal: Refusal, position: usize, product: ProductId, is_single: bool) -> Refusal {
        for (field, _) in refusal.fields.iter_mut().filter(|(field, _)| field.starts_with("parameters")) {
            *field = format!("items.{position}.{field}");
        }
        match self.directory.product(product) {
            Some(product) if !is_single && refusal.fields.is_empty() && refusal.problem != Problem::NotFound => {
                refusal_for_role(product.name(self.language), &refusal)
            }
            _ => refusal,
        }
    }

    fn place_order(&mut self, person: Option<Lmid>, id: ProductId, mut details: RequestDetails) -> Result<RoleRequest> {
        let (entry, own) = (self.recipient(person)?, self.own()?.person.lmid);
        let offered = self.offers_to(entry).into_iter().find(|offered| offered.product().id() == id);
        let offered = offered.ok_or(Problem::NotFound)?;
        let (orderable, product, lmid) = (self.may_order(entry, &offered)?, offered.product(), entry.person.lmid);
        let mut wanted = details.terms();
        match product {
            Product::Role(role) => {
                // Without a policy, the administrator who decides can fill in any value.
                let has_no_policy = self.policy_of(product).stages.is_empty();
                let may_lack = |definition: &ParameterDefinition| has_no_policy || definition.entity_type.is_some();
                wanted.parameters =
                    self.checked_for_request((entry, role), wanted.parameters, &Parameters::new(), may_lack)?;
                details.parameters.clone_from(&wanted.parameters);
            }
            Product::BusinessRole(_) => {
                Problem::UnknownParameter
                    .unless(wanted.parameters.is_empty())
                    .map_err(|refusal| refusal.at("parameters"))?;
            }
        }
        // Values can widen what a role allows, so someone has to decide on them.
        let offer = if wanted.parameters.is_empty() { offered.offer() } else { Offer::OnRequest };
        let mut checker = Checker::new(self.configuration(), self.now);
        details.check_for(offer, &mut checker);
        checker.finish()?;
        if let Product::Role(role) = product {
            wanted = self.limited_to_period(role, wanted, self.now)?;
        }
        let lasts_as_long = |held: &Validity| wanted.validity().remaining(self.now).is_within(*held);
        if lmid == own { Problem::AlreadyHeld } else { Problem::ReportHolds }
            .when(self.held_until(entry, product).iter().any(lasts_as_long))?;

        let role = product.role().map(|role| role.id);
        let request = RoleRequest {
            id: RequestId(self.next_id()),
            person: lmid,
            role,
            business_role: if let ProductId::BusinessRole(id) = id { Some(id) } else { None },
            requested_by: Some(own).filter(|own| *own != lmid),
            details,
            state: if offer == Offer::SelfService { RequestState::Booked } else { RequestState::Open },
            created_at: self.now,
            ..RoleRequest::default()
        };
        self.put(&orderable, request.clone())?;
        if let Some(role) = role.filter(|_| request.state == RequestState::Booked) {
            let assignment = self.assign(&orderable, lmid, role, wanted, Origin::Request(request.id))?;
            self.check_no_conflict(lmid, assignment)?;
        }
        Ok(request)
    }

    pub fn cancel_request(&mut self, id: RequestId) -> Result {
        let (own, _) = self.myself()?;
        let found = self.own_requests()?.into_iter().find(|(request, _)| request.id == id);
        let request = found.ok_or(Problem::NotFound)?.0.clone();
        Problem::RequestClosed.unless(request.state == RequestState::Open)?;
        self.put(&own, RoleRequest { state: RequestState::Cancelled, ..request })
    }

    pub fn give_back(&mut self, id: AssignmentId) -> Result {
        let assignment = Assignment::clone(self.own()?.assignment(id).ok_or(Problem::NotFound)?);
        self.delete(&self.may_give_back(&assignment)?, assignment)
    }

    pub fn give_back_business_role(&mut self, id: BusinessRoleId) -> Result {
        let (returnable, lmid) = (self.may_give_back_business_role(id)?, self.own()?.person.lmid);
        self.attempt(|transaction| transaction.replace_manual_grant(&returnable, lmid, id, None))
    }
}
