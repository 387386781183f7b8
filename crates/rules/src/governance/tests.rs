//! Segregation of duties.

use model::overview::Attention;

use crate::testing::*;

/// `enter`, and `approve`, whose filter names it.
fn rivals(world: &World) -> (RoleId, RoleId) {
    (world.role("enter", json!({})), world.role("approve", json!({"segregation_filter": "HAS_ROLE('erp:enter')"})))
}

#[test]
fn a_conflict_is_refused_in_either_order_and_the_picker_says_so() {
    let world = World::new();
    let (admin, (enter, approve)) = (&world.admin, rivals(&world));
    for (name, first, second) in [("enter", enter, approve), ("approve", approve, enter)] {
        let person = world.person(name, &[]);
        admin.grant(person, first).unwrap();
        let refusal = admin.grant(person, second).refused(Forbidden, "conflicts_with_role");
        assert_eq!(refusal.to_string(), format!("Conflicts with “{name}” (segregation of duties)."));
        assert!(admin.assignments(person, second).is_empty());
        admin.may_offer(person, second).refused(Forbidden, "conflicts_with_role");
    }
}

#[test]
fn only_overlapping_validity_conflicts_and_extending_or_switching_on_is_a_grant() {
    let world = World::new();
    let (admin, (enter, approve), anna) = (&world.admin, rivals(&world), world.person("anna", &[]));
    admin.grant_with(anna, approve, json!({"valid_from": world.in_days(10)})).unwrap();
    admin.grant(anna, enter).refused(Forbidden, "conflicts_with_role");
    admin.may_offer(anna, enter).unwrap();
    admin.grant_with(anna, enter, json!({"valid_until": world.in_days(10)})).unwrap();
    admin.change(anna, enter, json!({"valid_until": world.in_days(11)})).refused(Forbidden, "conflicts_with_role");
    admin.change(anna, approve, json!({"valid_from": world.in_days(9)})).refused(Forbidden, "conflicts_with_role");

    admin.change(anna, approve, json!({"enabled": false})).unwrap();
    admin.change(anna, enter, json!({"valid_until": null})).unwrap();
    admin.change(anna, approve, json!({"enabled": true})).refused(Forbidden, "conflicts_with_role");
}

#[test]
fn a_business_roles_conflicting_grant_is_held_back_until_the_conflict_goes() {
    let world = World::new();
    let (admin, (enter, approve), anna) = (&world.admin, rivals(&world), world.person("anna", &[FINANCE]));
    admin.grant(anna, approve).unwrap();
    let id = world.create_business_role(business_role_details("Clerks", "IN_UNIT('266')", &[enter]));
    assert_eq!(admin.blocked(anna), ["enter: conflicts_with_role"]);
    let blocked = PeopleFilter { business_role: Some(id), attention: Some(Attention::Blocked), ..Default::default() };
    assert_eq!(admin.search(&blocked).unwrap(), ["anna"]);
    admin.grant_business_role(anna, id).refused(Forbidden, "in_business_role");

    admin.withdraw(anna, approve).unwrap();
    assert_eq!(admin.origins(anna, enter), ["rule"]);
    admin.grant(anna, approve).refused(Forbidden, "conflicts_with_role");
}

#[test]
fn conflicts_that_predate_a_filter_stay_and_are_listed() {
    let world = World::new();
    let (admin, anna) = (&world.admin, world.person("anna", &[STORES]));
    let [enter, approve, release] =
        [world.role("enter", json!({})), world.role("approve", json!({})), world.role("release", json!({}))];
    admin.grant(anna, enter).unwrap();
    admin.grant(anna, approve).unwrap();
    admin.edit(approve, json!({"segregation_filter": "OR(HAS_ROLE('erp:enter'), HAS_ROLE('erp:release'))"})).unwrap();
    world.run_jobs();

    let (view, held) = (admin.view(), admin.assignment(anna, approve));
    assert_eq!(admin.states(anna, approve), [AssignmentState::InForce]);
    view.free_of_conflict(view.person(anna).unwrap(), &held).refused(Forbidden, "conflicts_with_role");
    let violations = PeopleFilter { role: Some(approve), attention: Some(Attention::InConflict), ..Default::default() };
    assert_eq!(admin.search(&violations).unwrap(), ["anna"]);
    assert!(world.unit_admin().search(&violations).unwrap().is_empty());
    admin.grant(anna, release).refused(Forbidden, "conflicts_with_role");
    admin.edit(anna, json!({"title": "Dr."})).unwrap();
    admin.change(anna, enter, json!({"valid_until": world.in_days(1)})).unwrap();
    world.pass(TimeDelta::days(1));
    assert!(admin.search(&violations).unwrap().is_empty());
}

#[test]
fn a_filter_on_attributes_binds_grants_and_edits_and_blocks_if_it_cannot_tell() {
    let world = World::new();
    let admin = &world.admin;
    let role = world.role("pay", json!({"segregation_filter": "OR(IN_UNIT('031'), LESS(extensions.grade=5))"}));
    let (anna, ben) = (world.person("anna", &[STORES]), world.person("ben", &[]));
    admin.grant(anna, role).refused(Forbidden, "segregated");
    admin.edit(ben, json!({"extensions": {"grade": "unknown"}})).unwrap();
    admin.grant(ben, role).refused(Forbidden, "segregated");
    admin.edit(ben, json!({"extensions": {"grade": "7"}})).unwrap();
    admin.grant(ben, role).unwrap();
    admin.join(ben, STORES).refused(Forbidden, "conflicts_with_role");
}

#[test]
fn a_built_in_role_takes_a_filter_and_nothing_else_but_superadmin_and_tags_none() {
    let world = World::new();
    let (admin, filter) = (&world.admin, json!({"segregation_filter": "HAS_ROLE('IMS:ROLE_ADMIN')"}));
    admin.edit(AuditReader.id(), merged(filter.clone(), json!({"name": "Mine"}))).refused(Forbidden, "built_in");
    admin
        .edit(AuditReader.id(), json!({"segregation_filter": "HAS_ROLE('IMS:none')"}))
        .invalid("segregation_filter", "query_unknown_role");
    admin.edit(AuditReader.id(), filter.clone()).unwrap();
    for role in [SuperAdmin, OrgAdminTag] {
        admin.edit(role.id(), filter.clone()).refused(Forbidden, "takes_no_segregation");
    }
    let auditor = world.appoint("auditor", GROUP, &[ImsAdminTag, AuditReader]);
    admin.grant(auditor.lmid, RoleAdmin).refused(Forbidden, "conflicts_with_role");
}
