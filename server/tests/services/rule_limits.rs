//! What keeps business roles from being a way around the other rules.

use crate::support::*;

#[tokio::test]
async fn an_author_needs_a_class_above_each_role_and_gains_nothing() {
    let world = World::new().await;
    let author = world.appoint("author", FINANCE, &[ImsAdminTag, RoleAdmin, ImsUserAdmin]).await;
    let (read, high) = (world.role("read", json!({})).await, world.role("high", json!({"class": 80})).await);
    world.unit_admin().await.define(set("Mine", "", &[read])).await.refused(403, "missing_right");
    for role in [high, ImsAdminTag.id(), ResetPassword.id()] {
        author.define(set("Mine", "", &[role])).await.refused(403, "in_business_role");
    }
    let guarded = world.rule(set("Guarded", "", &[ResetPassword.id()])).await;
    author
        .confirm(&author.revision(&guarded, json!({"roles": []}), false).await)
        .await
        .refused(403, "administration_role_in_set");

    let id = author.define(set("Mine", "PRESENT(lmid)", &[read])).await.ok()["id"].take();
    world.node.run_jobs().await.unwrap();
    author.edit("users", author.lmid, json!({"title": "Dr."})).await.ok();
    assert_eq!(each(&author.user(author.lmid).await["blocked"], "/reason/code"), ["own_business_role"]);
    world.revise(&id, json!({"filter": "PRESENT(uuid)"}), false).await;
    assert_eq!(author.origins(author.lmid, read).await, ["rule"]);
}

#[tokio::test]
async fn a_filter_uses_no_roles_and_for_privileges_nothing_that_people_edit() {
    let world = World::new().await;
    let (admin, read) = (&world.admin, world.role("read", json!({})).await);
    admin.define(set("Loop", "HAS_ROLE('erp:read')", &[read])).await.invalid("filter", "query_roles_barred");
    let id = world.rule(set("Doctors", "EQUAL(title='Dr.')", &[read])).await;
    let change = admin.revision(&id, set("Doctors", "EQUAL(title='Dr.')", &[OrgAdminTag.id()]), false).await;
    admin.confirm(&change).await.invalid("filter", "query_self_edited");
    admin.define(set("Nowhere", "IN_UNIT('999')", &[read])).await.invalid("filter", "query_unknown_unit");
}

#[tokio::test]
async fn a_tag_role_by_rule_raises_never_lowers_and_feeds_no_other_rule() {
    let world = World::new().await;
    let (admin, read) = (&world.admin, world.role("read", json!({})).await);
    let (anna, company) = (world.person("anna", &[FREIGHT]).await, world.company_admin().await);
    world.pass(TimeDelta::minutes(1));
    world.rule(set("Raise", "IN_UNIT('266')", &[OrgAdminTag.id()])).await;
    world.rule(set("Senior", "GREATER(securityClass=10)", &[read])).await;
    assert_eq!(admin.user(company.lmid).await["security_class"], 40);
    assert!(admin.assignments(anna, read).await.is_empty());

    world.pass(TimeDelta::minutes(1));
    admin.grant(anna, RegisteredUserTag).await.ok();
    let user = admin.user(anna).await;
    assert_eq!([&user["security_class"], &user["class_floor"]["business_role"]["name"]], [&json!(30), &json!("Raise")]);
}

#[tokio::test]
async fn what_a_class_brought_by_rule_ends_with_that_class_without_a_job() {
    let world = World::new().await;
    let (admin, anna) = (&world.admin, world.person("anna", &[]).await);
    world.rule(set("Promote", "EQUAL(securityClass=30)", &[CompanyAdminTag.id()])).await;
    admin.grant_with(anna, OrgAdminTag, json!({"valid_until": world.in_days(1)})).await.ok();
    assert_eq!(admin.user(anna).await["security_class"], 40);
    world.pass(TimeDelta::days(1));
    assert_eq!(admin.user(anna).await["security_class"], 10);
}

#[tokio::test]
async fn no_edit_brings_a_privilege_that_the_editor_could_not_grant() {
    let world = World::new().await;
    let (unit, company) = (world.unit_admin().await, world.company_admin().await);
    let anna = world.person("anna", &[FINANCE]).await;
    world.rule(set("Leads", "OR(IN_UNIT('266000002'), PRESENT(extensions.lead))", &[OrgAdminTag.id()])).await;

    unit.join(anna, PAYABLES).await.refused(403, "would_gain_through_rule");
    unit.edit("users", anna, json!({"extensions": {"lead": "yes"}})).await.refused(403, "would_gain_through_rule");
    unit.create_user("ben", &[PAYABLES], json!({})).await.refused(403, "would_gain_through_rule");
    company.join(company.lmid, PAYABLES).await.refused(403, "would_gain_through_rule");
    let bulk = unit.call("bulk/apply", json!({"people": [anna], "action": {"join": {"unit": PAYABLES}}})).await.ok();
    assert_eq!(bulk[0]["refused"]["code"], "would_gain_through_rule");

    let report = world.import("dn: uid=a\nuid: a\nlead: yes\n\ndn: uid=b\nuid: b\n").await;
    assert_eq!((numbers(&report), report.rejected[0].line), ([1, 0, 0, 0, 1], 1));

    company.join(anna, PAYABLES).await.ok();
    assert_eq!(company.user(anna).await["security_class"], 30);
}

#[tokio::test]
async fn what_a_job_is_yet_to_give_protects_the_sign_in_and_blocks_no_edit() {
    let world = World::new().await;
    let (unit, anna) = (world.unit_admin().await, world.person("anna", &[PAYABLES]).await);
    world.admin.define(set("Leads", "IN_UNIT('266000002')", &[CompanyAdminTag.id()])).await.ok();
    unit.edit("users", anna, json!({"username": "mine"})).await.refused(403, "wider_account");
    assert_eq!(unit.edit("users", anna, json!({"title": "Dr."})).await.ok()["security_class"], 40);
}

#[tokio::test]
async fn a_super_administrator_by_business_role_does_not_count_as_the_last() {
    let world = World::new().await;
    let anna = world.person("anna", &[]).await;
    let id = world.rule(set("Root", "", &[ImsAdminTag.id(), SuperAdmin.id()])).await;
    world.admin.grant_set(anna, &id).await.ok();
    world.persona("anna").await.on("users/disable", world.admin.lmid).await.refused(409, "last_super_administrator");
}

#[tokio::test]
async fn a_filter_that_cannot_be_evaluated_grants_nothing() {
    let world = World::new().await;
    let (admin, read) = (&world.admin, world.role("read", json!({})).await);
    world.rule(set("Juniors", "NOT(GREATER(extensions.grade=5))", &[read])).await;
    for (grade, count) in [("3", 1), ("unknown", 0)] {
        let person =
            admin.create_user(grade, &[], json!({"extensions": {"grade": grade}})).await.ok()["lmid"].as_u64().unwrap();
        assert_eq!(admin.assignments(person, read).await.len(), count);
    }
}

#[tokio::test]
async fn filters_follow_a_rename_and_keep_what_they_name_from_deletion() {
    let world = World::new().await;
    let (admin, enter) = (&world.admin, world.role("enter", json!({})).await);
    let approve = world.role("approve", json!({"segregation_filter": "has_role('ERP:enter')"})).await;
    let tenant = admin.create("tenants", json!({"name": "Staff", "self_registration": true})).await.ok()["id"].take();
    let id = world.rule(set("Staff", "OR(EQUAL(tenant='staff'), IN_UNIT('200'))", &[])).await;

    admin.edit("roles", enter, json!({"technical_name": "key_in"})).await.ok();
    admin.edit("applications", world.application().await, json!({"technical_name": "books"})).await.ok();
    admin.edit("tenants", &tenant, json!({"name": "Crew"})).await.ok();
    assert_eq!(
        admin.on("roles/get", approve).await.ok()["role"]["details"]["segregation_filter"],
        "HAS_ROLE('books:key_in')"
    );
    assert_eq!(
        admin.on("business-roles/get", id).await.ok()["details"]["filter"],
        "OR(EQUAL(tenant='Crew'), IN_UNIT('200'))"
    );
    admin.on("roles/delete", enter).await.refused(409, "named_by_filter");
    admin.on("tenants/delete", tenant).await.refused(409, "named_by_filter");
    admin.on("organizations/delete", OTHER).await.refused(409, "named_by_filter");
}
