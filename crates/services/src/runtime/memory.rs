//! What a node remembers without storing it. Forgetting any of it does no harm.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use chrono::TimeDelta;
use model::records::{ClientId, Instant, Lmid};

/// A program may sign in for each of its requests, which would flood the history.
const SIGN_IN_INTERVAL: TimeDelta = TimeDelta::minutes(15);

/// When a program's sign-in was last recorded, by account and client.
#[derive(Default)]
pub(crate) struct RecordedSignIns(Mutex<HashMap<(Lmid, Option<ClientId>), Instant>>);

impl RecordedSignIns {
    /// Whether this sign-in is to be recorded. If so, the next ones are not.
    pub fn is_due(&self, account: Lmid, client: Option<ClientId>, now: Instant) -> bool {
        let mut recorded = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_recent = |at: &Instant| (*at..*at + SIGN_IN_INTERVAL).contains(&now);
        if recorded.get(&(account, client)).is_some_and(is_recent) {
            return false;
        } else if recorded.len() == recorded.capacity() {
            recorded.retain(|_, at| is_recent(at));
        }
        recorded.insert((account, client), now);
        true
    }
}

/// For each client and LDAP entry: a hash of its content, and since when it has been served with that.
#[derive(Default)]
pub(crate) struct ServedEntries(Mutex<HashMap<(ClientId, u64), (u64, Instant)>>);

impl ServedEntries {
    pub fn unchanged_since(&self, entry: (ClientId, u64), hash: u64, now: Instant) -> Instant {
        let mut served = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = served.entry(entry).or_insert((hash, now));
        if known.0 != hash {
            // A client that compares only seconds has to see a difference.
            *known = (hash, now.max(known.1 + TimeDelta::seconds(1)));
        }
        known.1
    }
}
