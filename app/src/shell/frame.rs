//! The page of the workspace: the menu, the tab bar, the panels, and the overlay.

use super::{menu, navigation, overlay, queue_sync, shortcuts, tab_bar, tab_panel};
use crate::platform::offline::RestoredWorkspace;
use crate::screens::home;
use crate::ui::prelude::*;

pub fn frame(person: Lmid, restored: RestoredWorkspace) -> AnyView {
    let session = use_session();
    let workspace = Workspace::new(session, restored);
    provide_context(workspace);
    navigation::connect(workspace, person);
    shortcuts::listen(workspace);
    queue_sync::start(workspace);
    workspace.forget_missing_people();
    browser::on_return(move || workspace.forget_missing_people());

    let menu_open = RwSignal::new(false);
    effect(move || {
        workspace.painted.track();
        session.changes.track();
        session.refresh();
    });
    // Panels are ordered by id, not as the tabs are: a panel that moved in the DOM would lose its scroll position.
    let ids = Memo::new(move |_| {
        workspace.tabs.with(|tabs| gathered::<std::collections::BTreeSet<u32>, _>(tabs.iter().map(|tab| tab.id)))
    });
    let has_tabs = Memo::new(move |_| workspace.active_id().is_some());
    let expired = Memo::new(move |_| session.expired.get());
    view! {
        <div class="workspace" class:menu-open=menu_open class:expired=move || expired.get()>
            <button type="button" class="skip" on:click=|_| drop(browser::find(".panel:not([hidden]), .welcome").map(|content| content.focus()))>{text::skip_to_content()}</button>
            {menu::menu(workspace, menu_open)}
            <div class="menu-backdrop" on:click=move |_| menu_open.set(false)></div>
            <main>
                {tab_bar::tab_bar(workspace, menu_open)}
                <div class="strips">{test_copy_strip(session)}{offline_strip(session)}{release_strip()}</div>
                <div class="layers">
                    {keyed(move || ids.get(), u32::to_string, move |id| tab_panel::panel(Tab { id, workspace }))}
                    {live(move || (!has_tabs.get()).then(|| view! { <div class="layer">{home::without_tab(session)}</div> }))}
                </div>
            </main>
        </div>
        {overlay::view(workspace.overlay)}
    }
    .into_any()
}

pub fn test_copy_strip(session: Session) -> Option<AnyView> {
    let is_test_copy = session.identity.with_untracked(|own| own.as_ref().is_some_and(|own| own.is_test_copy));
    is_test_copy
        .then(|| view! { <p class="strip warning">{icon(icons::LuFlaskConical)}{text::test_copy()}</p> }.into_any())
}

fn offline_strip(session: Session) -> AnyView {
    live(move || {
        (!session.reachable.get())
            .then(|| view! { <p class="strip warning">{icon(icons::LuCloudOff)}{text::offline_explained()}</p> })
    })
}

/// Offers a reload once `start.js` reports that the service worker has fetched a new release.
fn release_strip() -> AnyView {
    let is_ready = RwSignal::new(browser::find("html[data-new-release]").is_some());
    let listener = window_event_listener_untyped("new-release", move |_| is_ready.set(true));
    on_cleanup(move || listener.remove());
    let reload = action(text::reload(), || drop(window().location().reload()));
    live(move || {
        is_ready.get().then(|| view! { <p class="strip info" role="status">{icon(icons::LuSparkles)}{text::new_release()}{reload.as_link(icons::LuRefreshCw)}</p> })
    })
}
