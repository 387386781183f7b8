//! Replacing a password that someone else has set, for a person who comes from an application's sign-in.

use api::ExposedSecret;
use api::session::PasswordReplacement;
use model::Problem;
use model::check::Checker;
use serde::{Deserialize, Serialize};

use super::layout::{Outcome, account_form};
use crate::ui::forms::NewPasswordDraft;
use crate::ui::prelude::*;

#[derive(Default, Serialize, Deserialize)]
struct Draft {
    name: String,
    current_password: ExposedSecret,
    #[serde(flatten)]
    new: NewPasswordDraft,
}

pub fn own_password_form(outcome: Outcome) -> AnyView {
    let check = |draft: &mut Draft, checker: &mut Checker<'_>| {
        checker.report_if(draft.name.trim().is_empty(), "name", Problem::Required);
        checker.report_if(draft.current_password.expose().is_empty(), "current_password", Problem::Required);
        draft.new.check(checker);
    };
    let form = Form::checked_by(&Draft::default(), check).without_change_marks();
    let inputs = (
        form.field("name").label(text::username_or_email()).autocomplete("username").text(),
        form.field("current_password").autocomplete("current-password").password(),
        form.new_password_fields(),
    );
    let send = |Draft { name, current_password, new }| {
        api::session::replace_password(PasswordReplacement { name, current_password, password: new.password })
    };
    let submit = move || form.submit(send, move |()| outcome.set(Some((text::done(), text::own_password_set()))));
    account_form(
        form,
        text::choose_own_password(),
        Some(text::own_password_explained()),
        inputs.into_any(),
        text::set_password(),
        submit,
    )
}
