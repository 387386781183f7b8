//! The settings for TLS that targets and webhooks share.

use super::Form;
use crate::platform::prelude::*;
use crate::ui::widgets::fields;

/// They are folded away, with `more`, unless one of them is set. Only one that is set can be wrong.
pub fn transport_settings(form: Form, more: impl IntoAny) -> AnyView {
    let is_set = move || {
        form.get::<bool>("allows_plain")
            || ["authority", "token_url"].iter().any(|name| !form.get::<String>(name).is_empty())
    };
    let was_set = Memo::new(move |was: Option<&bool>| was == Some(&true) || is_set());
    let settings = fields((
        more.into_any(),
        form.field("authority").hint(text::authority_hint()).full().paragraph(),
        form.field("allows_plain").hint(text::plain_hint()).full().checkbox(),
    ));
    view! { <details class="more" open=move || was_set.get()><summary>{text::more_connection_settings()}</summary>{settings}</details> }.into_any()
}
