//! What keeps business roles from being a way around the other rules.

use crate::support::*;

#[tokio::test]
async fn a_tag_role_by_rule_raises_never_lowers_and_feeds_no_other_rule() {
    let world = World::new().await;
    let (admin, read) = (&world.admin, world.role("read", json!({})).await);
    let (anna, company) = (world.person("anna", &[FREIGHT]).await, world.company_admin().await);
    world.pass(TimeDelta::minutes(1));
    world.create_business_role(business_role_details("Raise", "IN_UNIT('266')", &[OrgAdminTag.id()])).await;
    world.create_business_role(business_role_details("Senior", "GREATER(securityClass=10)", &[read])).await;
    assert_eq!(admin.user(company.lmid).await["security_class"], 40);
    assert!(admin.assignments(anna, read).await.is_empty());

    world.pass(TimeDelta::minutes(1));
    admin.grant(anna, RegisteredUserTag).await.ok();
    let user = admin.user(anna).await;
    assert_eq!([&user["security_class"], &user["class_floor"]["business_role"]["name"]], [&json!(30), &json!("Raise")]);
}

#[tokio::test]
async fn filters_follow_a_rename_and_keep_what_they_name_from_deletion() {
    let world = World::new().await;
    let (admin, enter) = (&world.admin, world.role("enter", json!({})).await);
    let approve = world.role("approve", json!({"segregation_filter": "has_role('ERP:enter')"})).await;
    let tenant = admin.create("tenants", json!({"name": "Staff", "self_registration": true})).await.ok()["id"].take();
    let id = world
        .create_business_role(business_role_details("Staff", "OR(EQUAL(tenant='staff'), IN_UNIT('200'))", &[]))
        .await;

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
