//! The root component, which chooses between the pages without a session, MyProfile and the workspace.

use gloo_timers::callback::Interval;
use leptos::ev;
use leptos::task::spawn_local;
use model::Language;

use super::{frame, profile_frame};
use crate::platform::offline::{restore, unsaved_work};
use crate::screens::account;
use crate::ui::prelude::*;

const RECONNECT_MILLISECONDS: u32 = 2_000;

pub fn whole_app() -> impl IntoView {
    root(workspace_or_profile)
}

/// Nothing in it refers to the admin screens, so the linker leaves them out of its module.
pub fn profile_app() -> impl IntoView {
    root(|_, _| profile_frame::frame())
}

fn root(outside_profile: fn(Session, Lmid) -> AnyView) -> impl IntoView {
    language::set(Language::from_tags(&browser::locale()).unwrap_or_default());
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

    // The page is rebuilt when the user or their language changes, so nothing of it reaches the next user.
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
            _ if let Some(page) = account::public_page() => page,
            None => account::signed_out_page(),
            Some((lmid, .., needs_second_factor)) => {
                session.follow_other_windows();
                if needs_second_factor || profile_frame::is_in_url() {
                    profile_frame::frame()
                } else {
                    outside_profile(session, lmid)
                }
            }
        })
    }
}

fn splash() -> AnyView {
    view! { <div class="entrance"><p class="brand">"Rolebook"</p></div> }.into_any()
}

/// A user without administrative rights lands in MyProfile, unless they have unsaved work from when they had some.
fn workspace_or_profile(session: Session, person: Lmid) -> AnyView {
    let (restored, is_administrator) = (RwSignal::new(None), session.is_administrator());
    spawn_local(async move {
        let has_unsaved_work = is_administrator || !unsaved_work(session.user_store()).await.is_empty();
        restored.try_set(Some(if has_unsaved_work { Some(restore(session).await) } else { None }));
    });
    let content = move || {
        restored.track();
        untrack(|| match restored.try_update_untracked(Option::take).flatten() {
            None => splash(),
            Some(None) => profile_frame::frame(),
            Some(Some(restored)) => frame::frame(person, restored),
        })
    };
    content.into_any()
}
