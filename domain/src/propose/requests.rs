//! The role shop: booking, asking, deciding and giving back.

use super::Proposal;
use crate::access::ShopEntry;
use crate::check::{Checker, DESCRIPTION_LIMIT};
use crate::mail::Topic;
use crate::model::*;
use crate::{Decision, Problem};

impl Proposal {
    /// Books a self-service role, or asks the administrators for another.
    pub fn order(&mut self, role: RoleId, mut details: RequestDetails) -> Decision<RequestState> {
        let person = self.myself()?;
        let ShopEntry { role, offer } =
            self.shop()?.into_iter().find(|entry| entry.role.id == role).ok_or(Problem::NotFound)?;
        self.may_order(role)?;
        let mut checker = Checker::new(self.configuration(), self.now);
        details.check_for(offer, &mut checker);
        checker.finish()?;
        let wanted = AssignmentDetails { valid_until: details.valid_until, ..AssignmentDetails::default() };
        let (wanted, role) = (self.within_period(role, wanted, self.now)?, role.clone());

        let lasts_as_long = |(held, _): (&Assignment, &Role)| {
            held.role == role.id && wanted.validity().remaining(self.now).is_within(held.details.validity())
        };
        Problem::AlreadyHeld.when(self.directory.unended(self.own()?, self.now).any(lasts_as_long))?;
        let state = if offer == Offer::SelfService { RequestState::Booked } else { RequestState::Open };
        self.attempt(|proposal| {
            let (id, reason) = (RequestId(proposal.next_id()), details.reason.clone());
            proposal.put(RoleRequest {
                id,
                person: person.lmid,
                role: role.id,
                details,
                state,
                created_at: proposal.now,
                ..RoleRequest::default()
            });
            if state == RequestState::Booked {
                let assignment = proposal.assign(person.lmid, role.id, wanted, Origin::Request(id));
                return proposal.is_admitted(person.lmid, assignment).map(|()| state);
            }
            let topic = Topic::RoleRequested {
                by: person.lmid,
                name: person.details.display_name(),
                role: role.details.name,
                reason,
            };
            for administrator in proposal.administrators(|view| view.may_approve(id).is_ok()) {
                proposal.mail(&administrator, topic.clone());
            }
            Ok(state)
        })
    }

    pub fn cancel_request(&mut self, id: RequestId) -> Decision {
        let own = self.own_requests()?.into_iter().find(|(request, _)| request.id == id);
        let request = own.ok_or(Problem::NotFound)?.0.clone();
        Problem::RequestClosed.unless(request.state == RequestState::Open)?;
        self.put(RoleRequest { state: RequestState::Cancelled, ..request });
        Ok(())
    }

    pub fn give_back(&mut self, id: AssignmentId) -> Decision {
        let assignment = self.own()?.assignment(id).ok_or(Problem::NotFound)?.clone();
        self.may_give_back(&assignment)?;
        self.delete(Record::Assignment(assignment));
        Ok(())
    }

    /// With `grant`, an ordinary grant under the rules of this moment; without, the request is declined.
    pub fn decide(&mut self, id: RequestId, grant: Option<AssignmentDetails>, mut answer: String) -> Decision {
        self.may_decide(id)?;
        let (request, entry, role) = self.request(id)?;
        let (request, person, role) = (request.clone(), Person::clone(&entry.person), role.clone());
        let mut checker = Checker::new(self.configuration(), self.now);
        checker.paragraph("answer", &mut answer, DESCRIPTION_LIMIT);
        checker.finish()?;

        self.attempt(|proposal| {
            let approved = grant.is_some();
            let state = if approved { RequestState::Approved } else { RequestState::Declined };
            let decided_by = proposal.own_person().map(|own| own.lmid);
            proposal.put(RoleRequest { state, decided_by, answer: answer.clone(), ..request });
            if let Some(details) = grant {
                proposal.grant_from(Origin::Request(id), person.lmid, &role, details)?;
            }
            proposal.mail(&person, Topic::RequestDecided { role: role.details.name, approved, answer });
            Ok(())
        })
    }
}
