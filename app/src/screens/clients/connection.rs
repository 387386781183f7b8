//! The values to paste into an application.

use api::clients::ClientView;

use crate::ui::prelude::*;

pub fn connection_card(client: Memo<ClientView>) -> AnyView {
    let values = move || {
        let ClientView { id, issuer, public_id, has_secret, details, .. } = client.get();
        let value = |label: String, value: String| {
            let copy = copy_action(value.clone()).as_icon(icons::LuCopy);
            read_only_field(label, view! { <code class="copyable">{value}</code>" "{copy} })
        };
        view! {
            <div class="padded stack">
                {value(text::issuer(), issuer.clone())}
                {value(text::discovery_address(), format!("{issuer}/.well-known/openid-configuration"))}
                {value(text::field("public_id"), public_id)}
                {details.confidential.then(|| read_only_field(text::client_secret(), secret(id, has_secret)))}
                {value(text::scopes(), "openid profile email".to_owned())}
            </div>
        }
    };
    card(text::connecting()).body(values)
}

fn secret(id: ClientId, has_secret: bool) -> AnyView {
    let overlay = use_overlay();
    let make = move || {
        fetch_secret(overlay, api::clients::new_secret(ById { id }), text::client_secret, text::keep_client_secret)
    };
    let replace = move || {
        Confirmation::new(text::replace_secret(), text::replacing_secret_explained(), text::replace())
            .confirm_then(overlay, make)
    };
    let (state, change) = match has_secret {
        true => (muted(text::secret_was_shown()), action(text::replace_secret(), replace)),
        false => (pill(Tone::Warning, text::no_secret_yet()), action(text::create_secret(), make)),
    };
    view! { <div class="row">{state}{change.as_link(icons::LuKeyRound)}</div> }.into_any()
}
