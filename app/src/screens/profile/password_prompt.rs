//! Forms and actions for which the user has to enter their current password.

use model::Problem;
use model::check::Checker;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::ui::prelude::*;

/// A form whose field `current_password` has to be filled in.
pub fn form_with_password<T: Serialize + DeserializeOwned + 'static>(
    initial: &T,
    check: fn(&mut T, &mut Checker<'_>),
) -> Form {
    let asks_for_password = !use_session().confirms_by_signing_in();
    let check = move |draft: &mut T, checker: &mut Checker<'_>| {
        check(draft, checker);
        let is_missing = serde_json::json!(draft).get("current_password").is_none_or(|password| password == "");
        checker.report_if(is_missing && asks_for_password, "current_password", Problem::Required);
    };
    Form::checked_by(initial, check).without_change_marks()
}

/// A text that is looked up only when it is shown, in the language of that moment.
type LazyText = fn() -> String;

/// An action whose dialog asks only for the user's password.
pub fn password_action<Answer: DeserializeOwned + 'static>(
    (label, title): (LazyText, LazyText),
    consequence: LazyText,
    send: fn(api::profile::Confirmed) -> Request<Answer>,
    done: fn(Overlay, Answer),
) -> Action {
    let overlay = use_overlay();
    let dialog = move || {
        let form = form_with_password(&api::profile::Confirmed::default(), |_, _| ());
        let body = (muted(consequence()), fields(form.current_password_field()));
        form_dialog(title(), form, body, text::go_on(), move || form.submit(send, move |answer| done(overlay, answer)))
    };
    action(label(), move || overlay.show_dialog(dialog))
}
