//! Where a SCIM client connects, and its tokens.

use api::sources::{NewSourceToken, SourceToken, TokenKey};
use model::check::{Checker, NAME_LIMIT};

use crate::ui::prelude::*;

/// For a source of files, the card shows only if a token was made for it on the command line.
pub fn scim_card(source: SourceId, takes_files: Memo<bool>) -> AnyView {
    let (overlay, tokens) = (use_overlay(), ServerData::new(move || api::sources::tokens(ById { id: source })));
    let is_shown = Memo::new(move |_| !takes_files.get() || tokens.with(Vec::is_empty) == Some(false));
    let revoke = move |token: &SourceToken| {
        let key = TokenKey { source, id: token.id.clone() };
        let ask = move || {
            let key = key.clone();
            Confirmation::new(text::revoke_source_token(), text::revoking_explained(), text::revoke())
                .confirm_and_send(
                    overlay,
                    move || api::sources::revoke_token(key.clone()),
                    move || overlay.show_notice(text::token_revoked()),
                );
        };
        action(text::revoke(), ask).as_link(icons::LuTrash2)
    };
    let list = move |tokens: Memo<Vec<SourceToken>>| {
        let created =
            Column::new(text::token_created(), |token: &SourceToken, _| time::date_and_time(token.created_at));
        let name = Column::new(text::field("name"), |token: &SourceToken, _| token.name.clone());
        table(vec![name, created, Column::tools(revoke)], move || tokens.get(), text::no_source_tokens())
    };
    let content = move || {
        let create = action(text::create_token(), move || overlay.show_dialog(move || token_dialog(source)));
        let endpoint = read_only_field(
            text::scim_endpoint(),
            code(format!("{}/scim/v2", window().location().origin().unwrap_or_default())),
        );
        card("SCIM".to_owned())
            .add_button(create)
            .body((view! { <div class="padded">{endpoint}</div> }, tokens.show(list)))
    };
    live(move || is_shown.get().then(|| untrack(content)))
}

fn token_dialog(id: SourceId) -> AnyView {
    let check = |token: &mut NewSourceToken, checker: &mut Checker<'_>| {
        checker.required_line("name", &mut token.name, NAME_LIMIT)
    };
    let (overlay, form) =
        (use_overlay(), Form::checked_by(&NewSourceToken { id, name: String::new() }, check).without_change_marks());
    let show = move |secret| show_secret(overlay, text::source_token, text::keep_source_token, secret);
    let body = fields(form.field("name").required().full().text());
    form_dialog(text::create_token(), form, body, text::create_token(), move || {
        form.submit(api::sources::create_token, show)
    })
}
