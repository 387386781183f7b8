//! The element that holds a tab's screen.

use wasm_bindgen::JsCast;

use super::router;
use super::scroll;
use crate::ui::prelude::*;

/// A hidden panel stays in the DOM, so it keeps its fields, results and scroll position.
pub fn panel(tab: Tab) -> AnyView {
    let screen = Memo::new(move |_| tab.workspace.find(tab.id).map(|tab| (tab.route.area, tab.route.place)));
    // Someone who has lost the right altogether keeps their buttons, so that they can save a draft once it is back.
    let is_read_only = Memo::new(move |_| {
        let (session, permission) = (tab.workspace.session, screen.get().map(|(area, _)| area.info().permission));
        permission.is_some_and(|permission| session.may_read(permission) && !session.allows(permission))
    });
    let content = move || {
        let (area, place) = screen.get()?;
        provide_context(tab);
        provide_read_only(is_read_only.get());
        Some(untrack(|| router::screen(area, place).unwrap_or_else(missing_state)))
    };
    let (element, active) = (NodeRef::<leptos::html::Div>::new(), Memo::new(move |_| tab.is_active()));
    // Activating the tab restores the focus to where it was, unless the user is moving along the tab bar with the keys.
    let focused = StoredValue::new_local(None::<web_sys::HtmlElement>);
    scroll::keep_position(tab.id, element, active);
    effect(move || {
        // Another screen in this tab, as after a first save, takes the focused element away.
        screen.track();
        if let (true, Some(panel)) = (active.get(), element.get()) {
            let last = focused.get_value().filter(|last| last.is_connected()).unwrap_or_else(|| panel.clone().into());
            browser::next_tick(move || {
                let holder = document().active_element();
                let is_along_bar = holder.iter().any(|holder| holder.matches("[role='tab']:focus-visible") == Ok(true));
                if browser::open_dialog().is_none() && !is_along_bar && !panel.contains(holder.as_deref()) {
                    // Only the Tab key should draw a ring round the whole panel.
                    panel.toggle_attribute_with_force("data-no-ring", last == *panel).ok();
                    browser::focus_in_place(&last);
                }
            });
        }
    });
    view! {
        <div class="layer" class:behind=move || !active.get()>
            <div
                node_ref=element
                tabindex=0
                on:focusin=move |event| drop(focused.try_set_value(event.target().and_then(|target| target.dyn_into().ok())))
                on:blur=move |event| drop(event_target::<web_sys::Element>(&event).remove_attribute("data-no-ring"))
                on:scroll=move |event| scroll::note_position(tab.id, &event_target(&event))
                class="panel"
                role="tabpanel"
                id=format!("panel-{}", tab.id)
                aria-labelledby=format!("tab-{}", tab.id)
                hidden=move || !active.get()
            >
                {content}
            </div>
        </div>
    }
    .into_any()
}
