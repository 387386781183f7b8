//! The page and the form that all screens before the sign-in share.

use crate::ui::prelude::*;

/// The title and the text that replace a form once it has been sent.
pub type Outcome = RwSignal<Option<(String, String)>>;

pub fn account_page(content: impl IntoAny) -> AnyView {
    browser::focus_soon("input");
    view! { <main class="entrance"><p class="brand">"Rolebook"</p><div class="box narrow stack">{content.into_any()}</div></main> }.into_any()
}

pub fn account_form(
    form: Form,
    title: String,
    hint: Option<String>,
    fields: AnyView,
    verb: String,
    submit: impl Fn() + 'static,
) -> AnyView {
    view! {
        <form class="stack" novalidate on:submit=move |event| { event.prevent_default(); submit() }>
            <h1 id="dialog-title">{title}</h1>
            {hint.map(|hint| view! { <p class="muted">{hint}</p> })}
            {form.failure_banner()}
            {fields}
            <button type="submit" class="button primary" aria-busy=move || form.busy.get().to_string()>{verb}</button>
        </form>
    }
    .into_any()
}

pub fn message(title: String, words: String) -> AnyView {
    browser::focus_soon("h1");
    view! { <h1 tabindex=-1>{title}</h1><p role="status">{words}</p> }.into_any()
}
