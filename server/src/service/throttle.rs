//! Limits on failed sign-ins, and on whatever sends mail.

use std::net::{IpAddr, Ipv6Addr};

use chrono::TimeDelta;
use domain::model::Lmid;
use domain::model::contact::name_key;
use domain::{Decision, Problem};

use super::Node;
use super::secrets::digest;

const WINDOW: TimeDelta = TimeDelta::minutes(15);
const ACCOUNT_LIMIT: u32 = 10;
const ADDRESS_LIMIT: u32 = 50;

/// Each is counted by the hour.
#[derive(Clone, Copy, Debug)]
pub enum Rate {
    MailsFromNetwork,
    MailsToOne,
    MailsByPerson,
    LinksFromNetwork,
}

impl Node {
    /// Counts an event, and refuses it if it is one too many. The subject is stored only as a hash.
    pub(super) async fn within_rate(&self, rate: Rate, subject: &str) -> Decision {
        let limit = match rate {
            Rate::MailsToOne => 3,
            Rate::MailsFromNetwork | Rate::MailsByPerson => 30,
            Rate::LinksFromNetwork => 200,
        };
        let (key, now) = (format!("{rate:?} {}", digest(&name_key(subject)).expose()), self.now());
        self.store.count_failure(&key, now, now + TimeDelta::hours(1)).await?;
        let excess = self.store.failures(&key).await?.filter(|count| count.failures > limit);
        excess.map_or(Ok(()), |count| Err(Problem::TooOften { minutes: minutes_of(count.until - now) }.into()))
    }
}

/// One subscriber commonly has a whole /64.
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
    account: String,
    address: String,
}

impl<'a> Throttle<'a> {
    /// An unknown name is counted like an account, so that the limit tells no names either.
    pub fn new(node: &'a Node, name: &str, account: Option<Lmid>, address: IpAddr) -> Self {
        let account = account
            .map_or_else(|| format!("name {}", digest(&name_key(name)).expose()), |lmid| format!("account {lmid}"));
        Self { node, account, address: format!("address {}", digest(&network(address)).expose()) }
    }

    /// `on_first_refusal` runs once in each window, so that a flood is recorded without flooding the history.
    pub async fn admit(&self, on_first_refusal: impl Future<Output = Decision>) -> Decision {
        let (now, store) = (self.node.now(), &self.node.store);
        for (key, limit) in [(&self.account, ACCOUNT_LIMIT), (&self.address, ADDRESS_LIMIT)] {
            if let Some(count) = store.failures(key).await?.filter(|count| count.until > now && count.failures >= limit)
            {
                if count.failures == limit {
                    store.count_failure(key, now, count.until).await?;
                    on_first_refusal.await?;
                }
                return Err(Problem::TooManyAttempts { minutes: minutes_of(count.until - now) }.into());
            }
        }
        Ok(())
    }

    pub async fn count_failure(&self) -> Decision {
        let now = self.node.now();
        for key in [&self.account, &self.address] {
            self.node.store.count_failure(key, now, now + WINDOW).await?;
        }
        Ok(())
    }

    /// The address keeps its count, or one valid account would buy endless guesses at others.
    pub async fn count_success(&self) -> Decision {
        Ok(self.node.store.forget_failures(&self.account).await?)
    }
}
