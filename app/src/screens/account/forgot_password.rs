//! Asking for a link to choose a new password.

use api::account::Forgotten;
use model::check::Checker;

use super::layout::{Outcome, account_form};
use crate::ui::prelude::*;

pub fn forgot_password_form(outcome: Outcome) -> AnyView {
    let check = |typed: &mut Forgotten, checker: &mut Checker<'_>| {
        checker.required_line("name", &mut typed.name, SIGN_IN_NAME_LIMIT)
    };
    let form = Form::checked_by(&Forgotten::default(), check).without_change_marks();
    let name = form.field("name").label(text::username_or_email()).autocomplete("username").text();
    let submit = move || {
        form.submit(api::account::forgot_password, move |()| {
            outcome.set(Some((text::check_your_mail(), text::reset_sent())))
        })
    };
    account_form(form, text::forgot_password(), Some(text::forgetting_explained()), name, text::send_link(), submit)
}
