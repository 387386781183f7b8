//! Everything around the screens: signing in, the menu, the tabs and their addresses.

mod desk;
mod entrance;
mod frame;
mod jump;
mod menu;
mod navigation;
mod queue;
mod route;
mod tab;
mod tab_bar;
mod tab_list;
mod theme;
mod workspace;

pub use desk::DRAFTS;
use domain::Language;
use gloo_timers::callback::Interval;
use leptos::ev;
use leptos::task::spawn_local;
pub use queue::entry_state;
pub use route::{Area, Place, Route};
pub use tab::{Tab, use_tab};
pub use workspace::{Workspace, use_workspace};

use crate::browser;
use crate::prelude::*;

const RECONNECT_MILLISECONDS: u32 = 2_000;

#[component]
pub fn App() -> impl IntoView {
    text::set_language(Language::from_tags(&browser::locale()).unwrap_or_default());
    let session = Session::new();
    provide_context(session);
    window_event_listener(ev::offline, move |_| session.set_reachable(false));
    window_event_listener(ev::online, move |_| session.reconnect());
    Interval::new(RECONNECT_MILLISECONDS, move || session.reconnect()).forget();

    let started = RwSignal::new(false);
    spawn_local(async move {
        session.start().await;
        started.set(true);
    });

    // A workspace belongs to one person and language: nothing of it reaches the next one to sign in.
    let person = Memo::new(move |_| {
        session.identity.with(|identity| identity.as_ref().map(|own| (own.lmid, own.uuid.clone(), own.language)))
    });
    move || match (started.get(), person.get()) {
        (false, _) => splash(),
        (true, Some((lmid, ..))) => untrack(|| restoring(session, lmid)),
        (true, None) => untrack(entrance::entrance),
    }
}

fn splash() -> AnyView {
    view! { <div class="entrance"><p class="brand">"Rolebook"</p></div> }.into_any()
}

fn restoring(session: Session, person: Lmid) -> AnyView {
    let restored = RwSignal::new(None);
    spawn_local(async move { drop(restored.try_set(Some(desk::restore(session).await))) });
    let content = move || {
        restored.track();
        restored
            .try_update_untracked(Option::take)
            .flatten()
            .map_or_else(splash, |restored| untrack(|| frame::frame(person, restored)))
    };
    content.into_any()
}
