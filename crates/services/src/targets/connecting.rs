//! Getting a target's client, and noticing when the target as a whole has stopped working.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use connectors::targets::{Connector, Outcome, Sample, connect};
use futures_util::future::BoxFuture;
use futures_util::{StreamExt, stream};
use model::Result;
use model::accounts::{FailureKind, FoundAccount, Handle, StoredAccount, TargetFailure};
use model::records::Target;

use crate::runtime::{Connected, Node};

const REQUESTS_AT_ONCE: usize = 16;
/// After this many failures in a row that could each be one account's, the fault is taken to be the target's.
const STREAK_LIMIT: usize = 16;

impl Node {
    pub(super) async fn connected(&self, target: &Target) -> Result<Outcome<Arc<Connected>>> {
        let secret = self.store.connection_secret(target.id.0).await?;
        // The secret was read after the target, and may be meant for an address that has been saved since.
        let latest = self.directory().await?.target_details(target.id);
        let is_for_it = latest.is_some_and(|latest| !latest.is_elsewhere_than(&target.details));
        let Some(secret) = secret.filter(|_| is_for_it).or(target.details.is_sample().then(Default::default)) else {
            return Ok(Err(FailureKind::Credentials.with("")));
        };
        let (settings, mut open) = ((target.details.clone(), secret), self.connectors.lock().await);
        if let Some(connected) = open.get(&target.id).filter(|connected| connected.settings == settings) {
            return Ok(Ok(connected.clone()));
        }
        let connector = match target.details.is_sample() {
            true => Ok(self.sample(target).await?),
            false => connect(&settings.0, settings.1.clone(), self.options.clock.clone()),
        };
        let connected =
            connector.map(|connector| Arc::new(Connected { settings, connector, claimants: Default::default() }));
        open.extend(connected.iter().map(|connected| (target.id, connected.clone())));
        Ok(connected)
    }

    /// The sample starts with what it had confirmed, and with one account for a reconciliation to find.
    async fn sample(&self, target: &Target) -> Result<Arc<dyn Connector>> {
        let stored = self.store.all_accounts(target.id).await?;
        let groups = self.store.target_groups(target.id).await?.into_values().filter_map(|group| {
            let members = stored.iter().filter(|account| account.groups.contains(&group.role));
            let members: BTreeSet<String> = members.filter_map(|account| Some(account.handle.clone()?.id)).collect();
            Some((group.handle?.id, (group.name, members)))
        });
        let found = |account: &StoredAccount| {
            let StoredAccount { handle, attributes, place, enabled, .. } = account.clone();
            Some(FoundAccount { handle: handle?, attributes, place, enabled, is_foreign: false })
        };
        let stranger = FoundAccount {
            handle: Handle { id: "0".to_owned(), reference: "0".to_owned() },
            attributes: [(target.details.kind.name_attribute().to_owned(), "sample.intern".to_owned())].into(),
            enabled: true,
            ..FoundAccount::default()
        };
        Ok(Arc::new(Sample::new(stored.iter().filter_map(found).chain([stranger]).collect(), groups.collect())))
    }
}

/// Every request of one delivery passes through this. Once the target is down, none is sent any more.
#[derive(Default)]
pub(super) struct Breaker {
    outage: OnceLock<TargetFailure>,
    streak: AtomicUsize,
    has_answered: AtomicBool,
}

impl Breaker {
    pub async fn call<T>(&self, request: impl Future<Output = Outcome<T>>) -> Outcome<T> {
        if self.outage.get().is_some() {
            return Err(FailureKind::Busy.with(""));
        }
        let outcome = request.await;
        let is_down = match outcome.as_ref().map_err(|failure| failure.kind) {
            Err(FailureKind::Uncertain | FailureKind::MissingRight) => {
                self.streak.fetch_add(1, Relaxed) + 1 >= STREAK_LIMIT
            }
            Err(kind) if kind.is_outage() => true,
            _ => {
                self.streak.store(0, Relaxed);
                self.has_answered.store(true, Relaxed);
                false
            }
        };
        if let (true, Err(failure)) = (is_down, &outcome) {
            self.outage.get_or_init(|| failure.clone());
        }
        outcome
    }

    pub fn outage(&self) -> Option<&TargetFailure> {
        self.outage.get()
    }

    pub fn has_answered(&self) -> bool {
        self.has_answered.load(Relaxed)
    }
}

/// The results are in the order of the requests.
pub(super) async fn side_by_side<T: Send>(requests: Vec<BoxFuture<'_, T>>) -> Vec<T> {
    let numbered: Vec<BoxFuture<'_, (usize, T)>> = requests
        .into_iter()
        .enumerate()
        .map(|(number, request)| Box::pin(async move { (number, request.await) }) as _)
        .collect();
    let mut results: Vec<(usize, T)> = stream::iter(numbered).buffer_unordered(REQUESTS_AT_ONCE).collect().await;
    results.sort_by_key(|(number, _)| *number);
    results.into_iter().map(|(_, result)| result).collect()
}
