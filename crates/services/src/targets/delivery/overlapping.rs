//! A sweep with much to send, such as a first load. While the target works on the accounts of one step, an earlier step
//! is recorded and the next one is prepared.

use std::sync::Arc;
use std::time::{Duration, Instant};

use model::Result;
use model::records::Lmid;
use store::DeliveryRecord;
use tokio::task::JoinSet;

use super::{ACCOUNTS_PER_STEP, Delivery, Item, Line};
use crate::runtime::{Connected, ConnectionLock, Order};
use crate::targets::connecting::Breaker;

/// How many people one step looks at, if few of them need anything.
const PEOPLE_PER_STEP: usize = 1000;
/// After this time, other nodes get their turn at the target. A change to the directory, and work that waits in this
/// process, get it at once.
const LONGEST_TURN: Duration = Duration::from_secs(15);

impl Delivery {
    /// Works through the people in their order, and returns how many of them it has dealt with.
    pub async fn sweep(&mut self, people: &[Lmid], lock: &ConnectionLock) -> Result<usize> {
        let mut items = self.plan_next(people, 0, PEOPLE_PER_STEP).await?;
        if items.iter().filter(|item| item.has_work()).count() == ACCOUNTS_PER_STEP
            && let Ok(connected) = self.service.node.connected(self.target()).await?
        {
            return self.overlap_steps(connected, lock, people, items).await;
        }
        self.run_step(&mut items, &Order::default()).await.map(|()| items.len())
    }

    async fn plan_next(&mut self, people: &[Lmid], done: usize, count: usize) -> Result<Vec<Item>> {
        let next: Vec<Lmid> = people.iter().skip(done).take(count).copied().collect();
        self.plan(&next, &Order::default()).await
    }

    async fn overlap_steps(
        &mut self,
        connected: Arc<Connected>,
        lock: &ConnectionLock,
        people: &[Lmid],
        first: Vec<Item>,
    ) -> Result<usize> {
        let (breaker, started, people_per_step) = (Arc::new(Breaker::default()), Instant::now(), first.len());
        let line = Line { connector: &*connected.connector, breaker: &breaker };
        let (mut next, mut done) = (first, people_per_step);
        // Those whose account was sent, and those whose memberships were sent too.
        let (mut sent, mut finished) = (Vec::<Item>::new(), Vec::new());
        self.prepare(line, &connected, &mut next).await?;
        let mut intents = Vec::from_iter(self.save_with_intent(&mut next).await?);
        while !next.is_empty() {
            let sending = self.start_sending(&connected, &breaker, std::mem::take(&mut next));
            // A directory rewrites a whole group for each request, so several steps share one. Deletions and passwords gain
            // nothing by waiting.
            let is_pressing = sent.iter().any(Item::has_last_request);
            if is_pressing || sent.len() >= line.connector.members_per_request() {
                self.send_the_rest(line, &mut sent).await?;
                finished.append(&mut sent);
            }
            let later = if is_pressing { Vec::new() } else { finished.split_off(finished.len().min(people_per_step)) };
            let record = self.outcome(line, &mut std::mem::replace(&mut finished, later));
            let recording = self.begin_commit(record).await;
            let is_wanted_elsewhere = self.service.node.revision() != self.revision || lock.is_awaited();
            // A merged person may take over an account that is being sent right now.
            let mut coming = people.iter().skip(done).take(people_per_step);
            let is_independent = coming.all(|person| self.demand.duplicates_of(*person).is_empty());
            let is_in_time = started.elapsed() < LONGEST_TURN;
            let preparing = async {
                if !is_wanted_elsewhere && is_independent && is_in_time && breaker.outage().is_none() {
                    next = self.plan_next(people, done, people_per_step).await?;
                    self.prepare(line, &connected, &mut next).await?;
                    intents.extend(self.save_with_intent(&mut next).await?);
                }
                Ok(())
            };
            // Both run to their end, so that no commit outlasts the lock.
            let (recorded, prepared) = tokio::join!(recording, preparing);
            recorded.and(prepared)?;
            done += next.len();
            sent.extend(sending.join_all().await.into_iter().flatten());
        }
        self.send_the_rest(line, &mut sent).await?;
        finished.append(&mut sent);
        let record = DeliveryRecord { fulfilled_intents: intents, ..self.outcome(line, &mut finished) };
        self.begin_commit(record).await.await.map(|()| done)
    }

    /// In a task of its own, so that the target stays busy while this one computes. Dropping the set ends the task.
    fn start_sending(
        &self,
        connected: &Arc<Connected>,
        breaker: &Arc<Breaker>,
        mut items: Vec<Item>,
    ) -> JoinSet<Vec<Item>> {
        let (sender, connected, breaker) = (self.sender(), connected.clone(), breaker.clone());
        JoinSet::from_iter([async move {
            sender.send_accounts(Line { connector: &*connected.connector, breaker: &breaker }, &mut items).await;
            items
        }])
    }

    fn outcome(&mut self, line: Line<'_>, items: &mut [Item]) -> DeliveryRecord {
        self.note_outage(line.breaker);
        self.settle(items);
        self.changes(items)
    }
}
