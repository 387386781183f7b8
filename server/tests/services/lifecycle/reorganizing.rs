//! Moving people and units.

use crate::support::*;

#[tokio::test]
async fn a_move_leaves_a_task_for_the_administrators_of_the_new_place() {
    let world = World::new().await;
    let (anna, pay) = (world.person("anna", &[STORES]).await, world.role("pay", json!({})).await);
    let admin = world.unit_admin().await;
    world.admin.grant(anna, pay).await.ok();
    world.admin.call("users/move", json!({"id": anna, "to": FINANCE})).await.ok();
    let moves = world.admin.call("history/search", json!({"person": anna, "action": "moved"})).await.ok();
    assert_eq!(moves["total"], 1);
    world.assert_a_restart_loads_the_same().await;

    let tasks = json!({"attention": "roles_to_check"});
    assert_eq!(admin.first_names(tasks.clone()).await, ["anna"]);
    let roles = each(&admin.user(anna).await["role_check"]["roles"], "/role");
    admin.call("users/decide-roles", json!({"id": anna, "withdraw": roles})).await.ok();
    assert!(admin.first_names(tasks).await.is_empty() && admin.assignments(anna, pay).await.is_empty());
}

#[tokio::test]
async fn business_roles_and_scopes_follow_a_unit_that_moves() {
    let world = World::new().await;
    let (anna, old) = (world.person("anna", &[PAYABLES]).await, world.company_admin().await);
    let till = world.role("till", json!({})).await;
    world.create_business_role(business_role_details("Retail", &format!("IN_UNIT('{RETAIL}')"), &[till])).await;

    let order = json!({"id": FINANCE, "parent": STORES});
    let preview = world.admin.call("organizations/preview-move", order.clone()).await.ok();
    assert_eq!(json!([preview["people"], each(&preview["roles"], "/gaining/count")]), json!([1, [1]]));
    assert_eq!(each(&preview["administrators"], "/loses"), [1]);
    old.user(anna).await;

    world.admin.call("organizations/move", order).await.ok();
    old.on("users/get", anna).await.refused(404, "not_found");
    world.node.run_jobs().await.unwrap();
    assert_eq!(world.admin.origins(anna, till).await, ["rule"]);
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn a_merge_of_many_people_is_one_run_that_can_be_undone() {
    let world = World::new().await;
    world.crowd(600, FINANCE).await;
    let members = async |unit: &str| world.admin.call("users/search", json!({"unit": unit})).await.ok()["total"].take();
    let order = json!({"id": FINANCE, "into": STORES});
    assert_eq!(world.admin.call("organizations/preview-merge", order.clone()).await.ok()["people"], 600);
    world.admin.call("organizations/merge", order).await.ok();
    assert_eq!(members(STORES).await, 600);
    world.admin.on("organizations/get", FINANCE).await.refused(404, "not_found");

    let latest = world.admin.call("history/search", json!({"action": "deleted"})).await.ok()["items"][0]["undo"].take();
    let run = world.admin.call("undo/preview", json!({"target": latest})).await.ok()["part_of"]["id"].take();
    assert_eq!(super::undo::undo_run(&world, &world.admin, &run).await["left_alone_count"], 0);
    assert_eq!([members(FINANCE).await, members(STORES).await], [600, 0]);
    world.assert_a_restart_loads_the_same().await;
}
