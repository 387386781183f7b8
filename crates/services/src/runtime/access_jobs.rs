//! Creating the jobs that recheck people whose access may have changed.

use model::records::{Instant, Lmid};
use rules::jobs::Affected;
use serde::{Deserialize, Serialize};
use serde_json::json;
use store::{Job, JobKind};

const PEOPLE_PER_JOB: usize = 1000;

/// The payload of [`JobKind::ChangedPeople`].
#[derive(Serialize, Deserialize)]
pub(crate) struct ChangedPeople {
    pub people: Vec<Lmid>,
}

/// `cause` is part of the jobs' keys. It must be unique, or the queue would treat the jobs as duplicates.
pub(crate) fn access_jobs(affected: Affected, cause: &str, now: Instant) -> Vec<Job> {
    let Affected::People(people) = affected else { return vec![Job::new(JobKind::Everyone, cause, json!({}), now)] };
    let job = |(part, people): (usize, &[Lmid])| {
        Job::new(JobKind::ChangedPeople, &format!("{cause} {part}"), ChangedPeople { people: people.to_vec() }, now)
    };
    Vec::from_iter(people).chunks(PEOPLE_PER_JOB).enumerate().map(job).collect()
}
