//! The dialog for the password or token with which Rolebook reaches another system.

use api::{ExposedSecret, Request};

use model::Problem;
use model::check::Checker;
use serde_json::{Value, json};

use super::{Form, form_dialog};
use crate::platform::prelude::*;
use crate::ui::overlay::use_overlay;
use crate::ui::widgets::{Tone, fields, muted, pill};

pub fn secret_state(is_stored: bool) -> AnyView {
    if is_stored { muted(text::target_secret_stored()) } else { pill(Tone::Warning, text::target_secret_missing()) }
}

pub fn secret_dialog(
    label: String,
    button: String,
    request: impl Fn(ExposedSecret) -> Request<()> + Copy + 'static,
    then: impl Fn() + Copy + 'static,
) -> AnyView {
    let overlay = use_overlay();
    let check = |typed: &mut Value, checker: &mut Checker<'_>| {
        checker.report_if(typed.get("secret") == Some(&json!("")), "secret", Problem::Required)
    };
    let form = Form::checked_by(&json!({"secret": ""}), check).without_change_marks();
    let submit = move || {
        form.submit(
            move |_: Value| request(form.get::<String>("secret").into()),
            move |()| {
                overlay.close_dialog();
                then();
            },
        );
    };
    let body = fields(form.field("secret").label(label).required().autocomplete("new-password").full().password());
    form_dialog(text::enter_credentials(), form, body, button, submit)
}
