//! Everything around the screens: signing in, the menu, the tabs and their addresses.

mod entrance;
mod frame;
mod jump;
mod menu;
mod navigation;
mod route;
mod tab;
mod tab_bar;
mod workspace;

use api::Nothing;
use domain::Language;
pub use route::{Area, Place, Route};
pub use tab::{Tab, use_tab};
pub use workspace::{Workspace, use_workspace};

use crate::browser;
use crate::prelude::*;

#[component]
pub fn App() -> impl IntoView {
    text::set_language(Language::from_tags(&browser::locale()).unwrap_or_default());
    let session = Session::new();
    provide_context(session);

    let started = RwSignal::new(false);
    leptos::task::spawn_local(async move {
        if let Ok(Some(identity)) = session.read(api::session::current(Nothing {}.into())).await {
            session.begin(identity);
        }
        started.set(true);
    });

    // A workspace belongs to one person: nothing of it reaches the next one to sign in.
    let person = Memo::new(move |_| session.identity.with(|identity| identity.as_ref().map(|own| own.lmid)));
    move || match (started.get(), person.get()) {
        (false, _) => view! { <div class="entrance"><p class="brand">"Rolebook"</p></div> }.into_any(),
        (true, Some(lmid)) => untrack(|| frame::frame(lmid)),
        (true, None) => untrack(entrance::entrance),
    }
}
