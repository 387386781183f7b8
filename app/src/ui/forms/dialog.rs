//! A form in a dialog.

use super::state::Form;
use crate::platform::prelude::*;
use crate::ui::dialogs::dialog_box;
use crate::ui::overlay::use_overlay;
use crate::ui::widgets::action;

pub fn form_dialog(
    title: String,
    form: Form,
    body: impl IntoAny,
    verb: String,
    submit: impl Fn() + 'static,
) -> AnyView {
    framed(title, form, body.into_any(), verb, Box::new(submit))
}

fn framed(title: String, form: Form, body: AnyView, verb: String, submit: Box<dyn Fn()>) -> AnyView {
    let overlay = use_overlay();
    let content = view! {
        <form class="stack" novalidate on:submit=move |event| { event.prevent_default(); submit() }>
            {form.failure_banner()}
            {form.conflicts_banner(None)}
            {body}
            <div class="buttons">
                {action(text::cancel(), move || overlay.close_dialog()).as_button()}
                <button type="submit" class="button primary" aria-keyshortcuts="Control+S" aria-busy=move || form.busy.get().to_string()>{verb}</button>
            </div>
        </form>
    };
    dialog_box(title, content)
}
