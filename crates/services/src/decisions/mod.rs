//! What waits for someone's decision, deciding a stage of a request, and deputies.

mod reminders;

use api::Nothing;
use api::decisions::*;
use api::requests::RequestSearch;
use async_trait::async_trait;
use model::Result;
use model::paging::Page;
use model::records::*;

use crate::runtime::Service;
use crate::{present, requests};

const REQUESTS_SHOWN: Option<usize> = Some(100);

#[async_trait]
impl Decisions for Service {
    async fn waiting(&self, _: Nothing) -> Result<Waiting> {
        let view = self.view().await?;
        let deputy = view.own_deputy()?;
        Ok(Waiting {
            deputy: deputy
                .map(|(details, person)| OwnDeputy { name: person.details.display_name(), details: details.clone() }),
            reviews: self.review_tasks(&view).await?,
            requests: Page::of(view.requests_to_decide(), 0, REQUESTS_SHOWN)
                .map(|case| present::request(&view, &case, true)),
            represented: view.represented().iter().map(|person| person.details.display_name()).collect(),
        })
    }

    async fn search(&self, search: RequestSearch) -> Result<Page<RequestView>> {
        let view = self.view().await?;
        Ok(search.page(requests::matching(&view, &search)?).map(|case| present::request(&view, &case, true)))
    }

    async fn decide(
        &self,
        StageDecision { id, version, approve, details, answer }: StageDecision,
    ) -> Result<RequestState> {
        let version = version.or(self.version_of_request(id).await?);
        self.write_idempotent(self.deciding("decisions/decide", id).await?, |transaction| {
            let asked = transaction.request(id)?.request.details.terms();
            transaction.decide(id, version, approve.then(|| details.clone().unwrap_or(asked)), answer.clone())
        })
        .await
    }

    async fn name_deputy(&self, DeputyChange { deputy }: DeputyChange) -> Result {
        if deputy.is_some() {
            self.may_cause_mail().await?;
        }
        self.write_idempotent(self.own_operation("decisions/name-deputy"), |transaction| {
            transaction.name_deputy(deputy.clone())
        })
        .await
    }
}
