//! The tab of an existing person.

use api::users::UserView;
use api::{Save, WithReason};

use super::sign_in::SignIn;
use super::why_not::why_not_action;
use super::{erasure, fields, lifecycle, memberships, overview, role_check, sources};
use crate::screens::assignments;
use crate::screens::targets::accounts::accounts_card;
use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;
use crate::ui::templates::{Editable, Editor};

impl Editable for UserView {
    type Id = Lmid;
    type Details = PersonDetails;

    fn load(id: Lmid) -> Request<Self> {
        api::users::get(ById { id })
    }

    fn save(self, version: Version, details: PersonDetails) -> Request<Self> {
        api::users::update(Save { id: self.lmid, version, details: details.into() })
    }

    fn key(&self) -> Key {
        Key::new(Kind::Person, self.lmid)
    }

    fn name(&self) -> String {
        self.name.clone()
    }

    fn stored(&self) -> (Version, &PersonDetails) {
        (self.version, &self.details)
    }

    fn lock(&self, field: &str) -> Option<FieldLock> {
        let owner = self
            .sources
            .iter()
            .find(|source| source.fields.contains(field))
            .map_or(&self.source, |source| &source.name);
        match &self.cannot_change_sign_in {
            _ if self.cannot_edit.is_some() => Some(FieldLock::WITHOUT_NOTE),
            _ if self.source_fields.contains(field) => Some(FieldLock::with_note(text::from_source(owner))),
            Some(reason) if SIGN_IN_FIELDS.contains(&field) => Some(FieldLock::with_note(reason.message.clone())),
            _ => None,
        }
    }
}

pub fn screen(editor: Editor<UserView>) -> AnyView {
    let (workspace, user) = (use_workspace(), editor.object);
    let (id, sign_in) = (user.with(|user| user.lmid), SignIn::of(user));
    let reasons = ServerData::live(move || api::help_desk::reasons(ById { id }));
    let reasons = Memo::new(move |_| reasons.get().unwrap_or_default());
    let reason_of = move |held: AssignmentId| {
        reasons.with(|reasons| reasons.assignments.iter().find(|(id, _)| *id == held).map(|(_, reason)| reason.clone()))
    };
    let cannot_edit = move || user.with(|user| user.cannot_edit.clone());
    let is_disabled = move || user.with(|user| user.is_disabled);
    let disable = move || {
        let name = user.with(Editable::name);
        let consequence = text::disabling_explained(&name);
        ReasonPrompt { title: text::disable_user(), consequence, verb: text::disable(), is_required: false }
            .confirm_and_send(
                *workspace,
                move |reason| api::users::disable(WithReason { id, reason }),
                text::was_disabled(&name),
            );
    };
    let enable = move || {
        let request = api::users::enable(WithReason { id, reason: String::new() });
        workspace.send_write(request, text::was_enabled(&user.with(Editable::name)))
    };
    let banners = (
        read_only_banner(cannot_edit),
        move || reasons.get().disabling.filter(|_| is_disabled()).map(overview::disabling_banner),
        sign_in.lockout_banner(),
        erasure::banners(user, move || reasons.get().hold),
        lifecycle::banners(user),
    );
    let access = (
        role_check::card_while_open(user),
        assignments::pending_card(user),
        assignments::roles_card(user, reason_of),
        assignments::blocked_card(user),
        assignments::manual_grants_card(user),
        assignments::exception_cards(user),
        accounts_card(id),
    );
    let data = (
        fields::personal_and_contact(editor.form, user.with_untracked(|user| Some(user.details.clone()))),
        lifecycle::dates_card(editor.form, Some(id), lifecycle::manager_hint(user)),
        memberships::organizations_card(user),
        lifecycle::reports_card(user),
        fields::extensions(editor.form, cannot_edit),
        sources::sources_card(user),
        card(text::account()).fields(move || user.with(account)),
        assignments::past_card(Key::new(Kind::Person, id)),
    );
    let screen = editor
        .screen((banners, overview::overview_card(user), access, sign_in.card(), data))
        .badges(move || {
            user.with(|user| {
                let status = (status_pill(user.status, user.activity), activity_day(user.activity).map(muted));
                (status, sign_in.lockout_pill(), pill(Tone::Info, text::named_class(user.security_class)))
            })
        })
        .subtitle(move || user.with(overview::subtitle))
        .action(assignments::add_role_action(user))
        .action(why_not_action(user))
        .action_if(move || workspace.session.allows(Permission::System), assignments::exception_action(user))
        .action_if(move || user.with(|user| !user.units.is_empty()), lifecycle::move_action(user))
        .action_if(move || user.with(|user| !user.sources.is_empty()), lifecycle::override_action(user));
    let screen = sign_in
        .add_actions(screen)
        .action_if(move || user.with(|user| user.machine_of.is_none()), sources::merge_action(user))
        .action_if(
            is_disabled,
            action(text::enable_user(), enable).disabled_by(move || user.with(|user| user.cannot_enable.clone())),
        )
        .action_if(
            move || !is_disabled(),
            action(text::disable_user(), disable)
                .dangerous()
                .disabled_by(move || user.with(|user| user.cannot_disable.clone())),
        );
    erasure::add_actions(screen, user).view()
}

fn account(user: &UserView) -> AnyView {
    (
        read_only_field(text::field("class"), text::named_class(user.security_class)),
        read_only_field(
            text::field("policy_accepted_at"),
            user.policy_accepted_at.map_or_else(text::no, time::date_and_time),
        ),
        read_only_field(text::field("uuid"), code(user.uuid.clone())),
    )
        .into_any()
}
