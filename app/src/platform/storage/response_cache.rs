//! The latest response to each read, to be shown while there is no connection.

use std::cmp::Reverse;
use std::collections::HashMap;

use api::Message;
use domain::model::Instant;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::keys::{ANSWERS, CHOICES, DRAFTS};
use super::user_store::Shelf;
use crate::platform::time;

const PER_OPEN_TAB: usize = 30;
const FOR_THE_REST: usize = 200;

#[derive(Serialize, Deserialize)]
struct Kept {
    at: Instant,
    tab: Option<u32>,
    answer: Value,
}

fn key(message: &Message) -> String {
    format!("{ANSWERS}{} {}", message.path, message.body)
}

pub fn remember(shelf: Shelf, message: &Message, tab: Option<u32>, answer: &impl Serialize) {
    let answer = serde_json::to_value(answer).unwrap_or_default();
    shelf.keep(key(message), Some(&Kept { at: time::now(), tab, answer }));
}

pub async fn load(shelf: Shelf, message: &Message) -> Option<Value> {
    Some(shelf.get::<Kept>(&key(message)).await?.answer)
}

pub fn remove(shelf: Shelf, message: &Message) {
    shelf.keep(key(message), None::<&()>);
}

/// Keeps the newest answers of each open tab, and of the rest.
pub async fn prune(shelf: Shelf, open_tabs: &[u32]) {
    let mut kept: Vec<(String, Kept)> = shelf.all(ANSWERS).await.into_iter().collect();
    // An object's own answer first: a draft cannot be shown without it.
    kept.sort_by_key(|(key, kept)| (!is_of_object(key), Reverse(kept.at)));
    let mut counts: HashMap<Option<u32>, usize> = HashMap::new();
    for (key, kept) in kept {
        let tab = kept.tab.filter(|tab| open_tabs.contains(tab));
        let count = counts.entry(tab).or_default();
        *count += 1;
        if *count > if tab.is_some() { PER_OPEN_TAB } else { FOR_THE_REST } {
            shelf.remove(&format!("{ANSWERS}{key}")).await;
        }
    }
}

/// Keeps only the objects of tabs with a draft, which could not be shown without them.
pub async fn forget_all_but_drafted(shelf: Shelf) {
    let drafts = shelf.all::<serde::de::IgnoredAny>(DRAFTS).await;
    shelf.clear(CHOICES).await;
    for (key, kept) in shelf.all::<Kept>(ANSWERS).await {
        if !(is_of_object(&key) && kept.tab.is_some_and(|tab| drafts.contains_key(&tab.to_string()))) {
            shelf.remove(&format!("{ANSWERS}{key}")).await;
        }
    }
}

fn is_of_object(key: &str) -> bool {
    key.contains("/get ")
}
