//! The latest response to each read, to be shown while there is no connection.

use std::cmp::Reverse;
use std::collections::HashMap;

use api::Message;
use model::records::Instant;
use serde::{Deserialize, Serialize};
use serde_json::Value;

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

/// Clears the cache, except for the objects of tabs that have a draft: a draft cannot be shown without its object.
pub async fn clear_except_drafted(user_store: UserStore) {
    let drafts = user_store.all::<serde::de::IgnoredAny>(DRAFTS).await;
    user_store.clear(CHOICES).await;
    for (key, cached) in user_store.all::<CachedResponse>(RESPONSES).await {
        if !(is_of_object(&key) && cached.tab.is_some_and(|tab| drafts.contains_key(&tab.to_string()))) {
            user_store.remove(&format!("{RESPONSES}{key}")).await;
        }
    }
}

fn is_of_object(key: &str) -> bool {
    key.contains("/get ")
}
