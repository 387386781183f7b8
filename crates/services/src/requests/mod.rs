//! Listing, approving and declining requests for roles.

use api::Reason;
use api::requests::*;
use async_trait::async_trait;
use model::Result;
use model::paging::Page;
use model::records::*;
use model::search::Terms;

use crate::present;
use crate::runtime::{Operation, Service};

#[async_trait]
impl Requests for Service {
    async fn search(&self, search: RequestSearch) -> Result<Page<RequestRow>> {
        let (view, terms) = (self.view().await?, Terms::parse(&search.text)?);
        let mut found = view.requests()?;
        found.retain(|(request, entry, role)| {
            let details = &entry.person.details;
            request.state == search.state
                && terms.found_among([&details.display_name(), details.sign_in_name(), &role.details.name])
        });
        Ok(search.page(found).map(|(request, entry, role)| {
            let RoleRequest { id, details, state, decided_by, answer, created_at, .. } = request.clone();
            let is_decided = matches!(state, RequestState::Approved | RequestState::Declined);
            RequestRow {
                id,
                person: present::person_link(&entry.person),
                sign_in_name: entry.person.details.sign_in_name().to_owned(),
                role: present::role_summary(&view, role),
                details,
                state,
                granted: view.granted_for(request).map(present::dates_of),
                decided_by: is_decided.then(|| present::decider(&view, decided_by)),
                answer,
                created_at,
                cannot_approve: Reason::against(view.may_approve(id), self.language),
                cannot_decline: Reason::against(view.may_decide(id), self.language),
            }
        }))
    }

    async fn approve(&self, Approval { id, details }: Approval) -> Result {
        self.write_idempotent(self.deciding("requests/approve", id).await?, |transaction| {
            let asked = AssignmentDetails {
                valid_until: transaction.request(id)?.0.details.valid_until,
                ..AssignmentDetails::default()
            };
            transaction.decide(id, Some(details.clone().unwrap_or(asked)), String::new())
        })
        .await
    }

    async fn decline(&self, Denial { id, answer }: Denial) -> Result {
        self.write_idempotent(self.deciding("requests/decline", id).await?, |transaction| {
            transaction.decide(id, None, answer.clone())
        })
        .await
    }
}

impl Service {
    /// The operation for deciding a request. If it is refused, the history files the refusal under the requester.
    async fn deciding(&self, operation: &'static str, id: RequestId) -> Result<Operation> {
        Ok(match self.view().await?.request(id) {
            Ok((request, ..)) => Operation::on(operation, Kind::Person, request.person).with_role(Some(request.role)),
            Err(_) => Operation::on(operation, Kind::RoleRequest, id),
        })
    }
}
