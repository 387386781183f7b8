//! A key-value store for JSON in IndexedDB. What the browser refuses to store is kept in memory instead, and
//! `is_persistent` turns false so that the page can warn the user.

use std::collections::BTreeMap;
use std::rc::Rc;

use idb::{Database, DatabaseEvent, Factory, KeyRange, ObjectStore, ObjectStoreParams, Query, TransactionMode};
use leptos::prelude::*;
use serde::de::DeserializeOwned;

const STORE: &str = "records";

#[derive(Clone, Copy)]
pub struct LocalDb {
    database: StoredValue<Option<Rc<Database>>, LocalStorage>,
    in_memory: StoredValue<BTreeMap<String, String>>,
    /// The only user whose store accepts writes. Otherwise a late response could refill a store that a log-out has just
    /// cleared.
    owner: StoredValue<Option<u128>>,
    pub is_persistent: RwSignal<bool>,
}

fn starting_with(prefix: &str) -> Result<Query, idb::Error> {
    Ok(KeyRange::bound(&prefix.into(), &format!("{prefix}\u{FFFF}").into(), None, None)?.into())
}

impl LocalDb {
    pub fn new() -> Self {
        Self {
            database: StoredValue::new_local(None),
            in_memory: StoredValue::default(),
            owner: StoredValue::new(None),
            is_persistent: RwSignal::new(true),
        }
    }

    pub async fn open(self) {
        let opening = async {
            let mut request = Factory::new()?.open("rolebook", Some(1))?;
            request.on_upgrade_needed(|event| {
                drop(
                    event.database().and_then(|database| database.create_object_store(STORE, ObjectStoreParams::new())),
                )
            });
            request.await
        };
        let database = opening.await.ok().map(Rc::new);
        self.is_persistent.set(database.is_some());
        self.database.set_value(database);
    }

    fn object_store(self, mode: TransactionMode) -> Option<ObjectStore> {
        self.database.get_value()?.transaction(&[STORE], mode).ok()?.object_store(STORE).ok()
    }

    /// Returns whether the change was committed.
    async fn change<T>(self, change: impl FnOnce(&ObjectStore) -> Result<T, idb::Error>) -> bool {
        let Some(store) = self.object_store(TransactionMode::ReadWrite) else { return false };
        change(&store).is_ok() && store.transaction().await.is_ok_and(|result| result.is_committed())
    }

    pub async fn put(self, key: String, json: String) {
        let stored = self.change(|store| store.put(&json.as_str().into(), Some(&key.as_str().into()))).await;
        self.in_memory
            .update_value(|in_memory| drop(if stored { in_memory.remove(&key) } else { in_memory.insert(key, json) }));
        let is_persistent = self.in_memory.with_value(BTreeMap::is_empty);
        if self.is_persistent.get_untracked() != is_persistent {
            self.is_persistent.set(is_persistent);
        }
    }

    pub async fn remove(self, key: &str) {
        self.in_memory.update_value(|in_memory| drop(in_memory.remove(key)));
        self.change(|store| store.delete(wasm_bindgen::JsValue::from(key))).await;
    }

    pub async fn clear(self, prefix: &str) {
        self.in_memory.update_value(|in_memory| in_memory.retain(|key, _| !key.starts_with(prefix)));
        self.change(|store| store.delete(starting_with(prefix)?)).await;
    }

    pub async fn get<T: DeserializeOwned>(self, key: &str) -> Option<T> {
        let json = match self.in_memory.with_value(|in_memory| in_memory.get(key).cloned()) {
            Some(json) => json,
            None => self
                .object_store(TransactionMode::ReadOnly)?
                .get(wasm_bindgen::JsValue::from(key))
                .ok()?
                .await
                .ok()??
                .as_string()?,
        };
        model::json::parse(&json)
    }

    /// The records whose keys start with `prefix`, by the rest of their keys.
    pub(super) async fn all(self, prefix: &str) -> BTreeMap<String, String> {
        let stored = async {
            let store = self.object_store(TransactionMode::ReadOnly)?;
            let (keys, values) = (
                store.get_all_keys(starting_with(prefix).ok(), None).ok()?,
                store.get_all(starting_with(prefix).ok(), None).ok()?,
            );
            let (keys, values) = futures::join!(keys.into_future(), values.into_future());
            let pairs = keys.ok()?.into_iter().zip(values.ok()?);
            pairs.map(|(key, value)| key.as_string().zip(value.as_string())).collect::<Option<Vec<_>>>()
        };
        let pairs = stored.await.into_iter().flatten().chain(self.in_memory.get_value());
        model::gathered(pairs.filter_map(|(key, json)| Some((key.strip_prefix(prefix)?.to_owned(), json))))
    }

    pub(super) fn owner(self) -> Option<u128> {
        self.owner.get_value()
    }

    /// Sets the user, by UUID, whose store accepts writes. With `None`, nobody's does.
    pub fn set_owner(self, uuid: Option<&str>) {
        self.owner.set_value(uuid.and_then(|uuid| u128::from_str_radix(&uuid.replace('-', ""), 16).ok()));
    }
}
