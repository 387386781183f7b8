//! Passwords for programs that sign in by LDAP.

use api::security::{CredentialRow, NamedOrder};
use model::check::NAME_LIMIT;

use super::password_prompt::form_with_password;
use crate::ui::prelude::*;

pub fn passwords_card(rows: &[CredentialRow]) -> AnyView {
    let overlay = use_overlay();
    card(text::application_passwords())
        .add_button(action(text::create_application_password(), move || overlay.show_dialog(dialog)))
        .body(items(rows.iter().map(password), text::no_application_passwords()))
}

fn password(row: &CredentialRow) -> AnyView {
    let (overlay, id, title) = (use_overlay(), row.id.clone(), text::revoke_application_password(&row.name));
    let revoke = action(text::revoke(), move || {
        let id = id.clone();
        Confirmation::new(title.clone(), text::revoking_password_explained(), text::revoke()).confirm_and_send(
            overlay,
            move || api::security::revoke_application_password(ById { id: id.clone() }),
            move || overlay.show_notice(text::application_password_revoked()),
        );
    });
    item(row.name.clone(), [text::added_on(&time::date(row.created_at))], revoke.dangerous().as_button())
}

fn dialog() -> AnyView {
    let overlay = use_overlay();
    let form = form_with_password(&NamedOrder::default(), |draft, checker| {
        checker.required_line("name", &mut draft.name, NAME_LIMIT)
    });
    let name = form.field("name").required().hint(text::application_password_name_hint()).wide().text();
    let body = (muted(text::application_password_explained()), fields((name, form.current_password_field())));
    let show = move |password| show_secret(overlay, text::your_application_password, text::keep_token, password);
    form_dialog(text::create_application_password(), form, body, text::go_on(), move || {
        form.submit(api::security::create_application_password, show)
    })
}
