//! The tab for a new person.

use api::pickers::Subject;
use api::users::NewUser;
use model::Problem;
use model::check::Checker;
use serde::{Deserialize, Serialize};

use super::{fields, lifecycle, sources};
use crate::ui::forms::NewPasswordDraft;
use crate::ui::prelude::*;
use crate::ui::templates::creation_screen;

#[derive(Default, Serialize, Deserialize)]
struct Draft {
    #[serde(flatten)]
    details: PersonDetails,
    /// One unit, but named `units` because the server's errors use that name. More can be added once the person exists.
    units: Option<UnitId>,
    invite: bool,
    #[serde(default)]
    must_change: bool,
    source: Option<SourceId>,
    #[serde(default)]
    key: String,
    #[serde(flatten)]
    sign_in: NewPasswordDraft,
}

impl Draft {
    fn has_password(&self) -> bool {
        self.sign_in != NewPasswordDraft::default()
    }
}

pub fn screen() -> AnyView {
    let session = use_session();
    let needs_unit = !session.allows(Permission::AllPeople);
    let check = move |draft: &mut Draft, checker: &mut Checker<'_>| {
        draft.details.check_new(checker);
        checker.report_if(needs_unit && draft.units.is_none(), "units", Problem::UnitRequired);
        if draft.has_password() {
            draft.sign_in.check(checker);
        }
    };
    let units = use_tab().parameter("unit").map(|id| id.as_str().into());
    let form = Form::checked_by(&Draft { units, invite: true, ..Draft::default() }, check).without_change_marks();
    let has_password = Memo::new(move |_| !form.get::<String>("password").is_empty());
    let must_change = move || has_password.get().then(|| untrack(|| form.field("must_change").checkbox()));
    let account = (
        form.field("units")
            .label(text::field("unit"))
            .required_if(needs_unit)
            .picker(Kind::Unit, Subject::UnitsToJoin(None)),
        session.allows(Permission::CreateWithPassword).then(|| (form.new_password_fields(), must_change)),
        if session.allows(Permission::System) {
            sources::source_fields(form, false)
        } else {
            read_only_field(text::field("source"), plain_term(text::made_in_rolebook(), REGISTRATION_SOURCE_NAME))
        },
        form.field("invite").hint(text::invite_hint()).full().checkbox(),
    );
    let body = (
        fields::personal_and_contact(form, None),
        lifecycle::dates_card(form, None, text::manager_fallback_hint().into()),
        card(text::account()).fields(account),
        fields::extensions(form, || None),
    );
    creation_screen(text::new_user(), form, body, |draft: Draft| {
        let password = draft.has_password().then_some(draft.sign_in.password);
        api::users::create(NewUser {
            details: draft.details,
            units: draft.units.into_iter().collect(),
            must_change: draft.must_change && password.is_some(),
            password,
            invite: draft.invite,
            source: draft.source,
            key: draft.key,
        })
    })
}
