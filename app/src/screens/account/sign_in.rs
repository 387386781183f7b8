//! Signing in without leaving the page, where that would lose unsaved work or the token of a mailed link.

use api::ExposedSecret;
use api::session::{Credentials, Identity, PasswordReplacement};
use model::check::Checker;

use super::layout::account_form;
use crate::platform::passkeys;
use crate::ui::forms::NewPasswordDraft;
use crate::ui::prelude::*;

/// The password form and the link to the identity provider. The form shows at once, and goes only if the server says
/// that passwords are turned off.
pub(super) fn sign_in_methods(title: String, hint: Option<String>) -> AnyView {
    let options = ServerData::live(|| api::account::options(api::Nothing {}));
    let takes_passwords = Memo::new(move |_| options.with(|options| options.passwords).unwrap_or(true));
    let form = move || match takes_passwords.get() {
        true => untrack(|| sign_in(title.clone(), hint.clone())),
        false => view! { <h1 id="dialog-title">{title.clone()}</h1>{hint.clone().map(muted)} }.into_any(),
    };
    let provider = move || {
        let address = format!("{}?next={}", api::account::PROVIDER_PATH, js_sys::encode_uri_component(&browser::url()));
        Some(view! { <a class="button" href=address>{text::sign_in_with(&options.get()?.provider?)}</a> })
    };
    let passkey = move || options.get().filter(|options| options.passkeys).map(|_| untrack(passkey_button));
    view! {
        {live(move || options.get().filter(|options| options.is_test_copy).map(|_| banner(Tone::Warning, text::test_copy())))}
        {form}
        {passkey}
        {provider}
    }
    .into_any()
}

fn passkey_button() -> AnyView {
    let (session, form) = (use_session(), Form::checked_by(&api::Nothing {}, |_, _| ()));
    let enter = move || {
        let asking = async move {
            passkeys::get(session.read(api::session::begin_passkey_sign_in(api::Nothing {})).await?).await
        };
        form.await_outcome(asking, move |answer| start_session(form, session, api::session::use_passkey(answer)));
    };
    (
        form.failure_banner(),
        action(text::sign_in_with_passkey(), enter).for_readers().disabled_while(form.busy.into()).as_button(),
    )
        .into_any()
}

pub fn sign_in_again() -> AnyView {
    view! { <div class="box narrow stack">{sign_in_methods(text::session_ended(), Some(text::tabs_are_kept()))}</div> }
        .into_any()
}

fn sign_in(title: String, hint: Option<String>) -> AnyView {
    let session = use_session();
    let check = |credentials: &mut Credentials, checker: &mut Checker<'_>| {
        checker.report_if(credentials.name.trim().is_empty(), "name", model::Problem::Required);
        checker.report_if(credentials.password.expose().is_empty(), "password", model::Problem::Required);
    };
    let form = Form::checked_by(&Credentials::default(), check).without_change_marks();
    let submit = move || {
        form.checked()
            .into_iter()
            .for_each(|credentials| start_session(form, session, api::session::sign_in(credentials)))
    };
    let fields = (
        form.field("name").label(text::username_or_email()).autocomplete("username").text(),
        form.field("password").autocomplete("current-password").password(),
    );
    // The server asks for a code once the password is right. From then on, the field stays.
    let needs_code = Memo::new(move |before: Option<&bool>| {
        before == Some(&true)
            || form.failure.with(|error| error.as_ref().is_some_and(|error| error.is(&model::Problem::CodeNeeded)))
    });
    let code = move || {
        needs_code.get().then(|| {
            browser::focus_soon("[autocomplete='one-time-code']");
            form.failure.set(None);
            let hint = model::Problem::CodeNeeded.message(language::current());
            untrack(|| code_field(form, hint))
        })
    };
    let must_replace = Memo::new(move |_| {
        form.failure.with(|error| error.as_ref().is_some_and(|error| error.is(&model::Problem::NewPasswordNeeded)))
    });
    view! {
        {live(move || must_replace.get().then(|| untrack(|| replacement(form, submit))))}
        <div class="contents" hidden=move || must_replace.get()>{account_form(form, title, hint, (fields, code).into_any(), text::sign_in(), submit)}</div>
    }
    .into_any()
}

/// Asks for a password in place of one that someone else has set, and then signs in with it.
fn replacement(credentials: Form, sign_in: impl Fn() + Copy + 'static) -> AnyView {
    let form = Form::new(&NewPasswordDraft::default()).without_change_marks();
    let send = move |draft: NewPasswordDraft| {
        let (name, current_password) = untrack(|| (credentials.get("name"), credentials.get("password")));
        api::session::replace_password(PasswordReplacement { name, current_password, password: draft.password })
    };
    let submit = move || {
        let chosen: ExposedSecret = untrack(|| form.get("password"));
        form.submit(send, move |()| {
            credentials.set("password", chosen);
            sign_in();
        });
    };
    browser::focus_soon("[autocomplete='new-password']");
    let hint = Some(text::own_password_explained());
    account_form(form, text::choose_own_password(), hint, form.new_password_fields(), text::set_password(), submit)
}

/// A phone shows its keypad, until the user says that they have a recovery code, which has letters.
fn code_field(form: Form, hint: String) -> AnyView {
    let has_letters = RwSignal::new(false);
    let input_mode = Signal::derive(move || (!has_letters.get()).then_some("numeric"));
    let switch = action(text::use_recovery_code(), move || {
        has_letters.set(true);
        browser::focus_soon("[autocomplete='one-time-code']");
    });
    view! {
        {form.field("code").hint(hint).autocomplete("one-time-code").input_mode(input_mode).text()}
        <p class="touch-only" hidden=has_letters>{switch.as_link(icons::LuKeyRound)}</p>
    }
    .into_any()
}

pub(super) fn start_session(form: Form, session: Session, request: Request<Identity>) {
    let entering = async move {
        session.finish_logging_out().await;
        session.accept_identity(session.read(request).await?).await;
        Ok(())
    };
    if !form.busy.get_untracked() {
        form.await_outcome(entering, drop);
    }
}
