//! What a change brings about on a later day, or through a business role, is checked like the change itself.

use crate::testing::*;

/// Lets a delegated administrator type the values that the filter looks for.
fn trusting(mut details: Value) -> Value {
    details["trusts_typed_values"] = json!(true);
    details
}

#[test]
fn a_start_date_is_no_way_to_a_privilege_by_rule() {
    let world = World::new();
    let (corporate, anna) = (world.corporate_admin(), world.person("anna", &[FINANCE]));
    let foreign =
        json!([{"role": CorporateUserAdmin.id(), "parameters": {"OUID": [OTHER]}}, {"role": ResetPassword.id()}]);
    world.create_business_role(trusting(
        json!({"name": "Desk", "filter": "PRESENT(extensions.desk)", "roles": foreign}),
    ));
    world.create_business_role(trusting(business_role_details(
        "Root",
        "AND(PRESENT(extensions.ops), GREATER(securityClass=20))",
        &[ImsAdminTag.id()],
    )));
    let tomorrow = json!({"valid_from": world.in_days(1)});

    for extension in ["desk", "ops"] {
        corporate.edit(anna, json!({"extensions": {extension: "yes"}})).unwrap();
        corporate.grant_with(anna, OrgAdminTag, tomorrow.clone()).refused(Forbidden, "would_gain_through_rule");
    }

    corporate.edit(anna, json!({"extensions": {}})).unwrap();
    corporate.grant_with(anna, OrgAdminTag, tomorrow).unwrap();
    corporate.edit(anna, json!({"extensions": {"ops": "yes"}})).refused(Forbidden, "would_gain_through_rule");
    world.admin.edit(anna, json!({"extensions": {"ops": "yes"}})).unwrap();
    corporate.edit(anna, json!({"username": "mine"})).refused(Forbidden, "wider_account");
}

#[test]
fn the_end_of_a_conflict_is_no_way_to_a_privilege_by_rule() {
    let world = World::new();
    let (corporate, enter) = (world.corporate_admin(), world.role("enter", json!({})));
    let anna = world.appoint("anna", FINANCE, &[OrgAdminTag]).lmid;
    world.admin.edit(AuditReader.id(), json!({"segregation_filter": "HAS_ROLE('erp:enter')"})).unwrap();
    world.create_business_role(trusting(business_role_details(
        "Audit",
        "PRESENT(extensions.audit)",
        &[AuditReader.id()],
    )));
    corporate.grant(anna, enter).unwrap();
    corporate.edit(anna, json!({"extensions": {"audit": "yes"}})).unwrap();

    corporate
        .change(anna, enter, json!({"valid_until": world.in_days(1)}))
        .refused(Forbidden, "would_gain_through_rule");
}

#[test]
fn a_business_role_wakes_no_right_that_its_author_lacks() {
    let world = World::new();
    let author = world.appoint("author", FINANCE, &[ImsAdminTag, RoleAdmin]);
    let demoted = world.appoint("demoted", FINANCE, &[SupportTag, ImsUserAdmin]).lmid;
    world.pass(TimeDelta::minutes(1));
    world.admin.grant(demoted, RegisteredUserTag).unwrap();

    let raise = |lmid: Lmid| business_role_details("Raise", &format!("EQUAL(lmid={lmid})"), &[SupportTag.id()]);
    author.define(raise(demoted)).refused(Forbidden, "would_wake_wider_rights");
    author.define(raise(world.person("anna", &[]))).unwrap();
}

#[test]
fn switching_a_business_role_shows_its_manual_holders_and_is_not_for_one_of_them() {
    let world = World::new();
    let author = world.appoint("author", FINANCE, &[ImsAdminTag, RoleAdmin]);
    let id = world.create_business_role(business_role_details("Clerks", "", &[world.role("read", json!({}))]));
    world.admin.grant_business_role(author.lmid, id).unwrap();
    let preview = |active: bool| world.admin.preview(world.admin.revision(id, json!({"active": active}), false));

    assert_eq!(preview(false), ["author loses read"]);
    world.revise(id, json!({"active": false}), false);
    assert!(preview(false).is_empty());
    assert_eq!(preview(true), ["author gains read"]);
    author
        .confirm(author.revision(id, json!({"active": true}), false))
        .refused(Forbidden, "activates_own_business_role");
}

#[test]
fn a_business_role_with_its_own_class_can_start_later() {
    let world = World::new();
    let (anna, lead) = (world.person("anna", &[]), world.role("lead", json!({"class": 30})));
    let id = world.create_business_role(business_role_details("Leads", "", &[lead, OrgAdminTag.id()]));

    let tomorrow = Validity { from: Some(world.in_days(1)), until: None };
    world.admin.act(|transaction| transaction.grant_business_role(anna, id, tomorrow)).unwrap();
    assert_eq!(world.admin.open(anna).unwrap().business_roles[0].validity(), tomorrow);
    world.pass(TimeDelta::days(1));
    assert_eq!(world.admin.origins(anna, lead), ["business_role"]);
}

#[test]
fn keeping_a_tag_role_leaves_a_scheduled_promotion_standing() {
    let world = World::new();
    let anna = world.person("anna", &[FINANCE]);
    let id = world.create_business_role(business_role_details("Leads", "IN_UNIT('266')", &[OrgAdminTag.id()]));
    world.pass(TimeDelta::minutes(1));
    world.admin.grant_with(anna, CorporateAdminTag, json!({"valid_from": world.in_days(1)})).unwrap();
    world.pass(TimeDelta::minutes(1));
    world.revise(id, json!({"roles": []}), true);

    assert_eq!(world.admin.class_of(anna), 30);
    world.pass(TimeDelta::days(1));
    assert_eq!(world.admin.class_of(anna), 50);
}
