//! The job queue, and the record of whose access may have changed.

use crate::links::{open_tenant, register};
use crate::support::*;

async fn queued(world: &World, kind: &str) -> Vec<Value> {
    let jobs = world.store.dump().await.unwrap()["job"].take();
    each(&jobs, "").into_iter().filter(|job| job["kind"] == kind).collect()
}

async fn idle_world() -> World {
    let world = World::new().await;
    world.application().await;
    world.node.run_jobs().await.unwrap();
    world
}

#[tokio::test]
async fn a_commit_records_whose_access_may_have_changed_and_a_refusal_records_nothing() {
    let world = idle_world().await;
    let (anna, role) = (world.person("anna", &[FINANCE]).await, world.role("read", json!({})).await);
    world.node.run_jobs().await.unwrap();
    world
        .admin
        .grant_with(anna, role, json!({"valid_until": world.in_days(-1)}))
        .await
        .invalid("valid_until", "already_ended");
    assert_eq!(queued(&world, "changed_people").await.len(), 0);

    world.admin.grant(anna, role).await.ok();
    assert_eq!(each(&json!(queued(&world, "changed_people").await), "/payload/people"), [json!([anna])]);
    assert_eq!(queued(&world, "everyone").await.len(), 0);
    world.admin.edit("roles", role, json!({"active": false})).await.ok();
    assert_eq!(queued(&world, "everyone").await.len(), 1);

    world.second_node().await.node.run_jobs().await.unwrap();
    assert_eq!([queued(&world, "changed_people").await.len(), queued(&world, "everyone").await.len()], [0, 0]);
}

#[tokio::test]
async fn a_date_that_passes_is_followed_up_although_no_commit_marks_it() {
    let world = idle_world().await;
    let anna = world.person("anna", &[FINANCE]).await;
    let (audit, seasonal) = (
        world.role("audit", json!({"class": 30})).await,
        world.role("seasonal", json!({"valid_from": world.in_days(4)})).await,
    );
    world.admin.grant_with(anna, OrgAdminTag, json!({"valid_from": world.in_days(2)})).await.ok();
    world.create_business_role(business_role_details("Finance", "IN_UNIT('266000001')", &[audit, seasonal])).await;
    let held_after = async |days: i64| {
        world.pass(TimeDelta::days(days));
        world.node.run_jobs().await.unwrap();
        [world.admin.assignments(anna, audit).await.len(), world.admin.assignments(anna, seasonal).await.len()]
    };
    assert_eq!([held_after(1).await, held_after(1).await, held_after(2).await], [[0, 0], [1, 0], [1, 1]]);
}

#[tokio::test]
async fn the_timer_is_due_at_the_next_date_or_else_in_a_minute() {
    let world = idle_world().await;
    assert_eq!(queued(&world, "dates").await[0]["due_at"], json!(world.now() + TimeDelta::minutes(1)));
    let (role, start) = (world.role("read", json!({})).await, world.now() + TimeDelta::seconds(20));
    world.admin.grant_with(world.person("anna", &[]).await, role, json!({"valid_from": start})).await.ok();
    world.node.run_jobs().await.unwrap();
    assert_eq!(queued(&world, "dates").await[0]["due_at"], json!(start));
}

#[tokio::test]
async fn jobs_do_not_wait_for_a_time_from_before_the_clock_was_set_back() {
    let world = idle_world().await;
    let (anna, role) = (world.person("anna", &[FINANCE]).await, world.role("read", json!({})).await);
    world.pass(TimeDelta::minutes(10));
    world.admin.grant(anna, role).await.ok();
    world.pass(TimeDelta::minutes(-10));
    assert_eq!(queued(&world, "changed_people").await.len(), 2);
    world.node.run_jobs().await.unwrap();
    assert_eq!(queued(&world, "changed_people").await.len(), 0);
}

#[tokio::test]
async fn a_lasting_failure_stays_listed_and_does_not_pile_up_jobs() {
    let world = idle_world().await;
    let role = world.role("read", json!({})).await;
    register(&world, &open_tenant(&world).await, "nora@example.org", json!({})).await.ok();
    world.node.finish_background_tasks().await;
    let found = world.admin.call("users/search", json!({"status": "pending_confirmation"})).await.ok();
    let nora = found["items"][0]["lmid"].as_u64().unwrap();
    // A filter that names her address keeps the jobs from erasing her unconfirmed registration.
    world.admin.edit("users", nora, json!({"email": "nora@example.org"})).await.ok();
    world.create_business_role(business_role_details("Nora", "EQUAL(mailAddress='nora@example.org')", &[role])).await;
    world.pass(TimeDelta::days(4));
    for description in ["one", "two", "three"] {
        world.admin.edit("roles", role, json!({"description": description})).await.ok();
        world.node.run_jobs().await.unwrap();
        assert_eq!(queued(&world, "everyone").await.len(), 1);
    }
    let failed = async || each(&world.admin.call("status/get", json!({})).await.ok()["failed_jobs"], "");
    let listed = failed().await;
    assert_eq!(each(&json!(listed), "/job"), ["tidying_up"]);
    world.pass(TimeDelta::seconds(5));
    world.person("anna", &[]).await;
    world.node.run_jobs().await.unwrap();
    assert_eq!(failed().await, listed);
}
