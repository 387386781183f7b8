//! A person's dates, manager and reports, their move to another organization, and overriding their source.

use api::pickers::Subject;
use api::users::{NewOverride, PersonMove, UserSearch, UserView};
use chrono::NaiveDate;
use model::Problem;
use model::check::{Checker, DESCRIPTION_LIMIT};
use serde::{Deserialize, Serialize};

use super::list::{columns, people_card};
use crate::ui::prelude::*;

pub fn dates_card(form: Form, person: Option<Lmid>, manager_hint: Signal<String>) -> AnyView {
    let zone = use_session().configuration().time_zone;
    card(text::employment()).fields((
        form.field("first_day").hint(text::days_counted_in(&zone)).date(),
        form.field("last_day").date(),
        form.field("absent_from").hint(text::absence_hint()).date(),
        form.field("absent_until").hint(text::open_absence_hint()).date(),
        form.field("manager").hint(manager_hint).wide().picker(Kind::Person, Subject::ManagersFor(person)),
    ))
}

/// Says who the manager is where the field does not.
pub fn manager_hint(user: Memo<UserView>) -> Signal<String> {
    Signal::derive(move || {
        user.with(|user| match (&user.manager, user.details.manager) {
            _ if user.manager_hidden => text::manager_outside_scope(),
            (Some(manager), None) => text::manager_through_unit(&manager.name),
            (Some(manager), Some(named)) if manager.id != named.to_string() => text::manager_stands_in(&manager.name),
            _ => text::manager_fallback_hint(),
        })
    })
}

pub fn banners(user: Memo<UserView>) -> AnyView {
    let (workspace, id) = (use_workspace(), user.with(|user| user.lmid));
    let end = move || {
        let name = user.with(|user| user.name.clone());
        Confirmation::new(text::end_override(), text::ending_override_explained(&name), text::end_override())
            .confirm_and_send(
                *workspace,
                move || api::users::end_override(ById { id }),
                move || workspace.show_notice(text::override_ended()),
            );
    };
    let overridden = Memo::new(move |_| user.with(|user| user.status_override.as_ref().map(override_in_words)));
    let end = move || action(text::end_override(), end).disabled_by(move || user.with(|user| user.cannot_edit.clone()));
    let has_gone = |user: &UserView| {
        matches!(user.activity.inactive_reason, Some(InactiveReason::Left | InactiveReason::Disabled))
    };
    (
        move || overridden.get().map(|words| banner(Tone::Warning, (words, " ", end().as_link(icons::LuX)))),
        move || {
            user.with(|user| user.invitation_due && !has_gone(user))
                .then(|| banner(Tone::Neutral, text::invitation_waits()))
        },
        move || {
            user.with(|user| user.is_manager && has_gone(user))
                .then(|| banner(Tone::Warning, text::former_manager_explained()))
        },
    )
        .into_any()
}

pub fn reports_card(user: Memo<UserView>) -> AnyView {
    let (is_manager, manager) = (Memo::new(move |_| user.with(|user| user.is_manager)), user.with(|user| user.lmid));
    let units = move || {
        let units = user.with(|user| user.managed_units.clone());
        (!units.is_empty()).then(|| muted((text::manages(), ": ", joined(units.iter().map(link), ", "))))
    };
    let search = move || UserSearch { manager: Some(manager), ..UserSearch::default() };
    let reports = move || people_card(card(text::reports()).tool(units), search(), columns, text::no_reports);
    live(move || is_manager.get().then(|| untrack(reports)))
}

pub fn move_action(user: Memo<UserView>) -> Action {
    let workspace = use_workspace();
    action(text::move_person(), move || workspace.show_dialog(move || move_dialog(user.get())))
        .disabled_by(move || user.with(|user| user.cannot_edit.clone()))
}

#[derive(Default, Serialize, Deserialize)]
struct MoveDraft {
    from: Option<UnitId>,
    to: Option<UnitId>,
}

fn move_dialog(UserView { lmid: id, name, units, .. }: UserView) -> AnyView {
    let check = |draft: &mut MoveDraft, checker: &mut Checker<'_>| {
        checker.report_if(draft.to.is_none(), "to", Problem::Required)
    };
    let draft = MoveDraft { from: units.first().map(|unit| unit.id.clone()), to: None };
    let (overlay, form) = (use_overlay(), Form::checked_by(&draft, check).without_change_marks());
    let from = match &units[..] {
        [only] => read_only_field(text::out_of(), only.name.clone()),
        several => form
            .field("from")
            .label(text::out_of())
            .full()
            .select(several.iter().map(|unit| (unit.id.clone(), unit.name.clone()))),
    };
    let to =
        form.field("to").label(text::move_to()).required().full().picker(Kind::Unit, Subject::UnitsToJoin(Some(id)));
    let title = text::transfer_named(&name);
    form_dialog(
        title,
        form,
        (muted(text::moving_person_explained()), fields((from, to))),
        text::transfer(),
        move || {
            let success = text::was_transferred(&name);
            let send = |MoveDraft { from, to }: MoveDraft| {
                api::users::move_person(PersonMove { id, from, to: to.unwrap_or_default() })
            };
            form.submit(send, move |()| overlay.finish_dialog(success));
        },
    )
}

pub fn override_action(user: Memo<UserView>) -> Action {
    let workspace = use_workspace();
    action(text::override_source(), move || workspace.show_dialog(move || override_dialog(user.get())))
        .disabled_by(move || user.with(|user| user.cannot_override.clone()))
}

#[derive(Serialize, Deserialize)]
struct OverrideDraft {
    active: bool,
    until: Option<NaiveDate>,
    reason: String,
}

fn override_dialog(UserView { lmid: id, name, source, status_override: set, .. }: UserView) -> AnyView {
    let replaces = StoredValue::new(set.clone());
    let draft = OverrideDraft {
        active: set.as_ref().is_none_or(|set| set.active),
        until: set.as_ref().map(|set| set.until),
        reason: set.map(|set| set.reason).unwrap_or_default(),
    };
    let check = |draft: &mut OverrideDraft, checker: &mut Checker<'_>| {
        checker.report_if(draft.until.is_none(), "until", Problem::Required);
        checker.required_line("reason", &mut draft.reason, DESCRIPTION_LIMIT);
    };
    let (overlay, form) = (use_overlay(), Form::checked_by(&draft, check).without_change_marks());
    let inputs = fields((
        form.field("active")
            .label(text::keep_person())
            .wide()
            .select([true, false].map(|active| (active, text::activity(active)))),
        form.field("until").label(text::through_day()).required().wide().date(),
        form.field("reason").required().full().text(),
    ));
    let send = move |OverrideDraft { active, until, reason }: OverrideDraft| {
        api::users::set_override(NewOverride {
            id,
            details: StatusOverride { active, until: until.unwrap_or_default(), reason },
            replaces: replaces.get_value(),
        })
    };
    form_dialog(
        text::override_for(&name),
        form,
        (muted(text::override_explained(&source)), inputs),
        text::save(),
        move || form.submit(send, move |()| overlay.finish_dialog(text::saved())),
    )
}
