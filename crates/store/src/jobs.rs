//! The job queue. A job is a row with a key, a due time, a count of attempts and a lease, so it survives a kill.
//!
//! The jobs of one kind run in the order of their due times, on one node at a time. A job can run twice, if its node
//! dies after the work and before the row is removed, so the work has to be safe to repeat.

use model::records::{Instant, Lmid};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value as Json, json};
use surrealdb::types::{Object, Value};
use uuid::Uuid;

use crate::leases::TERM;
use crate::sealing::convert_secrets;
use crate::{OwnQueue, SecretKeys, Store, StoreResult, rows};

/// Takes `$jobs`. A job whose key is in the queue already is not added again, and becomes due at the new time.
pub(crate) const ENQUEUE: &str = "INSERT INTO job $jobs ON DUPLICATE KEY UPDATE due_at = $input.due_at RETURN NONE;";
const JOBS_PER_INSERT: usize = 10;
const EARLIEST: &str = "SELECT * FROM job WHERE kind = $kind ORDER BY due_at LIMIT $limit";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum JobKind {
    /// A mail with a link that someone is waiting for. It has its own kind so that it never waits behind notices.
    LinkMail,
    NoticeMail,
    /// A mail that the mail server has refused for good. It is kept for a while, so that the status page can show it.
    RejectedMail,
    /// The part of an erasure that runs after its commit.
    Erasure,
    /// The access of the people in the payload may have changed.
    ChangedPeople,
    /// Anyone's access may have changed.
    Everyone,
    /// Looks for dates that have passed, and queues jobs for the people affected.
    Dates,
    Keys,
    Cleanup,
    /// Undoes the commits of a run, the last one first.
    Undo,
    /// Adds events to the feed.
    Feed,
    /// Starts what is due at targets and webhooks by the clock.
    Connections,
    /// Removes what is stored for a deleted target or webhook.
    Forgetting,
    /// Queues the mails of scheduled reports.
    Reports,
    /// Starts and ends reviews, mails their reviewers, and follows their revocations.
    Reviews,
    /// Replaces reviewers who have left and, once a day, reminds those who have something to decide.
    Decisions,
    /// Imports from the sources that fetch by a schedule.
    Sources,
    /// Tells an application that a sign-on has ended. The database queues it, when the sign-on is deleted.
    Logout,
    /// Writes a scheduled backup when one is due.
    Backups,
    /// Chains the new entries of the history, and mails a proof when one is due.
    Chain,
    #[serde(untagged)]
    Own(OwnQueue),
}

impl JobKind {
    /// The kinds that belong to no target or webhook.
    pub const SHARED: [Self; 20] = [
        Self::Chain,
        Self::Backups,
        Self::Logout,
        Self::Sources,
        Self::Reviews,
        Self::Decisions,
        Self::Reports,
        Self::Feed,
        Self::Connections,
        Self::Forgetting,
        Self::LinkMail,
        Self::NoticeMail,
        Self::RejectedMail,
        Self::Erasure,
        Self::ChangedPeople,
        Self::Everyone,
        Self::Dates,
        Self::Keys,
        Self::Cleanup,
        Self::Undo,
    ];
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    /// Its kind and its key.
    id: String,
    pub kind: JobKind,
    payload: Json,
    /// Erasing either of these two people removes the job.
    person: Option<Lmid>,
    about: Option<Lmid>,
    pub created_at: Instant,
    pub due_at: Instant,
    /// The attempts since the last success. For a claimed job, this includes the current attempt.
    pub attempts: u32,
    /// Why the latest attempt failed.
    pub failure: String,
    #[serde(skip_serializing)]
    leased_until: Option<Instant>,
}

/// Jobs of one kind that this process may run, for as long as it renews their lease.
pub struct Claim {
    pub jobs: Vec<Job>,
    holder: String,
}

pub enum NextJobs {
    Claimed(Claim),
    /// Nothing can run before `until`, which is `None` if there are no jobs of this kind.
    Idle {
        until: Option<Instant>,
        is_any_retried: bool,
    },
}

/// What to do with claimed jobs after they have run.
pub enum JobOutcome {
    Done,
    /// Run the job again with a new payload.
    /// A long job saves its position this way, and a timer the time of its last run.
    Continue {
        due_at: Instant,
        payload: Json,
    },
    Retry {
        due_at: Instant,
        failure: String,
    },
}

impl Job {
    /// A job that is due at once. The payload must serialise as an object.
    pub fn new(kind: JobKind, key: &str, payload: impl Serialize, now: Instant) -> Self {
        Self {
            id: format!("{} {key}", json!(kind).as_str().unwrap_or_default()),
            kind,
            payload: json!(payload),
            person: None,
            about: None,
            created_at: now,
            due_at: now,
            attempts: 0,
            failure: String::new(),
            leased_until: None,
        }
    }

    /// Makes erasing either person delete the job. Use this if the payload holds personal data.
    pub(crate) fn erased_with(self, person: Option<Lmid>, about: Option<Lmid>) -> Self {
        Self { person, about, ..self }
    }

    pub fn payload<T: DeserializeOwned>(&self) -> StoreResult<T> {
        Ok(T::deserialize(&self.payload)?)
    }

    pub(crate) fn row(&self, keys: &SecretKeys) -> StoreResult<Object> {
        let mut row = json!(self);
        convert_secrets("job", &mut row, |secret| keys.seal(secret))?;
        Ok(rows::row("job", self.id.as_str(), row))
    }

    pub(crate) fn link(&self) -> Value {
        rows::link("job", self.id.as_str())
    }
}

impl Claim {
    fn values(&self) -> [(&'static str, Value); 2] {
        [("jobs", rows::list(self.jobs.iter().map(Job::link))), ("holder", rows::plain(&self.holder))]
    }
}

impl Store {
    /// Queues jobs outside a commit. A commit stores its own jobs in its transaction.
    pub async fn enqueue(&self, jobs: &[Job]) -> StoreResult<()> {
        for part in jobs.chunks(JOBS_PER_INSERT) {
            self.run(ENQUEUE, [("jobs", self.job_rows(part)?)]).await?;
        }
        Ok(())
    }

    pub(crate) fn job_rows(&self, jobs: &[Job]) -> StoreResult<Value> {
        jobs.iter().map(|job| job.row(&self.keys)).collect::<StoreResult<Vec<Object>>>().map(rows::list)
    }

    pub(crate) fn opened(&self, jobs: Vec<Job>) -> StoreResult<Vec<Job>> {
        jobs.into_iter().map(|job| Ok(Job { payload: self.keys.open(&job.payload)?, ..job })).collect()
    }

    /// Every job of a kind, whether it is due, running or postponed.
    pub async fn queued_jobs(&self, kind: JobKind) -> StoreResult<Vec<Job>> {
        self.fetch("SELECT * FROM job WHERE kind = $kind", [("kind", rows::plain(kind))]).await
    }

    /// Makes the jobs of a kind due at once, if they are due after `limit`. Returns whether there were any.
    pub async fn bring_jobs_forward(&self, kind: JobKind, limit: Instant, now: Instant) -> StoreResult<bool> {
        let statement =
            "RETURN array::len(UPDATE job SET due_at = $now WHERE kind = $kind AND due_at > $limit RETURN id) > 0";
        self.fetch(
            statement,
            [("kind", rows::plain(kind)), ("limit", rows::instant(limit)), ("now", rows::instant(now))],
        )
        .await
    }

    /// Removes the jobs of a kind that have failed and are waiting for their next attempt.
    pub async fn remove_postponed_jobs(&self, kind: JobKind) -> StoreResult<()> {
        let statement = "DELETE job WHERE kind = $kind AND failure != '' AND holder = NONE";
        self.run(statement, [("kind", rows::plain(kind))]).await.map(drop)
    }

    /// Takes up to `limit` due jobs of a kind, the earliest first.
    pub async fn claim_jobs(&self, kind: JobKind, limit: usize, now: Instant) -> StoreResult<NextJobs> {
        let mut jobs: Vec<Job> =
            self.fetch(EARLIEST, [("kind", rows::plain(kind)), ("limit", rows::plain(limit))]).await?;
        // A running job keeps its due time, so it stays at the front, where other nodes see its lease.
        let leased = jobs.iter().filter_map(|job| job.leased_until).find(|end| now < *end);
        let until = leased.or(jobs.first().map(|job| job.due_at));
        let idle = NextJobs::Idle { until, is_any_retried: jobs.iter().any(|job| job.attempts > 0) };
        if until.is_none_or(|until| now < until) {
            return Ok(idle);
        }
        jobs.retain(|job| job.due_at <= now);
        let mut claim = Claim { jobs, holder: Uuid::new_v4().to_string() };
        let statement = "UPDATE $jobs SET holder = $holder, leased_until = $until, attempts += 1
            WHERE due_at <= $now AND (leased_until = NONE OR leased_until <= $now)";
        let times = [("now", rows::instant(now)), ("until", rows::instant(now + TERM))];
        claim.jobs = self.opened(self.fetch(statement, claim.values().into_iter().chain(times)).await?)?;
        Ok(if claim.jobs.is_empty() { idle } else { NextJobs::Claimed(claim) })
    }

    pub async fn renew_claim(&self, claim: &Claim, now: Instant) -> StoreResult<()> {
        let statement = "UPDATE $jobs SET leased_until = $until WHERE holder = $holder RETURN NONE";
        self.run(statement, claim.values().into_iter().chain([("until", rows::instant(now + TERM))])).await.map(drop)
    }

    /// Deletes or reschedules the claimed jobs, except any that another node has taken over.
    pub async fn finish_jobs(&self, claim: Claim, outcome: JobOutcome) -> StoreResult<()> {
        let (assignments, due_at, value) = match outcome {
            JobOutcome::Done => return self.run("DELETE $jobs WHERE holder = $holder", claim.values()).await.map(drop),
            JobOutcome::Continue { due_at, payload } => {
                ("payload = $value, attempts = 0, failure = ''", due_at, payload)
            }
            JobOutcome::Retry { due_at, failure } => ("failure = $value", due_at, failure.into()),
        };
        let statement = format!(
            "UPDATE $jobs SET {assignments}, due_at = $due_at, holder = NONE, leased_until = NONE WHERE holder = $holder RETURN NONE"
        );
        let values = [("due_at", rows::instant(due_at)), ("value", rows::plain(value))];
        self.run(&statement, claim.values().into_iter().chain(values)).await.map(drop)
    }

    /// Call this only if no other process has the database open, so that every lease belongs to a process that died.
    pub(crate) async fn release_all_jobs(&self) -> StoreResult<()> {
        let statement = "IF (INFO FOR DB).tables.job { UPDATE job SET holder = NONE, leased_until = NONE WHERE holder != NONE RETURN NONE }";
        self.run(statement, []).await.map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(seconds: i64) -> Instant {
        Instant::from_timestamp(seconds, 0).unwrap()
    }

    async fn queue(jobs: &[(JobKind, &str, i64)]) -> Store {
        let store = Store::prepared().await;
        let jobs: Vec<Job> =
            jobs.iter().map(|(kind, key, due)| Job::new(*kind, key, json!({"key": key}), at(*due))).collect();
        store.enqueue(&jobs).await.unwrap();
        store
    }

    async fn claim(store: &Store, kind: JobKind, seconds: i64) -> Result<Claim, Option<Instant>> {
        match store.claim_jobs(kind, 2, at(seconds)).await.unwrap() {
            NextJobs::Claimed(claim) => Ok(claim),
            NextJobs::Idle { until, .. } => Err(until),
        }
    }

    fn keys(claim: &Claim) -> Vec<Json> {
        claim.jobs.iter().map(|job| job.payload["key"].clone()).collect()
    }

    #[tokio::test]
    async fn jobs_run_when_due_in_order_and_each_kind_by_itself() {
        use JobKind::{LinkMail, NoticeMail};
        let store =
            queue(&[(NoticeMail, "a", 3), (NoticeMail, "b", 2), (NoticeMail, "c", 1), (LinkMail, "d", 4)]).await;
        assert_eq!(claim(&store, NoticeMail, 0).await.err(), Some(Some(at(1))));
        let first = claim(&store, NoticeMail, 5).await.unwrap();
        assert_eq!(keys(&first), ["c", "b"]);
        assert_eq!(claim(&store, NoticeMail, 5).await.err(), Some(Some(at(20))));
        assert_eq!(keys(&claim(&store, LinkMail, 5).await.unwrap()), ["d"]);

        store.finish_jobs(first, JobOutcome::Done).await.unwrap();
        let last = claim(&store, NoticeMail, 5).await.unwrap();
        assert_eq!(keys(&last), ["a"]);
        store.finish_jobs(last, JobOutcome::Done).await.unwrap();
        assert_eq!(claim(&store, NoticeMail, 5).await.err(), Some(None));
    }

    #[tokio::test]
    async fn a_job_whose_lease_runs_out_passes_to_another_node() {
        let store = queue(&[(JobKind::Everyone, "a", 0)]).await;
        let stalled = claim(&store, JobKind::Everyone, 0).await.unwrap();
        store.renew_claim(&stalled, at(10)).await.unwrap();
        assert!(claim(&store, JobKind::Everyone, 24).await.is_err());
        assert_eq!(claim(&store, JobKind::Everyone, 25).await.unwrap().jobs[0].attempts, 2);

        store.finish_jobs(stalled, JobOutcome::Done).await.unwrap();
        store.release_all_jobs().await.unwrap();
        assert_eq!(claim(&store, JobKind::Everyone, 26).await.unwrap().jobs[0].attempts, 3);
    }

    #[tokio::test]
    async fn long_work_goes_on_from_its_saved_position_after_a_failure() {
        let store = queue(&[(JobKind::Cleanup, "a", 0)]).await;
        let step = JobOutcome::Continue { due_at: at(0), payload: json!({"after": 100}) };
        store.finish_jobs(claim(&store, JobKind::Cleanup, 0).await.unwrap(), step).await.unwrap();
        let failure = JobOutcome::Retry { due_at: at(60), failure: "down".into() };
        store.finish_jobs(claim(&store, JobKind::Cleanup, 0).await.unwrap(), failure).await.unwrap();
        assert_eq!(claim(&store, JobKind::Cleanup, 59).await.err(), Some(Some(at(60))));

        // A job with this key is already queued, so this only moves its due time.
        store.enqueue(&[Job::new(JobKind::Cleanup, "a", json!({}), at(30))]).await.unwrap();
        let [job] = &claim(&store, JobKind::Cleanup, 30).await.unwrap().jobs[..] else { panic!("there is one job") };
        assert_eq!((&job.payload, job.attempts, job.failure.as_str()), (&json!({"after": 100}), 2, "down"));
    }

    #[tokio::test]
    async fn the_next_job_is_found_without_sorting_the_queue() {
        let values = [("kind", rows::plain(JobKind::NoticeMail)), ("limit", rows::plain(1))];
        let plan = queue(&[]).await.fetch::<Json>(&format!("{EARLIEST} EXPLAIN"), values).await.unwrap().to_string();
        assert!(plan.contains("job_by_due_time") && !plan.contains("Sort"), "{plan}");
    }
}
