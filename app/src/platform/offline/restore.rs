//! Loading a window's tabs, drafts and queue at start. The tabs of a closed window join the next window that opens.

use std::collections::{BTreeMap, BTreeSet};

use super::entry::Entry;
use super::outbox::Outbox;
use crate::platform::browser;
use crate::platform::locks::{self, Lock, Patience};
use crate::platform::session::Session;
use crate::platform::storage::keys::{DESKS, DRAFTS, QUEUE};
use crate::platform::storage::{Desk, Shelf, TabDraft, response_cache};

/// After a reload, the page before may not quite have let go yet.
const RELOAD_PATIENCE: Patience = Patience::Milliseconds(700);

/// All that a workspace starts with.
pub struct Restored {
    pub shelf: Shelf,
    pub key: String,
    pub desk: Desk,
    pub drafts: BTreeMap<u32, TabDraft>,
    pub outbox: Outbox,
    pub lock: Option<Lock>,
}

pub async fn restore(session: Session) -> Restored {
    let shelf = session.shelf();
    let (key, lock) = claim(shelf).await;
    let mut desk: Desk = shelf.get(&key).await.unwrap_or_default();
    for name in
        shelf.all::<Desk>(DESKS).await.into_keys().map(|name| format!("{DESKS}{name}")).filter(|name| *name != key)
    {
        let Some(_lock) = locks::acquire(&shelf.name(&name), Patience::None).await else { continue };
        let mut orphan: Desk = shelf.get(&name).await.unwrap_or_default();
        orphan.tabs.retain(|tab| !desk.used.contains(&tab.id));
        orphan.used.retain(|id| !desk.used.contains(id));
        desk.used.splice(..0, orphan.used);
        desk.tabs.extend(orphan.tabs);
        shelf.put(&key, &desk).await;
        shelf.remove(&name).await;
    }

    let mut drafts = shelf.all::<TabDraft>(DRAFTS).await;
    let drafts: BTreeMap<u32, TabDraft> =
        desk.tabs.iter().filter_map(|tab| Some((tab.id, drafts.remove(&tab.id.to_string())?))).collect();
    for tab in &mut desk.tabs {
        tab.dirty = drafts.get(&tab.id).is_some_and(|draft| draft.place == tab.route.place);
    }
    leptos::task::spawn_local(prune_answers(shelf));
    Restored { shelf, key, desk, drafts, outbox: Outbox::load(session, shelf).await, lock }
}

/// This window's desk from before a reload, or else a new one. A duplicated window remembers its original's.
async fn claim(shelf: Shelf) -> (String, Option<Lock>) {
    let storage = browser::window_storage();
    if let Some(key) = storage.as_ref().and_then(|storage| storage.get_item(DESKS).ok()?)
        && let Some(lock) = locks::acquire(&shelf.name(&key), RELOAD_PATIENCE).await
    {
        return (key, Some(lock));
    }
    let key = format!("{DESKS}{}", browser::random_key());
    storage.map(|storage| storage.set_item(DESKS, &key));
    let lock = locks::acquire(&shelf.name(&key), Patience::Endless).await;
    (key, lock)
}

/// The titles of what has not reached the server, from any window of this person.
pub async fn unsaved_work(shelf: Shelf) -> BTreeSet<String> {
    let drafts = shelf.all::<TabDraft>(DRAFTS).await.into_values().map(|draft| draft.title);
    drafts
        .chain(shelf.all::<Entry>(QUEUE).await.into_values().filter(Entry::is_open).map(|entry| entry.title))
        .collect()
}

/// The tabs of every window of this person.
pub async fn all_tabs(shelf: Shelf) -> Vec<u32> {
    shelf.all::<Desk>(DESKS).await.into_values().flat_map(|desk| desk.used).collect()
}

pub async fn prune_answers(shelf: Shelf) {
    response_cache::prune(shelf, &all_tabs(shelf).await).await;
}
