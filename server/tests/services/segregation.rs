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
