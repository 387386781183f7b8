//! The tab of an existing person.

use api::Save;
use api::users::AccountLink;
use api::users::{NewPassword, UserView};

use super::{fields, lifecycle, memberships, role_check, sources};
use crate::screens::assignments;
use crate::screens::targets::accounts::accounts_card;
use crate::ui::forms::{FieldLock, NewPasswordDraft};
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
    let id = user.with(|user| user.lmid);
    let cannot_edit = move || user.with(|user| user.cannot_edit.clone());
    let is_disabled = move || user.with(|user| user.is_disabled);
    let disable = move || {
        let name = user.with(Editable::name);
        Confirmation::new(text::disable_user(), text::disabling_explained(&name), text::disable()).confirm_and_send(
            *workspace,
            move || api::users::disable(ById { id }),
            move || workspace.show_notice(text::was_disabled(&name)),
        );
    };
    let enable =
        move || workspace.send_write(api::users::enable(ById { id }), text::was_enabled(&user.with(Editable::name)));
    let set_password = action(text::set_password(), move || workspace.show_dialog(move || password_dialog(user.get())));
    let invite = action(text::send_invitation(), move || {
        let is_active = user.with(|user| user.status == Status::Active);
        let success = if is_active { text::invitation_sent() } else { text::invitation_waits() };
        workspace.send_write(api::users::invite(ById { id }), success)
    });
    let clear_factor = action(text::clear_second_factor(), move || {
        Confirmation::new(
            text::clear_second_factor(),
            text::clearing_explained(&user.with(Editable::name)),
            text::remove(),
        )
        .confirm_and_send(
            *workspace,
            move || api::users::clear_second_factor(ById { id }),
            move || workspace.show_notice(text::second_factor_removed()),
        );
    });
    let unlink = action(text::unlink_account(), move || {
        Confirmation::new(
            text::unlink_account(),
            text::unlinking_explained(&user.with(Editable::name)),
            text::unlink(),
        )
        .confirm_and_send(
            *workspace,
            move || api::users::unlink(ById { id }),
            move || workspace.show_notice(text::was_unlinked()),
        );
    });
    let body = (
        read_only_banner(cannot_edit),
        move || {
            user.with(|user| user.erasure_requested_at)
                .map(|at| banner(Tone::Warning, text::asked_for_erasure(&time::date(at))))
        },
        (lifecycle::banners(user), role_check::card_while_open(user)),
        fields::personal_and_contact(editor.form, user.with_untracked(|user| Some(user.details.clone()))),
        lifecycle::dates_card(editor.form, Some(id), lifecycle::manager_hint(user)),
        assignments::pending_card(user),
        assignments::roles_card(user),
        assignments::blocked_card(user),
        assignments::manual_grants_card(user),
        (accounts_card(id), memberships::organizations_card(user)),
        lifecycle::reports_card(user),
        fields::extensions(editor.form, cannot_edit),
        sources::sources_card(user),
        card(text::account()).fields(move || user.with(account)),
        assignments::past_card(Key::new(Kind::Person, id)),
    );
    editor
        .screen(body)
        .badges(move || {
            user.with(|user| {
                let status = (status_pill(user.status, user.activity), activity_day(user.activity).map(muted));
                (status, pill(Tone::Info, text::named_class(user.security_class)))
            })
        })
        .subtitle(move || user.with(subtitle))
        .action(assignments::add_role_action(user))
        .action_if(move || user.with(|user| !user.units.is_empty()), lifecycle::move_action(user))
        .action_if(move || user.with(|user| !user.sources.is_empty()), lifecycle::override_action(user))
        .action_if(
            move || workspace.session.allows(Permission::SetPassword),
            set_password.disabled_by(move || user.with(|user| user.cannot_change_sign_in.clone())),
        )
        .action_if(
            move || user.with(|user| !user.has_password && !user.invitation_due),
            invite.disabled_by(move || user.with(|user| user.cannot_invite.clone())),
        )
        .action_if(
            move || workspace.session.allows(Permission::SetPassword) && user.with(|user| user.has_second_factor),
            clear_factor.disabled_by(move || user.with(|user| user.cannot_change_sign_in.clone())),
        )
        .action_if(
            move || workspace.session.allows(Permission::SetPassword) && user.with(|user| user.link.is_some()),
            unlink.disabled_by(move || user.with(|user| user.cannot_change_sign_in.clone())),
        )
        .action_if(
            move || {
                workspace.session.allows(Permission::SetPassword)
                    && user.with(|user| user.link.is_none() && user.provider.is_some())
            },
            action(text::link_account(), move || workspace.show_dialog(move || link_dialog(user.get())))
                .disabled_by(move || user.with(|user| user.cannot_change_sign_in.clone())),
        )
        .action(sources::merge_action(user))
        .action_if(
            is_disabled,
            action(text::enable_user(), enable).disabled_by(move || user.with(|user| user.cannot_enable.clone())),
        )
        .action_if(
            move || !is_disabled(),
            action(text::disable_user(), disable)
                .dangerous()
                .disabled_by(move || user.with(|user| user.cannot_disable.clone())),
        )
        .action(erase_action(user))
        .view()
}

fn erase_action(user: Memo<UserView>) -> Action {
    let (tab, id) = (use_tab(), user.with(|user| user.lmid));
    let erased = move || {
        tab.workspace.discard(tab.id);
        tab.workspace.clear_response_cache();
        tab.workspace.show_notice(text::was_erased());
    };
    let erase = move || {
        Confirmation::new(
            text::erase_person(),
            text::erasing_explained(&user.with(Editable::name)),
            text::erase_for_good(),
        )
        .confirm_and_send(*tab.workspace, move || api::users::erase(ById { id }), erased);
    };
    action(text::erase_person(), erase).dangerous().disabled_by(move || user.with(|user| user.cannot_erase.clone()))
}

fn subtitle(user: &UserView) -> AnyView {
    let home = user.units.first().map(|unit| {
        let path: Vec<&str> = unit.path.iter().map(|link| link.name.as_str()).chain([unit.name.as_str()]).collect();
        path.join(" › ")
    });
    let parts = [
        Some(format!("{} {}", text::field("lmid"), user.lmid)),
        home,
        Some(format!("{}: {}", text::field("source"), user.source)),
    ];
    let manager = user.manager.as_ref().map(|manager| (text::persons_manager(), ": ", link(manager)).into_any());
    joined(parts.into_iter().flatten().map(IntoAny::into_any).chain(manager), " · ")
}

fn account(user: &UserView) -> AnyView {
    (
        read_only_field(text::field("class"), text::named_class(user.security_class)),
        read_only_field(text::field("password"), if user.has_password { text::is_set() } else { text::not_set() }),
        read_only_field(text::second_factor(), if user.has_second_factor { text::is_set() } else { text::not_set() }),
        read_only_field(
            text::field("policy_accepted_at"),
            user.policy_accepted_at.map_or_else(text::no, time::date_and_time),
        ),
        user.link
            .clone()
            .map(|link| read_only_field(text::linked_account(), (code(link.subject), detail(link.issuer)))),
        read_only_field(text::field("uuid"), code(user.uuid.clone())),
    )
        .into_any()
}

fn password_dialog(user: UserView) -> AnyView {
    let (workspace, form) = (use_workspace(), Form::new(&NewPasswordDraft::default()).without_change_marks());
    let submit = move || {
        let send =
            |draft: NewPasswordDraft| api::users::set_password(NewPassword { id: user.lmid, password: draft.password });
        form.submit(send, move |()| workspace.finish_dialog(text::password_was_set()));
    };
    let body = (muted(text::setting_password_explained(&user.name)), fields(form.new_password_fields()));
    form_dialog(text::set_password(), form, body, text::set_password(), submit)
}

fn link_dialog(user: UserView) -> AnyView {
    let check = |link: &mut AccountLink, checker: &mut model::check::Checker<'_>| {
        checker.required_line("subject", &mut link.subject, STRING_LIMIT)
    };
    let (overlay, form) = (
        use_overlay(),
        Form::checked_by(&AccountLink { id: user.lmid, subject: String::new() }, check).without_change_marks(),
    );
    let body = (
        muted(text::linking_for_person(&user.name, &user.provider.unwrap_or_default())),
        fields(form.field("subject").label(text::account_id()).required().wide().text()),
    );
    form_dialog(text::link_account(), form, body, text::link_account(), move || {
        form.submit(api::users::link, move |()| overlay.finish_dialog(text::was_linked()))
    })
}
