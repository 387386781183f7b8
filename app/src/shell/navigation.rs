//! Keeping the tabs in step with the browser's URL and history, and opening links in tabs.

use leptos::ev;
use wasm_bindgen::{JsCast, JsValue};

use crate::platform::offline::QueueEntry;
use crate::ui::prelude::*;

pub fn connect(workspace: Workspace, person: Lmid) {
    follow_url(workspace, person);

    // True when the URL changed before the tab did, as with the Back button. The history entry is then replaced, and
    // none is added.
    let arrived = StoredValue::new(true);
    let shown = Memo::new(move |_| workspace.active().map(|tab| (tab.id, tab.route.url())));
    effect(move || {
        let (id, url) = shown.get().map_or((None, "/".to_owned()), |(id, url)| (Some(id), url));
        // Wait for the paint: on each new URL, the browser goes through every link and input of the page, which is
        // slow.
        if workspace.painted.get() != id {
            return;
        }
        let state = id.map_or(JsValue::NULL, |id| format!("{person} {id}").into());
        window()
            .history()
            .map(|history| match arrived.get_value() || id == tab_in_history().map(|(_, id)| id) {
                true => history.replace_state_with_url(&state, "", Some(&url)),
                false => history.push_state_with_url(&state, "", Some(&url)),
            })
            .ok();
        arrived.set_value(false);
    });
    effect(move || {
        let title = workspace.active().map_or_else(String::new, |tab| format!("{} · ", tab.title));
        document().set_title(&format!("{title}Rolebook"));
    });

    let listeners = [
        window_event_listener(ev::popstate, move |_| {
            let before = shown.get_untracked();
            follow_url(workspace, person);
            arrived.set_value(before != shown.get_untracked());
        }),
        window_event_listener(ev::click, move |event| follow_link(workspace, &event).unwrap_or(())),
        window_event_listener(ev::beforeunload, move |event| {
            let has_unsaved_work = workspace.tabs.get().iter().any(|tab| tab.dirty)
                || !workspace.outbox().entries(QueueEntry::is_undelivered).is_empty();
            if has_unsaved_work && !workspace.session.local_db.is_persistent.get() {
                event.prevent_default();
            }
        }),
    ];
    on_cleanup(move || {
        listeners.into_iter().for_each(WindowListenerHandle::remove);
        document().set_title("Rolebook");
    });
}

/// The user and the tab of the current history entry. The URL is not enough, since two tabs can have the same one.
fn tab_in_history() -> Option<(Lmid, u32)> {
    let state = window().history().ok()?.state().ok()?.as_string()?;
    let (person, id) = state.split_once(' ')?;
    person.parse().ok().zip(id.parse().ok())
}

fn follow_url(workspace: Workspace, person: Lmid) {
    // This history entry is from another user, whose screens this one must not see.
    if tab_in_history().is_some_and(|(earlier, _)| earlier != person) {
        return browser::reset_url();
    }
    let url = browser::url();
    match (Route::parse(&url), tab_in_history().and_then(|(_, id)| untrack(|| workspace.find(id)))) {
        (Some(route), Some(tab)) if tab.route.area == route.area => workspace.activate(tab.id),
        (Some(route), _) if route.place == Place::New => workspace.open_exactly(route),
        (Some(route), _) => workspace.open(route),
        (None, _) if ["/", "/setup"].contains(&url.as_str()) => {}
        (None, _) => workspace.show_error(text::no_such_page()),
    }
}

/// A click on a link to a screen opens a tab of the workspace. With a modifier key, the browser handles the click.
fn follow_link(workspace: Workspace, event: &web_sys::MouseEvent) -> Option<()> {
    let modified = event.ctrl_key() || event.meta_key() || event.shift_key() || event.alt_key();
    let link = event.target()?.dyn_into::<web_sys::Element>().ok()?.closest("a[href^='/']").ok()??;
    let route = Route::parse(&link.get_attribute("href")?).filter(|_| !modified && event.button() == 0)?;
    event.prevent_default();
    workspace.close_dialog();
    // A number promises a list of that many, so it must not lead to a tab with other filters.
    if link.has_attribute("data-exact") {
        workspace.open_exactly(route)
    } else {
        workspace.open(route)
    }
    Some(())
}
