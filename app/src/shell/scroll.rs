//! Keeping each tab's scroll position across a reload of the page.

use gloo_timers::future::TimeoutFuture;
use leptos::html::Div;

use crate::platform::prelude::*;
use web_sys::Element;

/// The content arrives bit by bit, so the position is tried until the panel is long enough.
const TRIES: usize = 100;
const PAUSE_MILLISECONDS: u32 = 50;

fn key(tab: u32) -> String {
    format!("scroll/{tab}")
}

pub fn note_position(tab: u32, panel: &Element) {
    browser::session_storage().map(|storage| storage.set_item(&key(tab), &panel.scroll_top().to_string()));
}

/// Restores the position when the tab is first shown, and forgets it when the tab is closed.
pub fn keep_position(tab: u32, panel: NodeRef<Div>, active: Memo<bool>) {
    let stored = browser::session_storage().and_then(|storage| storage.get_item(&key(tab)).ok()??.parse::<i32>().ok());
    let pending = StoredValue::new(stored);
    effect(move || {
        if let (true, Some(panel)) = (active.get(), panel.get())
            && let Some(wanted) = pending.try_update_value(Option::take).flatten()
        {
            leptos::task::spawn_local(async move { scroll_when_possible(&panel, wanted).await });
        }
    });
    on_cleanup(move || drop(browser::session_storage().map(|storage| storage.remove_item(&key(tab)))));
}

async fn scroll_when_possible(panel: &Element, wanted: i32) {
    for _ in 0..TRIES {
        panel.set_scroll_top(wanted);
        let reached = panel.scroll_top();
        TimeoutFuture::new(PAUSE_MILLISECONDS).await;
        // Stop too if the user has scrolled meanwhile.
        if reached == wanted || panel.scroll_top() != reached {
            return;
        }
    }
}
