//! The background jobs. No rule depends on them: limits and end dates apply whether or not a job has run.

mod access;
mod backups;
mod connections;
mod mail;
mod timers;
mod worker;

use std::time::Duration;

use api::status;
use chrono::TimeDelta;
use model::history::Channel;
use model::{Refusal, Result};
use rules::jobs::Affected;
use store::{Erased, Job, JobKind, JobOutcome, OwnQueue};

use crate::oidc_provider::LONGEST_LOGOUT_PAUSE;
use crate::runtime::Service;

/// How a worker runs the jobs of one kind.
struct Schedule {
    /// How many jobs one run handles together.
    batch: usize,
    /// How long to collect jobs before a run, so that a burst of commits does not cause one run each.
    delay: Duration,
    /// The furthest into the future that such a job is ever postponed.
    longest_pause: TimeDelta,
    /// The name under which the status page shows a failure of this kind.
    shown_as: status::Job,
}

struct Failure {
    shown_as: status::Job,
    refusal: Refusal,
}

trait ShownAs<T> {
    fn shown_as(self, job: status::Job) -> Result<T, Failure>;
}

impl<T, E: Into<Refusal>> ShownAs<T> for Result<T, E> {
    fn shown_as(self, job: status::Job) -> Result<T, Failure> {
        self.map_err(|error| Failure { shown_as: job, refusal: error.into() })
    }
}

fn schedule(kind: JobKind) -> Schedule {
    let singly = |shown_as: status::Job| Schedule {
        batch: 1,
        delay: Duration::ZERO,
        longest_pause: worker::RETRY_PAUSE,
        shown_as,
    };
    match kind {
        JobKind::LinkMail | JobKind::NoticeMail => {
            Schedule { longest_pause: mail::LONGEST_PAUSE, ..singly(status::Job::Mail) }
        }
        JobKind::RejectedMail => Schedule { longest_pause: mail::GIVE_UP_AFTER, ..singly(status::Job::Mail) },
        JobKind::Logout => Schedule { batch: 50, longest_pause: LONGEST_LOGOUT_PAUSE, ..singly(status::Job::Logouts) },
        JobKind::Erasure => singly(status::Job::TidyingUp),
        JobKind::Undo => singly(status::Job::Undo),
        JobKind::Feed => Schedule { batch: 20, delay: Duration::from_millis(500), ..singly(status::Job::Events) },
        JobKind::Connections => singly(status::Job::Targets),
        JobKind::Forgetting => singly(status::Job::TidyingUp),
        JobKind::Own(queue) => {
            let shown_as = if let OwnQueue::Webhook(_) = queue { status::Job::Events } else { status::Job::Targets };
            let batch = if let OwnQueue::Delivery(_) = queue { 10 } else { 100 };
            Schedule { batch, longest_pause: TimeDelta::hours(1), ..singly(shown_as) }
        }
        JobKind::ChangedPeople => {
            Schedule { batch: 100, delay: Duration::from_secs(1), ..singly(status::Job::BusinessRoles) }
        }
        JobKind::Everyone => Schedule { batch: 100, ..singly(status::Job::BusinessRoles) },
        JobKind::Dates => Schedule { longest_pause: timers::INTERVAL, ..singly(status::Job::Ends) },
        JobKind::Reports => Schedule { longest_pause: timers::INTERVAL, ..singly(status::Job::Mail) },
        JobKind::Reviews => Schedule { batch: 100, delay: Duration::from_millis(300), ..singly(status::Job::Reviews) },
        JobKind::Decisions => Schedule { longest_pause: timers::INTERVAL, ..singly(status::Job::Reviews) },
        JobKind::Sources => Schedule { longest_pause: timers::INTERVAL, ..singly(status::Job::Sources) },
        JobKind::Backups => Schedule { longest_pause: timers::INTERVAL, ..singly(status::Job::Backups) },
        JobKind::Chain => Schedule { longest_pause: timers::INTERVAL, ..singly(status::Job::Proofs) },
        JobKind::Keys => Schedule { longest_pause: timers::KEYS_INTERVAL, ..singly(status::Job::Keys) },
        JobKind::Cleanup => Schedule { longest_pause: timers::INTERVAL, ..singly(status::Job::TidyingUp) },
    }
}

impl Service {
    pub fn as_job(&self) -> Self {
        Self { channel: Channel::Job, ..self.clone() }
    }

    /// Runs a batch of jobs. They must all be of one kind, and all get the same outcome.
    async fn run(&self, jobs: &[Job]) -> Result<JobOutcome, Failure> {
        let Some(first) = jobs.first() else { return Ok(JobOutcome::Done) };
        let shown_as = schedule(first.kind).shown_as;
        match first.kind {
            JobKind::LinkMail | JobKind::NoticeMail => self.node.deliver(first).await.shown_as(shown_as),
            JobKind::RejectedMail => Ok(JobOutcome::Done),
            JobKind::Erasure => {
                let Erased { person } = first.payload().shown_as(shown_as)?;
                self.erase_from_reviews(person).await.shown_as(shown_as)?;
                let finished = self.node.store.finish_erasure(person, &self.node.history_index).await;
                finished.map(|()| JobOutcome::Done).shown_as(shown_as)
            }
            JobKind::ChangedPeople => self.recheck_access(&access::people_of(jobs).shown_as(shown_as)?).await,
            JobKind::Everyone => {
                // This pass covers all earlier ones, which would otherwise pile up behind a lasting failure.
                self.node.store.remove_postponed_jobs(first.kind).await.shown_as(shown_as)?;
                self.recheck_access(&Affected::Everyone).await
            }
            JobKind::Logout if self.node.is_test_copy => Ok(JobOutcome::Done),
            JobKind::Logout => self.send_logouts(jobs).await.shown_as(shown_as),
            JobKind::Undo => self.continue_undo(first).await.shown_as(shown_as),
            JobKind::Dates => self.watch_dates(first).await.shown_as(shown_as),
            JobKind::Feed => self.announce(jobs).await.shown_as(shown_as),
            JobKind::Connections => self.watch_connections().await.shown_as(shown_as),
            JobKind::Forgetting => self.forget_connection(first).await.shown_as(shown_as),
            JobKind::Own(OwnQueue::Delivery(target)) => self.run_deliveries(target, jobs).await.shown_as(shown_as),
            JobKind::Own(OwnQueue::Sweep(target)) => self.continue_sweep(target, jobs).await.shown_as(shown_as),
            JobKind::Own(OwnQueue::Reconciliation(target)) => self.run_reconciliation(target).await.shown_as(shown_as),
            JobKind::Own(OwnQueue::Webhook(webhook)) => self.post_events(webhook).await.shown_as(shown_as),
            JobKind::Reports | JobKind::Sources if self.node.is_test_copy => Ok(self.again_in(timers::INTERVAL)),
            JobKind::Sources => {
                Box::pin(self.fetch_due_sources()).await.map(|()| self.again_in(timers::INTERVAL)).shown_as(shown_as)
            }
            JobKind::Reports => {
                self.post_due_reports().await.map(|()| self.again_in(timers::INTERVAL)).shown_as(shown_as)
            }
            JobKind::Reviews => self.advance_reviews().await.map(|()| JobOutcome::Done).shown_as(shown_as),
            JobKind::Decisions => {
                let payload = self.watch_decisions(first).await.shown_as(shown_as)?;
                Ok(JobOutcome::Continue { due_at: self.now() + timers::INTERVAL, payload })
            }
            JobKind::Backups => {
                Box::pin(self.node.back_up_if_due()).await.map(|()| self.again_in(timers::INTERVAL)).shown_as(shown_as)
            }
            JobKind::Chain => self.watch_chain().await.shown_as(shown_as),
            JobKind::Keys => self.watch_keys().await.shown_as(shown_as),
            JobKind::Cleanup => self.clean_up().await.shown_as(shown_as),
        }
    }
}
