//! What lets a browser send a write again, and later.

use crate::support::*;

#[tokio::test]
async fn a_repeated_write_gets_the_first_answer_and_changes_nothing() {
    let world = World::new().await;
    let (creating, granting) =
        (world.admin.with_header("idempotency-key", "a"), world.admin.with_header("idempotency-key", "b"));
    let created = creating.create_user("anna", &[], json!({})).await.ok();
    let anna = created["lmid"].as_u64().unwrap();
    // A tag role is the one that could be granted twice over.
    let granted = granting.grant(anna, OrgAdminTag).await.ok();

    let restarted = world.second_node().await;
    let revision = restarted.node.directory().await.unwrap().counters.revision;
    assert_eq!(
        restarted.admin.with_header("idempotency-key", "a").create_user("anna", &[], json!({})).await.ok(),
        created
    );
    assert_eq!(granting.grant(anna, OrgAdminTag).await.ok(), granted);
    granting.grant(anna, CompanyAdminTag).await.refused(409, "idempotency_key_reused");
    assert_eq!(world.node.directory().await.unwrap().counters.revision, revision);

    world.pass(TimeDelta::days(31));
    world.node.run_jobs().await.unwrap();
    creating.create_user("anna", &[], json!({})).await.refused(409, "sign_in_name_taken");
    world
        .admin
        .with_header("idempotency-key", "k".repeat(129))
        .on("users/disable", anna)
        .await
        .refused(400, "malformed_request");
}

#[tokio::test]
async fn a_key_is_its_senders_own_and_a_refusal_does_not_use_it_up() {
    let world = World::new().await;
    let unit = world.unit_admin().await.with_header("idempotency-key", "a");
    world.admin.with_header("idempotency-key", "a").create_user("anna", &[STORES], json!({})).await.ok();
    unit.create_user("anna", &[STORES], json!({})).await.refused(404, "not_found");
    unit.create_user("ben", &[FINANCE], json!({})).await.ok();
}

#[tokio::test(flavor = "multi_thread")]
async fn twins_that_arrive_at_once_are_stored_once() {
    let world = World::new().await;
    let (anna, other) = (world.person("anna", &[]).await, world.second_node().await);
    let order = json!({"people": [anna], "action": {"grant": {"role": OrgAdminTag.id()}}});
    let send = |admin: &Persona| {
        let (admin, order) = (admin.with_header("idempotency-key", "a"), order.clone());
        tokio::spawn(async move { admin.call("bulk/apply", order).await.ok() })
    };
    let (first, second) = (send(&world.admin), send(&other.admin));
    assert_eq!(first.await.unwrap(), second.await.unwrap());
    assert_eq!(world.admin.assignments(anna, OrgAdminTag).await.len(), 1);
}

#[tokio::test]
async fn a_request_made_for_one_person_is_not_carried_out_as_another() {
    let world = World::new().await;
    let unit = world.unit_admin().await;
    let uuid = world.admin.user(unit.lmid).await["uuid"].as_str().unwrap().to_owned();
    unit.with_header("rolebook-person", &uuid).call("users/search", json!({})).await.ok();
    world
        .admin
        .with_header("rolebook-person", &uuid)
        .create_user("anna", &[], json!({}))
        .await
        .refused(401, "not_signed_in");
}

#[tokio::test]
async fn whoever_may_open_an_object_learns_who_last_changed_its_fields() {
    let world = World::new().await;
    let (unit, company, anna) =
        (world.unit_admin().await, world.company_admin().await, world.person("anna", &[FINANCE]).await);
    company.edit("users", anna, json!({"title": "Dr.", "telephone": "1"})).await.ok();
    unit.edit("users", anna, json!({"title": "Prof."})).await.ok();
    world.admin.join(anna, STORES).await.ok();
    let changes = async |person: u64| {
        unit.call("history/last-changes", json!({"kind": "person", "id": person.to_string()})).await
    };
    let found = changes(anna).await.ok();
    assert_eq!(each(&found, "/field"), ["title", "telephone"]);
    assert_eq!(each(&found, "/author/link/name"), [json!("unit Test"), Value::Null]);
    changes(company.lmid).await.refused(404, "not_found");
}
