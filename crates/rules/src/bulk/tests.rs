//! One action for many people in one transaction.

use model::bulk::BulkAction;

use crate::testing::*;

const DONE: &str = "done";

/// For each person, the code of the refusal or `DONE`.
fn apply(actor: &Persona, people: &[Lmid], action: Value) -> Vec<String> {
    let action: BulkAction = parsed(action);
    let code = |outcome: Result| outcome.map_or_else(|refusal| refusal.problem.code(), |()| DONE.to_owned());
    actor
        .act(|transaction| Ok(people.iter().map(|person| code(transaction.apply_to(*person, &action))).collect()))
        .unwrap()
}

#[test]
fn each_person_gets_the_checks_of_a_single_action_and_a_result_of_their_own() {
    let world = World::new();
    let (unit, role) = (world.unit_admin(), world.role("read", json!({})));
    let (anna, outside) = (world.person("anna", &[FINANCE]), world.person("outside", &[STORES]));
    let senior = world.appoint("senior", FINANCE, &[CompanyAdminTag]).lmid;
    let grant = json!({"grant": {"role": role, "details": {"valid_until": world.in_days(3)}}});

    assert_eq!(
        apply(&unit, &[senior, anna, unit.lmid, outside], grant),
        ["ceiling_above_own_class", DONE, "own_assignments", "not_found"]
    );
    assert_eq!(unit.assignment(anna, role).details.valid_until, Some(world.in_days(3)));
}

#[test]
fn people_can_be_joined_given_business_roles_stripped_and_disabled() {
    let world = World::new();
    let (admin, role) = (&world.admin, world.role("read", json!({})));
    let people = [world.person("anna", &[FINANCE]), world.person("ben", &[])];
    let business_role = world.create_business_role(business_role_details("Readers", "", &[role]));
    admin.grant(people[0], role).unwrap();

    assert_eq!(apply(admin, &people, json!({"join": {"unit": FINANCE}})), ["already_member", DONE]);
    assert_eq!(apply(admin, &people, json!({"grant_business_role": {"business_role": business_role}})), [DONE, DONE]);
    assert_eq!(apply(admin, &people, json!({"withdraw": {"role": role}})), [DONE, "given_by_business_role"]);
    assert_eq!(admin.origins(people[0], role), ["business_role"]);
    apply(admin, &people, json!({"withdraw_business_role": {"business_role": business_role}}));
    assert!(admin.search(&PeopleFilter { role: Some(role), ..Default::default() }).unwrap().is_empty());
    assert_eq!(apply(admin, &[admin.lmid, people[1]], json!("disable")), ["own_account_in_bulk", DONE]);
    let disabled = PeopleFilter { status: Some(Status::Disabled), ..Default::default() };
    assert_eq!(admin.search(&disabled).unwrap(), ["ben"]);
}
