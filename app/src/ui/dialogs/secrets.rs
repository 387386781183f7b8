//! Showing a new secret, which the server reveals only once.

use api::ExposedSecret;

use crate::platform::prelude::*;
use crate::ui::overlay::Overlay;
use crate::ui::overlay::use_overlay;
use crate::ui::widgets::Action;
use crate::ui::widgets::{action, code};

pub fn secrets_view(
    title: String,
    advice: String,
    secrets: Vec<ExposedSecret>,
    file_name: &'static str,
    close: impl Fn() + Send + Sync + 'static,
) -> AnyView {
    let lines: String = secrets.iter().map(|secret| format!("{}\n", secret.expose())).collect();
    let copy = copy_action(lines.trim_end().to_owned());
    let save = action(text::save_as_file(), move || _ = browser::download(file_name, &lines));
    view! {
        <h2 id="dialog-title">{title}</h2>
        <p>{advice}</p>
        <ul class="secrets">{secrets.iter().map(|secret| view! { <li>{code(secret.expose().to_owned())}</li> }).collect_view()}</ul>
        <div class="buttons">{copy.as_button()}{save.as_button()}{action(text::done(), close).primary().as_button()}</div>
    }
    .into_any()
}

pub fn show_secret(overlay: Overlay, title: fn() -> String, advice: fn() -> String, secret: ExposedSecret) {
    overlay.show_dialog(move || {
        let content =
            secrets_view(title(), advice(), vec![secret.clone()], "secret.txt", move || overlay.close_dialog());
        view! { <div class="box stack">{content}</div> }.into_any()
    });
}

/// Sends a write that creates a secret, and shows that secret.
pub fn fetch_secret(overlay: Overlay, call: Request<ExposedSecret>, title: fn() -> String, advice: fn() -> String) {
    leptos::task::spawn_local(async move {
        match overlay.session.write(call).await {
            Ok(secret) => show_secret(overlay, title, advice, secret),
            Err(error) => overlay.show_error(error.message),
        }
    });
}

pub fn copy_action(value: String) -> Action {
    let overlay = use_overlay();
    action(text::copy(), move || {
        let value = value.clone();
        leptos::task::spawn_local(async move {
            if browser::copy(&value).await {
                overlay.show_notice(text::copied())
            } else {
                overlay.show_error(text::not_copied())
            }
        });
    })
    .for_readers()
}
