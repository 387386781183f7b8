//! The pages that need no sign-in: registering, a forgotten password, and the links from mail.

use api::ExposedSecret;
use api::account::{Forgotten, LinkToken, LinkUse, LinkView, Policy, RegistrationOptions};
use model::Problem;
use model::check::Checker;
use model::mail::LinkPurpose;
use serde::{Deserialize, Serialize};

use super::parts::live;
use crate::browser;
use crate::form::NewPasswordDraft;
use crate::prelude::*;
use crate::shell::entrance::{entrance_form, entrance_page};

/// The title and the text that take the place of a form once it is sent.
type Outcome = RwSignal<Option<(String, String)>>;

pub fn public_page() -> Option<AnyView> {
    let content: fn(Outcome) -> AnyView = match super::path().as_str() {
        "/profile/register" => {
            |outcome| live(api::account::options).show(move |options| registration(options.get(), outcome))
        }
        "/profile/forgot" => forgotten,
        "/profile/link" => link_page,
        _ => return None,
    };
    // A second link from the mail changes only the fragment, which loads no page.
    let listener = window_event_listener(leptos::ev::hashchange, |_| drop(window().location().reload()));
    on_cleanup(move || listener.remove());
    let outcome = Outcome::new(None);
    let shown =
        move || outcome.get().map_or_else(|| untrack(|| content(outcome)), |(title, words)| message(title, words));
    Some(entrance_page((shown, view! { <p class="ways"><a href=super::HOME>{text::to_sign_in()}</a></p> })))
}

fn message(title: String, words: String) -> AnyView {
    browser::focus_soon("h1");
    view! { <h1 tabindex=-1>{title}</h1><p role="status">{words}</p> }.into_any()
}

fn policy_fields(form: Form, policy: Option<&Policy>) -> Option<AnyView> {
    let words = view! { <div class="policy" role="region" aria-label=text::the_policy() tabindex=0>{policy?.text.clone()}</div> };
    Some((words, form.field("policy").label(text::accept_policy()).checkbox()).into_any())
}

#[derive(Default, Serialize, Deserialize)]
struct Applicant {
    tenant: Option<TenantId>,
    email: String,
    policy: bool,
    #[serde(flatten)]
    details: OwnDetails,
}

fn registration(RegistrationOptions { tenants, policy, .. }: RegistrationOptions, outcome: Outcome) -> AnyView {
    let tenants: Vec<(Option<TenantId>, String)> =
        tenants.into_iter().map(|link| (link.id.parse().ok(), link.name)).collect();
    let Some((tenant, _)) = tenants.first() else {
        return message(text::register(), Problem::RegistrationClosed.message(text::language()));
    };
    let version = policy.as_ref().map(|policy| policy.version.clone()).unwrap_or_default();
    let has_policy = policy.is_some();
    let check = move |applicant: &mut Applicant, checker: &mut Checker<'_>| {
        check_own_address(&mut applicant.email, checker);
        applicant.details.check(checker);
        checker.report_if(has_policy && !applicant.policy, "policy", Problem::PolicyNotAccepted);
    };
    let form = Form::checked_by(&Applicant { tenant: *tenant, ..Applicant::default() }, check).unmarked();
    let inputs = (
        (tenants.len() > 1).then(|| form.field("tenant").label(text::register_with()).select(tenants)),
        form.field("salutation").select_or(text::not_set(), [Salutation::Mrs, Salutation::Mr], text::salutation),
        form.field("title").autocomplete("honorific-prefix").text(),
        form.field("first_name").required().autocomplete("given-name").text(),
        form.field("last_name").required().autocomplete("family-name").text(),
        form.field("email").required().autocomplete("email").text(),
        policy_fields(form, policy.as_ref()),
    );
    let submit = move || {
        let send = |Applicant { tenant, email, details, .. }| {
            api::account::register(Registration { tenant, email, details, policy: version.clone() })
        };
        let advice = text::registration_sent(form.get::<String>("email").trim());
        form.submit(send, move |()| outcome.set(Some((text::check_your_mail(), advice))));
    };
    entrance_form(form, text::register(), None, inputs.into_any(), text::register(), submit)
}

fn forgotten(outcome: Outcome) -> AnyView {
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

/// Opening the page only asks what the link is for. It takes a press of the button to use it.
fn link_page(outcome: Outcome) -> AnyView {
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
    (move || link.get().map_or_else(loading_state, |link| untrack(|| link_form(token.get_value(), link, outcome))))
        .into_any()
}

#[derive(Default, Serialize, Deserialize)]
struct Redemption {
    policy: bool,
    #[serde(flatten)]
    new: NewPasswordDraft,
}

fn link_form(token: ExposedSecret, LinkView { purpose, address, policy }: LinkView, outcome: Outcome) -> AnyView {
    let (sets_password, has_policy) = (purpose != LinkPurpose::NewAddress, policy.is_some());
    let check = move |draft: &mut Redemption, checker: &mut Checker<'_>| {
        if sets_password {
            draft.new.check(checker);
        }
        checker.report_if(has_policy && !draft.policy, "policy", Problem::PolicyNotAccepted);
    };
    let form = Form::checked_by(&Redemption::default(), check).unmarked();
    let inputs = (sets_password.then(|| form.new_password_fields()), policy_fields(form, policy.as_ref()));
    let (hint, verb, done) = match sets_password {
        true => (text::password_for(&address), text::set_password(), text::sign_in_now(&address)),
        false => (text::confirming_means(&address), text::confirm(), text::address_confirmed(&address)),
    };
    let version = policy.map(|policy| policy.version).unwrap_or_default();
    let submit = move || {
        let done = done.clone();
        let send = |draft: Redemption| {
            api::account::use_link(LinkUse {
                token: token.clone(),
                password: draft.new.password,
                policy: version.clone(),
            })
        };
        form.submit(send, move |()| {
            browser::replace_address(super::HOME);
            outcome.set(Some((text::done(), done)));
        });
    };
    browser::focus_soon("input");
    entrance_form(form, text::link_title(purpose), Some(hint), inputs.into_any(), verb, submit)
}
