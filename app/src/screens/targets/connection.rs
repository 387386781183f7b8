//! A target's address and credentials, and testing them.

use api::targets::{TargetSecret, TargetView};

use super::state::unless_saved;
use crate::ui::prelude::*;
use crate::ui::templates::Editor;

#[derive(Clone)]
enum Trial {
    None,
    Running,
    Ended(Result<(), String>),
}

pub fn settings(form: Form, is_new: bool) -> AnyView {
    let kind = Memo::new(move |_| form.get::<TargetKind>("kind"));
    let address = move || {
        let example = if kind.get() == TargetKind::Scim {
            "https://app.example.org/scim/v2"
        } else {
            "ldaps://directory.example.org"
        };
        let hint = if is_new { String::new() } else { text::target_url_hint() };
        let url = form.field("url").required().placeholder(example.to_owned()).hint(hint).wide().text();
        let directory = (kind.get() != TargetKind::Scim).then(|| {
            (
                form.field("base").required().placeholder("ou=people,dc=example,dc=org".to_owned()).wide().text(),
                form.field("bind_name").required().hint(text::directory_login_hint()).wide().text(),
            )
        });
        (url, directory)
    };
    let client_credentials = move || {
        (kind.get() == TargetKind::Scim).then(|| {
            (
                form.field("token_url").hint(text::token_url_hint()).wide().text(),
                form.field("client_id").text(),
                form.field("scope").text(),
            )
        })
    };
    let main = fields((
        form.field("name").required().wide().text(),
        form.field("kind")
            .label(text::kind_of_target())
            .wide()
            .select(TargetKind::ALL.map(|kind| (kind, text::target_kind(kind)))),
        form.field("application")
            .required()
            .hint(text::target_application_hint())
            .wide()
            .entity(EntityType::Application),
        address,
    ));
    (main, transport_settings(form, client_credentials)).into_any()
}

pub fn connection_card(title: String, editor: Editor<TargetView>) -> AnyView {
    let (overlay, id, trial) = (use_overlay(), editor.with(|target| target.id), RwSignal::new(Trial::None));
    let test = move || {
        trial.try_set(Trial::Running);
        leptos::task::spawn_local(async move {
            let outcome = overlay.session.write(api::targets::test(ById { id })).await;
            trial.try_set(Trial::Ended(outcome.map_err(|error| error.message)));
        });
    };
    // The outcome is about the settings that were tested.
    let version = Memo::new(move |_| editor.with(|target| target.version));
    on_change(move || version.track(), move || trial.set(Trial::None));
    let secret_name = move || {
        editor.with(|target| match &target.details {
            details if details.is_directory() => text::field("password"),
            details if details.token_url.is_empty() => text::bearer_token(),
            _ => text::client_secret(),
        })
    };
    let enter = action(text::enter_credentials(), move || {
        let label = secret_name();
        let request = move |secret| api::targets::set_secret(TargetSecret { id, secret });
        overlay.show_dialog(move || secret_dialog(label.clone(), text::save_and_test(), request, test));
    });
    let stored = move || secret_state(editor.with(|target| target.has_secret));
    let outcome = move || match trial.get() {
        Trial::None => None,
        Trial::Running => Some(muted(text::testing_connection())),
        Trial::Ended(Ok(())) => Some(banner(Tone::Good, text::connection_works())),
        Trial::Ended(Err(cause)) => Some(banner(Tone::Danger, cause)),
    };
    let test = action(text::test_connection(), test)
        .disabled_while(Signal::derive(move || matches!(trial.get(), Trial::Running)))
        .disabled_by(move || unless_saved(editor.form));
    let credentials = view! {
        <div class="padded stack">
            <div class="row" hidden=move || editor.with(|target| target.details.is_sample())><strong>{secret_name}</strong>{stored}</div>
            <div class="row">{enter.disabled_by(move || unless_saved(editor.form)).as_button()}{test.as_button()}</div>
            {outcome}
        </div>
    };
    card(title).body((settings(editor.form, false), credentials))
}
