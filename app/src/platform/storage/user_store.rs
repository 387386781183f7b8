//! One user's part of the local database: the keys that start with their UUID.

use std::collections::BTreeMap;

use leptos::task::spawn_local;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::local_db::LocalDb;

/// Reads and writes the records of one user.
#[derive(Clone, Copy)]
pub struct UserStore {
    local_db: LocalDb,
    owner: Option<u128>,
}

impl UserStore {
    /// The store of whoever owns the database now.
    pub fn of_owner(local_db: LocalDb) -> Self {
        Self { local_db, owner: local_db.owner() }
    }

    /// Prefixes a key, or the name of a lock or channel, with the user's UUID.
    pub fn scoped_key(self, own: &str) -> String {
        format!("{:032x}/{own}", self.owner.unwrap_or_default())
    }

    pub fn is_current_user(self) -> bool {
        self.owner.is_some() && self.local_db.owner() == self.owner
    }

    pub fn put<T: Serialize>(self, key: &str, value: &T) -> impl Future<Output = ()> + use<T> {
        let (key, json) = (self.scoped_key(key), serde_json::to_string(value));
        async move {
            if let Some(json) = json.ok().filter(|_| self.is_current_user()) {
                self.local_db.put(key, json).await;
            }
        }
    }

    /// Stores the value, or with `None` removes it, without waiting. Such writes are applied in the order of the calls.
    pub fn put_in_background(self, key: String, value: Option<&impl Serialize>) {
        let json = value.and_then(|value| serde_json::to_value(value).ok());
        spawn_local(async move {
            match json {
                Some(json) => self.put(&key, &json).await,
                None => self.remove(&key).await,
            }
        });
    }

    pub async fn remove(self, key: &str) {
        self.local_db.remove(&self.scoped_key(key)).await;
    }

    pub async fn clear(self, prefix: &str) {
        self.local_db.clear(&self.scoped_key(prefix)).await;
    }

    pub async fn get<T: DeserializeOwned>(self, key: &str) -> Option<T> {
        self.local_db.get(&self.scoped_key(key)).await
    }

    /// The records whose keys start with `prefix`. One that this release cannot read is skipped, and stays stored for
    /// the release that wrote it.
    pub async fn all<T: DeserializeOwned>(self, prefix: &str) -> BTreeMap<String, T> {
        let stored = self.local_db.all(&self.scoped_key(prefix)).await;
        model::gathered(stored.into_iter().filter_map(|(key, json)| Some((key, model::json::parse(&json)?))))
    }
}
