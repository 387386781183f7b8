use crate::support::*;

async fn apply(actor: &Persona, people: &[u64], action: Value) -> Vec<Value> {
    each(&actor.call("bulk/apply", json!({"people": people, "action": action})).await.ok(), "/refused/code")
}

#[tokio::test]
async fn each_person_gets_the_checks_of_a_single_action_and_a_result_of_their_own() {
    let world = World::new().await;
    let (unit, role) = (world.unit_admin().await, world.role("read", json!({})).await);
    let (anna, outside) = (world.person("anna", &[FINANCE]).await, world.person("outside", &[STORES]).await);
    let senior = world.appoint("senior", FINANCE, &[CompanyAdminTag]).await.lmid;
    let grant = json!({"grant": {"role": role, "details": {"valid_until": world.in_days(3)}}});

    let preview = unit.call("bulk/preview", json!({"search": {"limit": 1}, "action": grant})).await.ok();
    let expected = [Value::Null, json!("ceiling_above_own_class"), json!("own_assignments")];
    assert_eq!(each(&preview, "/refused/code"), expected);
    assert!(unit.assignments(anna, role).await.is_empty());
    assert_eq!(apply(&unit, &[anna, senior, unit.lmid, anna], grant.clone()).await, expected);
    assert_eq!(unit.assignment(anna, role).await["details"]["valid_until"], json!(world.in_days(3)));

    let hidden = unit.call("bulk/apply", json!({"people": [outside], "action": grant})).await.ok();
    assert_eq!([&hidden[0]["name"], &hidden[0]["refused"]["code"]], ["", "not_found"]);
    let refusals = world.admin.call("history/search", json!({"actor": unit.lmid, "action": "refused"})).await.ok();
    assert_eq!(refusals["total"], 3);
}

#[tokio::test]
async fn too_many_people_are_refused_at_once() {
    let world = World::new().await;
    let people: Vec<u64> = (0..10_001).collect();
    world.admin.call("bulk/apply", json!({"people": people, "action": "disable"})).await.refused(413, "too_many_rows");
}
