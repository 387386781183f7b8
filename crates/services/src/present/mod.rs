//! Building the API types that several areas share. They are built from a view, and so respect the caller's scope.

mod requests;

use std::collections::BTreeMap;

use api::assignments::Author;
use api::organizations::UnitRow;
use api::profile::RoleCard;
use api::roles::RoleSummary;
use api::users::Activity;
use api::{Link, RoleShift, SomePeople};
use model::query::Query;
use model::records::*;
use model::{Permission, Principal};
pub use requests::{product, request};
use rules::View;

const LISTED_PEOPLE: usize = 100;

pub fn link(view: &View, kind: Kind, id: impl ToString) -> Option<Link> {
    let key = Key::new(kind, id);
    Some(Link { name: view.name_of(&key)?, kind, id: key.id })
}

pub fn person_link(person: &Person) -> Link {
    Link { kind: Kind::Person, id: person.lmid.to_string(), name: person.details.display_name() }
}

/// Someone with a part in a request or a review, whom the others with a part in it may know of.
pub fn party(view: &View, lmid: Lmid) -> Link {
    let erased = || model::translate!(view.language, "Erased person {lmid}", "Gelöschte Person {lmid}");
    Link { kind: Kind::Person, id: lmid.to_string(), name: view.name_of_party(lmid).unwrap_or_else(erased) }
}

pub fn unit_link(unit: &Unit) -> Link {
    Link { kind: Kind::Unit, id: unit.id.to_string(), name: unit.details.name.clone() }
}

/// The units that a query names by their IDs.
pub fn units_in(view: &View, query: &Query) -> Vec<Link> {
    query.units().iter().filter_map(|id| link(view, Kind::Unit, id)).collect()
}

pub fn unit_row(view: &View, unit: &Unit) -> UnitRow {
    UnitRow {
        id: unit.id.clone(),
        name: unit.details.name.clone(),
        level: unit.level,
        path: view.ancestors(unit).into_iter().map(unit_link).collect(),
        locked: unit.counts_as_locked(view.now),
        members: view.member_count(unit),
        children: view.child_count(unit),
        is_partner: unit.partner.is_some(),
    }
}

pub fn activity(view: &View, person: &Person) -> Activity {
    let (inactive_reason, details) = (view.inactive_reason(person), &person.details);
    let overridden_until = person.override_on(view.today()).map(|set| set.until);
    let day = match inactive_reason {
        Some(InactiveReason::NotStarted) => details.first_day,
        Some(InactiveReason::Absent) => details.absent_until,
        Some(InactiveReason::Overridden) => overridden_until,
        Some(InactiveReason::Left) => details.last_day,
        Some(InactiveReason::Disabled | InactiveReason::PendingConfirmation | InactiveReason::PartnerNotValid) => None,
        // An override extends the last day, or is all that keeps the person active.
        None if person.status == Status::Disabled => overridden_until,
        None => details.last_day.map(|last| overridden_until.map_or(last, |until| until.max(last))),
    };
    Activity { inactive_reason, day }
}

/// The roles that most people lose come first. `view` must know the people and `later` may know further roles.
pub fn role_shifts(view: &View, later: &View, shifts: BTreeMap<RoleId, rules::lifecycle::RoleShift>) -> Vec<RoleShift> {
    let some = |people: Vec<Lmid>| SomePeople {
        count: people.len(),
        people: people.into_iter().take(LISTED_PEOPLE).filter_map(|lmid| link(view, Kind::Person, lmid)).collect(),
    };
    let shift = |(role, shift): (RoleId, rules::lifecycle::RoleShift)| {
        let role = link(view, Kind::Role, role).or_else(|| link(later, Kind::Role, role))?;
        Some(RoleShift { role, gaining: some(shift.gaining), losing: some(shift.losing) })
    };
    let mut shifts: Vec<RoleShift> = shifts.into_iter().filter_map(shift).collect();
    shifts.sort_by_key(|shift| std::cmp::Reverse((shift.losing.count, shift.gaining.count)));
    shifts
}

pub fn role_summary(view: &View, role: &Role) -> RoleSummary {
    let application = role.details.application.and_then(|id| link(view, Kind::Application, id));
    let mut details = role.details_in(view.language);
    if !view.allows(Permission::Roles) && !view.rights().reads_everything() {
        // The filter may name roles and units that the reader is not allowed to see.
        details.segregation_filter.clear();
    }
    RoleSummary { id: role.id, full_name: view.full_name(role), details, application }
}

pub fn author(view: &View, actor: Option<Principal>) -> Author {
    match actor {
        None | Some(Principal::Anonymous) => Author::Anonymous,
        Some(Principal::Operator) => Author::Operator,
        Some(Principal::Person(lmid)) if view.is_erased(lmid) => Author::Erased(lmid),
        Some(Principal::Person(lmid) | Principal::LinkHolder(lmid)) => Author::Person(link(view, Kind::Person, lmid)),
        Some(Principal::Source(source)) => Author::Source(link(view, Kind::Source, source)),
    }
}

pub fn origin(view: &View, origin: Origin) -> Author {
    match origin {
        Origin::System => Author::System,
        Origin::Operator => Author::Operator,
        Origin::Person(lmid) => author(view, Some(Principal::Person(lmid))),
        Origin::Source(id) => Author::Source(link(view, Kind::Source, id)),
        Origin::BusinessRole(id) => Author::BusinessRole(link(view, Kind::BusinessRole, id)),
        Origin::Request(_) => match view.request_behind(origin) {
            Some(request) if request.state == RequestState::Booked => Author::Booking,
            request => Author::Request(Box::new(decider(view, request.and_then(|request| request.decided_by)))),
        },
        Origin::Rule(id) => Author::Rule(link(view, Kind::BusinessRole, id)),
    }
}

pub fn decider(view: &View, lmid: Option<Lmid>) -> Author {
    author(view, Some(lmid.map_or(Principal::Operator, Principal::Person)))
}

pub fn role_card(view: &View, role: &Role) -> RoleCard {
    let RoleDetails { name, description, .. } = role.details_in(view.language);
    let application = view.application_of(role).map(|Application { details, .. }| {
        if details.display_name.is_empty() { details.name.clone() } else { details.display_name.clone() }
    });
    RoleCard { id: role.id, name, description, application: application.unwrap_or_default() }
}

/// An assignment's details without its parameters, whose values may lie outside the reader's scope.
pub fn dates_of(details: &AssignmentDetails) -> AssignmentDetails {
    AssignmentDetails { parameters: Parameters::new(), ..details.clone() }
}
