//! What the pages of MyProfile share.

use api::Nothing;
use model::Problem;
use model::check::Checker;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::prelude::*;

pub fn live<T: Clone + PartialEq + DeserializeOwned + Send + Sync + 'static>(
    call: fn(Nothing) -> Request<T>,
) -> Remote<T> {
    Remote::reading(move |reader| reader.read_live(call(Nothing {})))
}

/// One line of a list: what it is, smaller lines about it, and its state or button at the end.
pub fn item(title: String, details: impl IntoIterator<Item = String>, end: impl IntoAny) -> AnyView {
    let details = details.into_iter().filter(|line| !line.is_empty()).map(detail).collect_view();
    view! { <li><div><strong>{title}</strong>{details}</div><div class="row">{end.into_any()}</div></li> }.into_any()
}

pub fn items(items: impl IntoIterator<Item = AnyView>, empty: String) -> AnyView {
    let items: Vec<AnyView> = items.into_iter().collect();
    if items.is_empty() {
        empty_state(icons::LuInbox, empty, ())
    } else {
        view! { <ul class="items">{items}</ul> }.into_any()
    }
}

/// A form whose field `current_password` has to be filled in.
pub fn guarded_form<T: Serialize + DeserializeOwned + 'static>(
    initial: &T,
    check: fn(&mut T, &mut Checker<'_>),
) -> Form {
    let asks_for_password = !use_session().confirms_by_signing_in();
    let check = move |draft: &mut T, checker: &mut Checker<'_>| {
        check(draft, checker);
        let is_missing = serde_json::json!(draft).get("current_password").is_none_or(|password| password == "");
        checker.report_if(is_missing && asks_for_password, "current_password", Problem::Required);
    };
    Form::checked_by(initial, check).unmarked()
}

/// A text that is looked up when it is shown, in the language of that moment.
type Wording = fn() -> String;

/// An action that asks for nothing but the password.
pub fn asking_password<Answer: DeserializeOwned + 'static>(
    (label, title): (Wording, Wording),
    consequence: Wording,
    send: fn(api::profile::Confirmed) -> Request<Answer>,
    done: fn(Overlay, Answer),
) -> Action {
    let overlay = use_overlay();
    let dialog = move || {
        let form = guarded_form(&api::profile::Confirmed::default(), |_, _| ());
        let body = (muted(consequence()), fields(form.current_password_field()));
        form_dialog(title(), form, body, text::go_on(), move || form.submit(send, move |answer| done(overlay, answer)))
    };
    action(label(), move || overlay.show_dialog(dialog))
}
