//! What keeps business roles from being a way around the other rules.

use model::bulk::BulkAction;

use crate::testing::*;

#[test]
fn an_author_needs_a_class_above_each_role_and_gains_nothing() {
    let world = World::new();
    let author = world.appoint("author", FINANCE, &[ImsAdminTag, RoleAdmin, ImsUserAdmin]);
    let (read, high) = (world.role("read", json!({})), world.role("high", json!({"class": 80})));
    world.unit_admin().define(business_role_details("Mine", "", &[read])).refused(Forbidden, "missing_right");
    for role in [high, ImsAdminTag.id(), ResetPassword.id()] {
        author.define(business_role_details("Mine", "", &[role])).refused(Forbidden, "in_business_role");
    }
    let guarded = world.create_business_role(business_role_details("Guarded", "", &[ResetPassword.id()]));
    author
        .confirm(author.revision(guarded, json!({"roles": []}), false))
        .refused(Forbidden, "administration_role_in_set");

    let id = author.define(business_role_details("Mine", "PRESENT(lmid)", &[read])).unwrap();
    world.run_jobs();
    author.edit(author.lmid, json!({"title": "Dr."})).unwrap();
    assert_eq!(author.blocked(author.lmid), ["read: own_business_role"]);
    world.revise(id, json!({"filter": "PRESENT(uuid)"}), false);
    assert_eq!(author.origins(author.lmid, read), ["rule"]);
}

#[test]
fn a_filter_uses_no_roles_and_for_privileges_nothing_that_people_edit() {
    let world = World::new();
    let (admin, read) = (&world.admin, world.role("read", json!({})));
    admin
        .define(business_role_details("Loop", "HAS_ROLE('erp:read')", &[read]))
        .invalid("filter", "query_roles_barred");
    let id = world.create_business_role(business_role_details("Doctors", "EQUAL(title='Dr.')", &[read]));
    let change = admin.revision(id, business_role_details("Doctors", "EQUAL(title='Dr.')", &[OrgAdminTag.id()]), false);
    admin.confirm(change).invalid("filter", "query_self_edited");
    admin.define(business_role_details("Nowhere", "IN_UNIT('999')", &[read])).invalid("filter", "query_unknown_unit");
}

#[test]
fn a_tag_role_by_rule_raises_never_lowers_and_feeds_no_other_rule() {
    let world = World::new();
    let (admin, read) = (&world.admin, world.role("read", json!({})));
    let (anna, company) = (world.person("anna", &[FREIGHT]), world.company_admin());
    world.pass(TimeDelta::minutes(1));
    let raise = world.create_business_role(business_role_details("Raise", "IN_UNIT('266')", &[OrgAdminTag.id()]));
    world.create_business_role(business_role_details("Senior", "GREATER(securityClass=10)", &[read]));
    assert_eq!(admin.class_of(company.lmid), 40);
    assert!(admin.assignments(anna, read).is_empty());

    world.pass(TimeDelta::minutes(1));
    admin.grant(anna, RegisteredUserTag).unwrap();
    let view = admin.view();
    assert_eq!(admin.class_of(anna), 30);
    assert_eq!(view.class_floor(view.person(anna).unwrap()), Some((Class(30), raise)));
}

#[test]
fn what_a_class_brought_by_rule_ends_with_that_class_without_a_job() {
    let world = World::new();
    let (admin, anna) = (&world.admin, world.person("anna", &[]));
    world.create_business_role(business_role_details("Promote", "EQUAL(securityClass=30)", &[CompanyAdminTag.id()]));
    admin.grant_with(anna, OrgAdminTag, json!({"valid_until": world.in_days(1)})).unwrap();
    assert_eq!(admin.class_of(anna), 40);
    world.pass(TimeDelta::days(1));
    assert_eq!(admin.class_of(anna), 10);
}

#[test]
fn no_edit_brings_a_privilege_that_the_editor_could_not_grant() {
    let world = World::new();
    let (unit, company) = (world.unit_admin(), world.company_admin());
    let anna = world.person("anna", &[FINANCE]);
    world.create_business_role(business_role_details(
        "Leads",
        "OR(IN_UNIT('266000002'), PRESENT(extensions.lead))",
        &[OrgAdminTag.id()],
    ));

    unit.join(anna, PAYABLES).refused(Forbidden, "would_gain_through_rule");
    unit.edit(anna, json!({"extensions": {"lead": "yes"}})).refused(Forbidden, "would_gain_through_rule");
    unit.create_user("ben", &[PAYABLES], json!({})).refused(Forbidden, "would_gain_through_rule");
    company.join(company.lmid, PAYABLES).refused(Forbidden, "would_gain_through_rule");
    let bulk = BulkAction::Join { unit: PAYABLES.into() };
    unit.act(|transaction| transaction.apply_to(anna, &bulk)).refused(Forbidden, "would_gain_through_rule");

    let source = Principal::Source(world.source("hr"));
    let mut lead = source_record("a", "a", STORES);
    lead.details.extensions.insert("lead".into(), "yes".into());
    world.act_as(source, |transaction| transaction.import_person(lead)).refused(Forbidden, "would_gain_through_rule");
    world.act_as(source, |transaction| transaction.import_person(source_record("b", "b", STORES))).unwrap();

    company.join(anna, PAYABLES).unwrap();
    assert_eq!(company.class_of(anna), 30);
}

#[test]
fn what_a_job_is_yet_to_give_protects_the_sign_in_and_blocks_no_edit() {
    let world = World::new();
    let (unit, anna) = (world.unit_admin(), world.person("anna", &[PAYABLES]));
    world.admin.define(business_role_details("Leads", "IN_UNIT('266000002')", &[CompanyAdminTag.id()])).unwrap();
    unit.edit(anna, json!({"username": "mine"})).refused(Forbidden, "wider_account");
    unit.edit(anna, json!({"title": "Dr."})).unwrap();
    assert_eq!(unit.class_of(anna), 40);
}

#[test]
fn a_super_administrator_by_business_role_does_not_count_as_the_last() {
    let world = World::new();
    let anna = world.person("anna", &[]);
    let id = world.create_business_role(business_role_details("Root", "", &[ImsAdminTag.id(), SuperAdmin.id()]));
    world.admin.grant_business_role(anna, id).unwrap();
    world.persona(anna).disable(world.admin.lmid).refused(Conflict, "last_super_administrator");
}

#[test]
fn a_filter_that_cannot_be_evaluated_grants_nothing() {
    let world = World::new();
    let (admin, read) = (&world.admin, world.role("read", json!({})));
    world.create_business_role(business_role_details("Juniors", "NOT(GREATER(extensions.grade=5))", &[read]));
    for (grade, count) in [("3", 1), ("unknown", 0)] {
        let person = admin.create_user(grade, &[], json!({"extensions": {"grade": grade}})).unwrap();
        assert_eq!(admin.assignments(person, read).len(), count);
    }
}

#[test]
fn filters_follow_a_rename_and_keep_what_they_name_from_deletion() {
    let world = World::new();
    let (admin, enter) = (&world.admin, world.role("enter", json!({})));
    let approve = world.role("approve", json!({"segregation_filter": "has_role('ERP:enter')"}));
    let tenant = admin.create_tenant(json!({"name": "Staff", "self_registration": true})).unwrap();
    let id =
        world.create_business_role(business_role_details("Staff", "OR(EQUAL(tenant='staff'), IN_UNIT('200'))", &[]));

    admin.edit(enter, json!({"technical_name": "key_in"})).unwrap();
    admin.edit(world.application(), json!({"technical_name": "books"})).unwrap();
    admin.edit(tenant, json!({"name": "Crew"})).unwrap();
    assert_eq!(admin.open(approve).unwrap().details.segregation_filter, "HAS_ROLE('books:key_in')");
    assert_eq!(admin.view().business_role(id).unwrap().details.filter, "OR(EQUAL(tenant='Crew'), IN_UNIT('200'))");
    admin.delete(enter).refused(Conflict, "named_by_filter");
    admin.delete(tenant).refused(Conflict, "named_by_filter");
    admin.delete(OTHER).refused(Conflict, "named_by_filter");
}
