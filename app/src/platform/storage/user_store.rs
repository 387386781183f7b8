//! One user's part of the local database: the keys that start with their UUID.

use std::collections::BTreeMap;

use leptos::task::spawn_local;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::local_db::LocalDb;

/// One person's part of the vault.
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

    /// A name that is this person's alone.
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

    /// Stores or removes without waiting. Such writes land in the order in which they were asked for.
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

    /// A record that this release cannot read is passed over, and left for the one that wrote it.
    pub async fn all<T: DeserializeOwned>(self, prefix: &str) -> BTreeMap<String, T> {
        let stored = self.local_db.all(&self.scoped_key(prefix)).await;
        stored.into_iter().filter_map(|(key, json)| Some((key, domain::json::parse(&json)?))).collect()
    }
}
