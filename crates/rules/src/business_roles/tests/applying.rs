//! What a business role gives and takes, by its filter and by a manual grant.

use model::query::Purpose;

use crate::testing::*;

const IN_FINANCE: &str = "IN_UNIT('266000001')";

#[test]
fn the_two_forms_of_the_language_give_roles_as_people_are_saved() {
    let world = World::new();
    let (admin, role) = (&world.admin, world.role("read", json!({})));
    world.create_business_role(business_role_details("By name", "EQUAL(lastName='Müller')", &[role]));
    world.create_business_role(business_role_details("By address", "STRING(mailAddress='*@gmail.com')", &[role]));
    for (name, details, count) in [
        ("anna", json!({"last_name": "MÜLLER", "email": "anna@GMail.com"}), 2),
        ("ben", json!({"last_name": "Muller", "email": "x@gmail.com.other.test"}), 0),
        ("cleo", json!({"unvalidated_email": "cleo@gmail.com"}), 0),
    ] {
        let created = admin.create_user(name, &[], details).unwrap();
        assert_eq!(admin.origins(created, role), vec!["rule"; count], "{name}");
    }
}

#[test]
fn a_role_held_directly_and_by_rule_survives_the_loss_of_either() {
    let world = World::new();
    let (admin, role) = (&world.admin, world.role("read", json!({})));
    let anna = world.person("anna", &[PAYABLES]);
    admin.grant(anna, role).unwrap();
    world.create_business_role(business_role_details("Finance", IN_FINANCE, &[role]));
    assert_eq!(admin.origins(anna, role), ["person", "rule"]);

    admin.leave(anna, PAYABLES).unwrap();
    assert_eq!(admin.assignments(anna, role).len(), 1);
    assert_eq!(admin.origins(anna, role), ["person"]);
    admin.join(anna, PAYABLES).unwrap();
    admin.withdraw(anna, role).unwrap();
    assert_eq!(admin.origins(anna, role), ["rule"]);
    admin.withdraw(anna, role).refused(Conflict, "given_by_business_role");
    admin.change(anna, role, json!({"enabled": false})).refused(Conflict, "given_by_business_role");
}

#[test]
fn exactly_what_a_preview_shows_happens() {
    let world = World::new();
    let (admin, read, audit) = (&world.admin, world.role("read", json!({})), world.role("audit", json!({"class": 30})));
    let (anna, ben) = (world.person("anna", &[FINANCE]), world.person("ben", &[STORES]));
    let id = world.create_business_role(business_role_details("Readers", IN_FINANCE, &[read]));
    let change = admin.revision(id, business_role_details("Readers", "IN_UNIT('031')", &[read, audit]), false);

    assert_eq!(
        admin.preview(change.clone()),
        ["anna loses read", "ben gains read", "ben is refused audit: person_class_too_low"]
    );

    admin.confirm(change).unwrap();
    // A loss waits for no job.
    assert_eq!(admin.states(anna, read), [AssignmentState::NoLongerGiven]);
    world.run_jobs();
    assert!(admin.assignments(anna, read).is_empty());
    assert_eq!(admin.origins(ben, read), ["rule"]);
    assert_eq!(admin.blocked(ben), ["audit: person_class_too_low"]);

    admin.grant(ben, OrgAdminTag).unwrap();
    assert_eq!(admin.origins(ben, audit), ["rule"]);
}

#[test]
fn a_preview_and_a_count_show_only_the_viewers_scope() {
    let world = World::new();
    let role = world.role("read", json!({}));
    let author = world.appoint("author", FINANCE, &[ImsAdminTag, RoleAdmin, OrgUserAdmin]);
    world.person("anna", &[PAYABLES]);
    let ben = world.person("ben", &[STORES]);
    let change =
        BusinessRoleChange::Create { details: parsed(business_role_details("All", "PRESENT(orgUnits)", &[role])) };
    assert_eq!(author.preview(change.clone()), ["anna gains read", "author is refused read: own_business_role"]);
    let view = author.view();
    let query = |text: &str| view.query(text, Purpose::Assignment, "");
    assert_eq!(view.count_matches(&query("PRESENT(orgUnits)").unwrap().unwrap(), Purpose::Assignment), Ok(2));
    query("IN_UNIT('031')").refused(Invalid, "query_unknown_unit");

    let id = author.confirm(change).unwrap();
    world.run_jobs();
    assert_eq!(world.admin.origins(ben, role), ["rule"]);
    assert_eq!(author.view().business_role_holder_counts()[&id], 1);
}

#[test]
fn what_is_taken_out_or_deleted_is_withdrawn_or_kept_as_chosen() {
    let world = World::new();
    let admin = &world.admin;
    let [first, second, third] =
        [world.role("first", json!({})), world.role("second", json!({})), world.role("third", json!({}))];
    let (anna, ben) = (world.person("anna", &[FINANCE]), world.person("ben", &[]));
    let tag = OrgAdminTag.id();
    let id = world.create_business_role(business_role_details("Finance", IN_FINANCE, &[first, second, third, tag]));
    admin.grant_business_role(ben, id).unwrap();
    world.pass(TimeDelta::minutes(1));
    admin.grant(ben, CorporateAdminTag).unwrap();

    world.revise(id, business_role_details("Finance", IN_FINANCE, &[second, third, tag]), false);
    world.revise(id, business_role_details("Finance", IN_FINANCE, &[third, tag]), true);
    admin.delete(third).refused(Conflict, "role_is_held");
    world.pass(TimeDelta::minutes(1));
    admin.confirm(BusinessRoleChange::Delete { id, keep: true }).unwrap();
    admin.grant_business_role(anna, id).refused(Conflict, "being_deleted");
    world.run_jobs();

    admin.view().business_role(id).refused(NotFound, "not_found");
    for (person, class) in [(anna, 30), (ben, 50)] {
        assert!(admin.origins(person, first).is_empty());
        assert_eq!([admin.origins(person, second), admin.origins(person, third)], [["person"], ["person"]]);
        assert_eq!((admin.class_of(person), admin.open(person).unwrap().business_roles.len()), (class, 0));
    }
}

#[test]
fn deactivating_takes_its_roles_out_of_force_and_activating_brings_them_back() {
    let world = World::new();
    let (admin, role) = (&world.admin, world.role("read", json!({})));
    let anna = world.person("anna", &[FINANCE]);
    let id = world.create_business_role(business_role_details("Finance", IN_FINANCE, &[role]));
    admin.grant_business_role(anna, id).unwrap();
    world.revise(id, json!({"active": false}), false);
    assert_eq!(admin.states(anna, role), [AssignmentState::BusinessRoleInactive]);
    admin.grant_business_role(world.person("ben", &[]), id).refused(Forbidden, "business_role_inactive");
    world.revise(id, json!({"active": true}), false);
    assert_eq!(admin.origins(anna, role), ["business_role", "rule"]);
}

#[test]
fn a_manual_grant_is_a_grant_of_each_role_with_tag_roles_first() {
    let world = World::new();
    let (company, unit) = (world.company_admin(), world.unit_admin());
    let (read, audit) = (world.role("read", json!({"validity_days": 5})), world.role("audit", json!({"class": 30})));
    let id = world.create_business_role(business_role_details("Auditor", "", &[read, audit, OrgAdminTag.id()]));
    let anna = world.person("anna", &[FINANCE]);

    let refusal = unit.grant_business_role(anna, id).refused(Forbidden, "in_business_role");
    assert_eq!(refusal.to_string(), "“Org admin”: Needs an administrator above class 30; you have 30.");
    assert!(company.assignments(anna, read).is_empty());
    company.grant_business_role(company.lmid, id).refused(Forbidden, "own_assignments");
    let nine_days = Validity { from: None, until: Some(world.in_days(9)) };
    company.act(|transaction| transaction.grant_business_role(anna, id, nine_days)).unwrap();
    company.grant_business_role(anna, id).refused(Conflict, "business_role_already_granted");
    assert_eq!(company.assignment(anna, read).details.valid_until, Some(world.in_days(5)));
    assert_eq!(company.origins(anna, audit), ["business_role"]);

    let later = world.role("later", json!({}));
    world.revise(id, business_role_details("Auditor", "", &[read, audit, OrgAdminTag.id(), later]), false);
    assert_eq!(company.assignment(anna, later).details.valid_until, Some(world.in_days(9)));
    unit.withdraw_business_role(anna, id).refused(Forbidden, "role_class_too_high");
    company.withdraw_business_role(anna, id).unwrap();
    let origins: Vec<Origin> = company.holdings(anna).iter().map(|(held, _)| held.origin).collect();
    assert_eq!(origins, [Origin::System; 2]);
}

#[test]
fn a_rule_keeps_to_parameters_periods_and_windows() {
    let world = World::new();
    let (admin, anna) = (&world.admin, world.person("anna", &[FINANCE]));
    let parameters = json!([{"name": "Limit", "value_type": "integer", "mandatory": true}]);
    let role = world.role("pay", json!({"parameters": parameters, "validity_days": 2, "valid_from": world.in_days(1)}));
    admin.define(business_role_details("Payers", IN_FINANCE, &[role])).refused(Forbidden, "in_business_role");
    world.create_business_role(
        json!({"name": "Payers", "filter": IN_FINANCE, "roles": [{"role": role, "parameters": {"Limit": ["007"]}}]}),
    );
    assert_eq!(admin.blocked(anna), ["pay: outside_grant_window"]);
    admin.edit(role, json!({"parameters": []})).refused(Conflict, "assignments_would_not_fit");
    admin.delete(role).refused(Conflict, "role_in_set");

    world.pass(TimeDelta::days(1));
    world.run_jobs();
    assert_eq!(json!(admin.assignment(anna, role).details.parameters), json!({"Limit": ["7"]}));
    world.pass(TimeDelta::days(2));
    world.run_jobs();
    assert_eq!(admin.states(anna, role), [AssignmentState::Ended]);
}
