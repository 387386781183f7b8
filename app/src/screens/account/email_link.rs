//! The page that a link from an email opens: to finish registering, set a password, or confirm an address.

use api::ExposedSecret;
use api::account::{LinkToken, LinkUse, LinkView};
use model::Problem;
use model::check::Checker;
use model::mail::LinkPurpose;
use serde::{Deserialize, Serialize};

use super::layout::{Outcome, account_form};
use super::policy::policy_fields;
use crate::platform::errors::local_error;
use crate::platform::passkeys;
use crate::platform::route::PROFILE_PATH;
use crate::ui::forms::NewPasswordDraft;
use crate::ui::prelude::*;

/// Opening the page only asks the server what the link is for. The link is used up only when the user presses the
/// button.
pub fn link_page(outcome: Outcome) -> AnyView {
    let token = StoredValue::new(ExposedSecret::from(
        window().location().hash().unwrap_or_default().trim_start_matches('#').to_owned(),
    ));
    let (session, link) = (use_session(), RwSignal::new(None));
    leptos::task::spawn_local(async move {
        match session.read(api::account::inspect_link(LinkToken { token: token.get_value() })).await {
            Ok(found) => _ = link.try_set(Some(found)),
            Err(error) => _ = outcome.try_set(Some((text::link_does_not_work(), error.message))),
        }
    });
    live(move || link.get().map_or_else(loading_state, |link| untrack(|| link_form(token.get_value(), link, outcome))))
}

#[derive(Default, Serialize, Deserialize)]
struct LinkDraft {
    policy: bool,
    #[serde(flatten)]
    new: NewPasswordDraft,
}

fn link_form(
    token: ExposedSecret,
    LinkView { purpose, address, policy, offers_passkey }: LinkView,
    outcome: Outcome,
) -> AnyView {
    let (sets_password, has_policy) = (purpose.sets_password(), policy.is_some());
    if !sets_password && use_session().identity.with_untracked(Option::is_none) {
        // Signing in builds this page again.
        browser::focus_soon("input");
        return super::sign_in::sign_in_methods(text::link_title(purpose), Some(text::sign_in_for_link()));
    }
    let check = move |draft: &mut LinkDraft, checker: &mut Checker<'_>| {
        if sets_password {
            draft.new.check(checker);
        }
        checker.report_if(has_policy && !draft.policy, "policy", Problem::PolicyNotAccepted);
    };
    let form = Form::checked_by(&LinkDraft::default(), check).without_change_marks();
    let inputs = (sets_password.then(|| form.new_password_fields()), policy_fields(form, policy.as_ref()));
    let (hint, verb, done) = match purpose {
        _ if sets_password => (text::password_for(&address), text::set_password(), text::sign_in_now(&address)),
        LinkPurpose::Confirmation => (text::confirming_identity(), text::confirm(), text::identity_confirmed()),
        _ => (text::confirming_explained(&address), text::confirm(), text::address_confirmed(&address)),
    };
    let version = policy.map(|policy| policy.version).unwrap_or_default();
    let usage = LinkUse { token, policy: version, ..LinkUse::default() };
    let passkey = offers_passkey.then(|| passkey_button(form, usage.clone(), outcome));
    let submit = move || {
        let send = |draft: LinkDraft| api::account::use_link(LinkUse { password: draft.new.password, ..usage.clone() });
        let done = done.clone();
        form.submit(send, move |()| finish(outcome, done));
    };
    browser::focus_soon("input");
    (account_form(form, text::link_title(purpose), Some(hint), inputs.into_any(), verb, submit), passkey).into_any()
}

fn finish(outcome: Outcome, words: String) {
    browser::replace_url(PROFILE_PATH);
    outcome.set(Some((text::done(), words)));
}

fn passkey_button(form: Form, usage: LinkUse, outcome: Outcome) -> AnyView {
    let session = use_session();
    let take_up = move || {
        // Before the device makes a passkey that the server would then refuse.
        if !usage.policy.is_empty() && !untrack(|| form.get::<bool>("policy")) {
            return form.fail(local_error(Problem::PolicyNotAccepted));
        }
        let usage = usage.clone();
        let creating = async move {
            let challenge =
                session.read(api::account::begin_invited_passkey(LinkToken { token: usage.token.clone() })).await?;
            let passkey = Some(passkeys::create(challenge, String::new()).await?);
            session.write(api::account::use_link(LinkUse { passkey, ..usage })).await
        };
        form.await_outcome(creating, move |()| finish(outcome, text::sign_in_with_passkey_now()));
    };
    action(text::use_passkey_instead(), take_up).for_readers().disabled_while(form.busy.into()).as_button()
}
