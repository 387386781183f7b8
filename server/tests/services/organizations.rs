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
async fn every_node_knows_the_ids_of_deleted_units() {
    let world = World::new().await;
    let running = world.second_node().await;
    let id = world.admin.create_unit("unit", Some(FINANCE), None, "Brief").await.ok()["unit"]["id"].take();
    world.admin.on("organizations/delete", &id).await.ok();
    for node in [running, world.second_node().await] {
        let proposed =
            node.admin.call("organizations/propose-id", json!({"level": "unit", "parent": FINANCE})).await.ok();
        assert_eq!((&id, &proposed["id"]), (&json!("266000003"), &json!("266000004")));
    }
    world.assert_a_restart_loads_the_same().await;
}
