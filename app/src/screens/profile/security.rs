//! Password, sessions and recent sign-ins.

use api::ExposedSecret;
use api::profile::PasswordChange;
use api::security::{SecurityView, SessionRow, SignInRow};
use model::history::Action as HistoryAction;
use serde::{Deserialize, Serialize};

use super::password_prompt::{form_with_password, password_action};
use super::{application_passwords, passkeys, second_factor, tokens};
use crate::ui::forms::NewPasswordDraft;
use crate::ui::prelude::*;

pub fn page() -> AnyView {
    ServerData::live(|| api::security::get(api::Nothing {})).show(|security| live(move || security.with(cards)))
}

fn cards(security: &SecurityView) -> AnyView {
    let overlay = use_overlay();
    let change = action(text::change_it(), move || overlay.show_dialog(password_dialog));
    let password = security.passwords.then(|| item(text::field("password"), [], change.as_button()));
    let ways = password
        .into_iter()
        .chain(security.provider.clone().map(|name| provider(name, security.is_linked)))
        .chain(second_factor::lines(security));
    (
        card(text::signing_in()).body(items(ways, String::new())),
        security.passkeys.as_deref().map(passkeys::passkeys_card),
        card(text::sessions()).body(items(security.sessions.iter().map(session), String::new())),
        security.application_passwords.as_deref().map(application_passwords::passwords_card),
        tokens::tokens_card(&security.tokens),
        card(text::recent_sign_ins()).body(items(security.sign_ins.iter().map(sign_in), text::no_sign_ins())),
    )
        .into_any()
}

fn provider(name: String, is_linked: bool) -> AnyView {
    if is_linked {
        let unlinked = |overlay: Overlay, ()| overlay.finish_dialog(text::was_unlinked());
        let unlink = password_action(
            (text::unlink, text::unlink_account),
            text::unlinking_own_explained,
            api::security::unlink,
            unlinked,
        );
        return item(name, [text::is_linked()], unlink.dangerous().as_button());
    }
    let leave = |_: Overlay, ()| _ = window().location().assign(&format!("{}?link=1", api::account::PROVIDER_PATH));
    item(
        name,
        [text::is_not_linked()],
        password_action((text::link_it, text::link_account), text::linking_explained, api::security::begin_link, leave)
            .as_button(),
    )
}

#[derive(Default, Serialize, Deserialize)]
struct Draft {
    current_password: ExposedSecret,
    #[serde(flatten)]
    new: NewPasswordDraft,
}

fn password_dialog() -> AnyView {
    let (overlay, form) =
        (use_overlay(), form_with_password(&Draft::default(), |draft, checker| draft.new.check(checker)));
    let send = |Draft { current_password, new }| {
        api::profile::change_password(PasswordChange { current_password, password: new.password })
    };
    let body = (
        muted(text::changing_password_explained()),
        fields((form.current_password_field(), form.new_password_fields())),
    );
    form_dialog(text::change_password(), form, body, text::change_password(), move || {
        form.submit(send, move |()| overlay.finish_dialog(text::password_was_set()));
    })
}

fn session(row: &SessionRow) -> AnyView {
    let (overlay, id) = (use_overlay(), row.id.clone());
    let end = action(text::end_session(), move || {
        overlay.send_write(api::security::end_session(ById { id: id.clone() }), text::session_was_ended())
    });
    let name = if row.browser.is_empty() { text::unknown_program() } else { row.browser.clone() };
    let state = if row.is_current { pill(Tone::Good, text::this_session()) } else { end.as_button() };
    item(name, [format!("{} · {}", row.address, text::last_used(&time::date_and_time(row.seen_at)))], state)
}

fn sign_in(row: &SignInRow) -> AnyView {
    let tone = if row.action == HistoryAction::SignedIn { Tone::Neutral } else { Tone::Warning };
    item(time::date_and_time(row.at), row.address.clone(), pill(tone, text::history_action(row.action)))
}
