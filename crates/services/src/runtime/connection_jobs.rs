//! Creating the jobs that carry a change to the targets and into the feed.

use std::collections::BTreeSet;

use chrono::TimeDelta;
use model::events::Event;
use model::history::Channel;
use model::records::{Instant, Lmid, RoleId, TargetId};
use rules::ChangeSet;
use rules::jobs::Affected;
use rules::transaction::{Effect, SignInChange};
use serde::{Deserialize, Serialize};
use store::{Job, JobKind, OwnQueue, PassedPassword};

use super::Service;
use crate::secrets::new_uuid;

const PEOPLE_PER_JOB: usize = 100;
const PASSWORD_LIFETIME: TimeDelta = TimeDelta::days(1);
/// Jobs run in the order of their due times, so this puts one ahead of those that an import has queued.
const HEAD_START: TimeDelta = TimeDelta::days(1);

/// The payload of [`OwnQueue::Delivery`].
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Order {
    pub people: BTreeSet<Lmid>,
    /// Those of them from whom an administrator has taken something by hand.
    pub by_hand: BTreeSet<Lmid>,
    pub erased: BTreeSet<Lmid>,
    /// Those whose accounts are sent whatever the target last confirmed.
    pub resent: BTreeSet<Lmid>,
    /// Memberships that a reconciliation found, and that are not due.
    pub strays: Vec<(Lmid, RoleId)>,
    /// It is also for everyone whose next attempt is due.
    pub retries: bool,
}

/// The payload of [`OwnQueue::Sweep`].
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Sweep {
    /// The next LMID, once it has begun.
    pub at: Option<u32>,
    /// Where it ends, if that is before the last LMID.
    pub end: Option<u32>,
    /// After the last LMID, it goes on from the first up to here.
    pub then_until: Option<u32>,
    /// The target itself has changed, so an earlier failure says nothing.
    pub is_changed: bool,
}

/// The payload of [`JobKind::Feed`].
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Announcement {
    pub events: Vec<Event>,
    pub people: BTreeSet<Lmid>,
    pub everyone: bool,
}

/// The payload of [`JobKind::Forgetting`].
#[derive(Serialize, Deserialize)]
pub(crate) struct Forgotten {
    pub connection: u32,
}

impl Order {
    pub fn job(&self, target: TargetId, now: Instant) -> Job {
        let mut job = Job::new(OwnQueue::Delivery(target).into(), &new_uuid(), self, now);
        if !self.by_hand.is_empty() {
            job.due_at -= HEAD_START;
        }
        job
    }

    /// One order for each hundred people.
    pub fn in_parts(people: impl IntoIterator<Item = Lmid>) -> Vec<Self> {
        let part = |people: &[Lmid]| Self { people: people.iter().copied().collect(), ..Self::default() };
        Vec::from_iter(people).chunks(PEOPLE_PER_JOB).map(part).collect()
    }

    pub fn resending(self) -> Self {
        Self { resent: self.people.clone(), ..self }
    }

    pub fn retry_job(target: TargetId, due_at: Instant, now: Instant) -> Job {
        let order = Self { retries: true, ..Self::default() };
        // Retries that are due at the same later time share a job.
        let key = if due_at > now { format!("retry {due_at}") } else { new_uuid() };
        Job::new(OwnQueue::Delivery(target).into(), &key, order, due_at)
    }
}

impl Sweep {
    pub fn job(self, target: TargetId, now: Instant) -> Job {
        Job::new(OwnQueue::Sweep(target).into(), &new_uuid(), self, now)
    }
}

/// The jobs for a cause that is no commit, such as a date that has passed.
pub(crate) fn consequences(affected: &Affected, targets: &[TargetId], now: Instant) -> Vec<Job> {
    let mut jobs = delivery_jobs(affected, &Order::default(), targets, now);
    jobs.extend(feed_job(affected, Vec::new(), &new_uuid(), now));
    jobs
}

/// `special` is for people about whom there is more to say than that they are affected.
fn delivery_jobs(affected: &Affected, special: &Order, targets: &[TargetId], now: Instant) -> Vec<Job> {
    let mut orders = match affected {
        Affected::People(people) => Order::in_parts(people.difference(&special.people).copied()),
        Affected::Everyone => Vec::new(),
    };
    orders.extend((!special.people.is_empty() || special.retries).then(|| special.clone()));
    let jobs = |target: &TargetId| {
        let sweep = (*affected == Affected::Everyone).then(|| Sweep::default().job(*target, now));
        orders.iter().map(|order| order.job(*target, now)).chain(sweep).collect::<Vec<Job>>()
    };
    targets.iter().flat_map(jobs).collect()
}

fn feed_job(affected: &Affected, events: Vec<Event>, key: &str, now: Instant) -> Option<Job> {
    let people = if let Affected::People(people) = affected { people.clone() } else { BTreeSet::new() };
    let everyone = *affected == Affected::Everyone;
    let has_news = everyone || !people.is_empty() || !events.is_empty();
    has_news.then(|| Job::new(JobKind::Feed, key, Announcement { events, people, everyone }, now))
}

impl Service {
    /// What a commit stores for the targets and the feed.
    pub(super) fn outgoing(&self, change_set: &ChangeSet, now: Instant) -> (Vec<Job>, Vec<PassedPassword>) {
        let (affected, causes) = (change_set.affected(), change_set.causes());
        let is_by_hand =
            self.run.is_none() && matches!(self.channel, Channel::Browser | Channel::Token | Channel::Command);
        let by_hand: BTreeSet<Lmid> = causes.single_removal.filter(|_| is_by_hand).into_iter().collect();
        let people = &by_hand | &causes.erased;
        // Every delivery begins by making the groups, so one without people is enough for a new role.
        let special =
            Order { people, by_hand, erased: causes.erased, retries: causes.has_new_role, ..Order::default() };
        let mut jobs = delivery_jobs(&affected, &special, &causes.targets, now);
        jobs.extend(
            causes.changed_targets.iter().map(|id| Sweep { is_changed: true, ..Sweep::default() }.job(*id, now)),
        );
        // Padded, so that the jobs of one instant sort by their revisions.
        jobs.extend(feed_job(
            &affected,
            change_set.events(now),
            &format!("{:020}", change_set.counters().revision),
            now,
        ));

        let mut passwords = Vec::new();
        for effect in change_set.effects() {
            match (effect, self.chosen_password.as_ref().filter(|_| self.node.store.seals())) {
                (Effect::ForgetConnection(key), _) => {
                    let forgotten = Forgotten { connection: key.id.parse().unwrap_or_default() };
                    jobs.push(Job::new(JobKind::Forgetting, &key.id, forgotten, now));
                }
                (Effect::SignIn(person, SignInChange::StorePassword(_)), Some(password)) => {
                    for target in causes.passing_passwords.iter().copied() {
                        let valid_until = now + PASSWORD_LIFETIME;
                        passwords.push(PassedPassword {
                            target,
                            person: *person,
                            password: password.clone(),
                            valid_until,
                        });
                        jobs.push(Order { people: [*person].into(), ..Order::default() }.job(target, now));
                    }
                }
                _ => {}
            }
        }
        (jobs, passwords)
    }
}
