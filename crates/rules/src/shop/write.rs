//! Booking a role, asking for one, and giving one back.

use model::check::Checker;
use model::mail::Topic;
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;

impl Transaction {
    /// Books a self-service role at once. For any other role, sends a request to the administrators.
    pub fn order(&mut self, role: RoleId, mut details: RequestDetails) -> Result<RequestState> {
        let (_, person) = self.myself()?;
        let offered = self.shop()?.into_iter().find(|entry| entry.role().id == role).ok_or(Problem::NotFound)?;
        let (orderable, role, offer) = (self.may_order(&offered)?, offered.role(), offered.offer());
        let mut checker = Checker::new(self.configuration(), self.now);
        details.check_for(offer, &mut checker);
        checker.finish()?;
        let wanted = AssignmentDetails { valid_until: details.valid_until, ..AssignmentDetails::default() };
        let (wanted, role) = (self.limited_to_period(role, wanted, self.now)?, role.clone());

        let lasts_as_long = |(held, _): (&Assignment, &Role)| {
            held.role == role.id && wanted.validity().remaining(self.now).is_within(held.details.validity())
        };
        Problem::AlreadyHeld.when(self.directory.current_and_future(self.own()?, self.now).any(lasts_as_long))?;
        let state = if offer == Offer::SelfService { RequestState::Booked } else { RequestState::Open };
        self.attempt(|transaction| {
            let (id, reason) = (RequestId(transaction.next_id()), details.reason.clone());
            transaction.put(
                &orderable,
                RoleRequest {
                    id,
                    person: person.lmid,
                    role: role.id,
                    details,
                    state,
                    created_at: transaction.now,
                    ..RoleRequest::default()
                },
            )?;
            if state == RequestState::Booked {
                let assignment = transaction.assign(&orderable, person.lmid, role.id, wanted, Origin::Request(id))?;
                return transaction.check_no_conflict(person.lmid, assignment).map(|()| state);
            }
            let topic = Topic::RoleRequested {
                by: person.lmid,
                name: person.details.display_name(),
                role: role.details.name,
                reason,
            };
            for administrator in transaction.administrators(|view| view.may_approve(id).is_ok()) {
                transaction.mail(&administrator, topic.clone());
            }
            Ok(state)
        })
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
}
