//! The people who report to the user, with their application roles.

use api::profile::{TeamMember, TeamRole, TeamSearch};
use model::paging::PAGE_SIZE;

use crate::ui::prelude::*;

pub fn page() -> AnyView {
    let list = List::live(&TeamSearch::default(), api::profile::team);
    let is_long = Memo::new(move |was: Option<&bool>| was == Some(&true) || list.total() > PAGE_SIZE);
    let search = move || is_long.get().then(|| untrack(|| fields(list.criteria.field("text").full().search())));
    view! { <div class="card">{search}{list.items(member, text::nobody_in_team)}</div> }.into_any()
}

fn member(member: &TeamMember) -> AnyView {
    let roles = if member.roles.is_empty() {
        vec![text::no_application_roles()]
    } else {
        member.roles.iter().map(role).collect()
    };
    let status = Status::of(member.activity.inactive_reason);
    let state = (
        (status != Status::Active).then(|| status_pill(status, member.activity)),
        activity_day(member.activity).map(muted),
    );
    item(member.name.clone(), [member.email.clone()].into_iter().chain(roles), state)
}

fn role(TeamRole { role, valid_until, state }: &TeamRole) -> String {
    let is_told = !matches!(state, AssignmentState::InForce | AssignmentState::PersonNotActive);
    let parts = [
        Some(format!("{}: {}", role.application, role.name)),
        valid_until.map(|end| text::until(&time::end(end))),
        is_told.then(|| text::assignment_state(*state)),
    ];
    parts.into_iter().flatten().collect::<Vec<String>>().join(" · ")
}
