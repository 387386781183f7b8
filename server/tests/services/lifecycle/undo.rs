//! Undoing a change, a bulk action and an import.

use crate::support::*;

const RIGHT: &str =
    "Employee ID,Username,Last Name,Department\n1,anna,Amann,Sales\n2,ben,Berg,Sales\n3,cleo,Cruz,Sales\n";
const WRONG: &str =
    "Employee ID,Username,Last Name,Department\n1,anna,Wrong,Depot\n2,ben,Wrong,Depot\n4,dora,Dahl,Sales\n";

/// Undoes a run, and checks that the result is the one that the preview showed.
pub async fn undo_run(world: &World, actor: &Persona, run: &Value) -> Value {
    let order = json!({"target": {"run": run}});
    let preview = actor.call("undo/preview", order.clone()).await.ok();
    assert_eq!(actor.call("undo/apply", order).await.ok()["state"], "running");
    world.node.run_jobs().await.unwrap();
    let mut progress = actor.on("undo/progress", run).await.ok();
    assert_eq!(json!([progress["state"], progress["percent"]]), json!(["done", 100]));
    // The names differ, since the preview shows people as they are before the undo.
    let told =
        |result: &Value| json!([result["changes"], result["left_alone_count"], each(&result["left_alone"], "/reason")]);
    assert_eq!(told(&progress["result"]), told(&preview["result"]));
    progress["result"].take()
}

async fn latest_run(world: &World) -> Value {
    let runs = json!({"source": world.source("hr").await["id"]});
    world.admin.call("sources/runs", runs).await.ok()["items"][0]["id"].take()
}

async fn summary(world: &World, name: &str) -> Value {
    let person = world.find(name).await;
    json!([person["details"]["last_name"], person["units"][0]["name"], person["status"]])
}

#[tokio::test]
async fn undoing_an_import_keeps_what_was_changed_since() {
    let world = World::new().await;
    world.import(RIGHT).await;
    let (pay, cleo) = (world.role("pay", json!({})).await, world.find("cleo").await["lmid"].as_u64().unwrap());
    world.admin.grant(cleo, pay).await.ok();
    world.pass(TimeDelta::minutes(1));
    world.import_with(WRONG, into("hr"), true).await.unwrap();
    let (run, ben) = (latest_run(&world).await, world.find("ben").await["lmid"].take());
    world.admin.call("users/move", json!({"id": ben, "to": FINANCE})).await.ok();

    world.pass(TimeDelta::days(2));
    let result = undo_run(&world, &world.admin, &run).await;
    assert_eq!(each(&result["left_alone"], "/fields"), [json!(["units"])], "{result}");
    assert_eq!(summary(&world, "anna").await, json!(["Amann", "Sales", "active"]));
    assert_eq!(summary(&world, "ben").await, json!(["Berg", "Finance", "active"]));
    assert_eq!(summary(&world, "dora").await, json!(["Dahl", "Sales", "disabled"]));
    assert_eq!(world.admin.assignment(cleo, pay).await["force"], "in_force");
    assert_eq!(world.admin.call("organizations/search", json!({"text": "Depot"})).await.ok()["total"], 0);
    world.assert_a_restart_loads_the_same().await;

    assert_eq!(undo_run(&world, &world.admin, &run).await["changes"], 0);
}

#[tokio::test]
async fn undoing_an_old_mistake_brings_back_nobody_who_has_really_left_since() {
    let world = World::new().await;
    let mut runs = Vec::new();
    for status in ["Active", "Terminated", "Active", "Terminated"] {
        world.pass(TimeDelta::minutes(1));
        world.import(format!("Employee ID,Username,Status\n1,anna,{status}\n")).await;
        runs.push(latest_run(&world).await);
    }
    let result = undo_run(&world, &world.admin, &runs[1]).await;
    assert_eq!(json!([result["changes"], each(&result["left_alone"], "/fields")]), json!([0, [["status"]]]));

    // The last one first, they can all be undone.
    for (run, status) in [(3, "active"), (2, "disabled"), (1, "active")] {
        undo_run(&world, &world.admin, &runs[run]).await;
        assert_eq!(summary(&world, "anna").await[2], status);
    }
}

#[tokio::test]
async fn undoing_an_old_withdrawal_leaves_a_role_that_was_withdrawn_again() {
    let world = World::new().await;
    let (anna, pay) = (world.person("anna", &[]).await, world.role("pay", json!({})).await);
    for _ in 0..2 {
        world.admin.grant(anna, pay).await.ok();
        world.admin.withdraw(anna, pay).await.ok();
    }
    let withdrawals = each(&world.admin.call("history/search", json!({"action": "deleted"})).await.ok(), "/undo");
    for (target, changes) in [(&withdrawals[1], 0), (&withdrawals[0], 1)] {
        assert_eq!(world.admin.call("undo/apply", json!({"target": target})).await.ok()["result"]["changes"], changes);
    }
}

#[tokio::test]
async fn an_undo_goes_on_after_a_restart() {
    let world = World::new().await;
    world.import(RIGHT).await;
    let run = latest_run(&world).await;
    world.admin.call("undo/apply", json!({"target": {"run": run}})).await.ok();
    let restarted = world.second_node().await;
    restarted.node.run_jobs().await.unwrap();
    assert_eq!(restarted.admin.on("undo/progress", &run).await.ok()["state"], "done");
    assert_eq!(summary(&restarted, "anna").await[2], "disabled");
    assert_eq!(restarted.import(RIGHT).await.counts.updated, 3);
    assert_eq!(summary(&restarted, "anna").await[2], "active");
}

#[tokio::test]
async fn an_administrator_undoes_their_bulk_action_as_a_change_of_their_own() {
    let world = World::new().await;
    let (admin, pay) = (world.unit_admin().await, world.role("pay", json!({})).await);
    let people = [world.person("anna", &[FINANCE]).await, world.person("ben", &[PAYABLES]).await];
    let order = json!({"people": people, "action": {"grant": {"role": pay}}});
    let run = admin.call("bulk/apply", order).await.ok()[0]["run"].take();

    let stranger = world.appoint("stranger", STORES, &[OrgAdminTag, OrgUserAdmin]).await;
    let preview = stranger.call("undo/preview", json!({"target": {"run": run}})).await.ok();
    assert_eq!(preview["result"], json!({"changes": 0, "left_alone_count": 0, "left_alone": []}));

    assert_eq!(undo_run(&world, &admin, &run).await["changes"], 2);
    stranger.on("undo/progress", &run).await.refused(404, "not_found");
    assert!(world.admin.assignments(people[0], pay).await.is_empty());
    let withdrawn = world.admin.call("history/search", json!({"action": "deleted"})).await.ok();
    assert_eq!(each(&withdrawn, "/author/link/name"), ["unit Test"; 2], "{withdrawn}");
}

#[tokio::test]
async fn the_history_offers_to_undo_a_change_but_no_password() {
    let world = World::new().await;
    let anna = world.person("anna", &[FINANCE]).await;
    let latest =
        async || world.admin.call("history/search", json!({"person": anna})).await.ok()["items"][0]["undo"].take();
    world.admin.set_password(anna, PASSWORD).await.ok();
    assert_eq!(latest().await, Value::Null);

    world.admin.on("users/disable", anna).await.ok();
    let order = json!({"target": latest().await});
    assert_eq!(world.admin.call("undo/apply", order.clone()).await.ok()["result"]["changes"], 1);
    world.session("anna", "").await;

    let stranger = world.appoint("stranger", STORES, &[OrgAdminTag, OrgUserAdmin]).await;
    stranger.call("undo/preview", order).await.refused(404, "not_found");
    let unknown = json!({"target": {"run": "unknown"}});
    world.admin.call("undo/apply", unknown).await.refused(404, "nothing_to_undo");
}
