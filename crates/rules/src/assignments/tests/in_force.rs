//! When an assignment is in force, and how long it may last.

use model::records::AssignmentState::*;

use crate::testing::*;

#[test]
fn an_assignment_that_is_not_in_force_is_kept_with_its_reason() {
    let world = World::new();
    let (admin, anna) = (&world.admin, world.appoint("anna", FINANCE, &[OrgAdminTag]).lmid);
    let role = world.role("approve", json!({"class": 30}));
    let state = || admin.states(anna, role);
    admin.grant_with(anna, role, json!({"valid_from": world.in_days(1), "valid_until": world.in_days(2)})).unwrap();
    assert_eq!(state(), [NotStarted]);
    world.pass(TimeDelta::days(1));
    assert_eq!(state(), [InForce]);
    admin.withdraw(anna, OrgAdminTag).unwrap();
    assert_eq!(state(), [ClassTooLow]);
    admin.disable(anna).unwrap();
    assert_eq!((state(), admin.class_of(anna)), (vec![PersonNotActive], 10));
    admin.edit(role, json!({"active": false})).unwrap();
    assert_eq!(state(), [RoleInactive]);
    admin.change(anna, role, json!({"enabled": false})).unwrap();
    assert_eq!(state(), [SwitchedOff]);
    world.pass(TimeDelta::days(1));
    assert_eq!(state(), [Ended]);
}

#[test]
fn a_grant_for_an_hour_works_at_59_minutes_and_not_at_61_without_any_job() {
    let world = World::new();
    let unit = world.unit_admin();
    world.admin.change(unit.lmid, OrgUserAdmin, json!({"valid_until": world.now() + TimeDelta::hours(1)})).unwrap();
    world.pass(TimeDelta::minutes(59));
    unit.search(&PeopleFilter::default()).unwrap();
    world.pass(TimeDelta::minutes(2));
    unit.search(&PeopleFilter::default()).refused(Forbidden, "missing_right");
}

#[test]
fn a_validity_period_is_the_default_and_the_maximum() {
    let world = World::new();
    let (admin, anna, role) =
        (&world.admin, world.person("anna", &[]), world.role("export", json!({"validity_days": 90})));
    admin
        .grant_with(anna, role, json!({"valid_until": world.in_days(91)}))
        .invalid("valid_until", "longer_than_period");
    admin.grant_with(anna, role, json!({"valid_until": world.in_days(-1)})).invalid("valid_until", "already_ended");
    admin.grant(anna, role).unwrap();
    assert_eq!(admin.assignment(anna, role).details.valid_until, Some(world.in_days(90)));
    world.pass(TimeDelta::days(10));
    admin.change(anna, role, json!({"valid_until": world.in_days(81)})).invalid("valid_until", "longer_than_period");
}

#[test]
fn each_origin_of_a_role_stands_alone() {
    let world = World::new();
    let (unit, anna, role) = (world.unit_admin(), world.person("anna", &[FINANCE]), world.role("read", json!({})));
    world.admin.grant(anna, role).unwrap();
    world.admin.grant(anna, role).refused(Conflict, "already_granted");
    unit.grant(anna, role).unwrap();
    world.admin.withdraw(anna, role).unwrap();
    let left: Vec<Origin> = world.admin.assignments(anna, role).iter().map(|held| held.origin).collect();
    assert_eq!(left, [Origin::Person(unit.lmid)]);
}
