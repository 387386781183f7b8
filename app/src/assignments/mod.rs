//! A person's roles: the list, with why each is held and whether it is in force.

mod dialog;
pub mod parameters;

use api::assignments::{AssignmentKey, AssignmentUpdate, AssignmentView, Author};
use api::roles::RoleSummary;
use api::users::UserView;

use crate::prelude::*;

/// An end that is nearer than this is pointed out.
const ENDING_SOON_DAYS: i64 = 14;

pub fn adding(user: Memo<UserView>) -> Action {
    let workspace = use_workspace();
    action(text::add_role(), move || dialog::choose_role(workspace, user.get()))
        .unless(move || user.with(|user| user.cannot_edit.clone()))
}

pub fn roles_card(user: Memo<UserView>) -> AnyView {
    let columns = vec![
        Column::new(text::field("role"), |held: &AssignmentView, _| role_name(&held.role)),
        Column::new(text::applies_to(), |held: &AssignmentView, _| applies_to(held)),
        Column::new(text::origin(), |held: &AssignmentView, _| origin(held)).minor(),
        Column::new(text::field("valid_until"), |held: &AssignmentView, _| {
            held.details.valid_until.map_or_else(text::no_end, time::end)
        })
        .minor(),
        Column::new(text::state(), |held: &AssignmentView, _| state(held)),
        Column::tools(move |held: &AssignmentView| tools(user, held)),
    ];
    card(text::roles()).adding(adding(user)).body(table(
        columns,
        move || user.with(|user| user.assignments.clone()),
        text::no_roles(),
    ))
}

pub fn role_name(role: &RoleSummary) -> AnyView {
    let kind = match &role.application {
        Some(application) if !role.details.tag => pill(Tone::Good, application.name.clone()),
        _ => pill(Tone::Info, text::tag()),
    };
    let name = link_to(&Area::Roles.object(role.id), role.details.name.clone());
    view! { <span class="role" title=role.details.technical_name.clone()>{kind}" "{name}</span> }.into_any()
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
        other => (text::granted_by(), " ", author(other)).into_any(),
    };
    view! { <span title=time::date_and_time(held.granted_at)>{who}</span> }.into_any()
}

fn state(held: &AssignmentView) -> AnyView {
    let days_left =
        held.details.valid_until.map(|end| (end - time::now()).num_days()).filter(|days| *days < ENDING_SOON_DAYS);
    match (held.force, days_left, held.details.valid_from) {
        (Force::InForce, ..) if held.superseded => {
            view! { <span title=text::superseded_means()>{pill(Tone::Neutral, text::superseded())}</span> }.into_any()
        }
        (Force::InForce, Some(..2), _) => pill(Tone::Warning, text::ends_soon()),
        (Force::InForce, Some(days), _) => pill(Tone::Warning, text::ends_in(days)),
        (Force::InForce, None, _) => pill(Tone::Good, text::force(Force::InForce)),
        (Force::NotStarted, _, Some(start)) => pill(Tone::Info, text::starts_on(&time::start(start))),
        (force @ (Force::Ended | Force::SwitchedOff), ..) => pill(Tone::Neutral, text::force(force)),
        (force, ..) => pill(Tone::Danger, text::force(force)),
    }
}

fn tools(user: Memo<UserView>, held: &AssignmentView) -> AnyView {
    let workspace = use_workspace();
    let (role, enabled) = (held.role.details.name.clone(), held.details.enabled);
    let (person, name) = user.with(|user| (user.lmid, user.name.clone()));
    let held = StoredValue::new(held.clone());
    let obstacle = move || held.get_value().cannot_change;

    let edit = action(text::edit_assignment(&role), move || {
        let held = held.get_value();
        workspace.show_dialog(move || dialog::edit(person, held.clone()));
    });
    let switch = action(if enabled { text::switch_off(&role) } else { text::switch_on(&role) }, move || {
        let AssignmentView { id, version, details, role, .. } = held.get_value();
        let update =
            AssignmentUpdate { person, id, version, details: AssignmentDetails { enabled: !enabled, ..details } };
        let success =
            if enabled { text::switched_off(&role.details.name) } else { text::switched_on(&role.details.name) };
        workspace.perform(api::assignments::update(update.into()), success);
    });
    let withdraw = action(text::withdraw_role(&role), move || {
        let AssignmentView { id, role, .. } = held.get_value();
        let (tag, role) = (role.details.tag, role.details.name);
        let consequence =
            if tag { text::withdrawing_tag_means(&name, &role) } else { text::withdrawing_means(&name, &role) };
        Confirmation::new(text::withdraw_role(&role), consequence, text::withdraw()).ask_to_send(
            workspace,
            move || api::assignments::delete(AssignmentKey { person, id }.into()),
            move || workspace.tell(text::withdrawn(&role)),
        );
    });
    (
        edit.unless(obstacle).as_icon(icons::LuPencil),
        switch.unless(obstacle).as_icon(if enabled { icons::LuToggleRight } else { icons::LuToggleLeft }),
        withdraw.unless(obstacle).as_icon(icons::LuTrash2),
    )
        .into_any()
}
