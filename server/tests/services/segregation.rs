use model::records::RoleId;

use crate::support::*;

/// `enter`, and `approve`, whose filter names it.
async fn rivals(world: &World) -> (RoleId, RoleId) {
    (
        world.role("enter", json!({})).await,
        world.role("approve", json!({"segregation_filter": "HAS_ROLE('erp:enter')"})).await,
    )
}

#[tokio::test]
async fn a_conflict_is_refused_in_either_order_and_the_picker_says_so() {
    let world = World::new().await;
    let (admin, (enter, approve)) = (&world.admin, rivals(&world).await);
    for (name, first, second, second_name) in
        [("enter", enter, approve, "approve"), ("approve", approve, enter, "enter")]
    {
        let person = world.person(name, &[]).await;
        admin.grant(person, first).await.ok();
        let refusal = admin.grant(person, second).await.refused(403, "conflicts_with_role");
        assert_eq!(refusal["message"], format!("Conflicts with “{name}” (segregation of duties)."));
        assert!(admin.assignments(person, second).await.is_empty());
        assert_eq!(
            each(&admin.choices(json!({"roles_for": person}), second_name).await, "/cannot_choose/code"),
            ["conflicts_with_role"]
        );
    }
}

#[tokio::test]
async fn only_overlapping_validity_conflicts_and_extending_or_switching_on_is_a_grant() {
    let world = World::new().await;
    let (admin, (enter, approve), anna) = (&world.admin, rivals(&world).await, world.person("anna", &[]).await);
    admin.grant_with(anna, approve, json!({"valid_from": world.in_days(10)})).await.ok();
    admin.grant(anna, enter).await.refused(403, "conflicts_with_role");
    assert_eq!(each(&admin.choices(json!({"roles_for": anna}), "enter").await, "/cannot_choose"), [Value::Null]);
    admin.grant_with(anna, enter, json!({"valid_until": world.in_days(10)})).await.ok();
    admin.change(anna, enter, json!({"valid_until": world.in_days(11)})).await.refused(403, "conflicts_with_role");
    admin.change(anna, approve, json!({"valid_from": world.in_days(9)})).await.refused(403, "conflicts_with_role");

    admin.change(anna, approve, json!({"enabled": false})).await.ok();
    admin.change(anna, enter, json!({"valid_until": null})).await.ok();
    admin.change(anna, approve, json!({"enabled": true})).await.refused(403, "conflicts_with_role");
}

#[tokio::test]
async fn a_business_roles_conflicting_grant_is_held_back_until_the_conflict_goes() {
    let world = World::new().await;
    let (admin, (enter, approve), anna) = (&world.admin, rivals(&world).await, world.person("anna", &[FINANCE]).await);
    admin.grant(anna, approve).await.ok();
    let id = world.rule(set("Clerks", "IN_UNIT('266')", &[enter])).await;
    assert_eq!(each(&admin.user(anna).await["blocked"], "/reason/code"), ["conflicts_with_role"]);
    assert_eq!(admin.first_names(json!({"business_role": id, "attention": "blocked"})).await, ["anna"]);
    admin.grant_set(anna, &id).await.refused(403, "in_business_role");

    admin.withdraw(anna, approve).await.ok();
    assert_eq!(admin.origins(anna, enter).await, ["rule"]);
    admin.grant(anna, approve).await.refused(403, "conflicts_with_role");
}

#[tokio::test(flavor = "multi_thread")]
async fn of_two_conflicting_grants_at_once_one_wins() {
    let world = World::new().await;
    let ((enter, approve), other) = (rivals(&world).await, world.second_node().await);
    for round in 0..5 {
        let person = world.person(&format!("person{round}"), &[]).await;
        let grant = |admin: Persona, role: RoleId| tokio::spawn(async move { admin.grant(person, role).await.status });
        let (first, second) = (grant(world.admin.clone(), enter), grant(other.admin.clone(), approve));
        let mut statuses = [first.await.unwrap(), second.await.unwrap()];
        statuses.sort();
        assert_eq!(statuses, [200, 403]);
    }
}

#[tokio::test]
async fn conflicts_that_predate_a_filter_stay_and_are_listed() {
    let world = World::new().await;
    let (admin, anna) = (&world.admin, world.person("anna", &[STORES]).await);
    let [enter, approve, release] = [
        world.role("enter", json!({})).await,
        world.role("approve", json!({})).await,
        world.role("release", json!({})).await,
    ];
    admin.grant(anna, enter).await.ok();
    admin.grant(anna, approve).await.ok();
    admin
        .edit("roles", approve, json!({"segregation_filter": "OR(HAS_ROLE('erp:enter'), HAS_ROLE('erp:release'))"}))
        .await
        .ok();
    world.node.run_jobs().await.unwrap();

    let held = admin.assignment(anna, approve).await;
    assert_eq!([&held["force"], &held["conflict"]["code"]], ["in_force", "conflicts_with_role"]);
    let violations = json!({"role": approve, "attention": "in_conflict"});
    assert_eq!(admin.first_names(violations.clone()).await, ["anna"]);
    assert!(world.unit_admin().await.first_names(violations.clone()).await.is_empty());
    admin.grant(anna, release).await.refused(403, "conflicts_with_role");
    admin.edit("users", anna, json!({"title": "Dr."})).await.ok();
    admin.change(anna, enter, json!({"valid_until": world.in_days(1)})).await.ok();
    world.pass(TimeDelta::days(1));
    assert!(admin.first_names(violations).await.is_empty());
}

#[tokio::test]
async fn a_filter_on_attributes_binds_grants_and_edits_and_blocks_if_it_cannot_tell() {
    let world = World::new().await;
    let admin = &world.admin;
    let role = world.role("pay", json!({"segregation_filter": "OR(IN_UNIT('031'), LESS(extensions.grade=5))"})).await;
    let (anna, ben) = (world.person("anna", &[STORES]).await, world.person("ben", &[]).await);
    admin.grant(anna, role).await.refused(403, "segregated");
    admin.edit("users", ben, json!({"extensions": {"grade": "unknown"}})).await.ok();
    admin.grant(ben, role).await.refused(403, "segregated");
    admin.edit("users", ben, json!({"extensions": {"grade": "7"}})).await.ok();
    admin.grant(ben, role).await.ok();
    admin.join(ben, STORES).await.refused(403, "conflicts_with_role");
}

#[tokio::test]
async fn a_built_in_role_takes_a_filter_and_nothing_else_but_superadmin_and_tags_none() {
    let world = World::new().await;
    let (admin, filter) = (&world.admin, json!({"segregation_filter": "HAS_ROLE('IMS:ROLE_ADMIN')"}));
    admin
        .edit("roles", AuditReader.id(), merged(filter.clone(), json!({"name": "Mine"})))
        .await
        .refused(403, "built_in");
    admin
        .edit("roles", AuditReader.id(), json!({"segregation_filter": "HAS_ROLE('IMS:none')"}))
        .await
        .invalid("segregation_filter", "query_unknown_role");
    admin.edit("roles", AuditReader.id(), filter.clone()).await.ok();
    for role in [SuperAdmin, OrgAdminTag] {
        admin.edit("roles", role.id(), filter.clone()).await.refused(403, "takes_no_segregation");
    }
    let auditor = world.appoint("auditor", GROUP, &[ImsAdminTag, AuditReader]).await;
    admin.grant(auditor.lmid, RoleAdmin).await.refused(403, "conflicts_with_role");
}
