//! A person as their tab and the lists show them.

use api::Reason;
use api::exceptions::{ExceptionView, ExclusionView};
use api::users::*;
use model::Result;
use model::records::*;
use rules::View;
use rules::business_roles::Blocked;
use rules::directory::Entry;

use crate::present;
use crate::runtime::Service;

impl Service {
    pub(super) fn user_view(&self, view: &View, lmid: Lmid) -> Result<UserView> {
        let entry = view.person(lmid)?;
        let person = &entry.person;
        let mut assignments: Vec<_> = view
            .assignments(entry)
            .map(|(assignment, role, state)| self.assignment_view(view, entry, assignment, role, state))
            .collect();
        assignments.sort_by_key(|assignment| (!assignment.role.details.tag, assignment.superseded));
        let business_role = |id: BusinessRoleId| present::link(view, Kind::BusinessRole, id);
        let manual_grant = |grant: &ManualGrant| {
            Some(ManualGrantView {
                id: grant.business_role,
                name: business_role(grant.business_role)?.name,
                valid_from: grant.valid_from,
                valid_until: grant.valid_until,
                granted_by: present::origin(view, grant.granted_by),
                cannot_withdraw: Reason::against(
                    view.may_withdraw_business_role(entry, grant.business_role),
                    self.language,
                ),
            })
        };
        let blocked = |blocked: Blocked<'_>| BlockedRole {
            role: present::role_summary(view, blocked.role),
            business_role: business_role(blocked.business_role),
            reason: Reason::of(&blocked.reason, self.language),
        };
        let (in_scope, manager) = (|lmid: &Lmid| view.person(*lmid).is_ok(), view.manager_of(person));
        Ok(UserView {
            lmid,
            uuid: person.uuid.clone(),
            version: person.version,
            name: person.details.display_name(),
            details: PersonDetails { manager: person.details.manager.filter(in_scope), ..person.details.clone() },
            status: view.status(person),
            activity: present::activity(view, person),
            is_disabled: view.is_disabled(person),
            status_override: person.override_on(view.today()).cloned(),
            cannot_override: Reason::against(view.may_override(entry), self.language),
            invitation_due: person.invitation_due && !person.has_credentials() && !person.details.email.is_empty(),
            manager: manager.filter(in_scope).and_then(|manager| present::link(view, Kind::Person, manager)),
            manager_hidden: manager.is_some_and(|manager| !in_scope(&manager)),
            is_manager: view.is_manager(person),
            managed_units: view.units_managed_by(lmid).map(present::unit_link).collect(),
            role_check: role_check(view, entry),
            security_class: view.standing(entry).class,
            source: view.name_of(&Key::new(Kind::Source, person.source)).unwrap_or_default(),
            source_fields: person.source_fields().cloned().collect(),
            sources: person.source_links().map(|(source, link)| source_of_person(view, source, link)).collect(),
            has_password: person.has_password,
            password_source: view.password_source_name(lmid),
            has_second_factor: person.has_any_second_factor(),
            has_passkey: person.has_passkey(),
            machine_of: person.machine_of,
            link: person.link.as_deref().cloned(),
            policy_accepted_at: person.policy_accepted_at,
            erasure_requested_at: person.erasure_requested_at,
            cannot_invite: Reason::against(view.may_invite(entry), self.language),
            cannot_erase: Reason::against(view.may_erase(entry), self.language),
            on_hold: person.on_hold,
            former_names: person.former_names.to_vec(),
            tenant: person.details.tenant.and_then(|tenant| present::link(view, Kind::Tenant, tenant)),
            units: view.memberships(person).map(|unit| present::unit_row(view, unit)).collect(),
            assignments,
            business_roles: person.business_roles.iter().filter_map(manual_grant).collect(),
            blocked: view.blocked(entry).into_iter().map(blocked).collect(),
            segregation_exceptions: view
                .segregation_exceptions(entry)
                .filter_map(|(it, _)| exception(view, it))
                .collect(),
            exclusions: view.exclusions(entry).filter_map(|(it, _)| exclusion(view, entry, it)).collect(),
            class_floor: view
                .class_floor(entry)
                .and_then(|(class, id)| Some(ClassFloor { class, business_role: business_role(id)? })),
            cannot_edit: Reason::against(view.may_manage(entry), self.language),
            cannot_change_sign_in: Reason::against(view.may_change_sign_in(entry), self.language),
            cannot_enable: Reason::against(view.may_enable(entry), self.language),
            cannot_disable: Reason::against(view.may_disable(entry), self.language),
            provider: self.node.provider_name(),
        })
    }
}

fn exception(view: &View, exception: &SegregationException) -> Option<ExceptionView> {
    let SegregationException { assignment, role, until, reason, approved_by } = exception.clone();
    let role = present::link(view, Kind::Role, role)?;
    Some(ExceptionView { assignment, role, until, reason, approved_by: present::decider(view, approved_by) })
}

fn exclusion(view: &View, entry: &Entry, excluded: &Exclusion) -> Option<ExclusionView> {
    Some(ExclusionView {
        assignment: excluded.assignment,
        role: present::link(view, Kind::Role, excluded.role)?,
        origin: present::origin(view, excluded.origin),
        review: present::link(view, Kind::Review, excluded.review),
        cannot_lift: Reason::against(view.may_lift(entry, excluded), view.language),
    })
}

fn role_check(view: &View, entry: &Entry) -> Option<RoleCheckView> {
    let describe = |open: rules::lifecycle::RoleToCheck<'_>| {
        let names = open.assignments.iter().map(|(_, role)| role.name(view.language));
        let names = names.collect::<Vec<&str>>().join(", ");
        let (name, detail) = match open.role.kind {
            DirectRoleKind::BusinessRole => (view.name_of(&Key::new(Kind::BusinessRole, open.role.id))?, names),
            DirectRoleKind::Assignment => (names, present::role_card(view, open.assignments.first()?.1).application),
        };
        Some(RoleToCheck {
            role: open.role,
            name,
            detail,
            switched_off: open.is_switched_off,
            offered: view.is_offered_where_they_are(&entry.person, &open),
            cannot_keep: Reason::against(view.may_keep(entry, &open), view.language),
            cannot_withdraw: Reason::against(view.may_decide_on(entry, &open), view.language),
        })
    };
    let (check, roles) =
        (entry.person.role_check.as_ref()?, view.roles_to_check(entry).into_iter().filter_map(describe));
    Some(RoleCheckView {
        cause: check.cause,
        since: check.since,
        roles: roles.collect(),
        with_manager_until: view.review_after_move(entry.person.lmid).and_then(|review| review.details.ends_on),
        cannot_send_to_manager: Reason::against(view.may_send_to_manager(entry), view.language),
    })
    .filter(|check| !check.roles.is_empty())
}

fn source_of_person(view: &View, id: SourceId, link: &SourceLink) -> PersonSource {
    let name = view.name_of(&Key::new(Kind::Source, id)).unwrap_or_default();
    PersonSource { id, name, key: link.key.clone(), fields: link.fields.iter().cloned().collect(), left: link.left }
}

pub(super) fn row(view: &View, entry: &Entry, role: Option<RoleId>) -> UserRow {
    let (person, details) = (&entry.person, &entry.person.details);
    UserRow {
        lmid: person.lmid,
        name: details.display_name(),
        first_name: details.first_name.clone(),
        last_name: details.last_name.clone(),
        username: details.username.clone(),
        email: details.email.clone(),
        status: view.status(person),
        activity: present::activity(view, person),
        first_day: details.first_day,
        last_day: details.last_day,
        security_class: view.standing(entry).class,
        units: view.memberships(person).map(present::unit_link).collect(),
        former_names: person.former_names.to_vec(),
        holding: role.and_then(|role| view.holding_state(entry, role)),
    }
}
