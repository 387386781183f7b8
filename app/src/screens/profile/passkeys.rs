//! The person's passkeys.

use api::profile::Confirmed;
use api::security::{CredentialRow, NamedOrder, PasskeyRemoval};
use model::check::NAME_LIMIT;

use super::password_prompt::form_with_password;
use crate::platform::passkeys;
use crate::ui::prelude::*;

pub fn passkeys_card(rows: &[CredentialRow]) -> AnyView {
    card(text::passkeys()).add_button(add_passkey_action()).body(items(rows.iter().map(passkey), text::no_passkeys()))
}

pub fn add_passkey_action() -> Action {
    let overlay = use_overlay();
    action(text::add_passkey(), move || overlay.show_dialog(adding_dialog))
}

fn passkey(row: &CredentialRow) -> AnyView {
    let (overlay, own) = (use_overlay(), row.clone());
    let remove = action(text::remove(), move || {
        let own = own.clone();
        overlay.show_dialog(move || removal_dialog(own.clone()))
    });
    let used = row.used_at.map(|at| text::last_used(&time::date_and_time(at)));
    let facts: Vec<String> = [text::added_on(&time::date(row.created_at))].into_iter().chain(used).collect();
    item(row.name.clone(), [facts.join(" · ")], remove.dangerous().as_button())
}

fn adding_dialog() -> AnyView {
    let (overlay, session) = (use_overlay(), use_session());
    let form =
        form_with_password(&NamedOrder::default(), |draft, checker| checker.line("name", &mut draft.name, NAME_LIMIT));
    let submit = move || {
        let Some(NamedOrder { current_password, name }) = form.checked().filter(|_| !form.busy.get_untracked()) else {
            return;
        };
        let adding = async move {
            let challenge = session.read(api::security::begin_passkey(Confirmed { current_password })).await?;
            session.write(api::security::add_passkey(passkeys::create(challenge, name).await?)).await
        };
        form.await_outcome(adding, move |()| {
            overlay.finish_dialog(text::passkey_added());
            session.refresh();
        });
    };
    let inputs =
        fields((form.field("name").hint(text::passkey_name_hint()).wide().text(), form.current_password_field()));
    form_dialog(text::add_passkey(), form, (muted(text::adding_passkey_explained()), inputs), text::go_on(), submit)
}

fn removal_dialog(CredentialRow { id, name, .. }: CredentialRow) -> AnyView {
    let (overlay, form) =
        (use_overlay(), form_with_password(&PasskeyRemoval { id, ..PasskeyRemoval::default() }, |_, _| ()));
    let body = (muted(text::removing_passkey_explained()), fields(form.current_password_field()));
    form_dialog(text::remove_passkey(&name), form, body, text::remove(), move || {
        form.submit(api::security::remove_passkey, move |()| overlay.finish_dialog(text::passkey_removed()))
    })
}
