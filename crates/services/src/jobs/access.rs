//! The job that runs when people's access may have changed.
//! It logs people out of applications, applies business roles, records ends, and sends reminders and invitations.

use std::collections::BTreeSet;

use api::status;
use model::Result;
use model::records::{Lmid, UnitId};
use rules::jobs::{Affected, Upkeep};
use store::{Job, JobOutcome};

use super::{Failure, ShownAs};
use crate::mail::mail_job;
use crate::runtime::{BATCH, ChangedPeople, Operation, Service, batches, spawn_blocking};

pub(super) fn people_of(jobs: &[Job]) -> Result<Affected> {
    let mut people = BTreeSet::new();
    for job in jobs {
        people.extend(job.payload::<ChangedPeople>()?.people);
    }
    Ok(Affected::People(people))
}

impl Service {
    /// Every step runs even if an earlier one fails, and the first failure is reported.
    pub(super) async fn recheck_access(&self, affected: &Affected) -> Result<JobOutcome, Failure> {
        let logged_out = self.end_lapsed_sign_ons(affected).await.shown_as(status::Job::Logouts);
        let mut upkeep = self.upkeep(affected).await.shown_as(status::Job::BusinessRoles)?;
        let applied = self.apply_in_batches(&upkeep, usize::MAX).await.shown_as(status::Job::BusinessRoles);
        // Reuse the first scan for the remaining steps, unless applying business roles has changed people.
        if !upkeep.awaiting_business_roles.is_empty() {
            upkeep = self.upkeep(affected).await.shown_as(status::Job::Ends)?;
        }
        let recorded = self.record_ends(&upkeep.expired, &upkeep.lapsed).await.shown_as(status::Job::Ends);
        let reminded = self.remind(&upkeep).await.shown_as(status::Job::Reminders);
        let invited = self.invite_joiners(&upkeep.to_invite).await.shown_as(status::Job::Mail);
        let erased = self.erase_abandoned(&upkeep.abandoned).await.shown_as(status::Job::TidyingUp);
        let watched = self.watch_near_date().await.shown_as(status::Job::Ends);
        applied
            .and(logged_out)
            .and(watched)
            .and(recorded)
            .and(reminded)
            .and(invited)
            .and(erased)
            .map(|()| JobOutcome::Done)
    }

    pub(crate) async fn upkeep(&self, affected: &Affected) -> Result<Upkeep> {
        let (view, affected) = (self.view().await?, affected.clone());
        spawn_blocking(move || match affected {
            Affected::Everyone => view.upkeep(),
            Affected::People(people) => view.upkeep_of(&people),
        })
        .await
    }

    /// Applies changed business roles to people, stopping after `commits` commits.
    pub async fn apply_business_roles(&self, commits: usize) -> Result {
        self.apply_in_batches(&self.upkeep(&Affected::Everyone).await?, commits).await
    }

    async fn apply_in_batches(&self, upkeep: &Upkeep, commits: usize) -> Result {
        let mut remaining = upkeep.awaiting_business_roles.len();
        // A change that affects nobody still needs one empty batch to be marked as finished.
        let nobody = (remaining == 0 && !upkeep.changed.is_empty()).then_some([].as_slice());
        let deletions = |lmid: &Lmid| upkeep.deletions.get(lmid).copied().unwrap_or(0);
        for batch in batches(&upkeep.awaiting_business_roles, deletions).into_iter().chain(nobody).take(commits) {
            remaining -= batch.len();
            self.write_once(Operation::new("job"), |transaction| {
                transaction.apply_business_roles_to_batch(upkeep, batch, remaining)
            })
            .await?;
        }
        Ok(())
    }

    pub(crate) async fn record_ends(&self, people: &[Lmid], units: &[UnitId]) -> Result {
        for batch in people.chunks(BATCH) {
            self.write_once(Operation::new("job"), |transaction| transaction.record_ends(batch, &[])).await?;
        }
        for batch in units.chunks(BATCH) {
            self.write_once(Operation::new("job"), |transaction| transaction.record_ends(&[], batch)).await?;
        }
        Ok(())
    }

    async fn remind(&self, upkeep: &Upkeep) -> Result {
        let store = &self.node.store;
        for reminder in store.without_sent(upkeep.reminders.clone()).await? {
            let mail = mail_job(&reminder.mail, self.now());
            store.post_reminder(&reminder, &mail).await?;
            self.node.jobs.wake_for(&[mail]);
        }
        Ok(())
    }

    async fn invite_joiners(&self, people: &[Lmid]) -> Result {
        let takes_passwords = self.node.options.password_sign_in;
        for batch in people.chunks(BATCH) {
            self.write_once(Operation::new("job"), |transaction| {
                transaction.send_due_invitations(batch, takes_passwords)
            })
            .await?;
        }
        Ok(())
    }

    async fn erase_abandoned(&self, people: &[Lmid]) -> Result {
        for batch in people.chunks(BATCH) {
            self.write_once(Operation::new("job"), |transaction| transaction.erase_abandoned(batch)).await?;
        }
        Ok(())
    }
}
