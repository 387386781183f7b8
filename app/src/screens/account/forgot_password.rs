//! Asking for a link to choose a new password.

use api::account::Forgotten;
use domain::check::Checker;

use super::layout::{Outcome, entrance_form};
use crate::ui::prelude::*;

pub fn forgotten(outcome: Outcome) -> AnyView {
    let check = |typed: &mut Forgotten, checker: &mut Checker<'_>| {
        checker.required_line("name", &mut typed.name, SIGN_IN_NAME_LIMIT)
    };
    let form = Form::checked_by(&Forgotten::default(), check).unmarked();
    let name = form.field("name").label(text::username_or_email()).autocomplete("username").text();
    let submit = move || {
        form.submit(api::account::forgot_password, move |()| {
            outcome.set(Some((text::check_your_mail(), text::reset_sent())))
        })
    };
    entrance_form(form, text::forgot_password(), Some(text::forgetting_means()), name, text::send_link(), submit)
}
