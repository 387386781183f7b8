//! Modal dialogs, on the browser's own `<dialog>`, which traps the focus.

use leptos::html::Dialog;
use wasm_bindgen::JsCast;

use crate::platform::prelude::*;
use crate::ui::overlay::use_overlay;
use crate::ui::widgets::{Action, action};

/// Shows `content` in a modal dialog. Without `dismiss`, Escape does not close it.
pub fn modal(content: AnyView, dismiss: Option<Callback<()>>) -> AnyView {
    let element = NodeRef::<Dialog>::new();
    let opener = document().active_element().and_then(|opener| opener.dyn_into::<web_sys::HtmlElement>().ok());
    let opener = StoredValue::new_local(opener);
    // The browser restores the focus when a dialog closes, but not when it is removed from the page, as ours are.
    on_cleanup(move || {
        let opener = opener.try_get_value().flatten();
        browser::next_tick(move || {
            if browser::open_dialog().is_none() && browser::find(":focus").is_none() {
                opener.as_ref().map(web_sys::HtmlElement::focus);
            }
        });
    });
    let show = move || drop(element.get().map(|dialog| dialog.show_modal()));
    Effect::new(show);
    let closed = move |_: web_sys::Event| dismiss.map_or_else(show, |dismiss| dismiss.run(()));
    view! { <dialog node_ref=element aria-labelledby="dialog-title" on:close=closed>{content}</dialog> }.into_any()
}

pub fn dialog_box(title: String, body: impl IntoAny) -> AnyView {
    let overlay = use_overlay();
    // The close button comes last, so that the first field gets the focus.
    view! {
        <div class="box stack">
            <h2 id="dialog-title">{title}</h2>
            {body.into_any()}
            <span class="corner">{action(text::close(), move || overlay.close_dialog()).as_icon(icons::LuX)}</span>
        </div>
    }
    .into_any()
}

/// "Cancel", and the action that goes ahead.
pub fn dialog_buttons(proceed: Action) -> AnyView {
    let overlay = use_overlay();
    view! { <div class="buttons">{action(text::cancel(), move || overlay.close_dialog()).as_button()}{proceed.as_button()}</div> }.into_any()
}
