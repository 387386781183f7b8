//! Personal tokens for the API.

use api::ExposedSecret;
use api::security::{TokenOrder, TokenRow};
use chrono::{NaiveTime, TimeDelta};
use serde::{Deserialize, Serialize};

use super::password_prompt::form_with_password;
use crate::ui::prelude::*;

const USUAL_LIFETIME: TimeDelta = TimeDelta::days(90);

pub fn tokens_card(tokens: &[TokenRow]) -> AnyView {
    let overlay = use_overlay();
    card(text::api_tokens())
        .add_button(action(text::create_token(), move || overlay.show_dialog(dialog)))
        .body(items(tokens.iter().map(token), text::no_tokens()))
}

fn token(row: &TokenRow) -> AnyView {
    let (overlay, id) = (use_overlay(), row.id.clone());
    let name = if row.name.is_empty() { text::the_command_line() } else { row.name.clone() };
    let title = text::revoke_token(&name);
    let revoke = action(text::revoke(), move || {
        let id = id.clone();
        Confirmation::new(title.clone(), text::revoking_explained(), text::revoke()).confirm_and_send(
            overlay,
            move || api::security::revoke_token(ById { id: id.clone() }),
            move || overlay.show_notice(text::token_revoked()),
        );
    });
    item(
        name,
        [row.valid_until.map_or_else(text::no_end, |end| text::until(&time::end(end)))],
        revoke.dangerous().as_button(),
    )
}

#[derive(Serialize, Deserialize)]
struct Draft {
    current_password: ExposedSecret,
    #[serde(flatten)]
    details: TokenDetails,
}

fn dialog() -> AnyView {
    let overlay = use_overlay();
    let valid_until = time::from_local(time::to_local(time::now() + USUAL_LIFETIME).date().and_time(NaiveTime::MIN));
    let draft = Draft {
        current_password: ExposedSecret::default(),
        details: TokenDetails { name: String::new(), valid_until },
    };
    let form = form_with_password(&draft, |draft, checker| draft.details.check(checker));
    let inputs = fields((
        form.field("name").required().text(),
        form.field("valid_until").required().end(),
        form.current_password_field(),
    ));
    let show = move |token: ExposedSecret| show_secret(overlay, text::your_token, text::keep_token, token);
    let send =
        |Draft { current_password, details }| api::security::create_token(TokenOrder { current_password, details });
    form_dialog(text::create_token(), form, (muted(text::token_explained()), inputs), text::create_token(), move || {
        form.submit(send, show)
    })
}
