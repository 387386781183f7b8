//! Modal dialogs, on the browser's own `<dialog>`, which traps the focus.

use api::pickers::{Choice, Subject};
use leptos::html::Dialog;
use wasm_bindgen::JsCast;

use crate::browser;
use crate::prelude::*;

/// Without `dismiss`, Escape does not close it.
pub fn modal(content: AnyView, dismiss: Option<Callback<()>>) -> AnyView {
    let element = NodeRef::<Dialog>::new();
    let opener = document().active_element().and_then(|opener| opener.dyn_into::<web_sys::HtmlElement>().ok());
    let opener = StoredValue::new_local(opener);
    // The browser gives the focus back only to a dialog that closes, not to one that is removed.
    on_cleanup(move || {
        let opener = opener.try_get_value().flatten();
        browser::soon(move || {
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

pub fn form_dialog(
    title: String,
    form: Form,
    body: impl IntoAny,
    verb: String,
    submit: impl Fn() + 'static,
) -> AnyView {
    let overlay = use_overlay();
    let content = view! {
        <form class="stack" novalidate on:submit=move |event| { event.prevent_default(); submit() }>
            {form.failure_banner()}
            {body.into_any()}
            <div class="buttons">
                {action(text::cancel(), move || overlay.close_dialog()).as_button()}
                <button type="submit" class="button primary" aria-keyshortcuts="Control+S" aria-busy=move || form.busy.get().to_string()>{verb}</button>
            </div>
        </form>
    };
    dialog_box(title, content)
}

pub fn picker_dialog(title: String, subject: Subject, choose: impl Fn(Choice) + Send + Sync + 'static) -> AnyView {
    picker_dialog_with(title, subject, Vec::new(), choose)
}

/// `functions` are offered beside the server's choices.
pub fn picker_dialog_with(
    title: String,
    subject: Subject,
    functions: Vec<Function>,
    choose: impl Fn(Choice) + Send + Sync + 'static,
) -> AnyView {
    let picker = view! { <Picker subject functions label=title.clone() placeholder=text::type_to_search() inline=true on_choose=Callback::new(choose) /> };
    dialog_box(title, picker)
}

/// A question before something is lost.
pub struct Confirmation {
    title: String,
    consequence: String,
    verb: String,
}

impl Confirmation {
    pub fn new(title: String, consequence: String, verb: String) -> Self {
        Self { title, consequence, verb }
    }

    pub fn ask_then(self, overlay: Overlay, proceed: impl Fn() + Clone + Send + Sync + 'static) {
        overlay.show_dialog(move || {
            let proceed = proceed.clone();
            let agree = move || {
                overlay.close_dialog();
                proceed();
            };
            let content = (
                view! { <p>{self.consequence.clone()}</p> },
                dialog_buttons(action(self.verb.clone(), agree).dangerous()),
            );
            dialog_box(self.title.clone(), content)
        });
    }

    pub fn ask_to_send(
        self,
        overlay: Overlay,
        send: impl Fn() -> Request<()> + Clone + Send + Sync + 'static,
        done: impl Fn() + Clone + Send + Sync + 'static,
    ) {
        let session = overlay.session;
        self.ask_then(overlay, move || {
            let (call, done) = (send(), done.clone());
            leptos::task::spawn_local(async move {
                session
                    .write(call, &browser::random_key())
                    .await
                    .map_or_else(|error| overlay.warn(error.message), |()| done());
            });
        });
    }
}
