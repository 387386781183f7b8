//! Approving and declining what people ask for in the role shop.

use model::Result;
use model::check::{Checker, DESCRIPTION_LIMIT};
use model::mail::Topic;
use model::records::*;

use crate::Transaction;

impl Transaction {
    /// With `grant`, approves the request by an ordinary grant, checked as of now. Without it, declines the request.
    pub fn decide(&mut self, id: RequestId, grant: Option<AssignmentDetails>, mut answer: String) -> Result {
        let decidable = self.may_decide(id)?;
        let (request, entry, role) = self.request(id)?;
        let (request, person, role) = (request.clone(), Person::clone(&entry.person), role.clone());
        let mut checker = Checker::new(self.configuration(), self.now);
        checker.paragraph("answer", &mut answer, DESCRIPTION_LIMIT);
        checker.finish()?;

        self.attempt(|transaction| {
            let approved = grant.is_some();
            let state = if approved { RequestState::Approved } else { RequestState::Declined };
            let decided_by = transaction.own_person().map(|own| own.lmid);
            transaction.put(&decidable, RoleRequest { state, decided_by, answer: answer.clone(), ..request })?;
            if let Some(details) = grant {
                transaction.grant_from(Origin::Request(id), person.lmid, &role, details)?;
            }
            transaction.mail(&person, Topic::RequestDecided { role: role.details.name, approved, answer });
            Ok(())
        })
    }
}
