use crate::support::*;

#[tokio::test]
async fn sources_are_for_super_administrators_and_the_built_in_one_for_nobody() {
    let world = World::new().await;
    let id = world.admin.create("sources", json!({"name": "HR"})).await.ok()["id"].take();
    world.admin.create("sources", json!({"name": "hr"})).await.refused(409, "name_taken");
    world.admin.edit("sources", &id, json!({"class": 101})).await.invalid("class", "out_of_range");
    world.admin.edit("sources", 2, json!({"class": 80})).await.refused(403, "source_takes_no_imports");
    world.admin.on("sources/create-token", 2).await.refused(403, "source_takes_no_imports");

    let other = world.appoint("ims", OTHER, &[ImsAdminTag, ImsUserAdmin, RoleAdmin]).await;
    for function in ["get", "delete", "tokens", "create-token"] {
        other.on(&format!("sources/{function}"), &id).await.refused(403, "missing_right");
    }
    other.call("sources/runs", json!({"source": id})).await.refused(403, "missing_right");
    other.on("sources/report", "any").await.refused(403, "missing_right");
}

#[tokio::test]
async fn filters_follow_a_renamed_source_and_keep_it_from_being_deleted() {
    let world = World::new().await;
    world.import(UNITS).await;
    let (id, read) = (world.source("hr").await["id"].take(), world.role("read", json!({})).await);
    let rule = world.create_business_role(business_role_details("Staff", "EQUAL(source='hr')", &[read])).await;
    world.admin.edit("sources", &id, json!({"name": "People"})).await.ok();
    assert_eq!(world.admin.on("business-roles/get", &rule).await.ok()["details"]["filter"], "EQUAL(source='People')");
    world.admin.on("sources/delete", &id).await.refused(409, "named_by_filter");
    world.revise(&rule, json!({"filter": ""}), false).await;
    world.admin.on("sources/delete", &id).await.ok();
    world.assert_a_restart_loads_the_same().await;

    world.import(STAFF).await;
    world.admin.on("sources/delete", &world.source("hr").await["id"]).await.refused(409, "source_has_people");
}

#[tokio::test]
async fn a_sources_token_opens_scim_alone_until_it_is_revoked() {
    let world = World::new().await;
    let (client, id) = (world.scim("okta").await, world.source("okta").await["id"].take());
    assert!(world.import_with(STAFF, into("okta"), true).await.unwrap_err().to_string().contains("takes no files"));
    assert_eq!(client.send("GET", "/scim/v2/Users", String::new()).await.status, 200);
    client
        .with_header("content-type", "application/json")
        .call("users/search", json!({}))
        .await
        .refused(401, "not_signed_in");
    assert_eq!(world.admin.send("GET", "/scim/v2/Users", String::new()).await.status, 401);

    let token = world.admin.on("sources/tokens", &id).await.ok()[0]["id"].take();
    world.admin.call("sources/revoke-token", json!({"source": id, "id": token})).await.ok();
    assert_eq!(client.send("GET", "/scim/v2/Users", String::new()).await.status, 401);
    let history = world.admin.call("history/search", json!({"kind": "source"})).await.ok();
    assert_eq!(each(&history, "/action")[..2], ["tokens_revoked", "token_created"]);
}
