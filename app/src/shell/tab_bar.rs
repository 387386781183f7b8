//! The row of tabs, operated as the WAI-ARIA tabs pattern describes.

use super::Tab;
use super::workspace::Workspace;
use crate::browser;
use crate::prelude::*;

pub fn tab_bar(workspace: Workspace, menu_open: RwSignal<bool>) -> AnyView {
    let ids = move || workspace.tabs.with(|tabs| tabs.iter().map(|tab| tab.id).collect::<Vec<u32>>());
    let reachable = workspace.session.reachable;
    let on_key = move |event: web_sys::KeyboardEvent| {
        let (ids, Some(active)) = (ids(), workspace.active_id()) else { return };
        let position = ids.iter().position(|id| *id == active).unwrap_or(0);
        let target = match event.key().as_str() {
            "ArrowLeft" => position + ids.len() - 1,
            "ArrowRight" => position + 1,
            "Home" => 0,
            "End" => ids.len() - 1,
            "Delete" => return workspace.close(active),
            _ => return,
        };
        event.prevent_default();
        if let Some(id) = ids.get(target % ids.len()) {
            workspace.activate(*id);
            browser::find(&format!("#tab-{id}")).map(|tab| tab.focus());
        }
    };
    view! {
        <div class="tab-bar">
            <span class="menu-button">{action(text::menu(), move || menu_open.set(true)).as_icon(icons::LuMenu)}</span>
            <div class="tabs" role="tablist" aria-label=text::open_tabs() on:keydown=on_key>
                <For each=ids key=|id| *id children=move |id| tab_button(Tab { id, workspace }) />
            </div>
            <span class="connection" class:offline=move || !reachable.get()>
                {move || if reachable.get() { text::online() } else { text::offline() }}
            </span>
        </div>
    }
    .into_any()
}

fn tab_button(tab: Tab) -> AnyView {
    let Tab { id, workspace } = tab;
    let title = Memo::new(move |_| workspace.find(id).map(|tab| tab.title).unwrap_or_default());
    let (active, dirty) = (Memo::new(move |_| tab.is_active()), Memo::new(move |_| tab.is_dirty()));
    let element = NodeRef::<leptos::html::Div>::new();
    Effect::new(move || {
        title.track();
        if let (true, Some(element)) = (active.get(), element.get()) {
            browser::soon(move || browser::reveal(&element));
        }
    });
    const MIDDLE_BUTTON: i16 = 1;
    view! {
        <div
            node_ref=element
            class="tab"
            role="tab"
            id=format!("tab-{id}")
            title=title
            aria-controls=format!("panel-{id}")
            aria-selected=move || active.get().to_string()
            tabindex=move || if active.get() { 0 } else { -1 }
            on:click=move |_| workspace.activate(id)
            on:auxclick=move |event| if event.button() == MIDDLE_BUTTON { workspace.close(id) }
        >
            <Show when=move || dirty.get()><span class="dot" role="img" aria-label=text::unsaved()></span></Show>
            <span class="title">{title}</span>
            // A tab holds no controls of its own: from the keyboard, Delete closes it.
            <span class="close" aria-hidden="true" title=text::close_tab() on:click=move |event| { event.stop_propagation(); workspace.close(id) }>
                {icon(icons::LuX)}
            </span>
        </div>
    }
    .into_any()
}
