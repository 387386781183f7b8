//! The row of tabs, operated as the WAI-ARIA tabs pattern describes.

use super::connection_status::connection;
use super::tab_list;
use super::tab_marks::marks;
use crate::ui::prelude::*;

const MIDDLE_BUTTON: i16 = 1;

pub fn tab_bar(workspace: Workspace, menu_open: RwSignal<bool>) -> AnyView {
    let ids = Memo::new(move |_| workspace.tabs.with(|tabs| tabs.iter().map(|tab| tab.id).collect::<Vec<u32>>()));
    let on_key = move |event: web_sys::KeyboardEvent| {
        let Some(active) = workspace.active_id().filter(|_| !event.alt_key()) else { return };
        match (event.key().as_str(), event.shift_key()) {
            ("ArrowLeft", false) => workspace.activate_relative(-1),
            ("ArrowRight", false) => workspace.activate_relative(1),
            ("ArrowLeft", true) => workspace.move_tab(active, -1),
            ("ArrowRight", true) => workspace.move_tab(active, 1),
            ("Home", _) => ids.get().first().into_iter().for_each(|id| workspace.activate(*id)),
            ("End", _) => ids.get().last().into_iter().for_each(|id| workspace.activate(*id)),
            ("Delete", _) => workspace.close(active),
            _ => return,
        }
        event.prevent_default();
        browser::next_tick(|| drop(browser::find("[role='tab'][aria-selected='true']").map(|tab| tab.focus())));
    };
    // Most mice cannot scroll sideways, so the vertical wheel scrolls the tabs.
    let on_wheel = |event: web_sys::WheelEvent| {
        browser::find(".tabs").inspect(|tabs| tabs.scroll_by_with_x_and_y(event.delta_y(), 0.0));
    };
    let dragged = StoredValue::new(None::<u32>);
    let list_button = action(Signal::derive(move || text::all_tabs(ids.with(Vec::len))), move || {
        workspace.show_dialog(move || tab_list::dialog(workspace))
    });
    view! {
        <div class="tab-bar">
            <span class="menu-button">{action(text::menu(), move || menu_open.set(true)).as_icon(icons::LuMenu)}</span>
            <div class="tabs" role=move || (!ids.with(Vec::is_empty)).then_some("tablist") aria-label=move || (!ids.with(Vec::is_empty)).then(text::open_tabs) on:keydown=on_key on:wheel=on_wheel>
                {keyed(move || ids.get(), u32::to_string, move |id| tab_button(Tab { id, workspace }, ids, dragged))}
            </div>
            {list_button.as_icon(icons::LuList)}
            {connection(workspace)}
        </div>
    }
    .into_any()
}

fn tab_button(tab: Tab, ids: Memo<Vec<u32>>, dragged: StoredValue<Option<u32>>) -> AnyView {
    let Tab { id, workspace } = tab;
    let title = Memo::new(move |_| workspace.find(id).map(|tab| tab.title).unwrap_or_default());
    let position = move |wanted: u32| ids.with(|ids| ids.iter().position(|id| *id == wanted).unwrap_or(0) as isize);
    let (active, element) = (Memo::new(move |_| tab.is_active()), NodeRef::<leptos::html::Div>::new());
    effect(move || {
        if let (true, Some(element)) = (active.get(), element.get()) {
            title.track();
            ids.track();
            browser::next_tick(move || browser::scroll_into_view(&element));
        }
    });
    let on_drop = move |event: web_sys::DragEvent| {
        event.prevent_default();
        dragged.get_value().into_iter().for_each(|other| workspace.move_tab(other, position(id) - position(other)));
    };
    view! {
        <div
            node_ref=element
            class="tab"
            role="tab"
            id=format!("tab-{id}")
            title=move || title.get()
            draggable="true"
            aria-controls=format!("panel-{id}")
            aria-selected=move || active.get().to_string()
            tabindex=move || if active.get() { 0 } else { -1 }
            on:click=move |_| workspace.activate(id)
            on:auxclick=move |event| if event.button() == MIDDLE_BUTTON { workspace.close(id) }
            on:dragstart=move |_| dragged.set_value(Some(id))
            on:dragend=move |_| _ = dragged.try_set_value(None)
            on:dragover=|event| event.prevent_default()
            on:drop=on_drop
        >
            {marks(tab)}
            <span class="title">{title.into_any()}</span>
            // This is no button, because an ARIA tab may hold no controls. From the keyboard, Delete closes the tab.
            <span class="close" aria-hidden="true" title=text::close_tab() on:click=move |event| { event.stop_propagation(); workspace.close(id) }>
                {icon(icons::LuX)}
            </span>
        </div>
    }
    .into_any()
}
