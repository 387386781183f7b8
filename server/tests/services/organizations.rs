use model::records::{Configuration, IdPattern, Level};

use crate::support::*;

#[tokio::test]
async fn ids_follow_their_level_and_are_unique() {
    let World { admin, .. } = &World::new().await;
    admin.create_unit("company", Some(GROUP), Some("31"), "Short").await.invalid("id", "unit_id_format");
    admin.create_unit("unit", Some(FREIGHT), Some("031000009"), "Foreign").await.invalid("id", "unit_id_format");
    admin.create_unit("company", Some(GROUP), Some(OTHER), "Twin").await.refused(409, "unit_id_taken");
    let proposed = admin.call("organizations/propose-id", json!({"level": "unit", "parent": STORES})).await.ok();
    assert_eq!(proposed["id"], "031000002");
}

#[tokio::test]
async fn id_patterns_are_configuration() {
    let mut configuration = Configuration::default();
    configuration.company.id_pattern = IdPattern::parse("{corporation}-##", Level::Company).unwrap();
    let World { admin, .. } = &World::empty(configuration).await;
    admin.create_unit("corporation", None, None, "Group").await.ok();
    assert_eq!(admin.create_unit("company", Some("001"), None, "Freight").await.ok()["unit"]["id"], "001-01");
}

#[tokio::test]
async fn levels_nest_in_order_and_to_a_limit() {
    let World { admin, .. } = &World::new().await;
    admin.create_unit("unit", Some(GROUP), None, "Skipping").await.invalid("parent", "wrong_parent");
    admin.create_unit("corporation", Some(GROUP), None, "Nested").await.invalid("parent", "wrong_parent");
    admin.create_unit("company", None, None, "Orphan").await.invalid("parent", "required");
    let mut parent = json!(PAYABLES);
    for _ in 4..64 {
        parent = admin.create_unit("unit", parent.as_str(), None, "Deep").await.ok()["unit"]["id"].take();
    }
    admin.create_unit("unit", parent.as_str(), None, "Too deep").await.invalid("parent", "tree_too_deep");
}

#[tokio::test]
async fn a_name_holds_64_characters_and_the_place_never_changes() {
    let World { admin, .. } = &World::new().await;
    admin.edit("organizations", FINANCE, json!({"name": "ü".repeat(64)})).await.ok();
    admin
        .edit("organizations", FINANCE, json!({"description": "a".repeat(65)}))
        .await
        .invalid("description", "too_long");
    admin.edit("organizations", FINANCE, json!({"parent": RETAIL})).await.refused(400, "malformed_request");
}

#[tokio::test]
async fn being_manager_gives_no_rights() {
    let world = World::new().await;
    let manager = world.appoint("manager", FINANCE, &[]).await;
    world.admin.edit("organizations", FINANCE, json!({"manager": manager.lmid})).await.ok();
    manager.on("organizations/get", FINANCE).await.refused(403, "missing_right");
}

#[tokio::test]
async fn only_an_unused_unit_is_deleted() {
    let world = World::new().await;
    let admin = &world.admin;
    admin.on("organizations/delete", RETAIL).await.refused(409, "unit_has_children");
    let anna = world.appoint("anna", STORES, &[OrgAdminTag, OrgUserAdmin]).await.lmid;
    admin.on("organizations/delete", STORES).await.refused(409, "unit_has_members");
    admin.leave(anna, STORES).await.ok();
    admin.on("organizations/delete", STORES).await.refused(409, "named_by_assignment");
    admin.withdraw(anna, OrgUserAdmin).await.ok();
    admin.on("organizations/delete", STORES).await.ok();
    admin.on("organizations/get", STORES).await.refused(404, "not_found");
}

#[tokio::test]
async fn a_lock_stops_new_members_and_edits_of_that_unit_only() {
    let world = World::new().await;
    let (admin, anna, ben) = (&world.admin, world.person("anna", &[FINANCE]).await, world.person("ben", &[]).await);
    admin.on("organizations/lock", FINANCE).await.ok();
    admin.join(ben, FINANCE).await.refused(409, "unit_locked");
    admin.create_user("cleo", &[FINANCE], json!({})).await.refused(409, "unit_locked");
    admin.edit("organizations", FINANCE, json!({"name": "Money"})).await.refused(409, "unit_locked");
    admin.edit("organizations", FINANCE, json!({"valid_until": world.in_days(9)})).await.ok();
    admin.join(ben, PAYABLES).await.ok();
    assert_eq!(each(&admin.user(anna).await["units"], "/id"), [FINANCE]);

    admin.on("organizations/unlock", FINANCE).await.ok();
    admin.join(ben, FINANCE).await.ok();
    world.pass(TimeDelta::days(9));
    admin.create_user("cleo", &[FINANCE], json!({})).await.refused(409, "unit_locked");
}

#[tokio::test]
async fn corporations_and_tenants_are_not_for_delegated_administrators() {
    let world = World::new().await;
    let corporate = world.corporate_admin().await;
    let tenant = world.admin.create("tenants", json!({"name": "Staff"})).await.ok()["id"].take();
    corporate.create_unit("corporation", None, None, "Mine").await.refused(403, "missing_right");
    corporate.create_unit("company", Some(OTHER), None, "Theirs").await.refused(404, "not_found");
    corporate.edit("organizations", FREIGHT, json!({"tenant": tenant})).await.refused(403, "missing_right");
    world.admin.edit("organizations", FREIGHT, json!({"tenant": tenant})).await.ok();
    assert_eq!(corporate.on("organizations/get", PAYABLES).await.ok()["tenant"]["name"], "Staff");
    world.admin.on("tenants/delete", tenant).await.refused(409, "tenant_in_use");
}
