//! Keeping the tabs in step with the browser: its address, its history, links and reloads.

use leptos::ev;
use wasm_bindgen::{JsCast, JsValue};

use super::workspace::{OpenTab, Workspace};
use crate::browser;
use crate::prelude::*;

fn storage_key(person: Lmid) -> String {
    format!("tabs of {person}")
}

pub fn stored_tabs(person: Lmid) -> Vec<OpenTab> {
    let stored = browser::storage().and_then(|storage| storage.get_item(&storage_key(person)).ok()?);
    stored.and_then(|json| serde_json::from_str(&json).ok()).unwrap_or_default()
}

pub fn forget_tabs() {
    browser::storage().map(|storage| storage.clear());
    window().history().and_then(|history| history.replace_state_with_url(&JsValue::NULL, "", Some("/"))).ok();
}

pub fn connect(workspace: Workspace, person: Lmid) {
    follow_address(workspace);
    Effect::new(move || {
        let json = workspace.tabs.with(serde_json::to_string).unwrap_or_default();
        browser::storage().map(|storage| storage.set_item(&storage_key(person), &json));
    });

    // Set when the browser moved first, so that following it adds nothing to its history.
    let arrived = StoredValue::new(true);
    let shown = Memo::new(move |_| workspace.active().map(|tab| (tab.id, tab.route.address())));
    Effect::new(move || {
        let (id, address) = shown.get().map_or((None, "/".to_owned()), |(id, address)| (Some(id), address));
        let state = id.map_or(JsValue::NULL, JsValue::from);
        window()
            .history()
            .map(|history| match arrived.get_value() || id == tab_in_history() {
                true => history.replace_state_with_url(&state, "", Some(&address)),
                false => history.push_state_with_url(&state, "", Some(&address)),
            })
            .ok();
        arrived.set_value(false);
    });
    Effect::new(move || {
        let title = workspace.active().map_or_else(String::new, |tab| format!("{} · ", tab.title));
        document().set_title(&format!("{title}Rolebook"));
    });

    let listeners = [
        window_event_listener(ev::popstate, move |_| {
            let before = shown.get_untracked();
            follow_address(workspace);
            arrived.set_value(before != shown.get_untracked());
        }),
        window_event_listener(ev::click, move |event| follow_link(workspace, &event).unwrap_or(())),
        window_event_listener(ev::beforeunload, move |event| {
            if !workspace.unsaved_titles().is_empty() {
                event.prevent_default();
            }
        }),
    ];
    on_cleanup(move || {
        listeners.into_iter().for_each(WindowListenerHandle::remove);
        document().set_title("Rolebook");
    });
}

/// Each entry of the browser's history remembers its tab, since two tabs can have one address.
fn tab_in_history() -> Option<u32> {
    Some(window().history().ok()?.state().ok()?.as_f64()? as u32)
}

fn follow_address(workspace: Workspace) {
    let address = browser::address();
    match (Route::parse(&address), tab_in_history().and_then(|id| untrack(|| workspace.find(id)))) {
        (Some(route), Some(tab)) if tab.route.area == route.area => workspace.activate(tab.id),
        (Some(route), _) => workspace.open(route),
        (None, _) if ["/", "/setup"].contains(&address.as_str()) => {}
        (None, _) => workspace.warn(text::no_such_page()),
    }
}

/// Every plain link to a screen opens a tab. With a modifier key, the browser does as it always does.
fn follow_link(workspace: Workspace, event: &web_sys::MouseEvent) -> Option<()> {
    let modified = event.ctrl_key() || event.meta_key() || event.shift_key() || event.alt_key();
    let link = event.target()?.dyn_into::<web_sys::Element>().ok()?.closest("a[href^='/']").ok()??;
    let route = Route::parse(&link.get_attribute("href")?).filter(|_| !modified && event.button() == 0)?;
    event.prevent_default();
    workspace.close_dialog();
    workspace.open(route);
    Some(())
}
