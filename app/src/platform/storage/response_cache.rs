//! The latest response to each read, to be shown while there is no connection.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::collections::HashMap;

use api::Message;
use model::mentions::people_in;
use model::records::Instant;
use model::records::Lmid;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::keys::QUEUE;
use super::keys::{CHOICES, DRAFTS, RESPONSES};
use super::user_store::UserStore;
use crate::platform::time;

const PER_OPEN_TAB: usize = 30;
const WITHOUT_OPEN_TAB: usize = 200;

#[derive(Serialize, Deserialize)]
struct CachedResponse {
    at: Instant,
    tab: Option<u32>,
    answer: Value,
}

fn key(message: &Message) -> String {
    format!("{RESPONSES}{} {}", message.path, message.body)
}

pub fn save(user_store: UserStore, message: &Message, tab: Option<u32>, answer: &impl Serialize) {
    let answer = serde_json::to_value(answer).unwrap_or_default();
    user_store.put_in_background(key(message), Some(&CachedResponse { at: time::now(), tab, answer }));
}

pub async fn load(user_store: UserStore, message: &Message) -> Option<Value> {
    Some(user_store.get::<CachedResponse>(&key(message)).await?.answer)
}

pub fn remove(user_store: UserStore, message: &Message) {
    user_store.put_in_background(key(message), None::<&()>);
}

/// Limits the cache to the newest responses of each open tab, and the newest of those that belong to no open tab.
pub async fn prune(user_store: UserStore, open_tabs: &[u32]) {
    let mut cached: Vec<(String, CachedResponse)> = user_store.all(RESPONSES).await.into_iter().collect();
    // Responses that load an object are kept first, because a draft cannot be shown without its object.
    cached.sort_by_key(|(key, cached)| (!is_of_object(key), Reverse(cached.at)));
    let mut counts: HashMap<Option<u32>, usize> = HashMap::new();
    for (key, cached) in cached {
        let tab = cached.tab.filter(|tab| open_tabs.contains(tab));
        let count = counts.entry(tab).or_default();
        *count += 1;
        if *count > if tab.is_some() { PER_OPEN_TAB } else { WITHOUT_OPEN_TAB } {
            user_store.remove(&format!("{RESPONSES}{key}")).await;
        }
    }
}

/// Removes the unwanted responses, except the objects of drafts and queued edits, which cannot be shown without them.
pub async fn remove_except_unsaved(user_store: UserStore, is_unwanted: impl Fn(&Value) -> bool) {
    let drafts = user_store.all::<serde::de::IgnoredAny>(DRAFTS).await;
    let queue = user_store.all::<Value>(QUEUE).await;
    let reload_of = |entry: &Value| model::json::read::<Message>(entry.pointer("/purpose/edit/reload")?);
    let queued: Vec<String> = queue
        .values()
        .filter(|entry| entry.pointer("/state/delivered").is_none())
        .filter_map(reload_of)
        .map(|reload| key(&reload))
        .collect();
    for (name, choices) in user_store.all::<Value>(CHOICES).await {
        if is_unwanted(&choices) {
            user_store.remove(&format!("{CHOICES}{name}")).await;
        }
    }
    for (name, cached) in user_store.all::<CachedResponse>(RESPONSES).await {
        let (is_drafted, key) =
            (cached.tab.is_some_and(|tab| drafts.contains_key(&tab.to_string())), format!("{RESPONSES}{name}"));
        if is_unwanted(&cached.answer) && !(is_of_object(&key) && is_drafted) && !queued.contains(&key) {
            user_store.remove(&key).await;
        }
    }
}

/// Everyone whom a cached response names.
pub async fn people(user_store: UserStore) -> BTreeSet<Lmid> {
    let responses = user_store.all::<CachedResponse>(RESPONSES).await.into_values().map(|cached| cached.answer);
    responses
        .chain(user_store.all::<Value>(CHOICES).await.into_values())
        .flat_map(|answer| people_in(&answer))
        .collect()
}

fn is_of_object(key: &str) -> bool {
    key.contains("/get ")
}
