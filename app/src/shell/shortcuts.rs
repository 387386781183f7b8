//! The keyboard shortcuts of the workspace.

use leptos::ev;

use super::command_palette;
use crate::ui::prelude::*;

pub fn listen(workspace: Workspace) {
    let shortcut = move |event: web_sys::KeyboardEvent| {
        let (control, is_free) = (event.ctrl_key() || event.meta_key(), browser::open_dialog().is_none());
        // On a Mac, Alt turns a letter into another character, so with Alt we match the physical key.
        let key = if event.alt_key() { event.code() } else { event.key().to_lowercase() };
        match (key.as_str(), control, event.alt_key() && is_free, event.shift_key()) {
            ("s", true, _, false) => browser::find_in_active_view("[aria-keyshortcuts='Control+S']")
                .iter()
                .for_each(web_sys::HtmlElement::click),
            ("k", true, _, false) if is_free => command_palette::open(workspace),
            (key @ ("PageUp" | "PageDown"), false, true, moves) => {
                let places = if key == "PageUp" { -1 } else { 1 };
                workspace.active_id().into_iter().for_each(|id| {
                    if moves { workspace.move_tab(id, places) } else { workspace.activate_relative(places) }
                });
            }
            ("KeyW", false, true, false) => workspace.active_id().into_iter().for_each(|id| workspace.close(id)),
            ("KeyT", false, true, false) => workspace.reopen_last(),
            _ => return,
        }
        event.prevent_default();
    };
    let listener = window_event_listener(ev::keydown, shortcut);
    on_cleanup(move || listener.remove());
}
