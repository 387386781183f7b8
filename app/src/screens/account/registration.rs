//! Registering for an account.

use api::account::RegistrationOptions;
use model::Problem;
use model::check::Checker;
use serde::{Deserialize, Serialize};

use super::layout::{Outcome, account_form, message};
use super::policy::policy_fields;
use crate::ui::prelude::*;

#[derive(Default, Serialize, Deserialize)]
struct RegistrationDraft {
    tenant: Option<TenantId>,
    email: String,
    policy: bool,
    #[serde(flatten)]
    details: OwnDetails,
}

pub fn registration(RegistrationOptions { tenants, policy, .. }: RegistrationOptions, outcome: Outcome) -> AnyView {
    let tenants: Vec<(Option<TenantId>, String)> =
        tenants.into_iter().map(|link| (link.id.parse().ok(), link.name)).collect();
    let Some((tenant, _)) = tenants.first() else {
        return message(text::register(), Problem::RegistrationClosed.message(language::current()));
    };
    let version = policy.as_ref().map(|policy| policy.version.clone()).unwrap_or_default();
    let has_policy = policy.is_some();
    let check = move |draft: &mut RegistrationDraft, checker: &mut Checker<'_>| {
        check_own_address(&mut draft.email, checker);
        draft.details.check(checker);
        checker.report_if(has_policy && !draft.policy, "policy", Problem::PolicyNotAccepted);
    };
    let form = Form::checked_by(&RegistrationDraft { tenant: *tenant, ..RegistrationDraft::default() }, check)
        .without_change_marks();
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
        let send = |RegistrationDraft { tenant, email, details, .. }| {
            api::account::register(Registration { tenant, email, details, policy: version.clone() })
        };
        let advice = text::registration_sent(form.get::<String>("email").trim());
        form.submit(send, move |()| outcome.set(Some((text::check_your_mail(), advice))));
    };
    account_form(form, text::register(), None, inputs.into_any(), text::register(), submit)
}
