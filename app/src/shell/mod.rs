//! Everything around the screens: signing in, the menu, the tabs and their addresses.

mod desk;
pub mod entrance;
mod frame;
mod jump;
mod menu;
mod navigation;
mod overlay;
mod queue;
mod route;
mod tab;
mod tab_bar;
mod tab_list;
pub mod theme;
mod workspace;

pub use desk::DRAFTS;

use gloo_timers::callback::Interval;
use leptos::ev;
use leptos::task::spawn_local;
pub use menu::log_out;
use model::Language;
pub use overlay::{Overlay, use_overlay};
pub use queue::entry_state;
pub use route::{Area, Place, Route};
pub use tab::{Tab, use_tab};
pub use workspace::{Workspace, use_workspace};

use crate::prelude::*;
use crate::{browser, profile};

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
        session.identity.with(|identity| {
            identity.as_ref().map(|own| (own.lmid, own.uuid.clone(), own.language, own.needs_second_factor))
        })
    });
    move || {
        let (started, person) = (started.get(), person.get());
        provide_context(Overlay::new(session));
        untrack(|| match person {
            _ if !started => splash(),
            _ if let Some(page) = profile::public_page() => page,
            None => entrance::entrance(),
            Some((lmid, .., needs_second_factor)) => {
                session.follow_other_windows();
                if needs_second_factor || profile::is_addressed() { profile::frame() } else { restoring(session, lmid) }
            }
        })
    }
}

fn splash() -> AnyView {
    view! { <div class="entrance"><p class="brand">"Rolebook"</p></div> }.into_any()
}

/// Someone who administers nothing lands in MyProfile, unless they have drafts from when they did.
fn restoring(session: Session, person: Lmid) -> AnyView {
    let (restored, administers) = (RwSignal::new(None), session.administers());
    spawn_local(async move {
        let has_work = administers || !desk::unsaved_work(session.vault.shelf()).await.is_empty();
        restored.try_set(Some(if has_work { Some(desk::restore(session).await) } else { None }));
    });
    let content = move || {
        restored.track();
        untrack(|| match restored.try_update_untracked(Option::take).flatten() {
            None => splash(),
            Some(None) => profile::frame(),
            Some(Some(restored)) => frame::frame(person, restored),
        })
    };
    content.into_any()
}
