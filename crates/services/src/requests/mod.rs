//! Listing, approving and declining requests for roles, as an administrator.

use api::Reason;
use api::requests::*;
use async_trait::async_trait;
use model::paging::Page;
use model::records::*;
use model::search::Terms;
use model::{Permission, Result};
use rules::View;
use rules::requests::Case;

use crate::present;
use crate::runtime::{Operation, Service};

#[async_trait]
impl Requests for Service {
    async fn search(&self, search: RequestSearch) -> Result<Page<RequestRow>> {
        let view = self.view().await?;
        let found = matching(&view, &search)?.into_iter().filter_map(|case| Some((case.product.role()?, case)));
        Ok(search.page(found.collect()).map(|(role, case)| {
            let RoleRequest { id, details, state, decided_by, answer, created_at, .. } = case.request.clone();
            let is_decided = matches!(state, RequestState::Approved | RequestState::Declined);
            RequestRow {
                id,
                person: present::person_link(&case.recipient.person),
                sign_in_name: case.recipient.person.details.sign_in_name().to_owned(),
                role: present::role_summary(&view, role),
                details,
                state,
                granted: view.granted_for(case.request).as_ref().map(present::dates_of),
                decided_by: is_decided.then(|| present::decider(&view, decided_by)),
                answer,
                created_at,
                cannot_approve: Reason::against(view.may_approve(&case), self.language),
                cannot_decline: Reason::against(view.may_decide(&case), self.language),
            }
        }))
    }

    async fn approve(&self, Approval { id, details }: Approval) -> Result {
        let seen = self.version_of_request(id).await?;
        self.write_idempotent(self.deciding("requests/approve", id).await?, |transaction| {
            transaction.require(Permission::Requests)?;
            let asked = transaction.request(id)?.request.details.terms();
            transaction.decide(id, seen, Some(details.clone().unwrap_or(asked)), String::new()).map(drop)
        })
        .await
    }

    async fn decline(&self, Denial { id, answer }: Denial) -> Result {
        self.write_idempotent(self.deciding("requests/decline", id).await?, |transaction| {
            transaction.require(Permission::Requests)?;
            transaction.decide(id, None, None, answer.clone()).map(drop)
        })
        .await
    }
}

pub(crate) fn matching<'a>(view: &'a View, search: &RequestSearch) -> Result<Vec<Case<'a>>> {
    let (terms, mut found) = (Terms::parse(&search.text)?, view.requests()?);
    found.retain(|case| {
        let details = &case.recipient.person.details;
        case.request.state == search.state
            && terms.found_among([&details.display_name(), details.sign_in_name(), case.product.name(view.language)])
    });
    Ok(found)
}

impl Service {
    /// The operation for deciding a request. If it is refused, the history files the refusal under the recipient.
    /// For a caller who names no version. Without one, two approvals at one moment could pass two stages.
    pub(crate) async fn version_of_request(&self, id: RequestId) -> Result<Option<Version>> {
        Ok(self.view().await?.request(id).ok().map(|case| case.request.version))
    }

    pub(crate) async fn deciding(&self, operation: &'static str, id: RequestId) -> Result<Operation> {
        Ok(match self.view().await?.request(id) {
            Ok(Case { request, .. }) => Operation::on(operation, Kind::Person, request.person).with_role(request.role),
            Err(_) => Operation::on(operation, Kind::RoleRequest, id),
        })
    }
}
