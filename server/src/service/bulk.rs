use std::collections::HashSet;

use api::Reason;
use api::bulk::*;
use async_trait::async_trait;
use domain::model::{Kind, Lmid};
use domain::propose::BULK_LIMIT;
use domain::{Decision, Permission, Problem, Proposal, Refusal, View};

use super::{BATCH, Intent, Service, users};

fn within_limit(count: usize) -> Decision {
    Problem::TooManyRows { count, limit: BULK_LIMIT }.when(count > BULK_LIMIT)
}

#[async_trait]
impl Bulk for Service {
    async fn preview(&self, BulkPreview { search, action }: BulkPreview) -> Decision<Vec<BulkResult>> {
        let view = self.view().await?;
        let people: Vec<Lmid> = users::found(&view, &search)?.into_iter().map(|entry| entry.person.lmid).collect();
        within_limit(people.len())?;
        let mut trial = Proposal::new(view.clone());
        Ok(people.into_iter().map(|lmid| self.result(&view, lmid, trial.apply_to(lmid, &action).err())).collect())
    }

    async fn apply(&self, BulkOrder { mut people, action }: BulkOrder) -> Decision<Vec<BulkResult>> {
        let view = self.view_for(Permission::People).await?;
        within_limit(people.len())?;
        let mut seen = HashSet::new();
        people.retain(|lmid| seen.insert(*lmid));
        // A dropped connection must not leave the order half done.
        let service = self.clone();
        let work = tokio::spawn(async move {
            let mut results = Vec::new();
            for batch in people.chunks(BATCH) {
                let try_each = |proposal: &mut Proposal| {
                    Ok(batch.iter().map(|lmid| proposal.apply_to(*lmid, &action).err()).collect())
                };
                let outcome: Decision<Vec<Option<Refusal>>> = service.write(Intent::new("bulk/apply"), try_each).await;
                // Earlier batches are committed, so the caller needs their results even if this one fails.
                let refusals = outcome.unwrap_or_else(|refusal| vec![Some(refusal); batch.len()]);
                for (lmid, refusal) in batch.iter().zip(refusals) {
                    if let Some(refusal) = &refusal {
                        service.record_refusal(&Intent::on("bulk/apply", Kind::Person, lmid), refusal).await?;
                    }
                    results.push(service.result(&view, *lmid, refusal));
                }
            }
            Ok(results)
        });
        work.await.map_err(|error| Problem::Failed { cause: error.to_string() })?
    }
}

impl Service {
    fn result(&self, view: &View, lmid: Lmid, refusal: Option<Refusal>) -> BulkResult {
        let details = view.person(lmid).ok().map(|entry| &entry.person.details);
        let reason = |refusal: Refusal| match refusal.fields.first().map_or(&refusal.problem, |(_, problem)| problem) {
            Problem::Failed { cause } => {
                tracing::error!("a bulk action failed: {cause}");
                Reason::of(&Problem::ServerFailed, self.language)
            }
            problem => Reason::of(problem, self.language),
        };
        BulkResult {
            lmid,
            name: details.map(|details| details.display_name()).unwrap_or_default(),
            sign_in_name: details.map(|details| details.sign_in_name().to_owned()).unwrap_or_default(),
            refused: refusal.map(reason),
        }
    }
}
