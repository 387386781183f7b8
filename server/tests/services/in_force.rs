use crate::support::*;

#[tokio::test]
async fn an_assignment_that_is_not_in_force_is_kept_with_its_reason() {
    let world = World::new().await;
    let (admin, anna) = (&world.admin, world.appoint("anna", FINANCE, &[OrgAdminTag]).await.lmid);
    let role = world.role("approve", json!({"class": 30})).await;
    let state = async || admin.assignment(anna, role).await["force"].take();
    admin.grant_with(anna, role, json!({"valid_from": world.in_days(1), "valid_until": world.in_days(2)})).await.ok();
    assert_eq!(state().await, "not_started");
    world.pass(TimeDelta::days(1));
    assert_eq!(state().await, "in_force");
    admin.withdraw(anna, OrgAdminTag).await.ok();
    assert_eq!(state().await, "class_too_low");
    admin.on("users/disable", anna).await.ok();
    assert_eq!(
        (state().await, admin.user(anna).await["security_class"].take()),
        (json!("person_not_active"), json!(10))
    );
    admin.edit("roles", role, json!({"active": false})).await.ok();
    assert_eq!(state().await, "role_inactive");
    admin.change(anna, role, json!({"enabled": false})).await.ok();
    assert_eq!(state().await, "switched_off");
    world.pass(TimeDelta::days(1));
    assert_eq!(state().await, "ended");
}

#[tokio::test]
async fn a_grant_for_an_hour_works_at_59_minutes_and_not_at_61_without_any_job() {
    let world = World::new().await;
    let unit = world.unit_admin().await;
    world.admin.change(unit.lmid, OrgUserAdmin, json!({"valid_until": world.now() + TimeDelta::hours(1)})).await.ok();
    world.pass(TimeDelta::minutes(59));
    unit.call("users/search", json!({})).await.ok();
    world.pass(TimeDelta::minutes(2));
    unit.call("users/search", json!({})).await.refused(403, "missing_right");
}

#[tokio::test]
async fn a_withdrawn_right_is_gone_on_the_next_request_at_any_node() {
    let world = World::new().await;
    let unit = world.unit_admin().await;
    let elsewhere = world.second_node().await.persona("unit").await;
    elsewhere.call("users/search", json!({})).await.ok();
    world.admin.withdraw(unit.lmid, OrgUserAdmin).await.ok();
    for persona in [unit, elsewhere] {
        persona.call("users/search", json!({})).await.refused(403, "missing_right");
    }
}

#[tokio::test]
async fn a_validity_period_is_the_default_and_the_maximum() {
    let world = World::new().await;
    let (admin, anna, role) =
        (&world.admin, world.person("anna", &[]).await, world.role("export", json!({"validity_days": 90})).await);
    admin
        .grant_with(anna, role, json!({"valid_until": world.in_days(91)}))
        .await
        .invalid("valid_until", "longer_than_period");
    admin
        .grant_with(anna, role, json!({"valid_until": world.in_days(-1)}))
        .await
        .invalid("valid_until", "already_ended");
    assert_eq!(admin.grant(anna, role).await.ok()["details"]["valid_until"], json!(world.in_days(90)));
    world.pass(TimeDelta::days(10));
    admin
        .change(anna, role, json!({"valid_until": world.in_days(81)}))
        .await
        .invalid("valid_until", "longer_than_period");
}

#[tokio::test]
async fn each_origin_of_a_role_stands_alone() {
    let world = World::new().await;
    let (unit, anna, role) =
        (world.unit_admin().await, world.person("anna", &[FINANCE]).await, world.role("read", json!({})).await);
    world.admin.grant(anna, role).await.ok();
    world.admin.grant(anna, role).await.refused(409, "already_granted");
    unit.grant(anna, role).await.ok();
    world.admin.withdraw(anna, role).await.ok();
    let left = world.admin.assignments(anna, role).await;
    assert_eq!(each(&json!(left), "/origin/link/name"), ["unit Test"]);
}
