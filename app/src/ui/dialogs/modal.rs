//! Modal dialogs, on the browser's own `<dialog>`, which traps the focus.

use std::cell::RefCell;

use leptos::html::Dialog;
use serde::de::DeserializeOwned;
use web_sys::HtmlElement;

use crate::platform::prelude::*;
use crate::ui::overlay::{Overlay, use_overlay};
use crate::ui::widgets::{Action, action, loading_state};

thread_local! {
    /// What had the focus before the first of the dialogs that have followed each other.
static OPENER: RefCell<Option<HtmlElement>> = const { RefCell::new(None) };
}

/// Shows `content` in a modal dialog. Escape calls `dismiss`, and the dialog stays if that returns false.
pub fn modal(content: AnyView, dismiss: impl Fn() -> bool + 'static) -> AnyView {
    let element = NodeRef::<Dialog>::new();
    if browser::open_dialog().is_none() {
        OPENER.set(browser::find(":focus"));
    }
    // The browser restores the focus when a dialog closes, but not when it is removed from the page, as ours are.
    on_cleanup(|| browser::next_tick(restore_focus));
    let show = move || {
        element.get().map(|dialog| dialog.show_modal());
        // A dialog that follows another reuses its element, so the browser does not move the focus into it.
        browser::next_tick(|| {
            if browser::find("#dialogs dialog :focus").is_none() && browser::open_dialog().is_some() {
                browser::focus_soon("input:not([tabindex='-1']), select, textarea, button");
            }
        });
    };
    effect(show);
    let closed = move |_: web_sys::Event| {
        if !dismiss() {
            show();
        }
    };
    view! { <dialog node_ref=element aria-labelledby="dialog-title" on:close=closed>{content}</dialog> }.into_any()
}

fn restore_focus() {
    if browser::open_dialog().is_none() && browser::find(":focus").is_none() {
        let opener = OPENER.take().filter(|opener| opener.is_connected());
        opener.or_else(|| browser::find(".panel:not([hidden])")).iter().for_each(browser::focus_in_place);
    }
}

pub fn dialog_box(title: String, body: impl IntoAny) -> AnyView {
    let overlay = use_overlay();
    // The close button comes last, so that the first field gets the focus.
    view! {
        <div class="box stack">
            <h2 id="dialog-title">{title}</h2>
            {body.into_any()}
            <span class="corner">{action(text::close(), move || overlay.close_dialog()).disabled_while(overlay.is_held.into()).as_icon(icons::LuX)}</span>
        </div>
    }
    .into_any()
}

impl Overlay {
    /// Shows a dialog at once, and fills it with a preview that may take a while.
    pub fn preview_dialog<T: DeserializeOwned + Clone + Send + Sync + 'static>(
        self,
        title: String,
        call: Request<T>,
        content: impl Fn(T) -> AnyView + Send + Sync + 'static,
    ) {
        self.show_dialog(move || dialog_box(title.clone(), loading_state()));
        self.load_dialog(call, content);
    }
}

/// "Cancel", and the action that goes ahead.
pub fn dialog_buttons(proceed: Action) -> AnyView {
    let overlay = use_overlay();
    view! { <div class="buttons">{action(text::cancel(), move || overlay.close_dialog()).disabled_while(overlay.is_held.into()).as_button()}{proceed.as_button()}</div> }.into_any()
}
