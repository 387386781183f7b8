//! What the app shows without a session. The sign-in page is the server's, so this leads there as soon as it can.

use api::ExposedSecret;
use api::session::{SIGN_IN_PATH, Setup};

use super::layout::{account_form, account_page};
use super::sign_in::start_session;
use crate::ui::forms::NewPasswordDraft;
use crate::ui::prelude::*;

pub fn signed_out_page() -> AnyView {
    // The token is in the URL's fragment, so it reaches neither a proxy's log nor the server's.
    let token = window().location().hash().ok().and_then(|hash| Some(hash.strip_prefix('#')?.to_owned()));
    match token.filter(|_| browser::path() == "/setup") {
        Some(token) => account_page(set_up(token.into())),
        None => leave_when_reachable(),
    }
}

/// Leaving without a connection would show the browser's error page.
fn leave_when_reachable() -> AnyView {
    let (session, server) = (use_session(), ServerData::live(|| api::account::options(api::Nothing {})));
    effect(move || {
        if server.is_loaded() {
            let next = js_sys::encode_uri_component(&browser::url());
            window().location().replace(&format!("{SIGN_IN_PATH}?next={next}")).ok();
        }
    });
    on_change(move || session.reachable.track(), move || server.reload());
    let waiting = move || match server.error.with(Option::is_some) {
        true => view! { <h1>{text::sign_in()}</h1>{muted(text::signing_in_needs_connection())} }.into_any(),
        false => loading_state(),
    };
    account_page(waiting)
}

fn set_up(token: ExposedSecret) -> AnyView {
    let session = use_session();
    let form = Form::new(&NewPasswordDraft::default()).without_change_marks();
    let request =
        move |draft: NewPasswordDraft| api::session::set_up(Setup { token: token.clone(), password: draft.password });
    let submit = move || form.checked().into_iter().for_each(|draft| start_session(form, session, request(draft)));
    account_form(
        form,
        text::set_up(),
        Some(text::set_up_hint()),
        form.new_password_fields(),
        text::set_password(),
        submit,
    )
}
