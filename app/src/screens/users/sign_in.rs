//! How a person's sign-ins have gone, and the ways to help with them.

use api::help_desk::{SignInActivity, SignInState};
use api::security::{SessionRow, SignInRow};
use api::users::{AccountLink, NewPassword, UserView};
use model::check::Checker;
use model::history::Action as HistoryAction;
use serde::{Deserialize, Serialize};

use crate::ui::forms::NewPasswordDraft;
use crate::ui::prelude::*;

const SIGN_INS_SHOWN: usize = 6;

#[derive(Clone, Copy)]
pub struct SignIn {
    user: Memo<UserView>,
    id: Lmid,
    state: ServerData<SignInState>,
    overlay: Overlay,
}

impl SignIn {
    pub fn of(user: Memo<UserView>) -> Self {
        let id = user.with(|user| user.lmid);
        let state = ServerData::live(move || api::help_desk::sign_in_state(ById { id }));
        Self { user, id, state, overlay: use_overlay() }
    }

    fn read<T>(self, part: impl FnOnce(&SignInState) -> Option<T>) -> Option<T> {
        self.state.with(part).flatten()
    }

    fn name(self) -> String {
        self.user.with(|user| user.name.clone())
    }

    fn allows(self, permission: Permission) -> bool {
        self.overlay.session.allows(permission)
    }

    pub fn lockout_pill(self) -> Option<AnyView> {
        self.read(|state| state.locked_until).map(|_| pill(Tone::Danger, text::locked_out()))
    }

    pub fn lockout_banner(self) -> AnyView {
        let until = Memo::new(move |_| self.read(|state| state.locked_until));
        let explain = move |until: Instant| banner(Tone::Warning, text::locked_out_until(&time::time_of_day(until)));
        live(move || until.get().map(explain))
    }

    pub fn card(self) -> AnyView {
        let activity = Memo::new(move |_| self.read(|state| state.activity.clone()));
        let facts = move || (self.state.get(), self.user.get());
        card(text::sign_in_panel()).body((
            fields(move || {
                let (state, user) = facts();
                credentials(state.as_ref(), &user)
            }),
            move || activity.get().map(activity_lists),
        ))
    }

    pub fn add_actions(self, screen: Screen) -> Screen {
        let Self { user, id, overlay, .. } = self;
        let helps = move || self.allows(Permission::HelpDesk);
        let sets_passwords = move || self.allows(Permission::SetPassword);
        let cannot_help = move || self.read(|state| state.cannot_help.clone());
        let cannot_change = move || user.with(|user| user.cannot_change_sign_in.clone());
        let confirming = move |title: fn() -> String,
                               explain: fn(&str) -> String,
                               verb: fn() -> String,
                               send: fn(ById<Lmid>) -> Request<()>,
                               success: fn() -> String| {
            action(title(), move || {
                let confirmation = Confirmation::new(title(), explain(&self.name()), verb());
                confirmation.confirm_and_send(
                    overlay,
                    move || send(ById { id }),
                    move || overlay.show_notice(success()),
                );
            })
        };
        let unlock = action(text::unlock_person(), move || {
            overlay.send_write(api::help_desk::unlock(ById { id }), text::person_unlocked(&self.name()))
        });
        let send_link = action(text::send_password_link(), move || {
            let success = user.with(|user| text::password_link_sent(&user.details.email));
            overlay.send_write(api::help_desk::send_password_link(ById { id }), success)
        });
        let invite = action(text::send_invitation(), move || {
            let is_active = user.with(|user| user.status == Status::Active);
            let success = if is_active { text::invitation_sent() } else { text::invitation_waits() };
            overlay.send_write(api::users::invite(ById { id }), success)
        });
        let set_password =
            action(text::set_password(), move || overlay.show_dialog(move || password_dialog(user.get())));
        let end_sessions = confirming(
            text::end_sessions,
            text::ending_sessions_explained,
            text::end_sessions,
            api::help_desk::end_sessions,
            text::sessions_ended,
        );
        let clear_factor = confirming(
            text::clear_second_factor,
            text::clearing_explained,
            text::remove,
            api::users::clear_second_factor,
            text::second_factor_removed,
        );
        let unlink = confirming(
            text::unlink_account,
            text::unlinking_explained,
            text::unlink,
            api::users::unlink,
            text::was_unlinked,
        );
        let link = action(text::link_account(), move || overlay.show_dialog(move || link_dialog(user.get())));
        let has_sessions = move || self.read(|state| state.activity.as_ref()?.sessions.first().map(drop)).is_some();
        screen
            .action_if(
                move || helps() && self.read(|state| state.locked_until).is_some(),
                unlock.primary().for_readers().disabled_by(cannot_help),
            )
            .action_if(
                move || {
                    helps()
                        && user.with(|user| user.has_password && user.password_source.is_none())
                        && self.read(|state| state.passwords.then_some(())).is_some()
                },
                send_link.for_readers().disabled_by(move || self.read(|state| state.cannot_send_link.clone())),
            )
            .action_if(
                move || {
                    helps()
                        && user.with(|user| {
                            !user.has_password && !user.has_passkey && !user.invitation_due && user.machine_of.is_none()
                        })
                },
                invite.for_readers().disabled_by(move || user.with(|user| user.cannot_invite.clone())),
            )
            .action_if(
                move || sets_passwords() && user.with(|user| user.machine_of.is_none()),
                set_password.disabled_by(cannot_change),
            )
            .action_if(
                move || {
                    helps()
                        && (has_sessions()
                            || user.with(|user| user.has_password || user.has_passkey || user.link.is_some()))
                },
                end_sessions.for_readers().disabled_by(cannot_help),
            )
            .action_if(
                move || helps() && user.with(|user| user.has_second_factor),
                clear_factor
                    .for_readers()
                    .disabled_by(move || self.read(|state| state.cannot_clear_second_factor.clone())),
            )
            .action_if(
                move || sets_passwords() && user.with(|user| user.link.is_some()),
                unlink.disabled_by(cannot_change),
            )
            .action_if(
                move || {
                    sets_passwords()
                        && user.with(|user| user.link.is_none() && user.provider.is_some() && user.machine_of.is_none())
                },
                link.disabled_by(cannot_change),
            )
    }
}

/// `state` is absent without a connection.
fn credentials(state: Option<&SignInState>, user: &UserView) -> AnyView {
    if let Some(client) = user.machine_of {
        let way = link_to(&Area::Clients.object(client), text::open_its_client());
        let last = state.map(|state| state.last_sign_in.map_or_else(text::never, time::date_and_time));
        let last = last.map(|last| read_only_field(text::field("last_sign_in"), last));
        return (last, read_only_field(text::machine_account(), (way, detail(text::machine_signs_in())))).into_any();
    }
    let is_set = |is_set: bool| if is_set { text::is_set() } else { text::not_set() };
    let must_change = state.filter(|state| state.must_change_password).map(|_| detail(text::must_be_changed()));
    let codes = state.and_then(|state| state.recovery_codes_left).map(|left| detail(text::codes_left(left)));
    let known = state.map(|state| {
        let lockout = if state.locked_until.is_some() {
            pill(Tone::Danger, text::locked_out())
        } else {
            text::not_locked_out().into_any()
        };
        let last = state.last_sign_in.map_or_else(text::never, time::date_and_time);
        (read_only_field(text::lockout(), lockout), read_only_field(text::field("last_sign_in"), last))
    });
    (
        known,
        match &user.password_source {
            Some(source) => read_only_field(text::field("password"), text::checked_by(source)),
            None => read_only_field(text::field("password"), (is_set(user.has_password), must_change)),
        },
        read_only_field(
            text::second_factor(),
            (is_set(user.has_second_factor), codes, user.has_passkey.then(|| detail(text::with_passkey()))),
        ),
        user.link
            .clone()
            .map(|link| read_only_field(text::linked_account(), (code(link.subject), detail(link.issuer)))),
    )
        .into_any()
}

fn activity_lists(SignInActivity { sessions, sign_ins }: SignInActivity) -> Option<AnyView> {
    let session = |row: &SessionRow| {
        let browser = if row.browser.is_empty() { text::unknown_program() } else { row.browser.clone() };
        item(browser, [format!("{} · {}", row.address, text::last_used(&time::date_and_time(row.seen_at)))], ())
    };
    let attempt = |row: &SignInRow| {
        let tone = if row.action == HistoryAction::SignedIn { Tone::Neutral } else { Tone::Warning };
        item(time::date_and_time(row.at), row.address.clone(), pill(tone, text::history_action(row.action)))
    };
    (!sessions.is_empty() || !sign_ins.is_empty()).then(|| view! {
        <div class="side-by-side">
            <div><h3>{text::recent_sign_ins()}</h3>{items(sign_ins.iter().take(SIGN_INS_SHOWN).map(attempt), text::no_sign_ins())}</div>
            <div><h3>{text::sessions()}</h3>{items(sessions.iter().map(session), text::no_sessions())}</div>
        </div>
    }.into_any())
}

#[derive(Serialize, Deserialize)]
struct PasswordDraft {
    #[serde(flatten)]
    new: NewPasswordDraft,
    must_change: bool,
}

fn password_dialog(user: UserView) -> AnyView {
    let overlay = use_overlay();
    let draft = PasswordDraft { new: NewPasswordDraft::default(), must_change: false };
    let form = Form::checked_by(&draft, |draft, checker| draft.new.check(checker)).without_change_marks();
    let submit = move || {
        let send = |PasswordDraft { new, must_change }| {
            api::users::set_password(NewPassword { id: user.lmid, password: new.password, must_change })
        };
        form.submit(send, move |()| overlay.finish_dialog(text::password_was_set()));
    };
    let inputs = fields((form.new_password_fields(), form.field("must_change").full().checkbox()));
    form_dialog(
        text::set_password(),
        form,
        (muted(text::setting_password_explained(&user.name)), inputs),
        text::set_password(),
        submit,
    )
}

fn link_dialog(user: UserView) -> AnyView {
    let check = |link: &mut AccountLink, checker: &mut Checker<'_>| {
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
