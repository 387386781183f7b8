//! Previewing and applying one action for many people at once.

use std::collections::HashSet;

use api::Reason;
use api::bulk::Demotion;
use api::bulk::*;
use api::undo::RunKind;
use async_trait::async_trait;
use model::bulk::{BULK_LIMIT, BulkAction};
use model::records::{Kind, Lmid};
use model::{Permission, Problem, Refusal, Result};
use rules::{Transaction, View};
use tokio::sync::watch;

use crate::runtime::{Operation, Service, batches, run_to_its_end};
use crate::users;

fn within_limit(count: usize) -> Result {
    Problem::TooManyRows { count, limit: BULK_LIMIT }.when(count > BULK_LIMIT)
}

#[async_trait]
impl Bulk for Service {
    async fn preview(&self, BulkPreview { search, action }: BulkPreview) -> Result<Vec<BulkResult>> {
        let view = self.ready_for_query(self.view_for_action(&action).await?, &search.query).await?;
        let people: Vec<Lmid> = users::found(&view, &search)?.into_iter().map(|entry| entry.person.lmid).collect();
        within_limit(people.len())?;
        let mut trial = Transaction::new(view.clone());
        let mut try_on = |lmid: Lmid| {
            let result = self.result(&view, lmid, trial.apply_to(lmid, &action).err());
            BulkResult { demotion: trial.demotion_since(&view, lmid).map(|(from, to)| Demotion { from, to }), ..result }
        };
        Ok(people.into_iter().map(&mut try_on).collect())
    }

    async fn apply(&self, BulkOrder { mut people, action, reason }: BulkOrder) -> Result<Vec<BulkResult>> {
        let view = self.view_for_action(&action).await?;
        within_limit(people.len())?;
        let mut seen = HashSet::new();
        people.retain(|lmid| seen.insert(*lmid));
        let service = self.because(reason)?.in_run(RunKind::Bulk, self.new_run_id());
        let deletions = match &action {
            BulkAction::Withdraw { .. } => 1,
            BulkAction::WithdrawBusinessRole { business_role } => {
                view.business_role(*business_role).map_or(0, |found| found.details.roles.len())
            }
            _ => 0,
        };
        run_to_its_end(async move {
            let mut results = Vec::new();
            for (number, batch) in batches(&people, |_| deletions).into_iter().enumerate() {
                results.extend(service.for_part(number).apply_to_batch(&view, batch, &action).await?);
            }
            Ok(results)
        })
        .await
    }
}

impl Service {
    /// It covers all whom the caller's search finds. Those whom they may only read are then refused one by one.
    async fn view_for_action(&self, action: &BulkAction) -> Result<View> {
        let permission = if *action == BulkAction::Invite { Permission::HelpDesk } else { Permission::People };
        self.view_for(permission).await.map(View::for_reading)
    }

    async fn apply_to_batch(&self, view: &View, batch: &[Lmid], action: &BulkAction) -> Result<Vec<BulkResult>> {
        // The refusals of the last attempt. A repeated request skips `try_each`, so it does not record them again.
        let refusals = watch::Sender::new(Vec::new());
        let try_each = |transaction: &mut Transaction| {
            let mut apply = |lmid: Lmid| transaction.with_reason(&self.reason, |it| it.apply_to(lmid, action));
            let outcomes: Vec<(Lmid, Option<Refusal>)> = batch.iter().map(|lmid| (*lmid, apply(*lmid).err())).collect();
            refusals.send_replace(outcomes.clone());
            Ok(outcomes.into_iter().map(|(lmid, refusal)| self.result(view, lmid, refusal)).collect())
        };
        let results = match self.write_idempotent(Operation::new("bulk/apply"), try_each).await {
            Ok(results) => results,
            // Earlier batches are committed, so the caller needs their results even though this one failed.
            Err(refusal) => {
                return Ok(batch.iter().map(|lmid| self.result(view, *lmid, Some(refusal.clone()))).collect());
            }
        };
        for (lmid, refusal) in
            refusals.send_replace(Vec::new()).into_iter().filter_map(|(lmid, refusal)| Some((lmid, refusal?)))
        {
            self.record_refusal(&Operation::on("bulk/apply", Kind::Person, lmid).with_role(action.role()), &refusal)
                .await?;
        }
        Ok(results)
    }

    fn result(&self, view: &View, lmid: Lmid, refusal: Option<Refusal>) -> BulkResult {
        let details = view.person(lmid).ok().map(|entry| &entry.person.details);
        let reason = |refusal: Refusal| match refusal.fields.first().map_or(&refusal.problem, |(_, problem)| problem) {
            Problem::Failed { cause } => {
                tracing::error!("a bulk action failed: {cause}");
                Reason::of(&Problem::ServerFailed, self.language)
            }
            Problem::NotFound if view.person(lmid).is_ok_and(|entry| !view.administers(&entry.person)) => {
                Reason::of(&Problem::ReadOnly, self.language)
            }
            problem => Reason::of(problem, self.language),
        };
        BulkResult {
            lmid,
            name: details.map(|details| details.display_name()).unwrap_or_default(),
            sign_in_name: details.map(|details| details.sign_in_name().to_owned()).unwrap_or_default(),
            run: self.run.as_ref().filter(|_| refusal.is_none()).map(|run| run.id.clone()),
            refused: refusal.map(reason),
            demotion: None,
        }
    }
}
