//! The list of a person's roles, with why they hold each and whether it is in force.

use api::assignments::{AssignmentKey, AssignmentView, Author};
use api::pickers::RoleGroup;
use api::users::UserView;
use model::overview::ENDING_SOON;

use super::dialog;
use super::recipient::{Recipient, demotion_by};
use super::{parameters, pending};
use crate::ui::prelude::*;

pub fn add_role_action(user: Memo<UserView>) -> Action {
    let workspace = use_workspace();
    action(text::add_role(), move || dialog::choose_role(workspace, user.with(Recipient::of)))
        .disabled_by(move || user.with(|user| user.cannot_edit.clone()))
}

/// Application roles come first. `reason` finds the reason that was given for an assignment.
pub fn roles_card(
    user: Memo<UserView>,
    reason: impl Fn(AssignmentId) -> Option<String> + Copy + Send + Sync + 'static,
) -> AnyView {
    let in_order = move || {
        let mut assignments = user.with(|user| user.assignments.clone());
        assignments.sort_by_key(|held| RoleGroup::of(&held.role));
        assignments
    };
    let columns = columns(|held: &AssignmentView| Some(held), time::now, reason)
        .into_iter()
        .chain([Column::tools(move |held: &AssignmentView| tools(user, held))]);
    card(text::roles()).add_button(add_role_action(user)).body(table(columns.collect(), in_order, text::no_roles()))
}

/// The state of an assignment, where it came from, and its end.
pub fn assignment_summary(held: &AssignmentView) -> AnyView {
    let end = held.details.valid_until.map(|end| (" · ", text::until(&time::end(end))));
    (state(held, time::now()), " ", origin(held), end, conflict(held)).into_any()
}

/// The columns for the role and for its assignment, with the state as of the instant `at`. They are empty for a row whose
/// assignment is not known.
pub(super) fn columns<Row: 'static>(
    held: fn(&Row) -> Option<&AssignmentView>,
    at: impl Fn() -> Instant + Send + Sync + 'static,
    reason: impl Fn(AssignmentId) -> Option<String> + Copy + Send + Sync + 'static,
) -> Vec<Column<Row>> {
    // A narrow screen has no column for the end.
    let until = |end: Instant| view! { <small class="detail narrow-only">{text::until(&time::end(end))}</small> };
    let why = move |held: &AssignmentView| {
        let id = held.id;
        (origin(held), move || given_reason(&reason(id)?))
    };
    vec![
        Column::new(text::field("role"), move |row, _| held(row).map(|held| role_name(&held.role))),
        Column::new(text::applies_to(), move |row, _| held(row).map(applies_to)),
        Column::new(text::origin(), move |row, _| held(row).map(why)).hide_on_narrow(),
        Column::new(text::field("valid_until"), move |row, _| held(row).map(end)).hide_on_narrow(),
        Column::new(text::state(), move |row, _| {
            held(row).map(|held| {
                (state(held, at()), held.details.valid_until.map(until), conflict(held), pending::mark(held.id))
            })
        }),
    ]
}

fn end(held: &AssignmentView) -> String {
    match (held.details.valid_until, &held.origin) {
        (Some(end), _) => time::end(end),
        (None, Author::Rule(_)) => text::while_matching(),
        (None, _) => text::no_end(),
    }
}

fn conflict(held: &AssignmentView) -> Option<AnyView> {
    held.conflict.clone().map(|reason| view! { <p class="message">{reason.message}</p> }.into_any())
}

fn applies_to(held: &AssignmentView) -> AnyView {
    let class = held.role.details.tag.then(|| text::class(held.role.details.class).into_any());
    let values = parameters::values(&held.role.details.parameters, &held.details.parameters, &held.entities);
    let hidden = held.has_hidden_values.then(|| muted(text::values_outside_scope()));
    joined(class.into_iter().chain(values).chain(hidden), " · ")
}

fn origin(held: &AssignmentView) -> AnyView {
    let who = match &held.origin {
        Author::System => text::given_by_default().into_any(),
        Author::Operator => text::granted_by_command().into_any(),
        source @ Author::Source(_) => (text::group_of_source(), " ", author(source)).into_any(),
        rule @ Author::Rule(_) => (text::by_rule(), " ", author(rule)).into_any(),
        set @ Author::BusinessRole(_) => (text::kind(Kind::BusinessRole), " ", author(set)).into_any(),
        shop @ (Author::Booking | Author::Request(_)) => author(shop),
        other => (text::granted_by(), " ", author(other)).into_any(),
    };
    view! { <span title=time::date_and_time(held.granted_at)>{who}</span> }.into_any()
}

fn state(held: &AssignmentView, at: Instant) -> AnyView {
    let days_left =
        held.details.valid_until.map(|end| end - at).filter(|left| *left <= ENDING_SOON).map(|left| left.num_days());
    match (held.state, days_left, held.details.valid_from) {
        (AssignmentState::InForce, ..) if held.superseded => {
            view! { <span title=text::superseded_explained()>{pill(Tone::Neutral, text::superseded())}</span> }
                .into_any()
        }
        (AssignmentState::InForce, Some(..2), _) => pill(Tone::Warning, text::ends_soon()),
        (AssignmentState::InForce, Some(days), _) => pill(Tone::Warning, text::ends_in(days)),
        (AssignmentState::InForce, None, _) => pill(Tone::Good, text::assignment_state(AssignmentState::InForce)),
        (AssignmentState::NotStarted, _, Some(start)) => pill(Tone::Info, text::starts_on(&time::start(start))),
        (state @ (AssignmentState::Ended | AssignmentState::SwitchedOff), ..) => {
            pill(Tone::Neutral, text::assignment_state(state))
        }
        (state, ..) => pill(Tone::Danger, text::assignment_state(state)),
    }
}

fn tools(user: Memo<UserView>, held: &AssignmentView) -> AnyView {
    let (workspace, tab) = (use_workspace(), use_tab());
    let (role, enabled, id) = (held.role.details.name.clone(), held.details.enabled, held.id);
    let (held, recipient) = (StoredValue::new(held.clone()), move || user.with(Recipient::of));
    let disabled_reason = move || held.get_value().cannot_change.or_else(|| pending::pending_reason(tab, id));

    let edit = action(text::edit_assignment(&role), move || {
        let held = held.get_value();
        workspace.show_dialog(move || dialog::edit(user, held.clone(), None));
    });
    let switching = if enabled { text::switch_off(&role) } else { text::switch_on(&role) };
    let switch = action(switching.clone(), move || {
        let (held, recipient, label) = (held.get_value(), recipient(), switching.clone());
        let demotion = user.with(|user| demotion_by(user, &held)).filter(|_| !enabled);
        let is_required = held.role.details.requires_reason;
        let send = move |reason: String| {
            let name = &held.role.details.name;
            let success = if enabled { text::switched_off(name) } else { text::switched_on(name) };
            let details = AssignmentDetails { enabled: !enabled, ..held.details.clone() };
            workspace.send_or_queue(recipient.change(label.clone(), &held, details, reason), success);
        };
        let name = user.with(|user| user.name.clone());
        let (consequence, verb) = match demotion {
            Some(warning) => (format!("{name}: {warning}"), text::switch_it_on()),
            None if is_required => (text::for_person(&name), text::apply()),
            None => return send(String::new()),
        };
        ReasonPrompt { title: switching.clone(), consequence, verb, is_required }.confirm_then(*workspace, send)
    });
    let withdraw = action(text::withdraw_role(&role), move || {
        let (recipient, RoleDetails { tag, name: role, requires_reason: is_required, .. }) =
            (recipient(), held.get_value().role.details);
        let consequence = if tag {
            text::withdrawing_tag_explained(&recipient.name, &role)
        } else {
            text::withdrawing_explained(&recipient.name, &role)
        };
        ReasonPrompt { title: text::withdraw_role(&role), consequence, verb: text::withdraw(), is_required }
            .confirm_then(*workspace, move |reason| {
                let request = api::assignments::delete(AssignmentKey { person: recipient.lmid, id, reason });
                workspace.send_or_queue(
                    recipient.write(text::withdraw_role(&role), Some(id), request),
                    text::withdrawn(&role),
                );
            });
    });
    (
        edit.disabled_by(disabled_reason).as_icon(icons::LuPencil),
        switch.disabled_by(disabled_reason).as_icon(if enabled { icons::LuToggleRight } else { icons::LuToggleLeft }),
        withdraw.disabled_by(disabled_reason).as_icon(icons::LuTrash2),
    )
        .into_any()
}
