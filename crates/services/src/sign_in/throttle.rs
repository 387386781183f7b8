//! Limits on failed sign-ins, and on whatever sends mail.

use std::net::{IpAddr, Ipv6Addr};

use chrono::TimeDelta;
use model::records::Lmid;
use model::records::contact::name_key;
use model::{Problem, Result};
use store::Failures;
use tokio::sync::Mutex;

use crate::runtime::Node;
use crate::secrets::digest;

const WINDOW: TimeDelta = TimeDelta::minutes(15);
const ACCOUNT_LIMIT: u32 = 10;
const ADDRESS_LIMIT: u32 = 50;

/// The rate limits. Each counts events per hour.
#[derive(Clone, Copy, Debug)]
pub enum Rate {
    MailsFromNetwork,
    MailsToOne,
    /// Separate from `MailsToOne`, so that registering with someone's address cannot block their password reset.
    ResetsForOne,
    MailsByPerson,
    LinksFromNetwork,
}

impl Node {
    /// Counts an event, and refuses it if it is one too many. The subject is stored only as a hash.
    pub(crate) async fn within_rate(&self, rate: Rate, subject: &str) -> Result {
        let limit = match rate {
            Rate::MailsToOne | Rate::ResetsForOne => 3,
            Rate::MailsFromNetwork | Rate::MailsByPerson => 30,
            Rate::LinksFromNetwork => 200,
        };
        let (key, now) = (format!("{rate:?} {}", digest(&name_key(subject)).expose()), self.now());
        self.store.count_failure(&key, now, now + TimeDelta::hours(1)).await?;
        let excess = self.store.failures(&key).await?.filter(|count| count.failures > limit);
        excess.map_or(Ok(()), |count| Err(Problem::TooOften { minutes: minutes_of(count.until - now) }.into()))
    }
}

/// The address to count against. For IPv6 it is the /64 network, since one subscriber usually has all of it.
pub fn network(address: IpAddr) -> String {
    match address.to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).to_string(),
        address => address.to_string(),
    }
}

fn minutes_of(span: TimeDelta) -> i64 {
    (span.num_seconds() + 59) / 60
}

pub struct Throttle<'a> {
    node: &'a Node,
    names: Vec<String>,
    account: String,
    address: String,
    /// The keys known to have no failures. `count_success` skips them, which saves each sign-in a commit.
    uncounted: Mutex<Vec<String>>,
}

impl<'a> Throttle<'a> {
    /// Names are counted as typed, known or not, so that reaching the limit does not reveal whether an account exists.
    pub fn new<'n>(
        node: &'a Node,
        names: impl IntoIterator<Item = &'n str>,
        account: Option<Lmid>,
        address: IpAddr,
    ) -> Self {
        let names: Vec<String> =
            names.into_iter().map(|name| format!("name {}", digest(&name_key(name)).expose())).collect();
        let account = account.map_or_else(|| format!("unknown {}", names.concat()), |lmid| format!("account {lmid}"));
        let address = format!("address {}", digest(&network(address)).expose());
        Self { node, names, account, address, uncounted: Mutex::default() }
    }

    /// Refuses the attempt if the name or address has reached its limit.
    /// `on_first_refusal` runs only once per window, so that an attack is recorded without flooding the history.
    pub async fn admit(&self, on_first_refusal: impl Future<Output = Result>) -> Result {
        let now = self.node.now();
        for (key, limit) in self.names.iter().map(|name| (name, ACCOUNT_LIMIT)).chain([(&self.address, ADDRESS_LIMIT)])
        {
            if let Some(count) = self.excess(key, limit).await? {
                if count.failures == limit {
                    self.node.store.count_failure(key, now, count.until).await?;
                    on_first_refusal.await?;
                }
                return Err(Problem::TooManyAttempts { minutes: minutes_of(count.until - now) }.into());
            }
        }
        Ok(())
    }

    /// Whether the account has used up its attempts, counting all its sign-in names.
    /// Do not tell the client, since that would reveal that the names belong together.
    pub async fn is_account_locked(&self) -> Result<bool> {
        Ok(self.excess(&self.account, ACCOUNT_LIMIT).await?.is_some())
    }

    async fn excess(&self, key: &str, limit: u32) -> Result<Option<Failures>> {
        let count = self.node.store.failures(key).await?;
        if count.is_none() {
            self.uncounted.lock().await.push(key.to_owned());
        }
        Ok(count.filter(|count| count.until > self.node.now() && count.failures >= limit))
    }

    pub async fn count_failure(&self) -> Result {
        let now = self.node.now();
        for key in self.names.iter().chain([&self.account, &self.address]) {
            self.node.store.count_failure(key, now, now + WINDOW).await?;
        }
        Ok(())
    }

    /// Clears the failures of the names and the account.
    /// The address keeps its count, or an attacker with one valid account could reset it and keep guessing at others.
    pub async fn count_success(&self) -> Result {
        let uncounted = self.uncounted.lock().await;
        for key in self.names.iter().chain([&self.account]) {
            if !uncounted.contains(key) {
                self.node.store.forget_failures(key).await?;
            }
        }
        Ok(())
    }
}
