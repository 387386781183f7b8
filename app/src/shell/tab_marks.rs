//! The marks beside a tab's title.

use crate::platform::offline::QueueEntry;
use crate::ui::prelude::*;

/// A dot for unsaved work, and a clock for a save that waits.
pub fn marks(tab: Tab) -> AnyView {
    let (dirty, waiting) =
        (Memo::new(move |_| tab.is_dirty()), Memo::new(move |_| !tab.entries(QueueEntry::is_waiting).is_empty()));
    view! {
        {live(move || dirty.get().then(|| view! { <span class="dot" role="img" aria-label=text::unsaved()></span> }))}
        {live(move || waiting.get().then(|| view! { <span class="waits" role="img" aria-label=text::waiting()>{icon(icons::LuClock)}</span> }))}
    }
    .into_any()
}
