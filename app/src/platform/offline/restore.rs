//! Loading a window's tabs, drafts and queue at start. The tabs of a closed window join the next window that opens.

use std::collections::{BTreeMap, BTreeSet};

use model::gathered;

use super::entry::QueueEntry;
use super::outbox::Outbox;
use crate::platform::browser;
use crate::platform::locks::{self, LockGuard, Wait};
use crate::platform::session::Session;
use crate::platform::storage::keys::{DRAFTS, QUEUE, SAVED_TABS};
use crate::platform::storage::{SavedTabs, TabDraft, UserStore, response_cache};

/// After a reload, the previous page may still hold its lock for a moment.
const WAIT_AFTER_RELOAD: Wait = Wait::Milliseconds(700);

/// Everything that a workspace needs at its start.
pub struct RestoredWorkspace {
    pub user_store: UserStore,
    pub key: String,
    pub saved: SavedTabs,
    pub drafts: BTreeMap<u32, TabDraft>,
    pub outbox: Outbox,
    pub lock: Option<LockGuard>,
}

pub async fn restore(session: Session) -> RestoredWorkspace {
    let user_store = session.user_store();
    let (key, lock) = claim_window_key(user_store).await;
    let mut saved: SavedTabs = user_store.get(&key).await.unwrap_or_default();
    let windows = user_store.all::<SavedTabs>(SAVED_TABS).await;
    for name in windows.into_keys().map(|name| format!("{SAVED_TABS}{name}")).filter(|name| *name != key) {
        let Some(_lock) = locks::acquire(&user_store.scoped_key(&name), Wait::Never).await else { continue };
        saved.adopt(user_store.get(&name).await.unwrap_or_default());
        user_store.put(&key, &saved).await;
        user_store.remove(&name).await;
    }

    let mut drafts = user_store.all::<TabDraft>(DRAFTS).await;
    let drafts: BTreeMap<u32, TabDraft> =
        gathered(saved.tabs.iter().filter_map(|tab| Some((tab.id, drafts.remove(&tab.id.to_string())?))));
    for tab in &mut saved.tabs {
        tab.dirty = drafts.get(&tab.id).is_some_and(|draft| draft.place == tab.route.place);
    }
    leptos::task::spawn_local(prune_response_cache(user_store));
    RestoredWorkspace { user_store, key, saved, drafts, outbox: Outbox::open(session, user_store).await, lock }
}

/// Locks the key under which this window saves its tabs: the one from before a reload, or else a new one. A duplicated
/// window inherits the original's key, fails to lock it, and so gets a new one.
async fn claim_window_key(user_store: UserStore) -> (String, Option<LockGuard>) {
    let storage = browser::session_storage();
    if let Some(key) = storage.as_ref().and_then(|storage| storage.get_item(SAVED_TABS).ok()?)
        && let Some(lock) = locks::acquire(&user_store.scoped_key(&key), WAIT_AFTER_RELOAD).await
    {
        return (key, Some(lock));
    }
    let key = format!("{SAVED_TABS}{}", browser::random_key());
    storage.map(|storage| storage.set_item(SAVED_TABS, &key));
    let lock = locks::acquire(&user_store.scoped_key(&key), Wait::Forever).await;
    (key, lock)
}

/// The titles of the user's drafts and undelivered writes, in all windows.
pub async fn unsaved_work(user_store: UserStore) -> BTreeSet<String> {
    let drafts = user_store.all::<TabDraft>(DRAFTS).await.into_values().map(|draft| draft.title);
    let entries = user_store.all::<QueueEntry>(QUEUE).await.into_values().filter(QueueEntry::is_undelivered);
    gathered(drafts.chain(entries.map(|entry| entry.title)))
}

/// The ids of the user's tabs, in all windows.
pub async fn all_tab_ids(user_store: UserStore) -> Vec<u32> {
    user_store.all::<SavedTabs>(SAVED_TABS).await.into_values().flat_map(|saved| saved.used).collect()
}

pub async fn prune_response_cache(user_store: UserStore) {
    response_cache::prune(user_store, &all_tab_ids(user_store).await).await;
}
