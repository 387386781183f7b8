//! Limits on failed sign-ins, and on whatever sends mail.

use std::net::{IpAddr, Ipv6Addr};

use chrono::TimeDelta;
use model::records::contact::name_key;
use model::records::{Instant, Lmid, Person};
use model::{Problem, Result};
use store::Failures;
use tokio::sync::Mutex;

use crate::runtime::Node;
use crate::secrets::digest;

const WINDOW: TimeDelta = TimeDelta::minutes(15);

/// The rate limits. Each counts events per hour.
#[derive(Clone, Copy, Debug)]
pub enum Rate {
    MailsFromNetwork,
    MailsToOne,
    /// Separate from `MailsToOne`, so that registering with someone's address cannot block their password reset.
    ResetsForOne,
    MailsByPerson,
    LinksFromNetwork,
    /// Anyone can ask for a passkey's challenge, and each is stored.
    ChallengesFromNetwork,
}

impl Node {
    /// Counts an event, and refuses it if it is one too many. The subject is stored only as a hash.
    pub(crate) async fn within_rate(&self, rate: Rate, subject: &str) -> Result {
        let limit = match rate {
            Rate::MailsToOne | Rate::ResetsForOne => 3,
            Rate::MailsByPerson => 30,
            Rate::ChallengesFromNetwork => self.options.limits.failures_per_address.saturating_mul(20),
            Rate::MailsFromNetwork => self.options.limits.mails_per_address,
            // Each link is opened, and then used.
            Rate::LinksFromNetwork => self.options.limits.mails_per_address.saturating_mul(2).max(200),
        };
        let (key, now) = (format!("{rate:?} {}", digest(&name_key(subject)).expose()), self.now());
        self.store.count_failure(&key, now, now + TimeDelta::hours(1)).await?;
        let excess = self.store.failures(&key).await?.filter(|count| count.failures > limit);
        excess.map_or(Ok(()), |count| Err(Problem::TooOften { minutes: minutes_of(count.until - now) }.into()))
    }

    pub(crate) async fn within_network_rate(&self, rate: Rate, address: IpAddr) -> Result {
        match self.limited_network(address) {
            Some(network) => self.within_rate(rate, &network).await,
            None => Ok(()),
        }
    }

    /// `None` for an address in a trusted network.
    fn limited_network(&self, address: IpAddr) -> Option<String> {
        let is_trusted =
            self.options.limits.trusted_networks.iter().any(|trusted| trusted.contains(&address.to_canonical()));
        (!is_trusted).then(|| network(address))
    }

    /// Forgets the person's failed sign-ins.
    pub(crate) async fn lift_lock_out(&self, person: &Person) -> Result {
        for key in counters_of(person) {
            self.store.forget_failures(&key).await?;
        }
        Ok(())
    }

    pub(crate) async fn locked_until(&self, person: &Person) -> Result<Option<Instant>> {
        let (limit, mut until) = (self.options.limits.failures_per_account, None);
        for key in counters_of(person) {
            let exhausted = self.store.failures(&key).await?.filter(|count| count.failures >= limit);
            until = until.max(exhausted.map(|count| count.until));
        }
        Ok(until.filter(|until| *until > self.now()))
    }

    pub(crate) async fn locked_out(&self) -> Result<Vec<Lmid>> {
        let keys = self.store.exhausted_counters(self.options.limits.failures_per_account, self.now()).await?;
        Ok(keys.iter().filter_map(|key| key.strip_prefix("account ")?.parse().ok()).collect())
    }
}

fn counters_of(person: &Person) -> Vec<String> {
    let names = person.details.sign_in_names().map(|(_, name)| name_counter(name));
    names.chain([account_counter(person.lmid)]).flat_map(|counter| [ldap_counter(&counter), counter]).collect()
}

fn ldap_counter(counter: &str) -> String {
    format!("ldap {counter}")
}

fn name_counter(name: &str) -> String {
    format!("name {}", digest(&name_key(name)).expose())
}

fn account_counter(lmid: Lmid) -> String {
    format!("account {lmid}")
}

/// The address to count against. For IPv6 it is the /64 network, since one subscriber usually has all of it.
fn network(address: IpAddr) -> String {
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
    address: Option<String>,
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
        let names: Vec<String> = names.into_iter().map(name_counter).collect();
        let account = account.map_or_else(|| format!("unknown {}", names.concat()), account_counter);
        let address = node.limited_network(address).map(|network| format!("address {}", digest(&network).expose()));
        Self { node, names, account, address, uncounted: Mutex::default() }
    }

    /// Binds have counters of their own, so that a program with an old password does not lock its owner out of the web.
    /// An application binds for all its people from one address, so that counts only if no client has `vouched` for it.
    pub fn for_ldap(self, vouched: bool) -> Self {
        let names = self.names.iter().map(|name| ldap_counter(name)).collect();
        let address = self.address.as_deref().filter(|_| !vouched).map(ldap_counter);
        Self { names, account: ldap_counter(&self.account), address, ..self }
    }

    /// Refuses the attempt if the name or address has reached its limit.
    /// `on_first_refusal` runs only once per window, so that an attack is recorded without flooding the history.
    pub async fn admit(&self, on_first_refusal: impl Future<Output = Result>) -> Result {
        let (now, limits) = (self.node.now(), &self.node.options.limits);
        let of_address = self.address.as_ref().map(|address| (address, limits.failures_per_address));
        for (key, limit) in self.names.iter().map(|name| (name, limits.failures_per_account)).chain(of_address) {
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
        Ok(self.excess(&self.account, self.node.options.limits.failures_per_account).await?.is_some())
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
        for key in self.names.iter().chain([&self.account]).chain(&self.address) {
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
