//! The person's own fields, their sign-in names, and their rights over their data.

use api::Nothing;
use api::profile::{EmailChange, OwnSave, ProfileView, UsernameChange};
use model::Language;

use super::password_prompt::{form_with_password, password_action};
use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;

pub fn page() -> AnyView {
    let loaded = ServerData::live(|| api::profile::get(api::Nothing {}));
    loaded.show(move |profile| {
        (details(profile, loaded), move || profile.with(|profile| (names(profile), privacy(profile)))).into_any()
    })
}

fn details(profile: Memo<ProfileView>, loaded: ServerData<ProfileView>) -> AnyView {
    let (overlay, form) = (use_overlay(), Form::new(&profile.get_untracked().details));
    form.lock_with(move |field| {
        profile
            .with(|own| own.source_fields.contains(field).then(|| FieldLock::with_note(text::from_source(&own.source))))
    });
    effect(move || form.merge_stored(serde_json::json!(profile.get().details)));
    let save = move || {
        let sent = form.values();
        let done = move |saved: ProfileView| {
            form.accept_saved(serde_json::json!(saved.details), &sent);
            loaded.set(saved);
            overlay.show_notice(text::saved());
        };
        form.submit(|details| api::profile::update(OwnSave { version: profile.get().version, details }), done);
    };
    let version = Memo::new(move |_| profile.with(|profile| profile.version));
    form.save_again_after_merge(move || version.get(), save);
    let inputs = fields((
        form.field("salutation").select_or(text::not_set(), [Salutation::Mrs, Salutation::Mr], text::salutation),
        form.field("title").autocomplete("honorific-prefix").text(),
        form.field("first_name").required().autocomplete("given-name").text(),
        form.field("last_name").required().autocomplete("family-name").text(),
        form.field("mobile").placeholder("+49 171 …".to_owned()).autocomplete("mobile tel").text(),
        form.field("telephone").autocomplete("tel").text(),
        form.field("birth_date").date(),
        form.field("gender").select_or(text::not_set(), [Gender::Female, Gender::Male, Gender::Other], text::gender),
        form.field("language").select_or(text::not_set(), [Language::English, Language::German], text::language_name),
        form.field("informal").checkbox(),
    ));
    card(text::personal_data()).body(view! {
        <form class="stack padded" novalidate on:submit=move |event| { event.prevent_default(); save() }>
            {form.failure_banner()}
            {form.conflicts_banner(None)}
            {inputs}
            <div class="buttons"><button type="submit" class="button primary" aria-busy=move || form.busy.get().to_string()>{text::save()}</button></div>
        </form>
    })
}

fn names(profile: &ProfileView) -> AnyView {
    let overlay = use_overlay();
    let line = |field: &str, value: &str, remark: String, dialog: fn(String) -> AnyView| {
        let (is_supplied, present) = (profile.source_fields.contains(field), value.to_owned());
        let change = action(text::change_it(), move || {
            let present = present.clone();
            overlay.show_dialog(move || dialog(present.clone()));
        });
        let value = if value.is_empty() { text::not_set() } else { value.to_owned() };
        let remark = if is_supplied { text::from_source(&profile.source) } else { remark };
        let cancel = action(text::cancel_change(), move || {
            overlay.send_write(api::profile::cancel_email(Nothing {}), text::change_cancelled())
        });
        let can_cancel = field == "email" && !profile.unvalidated_email.is_empty();
        item(
            text::field(field),
            [value, remark],
            (can_cancel.then(|| cancel.as_button()), (!is_supplied).then(|| change.as_button())),
        )
    };
    let waiting = if profile.unvalidated_email.is_empty() {
        String::new()
    } else {
        text::not_confirmed(&profile.unvalidated_email)
    };
    let lines = [
        line("email", &profile.email, waiting, |_| email_dialog()),
        line("username", &profile.username, String::new(), username_dialog),
    ];
    card(text::signing_in()).body(items(lines, String::new()))
}

fn email_dialog() -> AnyView {
    let overlay = use_overlay();
    let form =
        form_with_password(&EmailChange::default(), |change, checker| check_own_address(&mut change.email, checker));
    let inputs = fields((
        form.field("email").label(text::new_address()).required().wide().autocomplete("email").text(),
        form.current_password_field(),
    ));
    let submit =
        move || form.submit(api::profile::change_email, move |()| overlay.finish_dialog(text::look_at_new_address()));
    form_dialog(
        text::change_email(),
        form,
        (muted(text::changing_email_explained()), inputs),
        text::send_link(),
        submit,
    )
}

fn username_dialog(username: String) -> AnyView {
    let (overlay, form) =
        (use_overlay(), form_with_password(&UsernameChange { username, ..UsernameChange::default() }, |_, _| ()));
    let submit = move || form.submit(api::profile::change_username, move |()| overlay.finish_dialog(text::saved()));
    form_dialog(
        text::field("username"),
        form,
        fields((form.field("username").wide().text(), form.current_password_field())),
        text::save(),
        submit,
    )
}

fn privacy(profile: &ProfileView) -> AnyView {
    let overlay = use_overlay();
    let download = action(text::download(), move || {
        leptos::task::spawn_local(async move {
            match overlay.session.read(api::profile::download(Nothing {})).await {
                Ok(data) => _ = browser::download("my-data.json", &format!("{data:#}\n")),
                Err(error) => overlay.show_error(error.message),
            }
        });
    });
    let (state, erasure) = match profile.erasure_requested_at {
        Some(at) => (
            text::you_asked_for_erasure(&time::date(at)),
            action(text::cancel_request(), move || {
                overlay.send_write(api::profile::cancel_erasure(Nothing {}), text::request_cancelled())
            }),
        ),
        None => {
            let sent = |overlay: Overlay, ()| overlay.finish_dialog(text::request_sent());
            (
                text::erasure_explained(),
                password_action(
                    (text::ask_for, text::erasure),
                    text::erasure_explained,
                    api::profile::ask_for_erasure,
                    sent,
                )
                .dangerous(),
            )
        }
    };
    let lines = [
        item(text::all_my_data(), [text::download_explained()], download.as_button()),
        item(text::erasure(), [state], erasure.as_button()),
    ];
    card(text::privacy()).body(items(lines, String::new()))
}
