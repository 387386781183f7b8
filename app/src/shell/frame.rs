//! The signed-in page: menu, tab bar, panels, and what lies over them.

use leptos::ev;

use super::workspace::Workspace;
use super::{Tab, entrance, jump, menu, navigation, tab_bar};
use crate::browser;
use crate::prelude::*;

pub fn frame(person: Lmid) -> AnyView {
    let session = use_session();
    let workspace = Workspace::new(session, navigation::stored_tabs(person));
    provide_context(workspace);
    navigation::connect(workspace, person);
    listen(workspace);

    let active = Memo::new(move |_| workspace.active_id());
    let menu_open = RwSignal::new(false);
    Effect::new(move || {
        active.track();
        session.changes.track();
        session.refresh();
    });
    let ids = move || workspace.tabs.with(|tabs| tabs.iter().map(|tab| tab.id).collect::<Vec<u32>>());
    let has_tabs = Memo::new(move |_| active.get().is_some());
    let expired = Memo::new(move |_| session.expired.get());
    view! {
        <div class="workspace" class:menu-open=menu_open>
            {menu::menu(workspace, menu_open)}
            <div class="menu-backdrop" on:click=move |_| menu_open.set(false)></div>
            <main>
                {tab_bar::tab_bar(workspace, menu_open)}
                <For each=ids key=|id| *id children=move |id| Tab { id, workspace }.panel() />
                {move || (!has_tabs.get()).then(|| welcome(session))}
            </main>
        </div>
        {move || workspace.dialog.get().map(|content| untrack(|| modal(content.run(), Some(Callback::new(move |()| workspace.close_dialog())))))}
        {move || expired.get().then(|| untrack(|| modal(entrance::sign_in_again(), None)))}
        <div class="notices" role="status">{move || notice(workspace)}</div>
    }
    .into_any()
}

fn listen(workspace: Workspace) {
    let session = workspace.session;
    let shortcut = move |event: web_sys::KeyboardEvent| {
        if !(event.ctrl_key() || event.meta_key()) || event.alt_key() || event.shift_key() {
            return;
        }
        match event.key().to_lowercase().as_str() {
            "s" => {
                browser::find_in_front("[aria-keyshortcuts='Control+S']").iter().for_each(web_sys::HtmlElement::click)
            }
            "k" if browser::find("dialog[open]").is_none() => jump::open(workspace),
            _ => return,
        }
        event.prevent_default();
    };
    let listeners = [
        window_event_listener(ev::keydown, shortcut),
        window_event_listener(ev::offline, move |_| session.reachable.set(false)),
        window_event_listener(ev::online, move |_| session.changes.notify()),
    ];
    on_cleanup(move || listeners.into_iter().for_each(WindowListenerHandle::remove));
}

fn notice(workspace: Workspace) -> Option<AnyView> {
    let notice = workspace.notice.get()?;
    let view = view! {
        <div class="notice" class:failure=notice.is_failure>
            {icon(if notice.is_failure { icons::LuCircleAlert } else { icons::LuCheck })}
            <span>{notice.message}</span>
            {action(text::dismiss(), move || workspace.notice.set(None)).as_icon(icons::LuX)}
        </div>
    };
    Some(view.into_any())
}

fn welcome(session: Session) -> AnyView {
    let name = session.identity.get().map(|identity| identity.name).unwrap_or_default();
    let areas = menu::open_areas(session);
    let hint = if areas.is_empty() { text::no_functions() } else { text::where_to_start() };
    let tile = |area: Area| {
        let facts = area.facts();
        view! { <a class="tile" href=area.list().address()>{icon(facts.icon)}{(facts.title)()}</a> }
    };
    view! {
        <div class="welcome">
            <h1>{text::welcome(&name)}</h1>
            <p class="muted">{hint}</p>
            <div class="tiles">{areas.into_iter().map(tile).collect_view()}</div>
        </div>
    }
    .into_any()
}
