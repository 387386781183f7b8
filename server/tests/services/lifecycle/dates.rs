//! First and last days, and what follows them. The world begins on 2030-03-01 at 09:00 UTC.

use model::records::Configuration;

use crate::support::*;

const LIFECYCLE: &str = "urn:ietf:params:scim:schemas:extension:rolebook:2.0:User";

async fn activity(world: &World, name: &str) -> Value {
    let person = world.find(name).await;
    json!([person["status"], person["inactive_reason"]])
}

#[tokio::test]
async fn sessions_and_tokens_end_at_midnight_in_the_time_zone_without_a_job() {
    let world = World::configured(Configuration { time_zone: "Pacific/Auckland".into(), ..Default::default() }).await;
    let (erp, lmid) = (world.client("erp", json!({})).await, world.member("anna", &[FINANCE]).await.lmid);
    world.admin.edit("users", lmid, json!({"last_day": "2030-03-01"})).await.ok();
    world.pass(TimeDelta::hours(2) - TimeDelta::seconds(1));
    let (anna, script) = (world.session("anna", "").await, world.persona("anna").await);
    let tokens = erp.tokens(&anna).await;
    assert_eq!(erp.introspect(&tokens["access_token"]).await["active"], true);

    world.pass(TimeDelta::seconds(1));
    assert!(!anna.is_signed_in().await && !script.is_signed_in().await);
    assert_eq!(erp.introspect(&tokens["access_token"]).await["active"], false);
    erp.refresh(&tokens).await.fails_with("invalid_grant");
    assert_eq!(world.stranger.try_sign_in("anna", PASSWORD, "").await.status, 401);
    assert_eq!(activity(&world, "anna").await, json!(["disabled", "left"]));

    world.admin.edit("users", lmid, json!({"last_day": null})).await.ok();
    assert!(!anna.is_signed_in().await, "the old session came back");
    world.session("anna", "").await;
}

#[tokio::test]
async fn a_joiner_from_a_file_is_invited_on_their_first_day_and_a_leaver_goes_after_their_last() {
    let world = World::new().await;
    let file = "Employee ID,Email,Hire Date,Termination Date\n1,joiner@example.org,2030-03-04,\n\
        2,leaver@example.org,2020-01-01,2030-03-03\n3,other@example.org,2020-01-01,\n";
    world.import(file).await;
    world.node.run_jobs().await.unwrap();
    assert_eq!(world.recipients().await, [""; 0]);
    assert_eq!(activity(&world, "joiner").await, json!(["disabled", "not_started"]));
    let coming = world.admin.call("upcoming/search", json!({})).await.ok();
    assert_eq!(each(&coming, "/kind"), ["last_day", "first_day"]);
    let found = world.admin.call("users/search", json!({"query": "PRESENT(lastDay)"})).await.ok();
    assert_eq!(each(&found, "/email"), ["leaver@example.org"]);

    world.pass(TimeDelta::days(3));
    world.node.run_jobs().await.unwrap();
    let invitation = world.only_mail().await;
    assert_eq!(invitation.to, "joiner@example.org");
    world.stranger.use_link(&invitation.token(), PASSWORD).await.ok();
    world.session("joiner@example.org", "").await;
    assert_eq!(activity(&world, "leaver").await, json!(["disabled", "left"]));
    for action in ["started", "left"] {
        assert_eq!(world.admin.call("history/search", json!({"action": action})).await.ok()["total"], 1);
    }
    let exported = world.export(Dataset::Users).await;
    let leaver = exported.iter().find(|row| row["email"] == "leaver@example.org").unwrap();
    assert_eq!([&leaver["last_day"], &leaver["inactive_reason"]], ["2030-03-03", "left"]);
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn an_override_outlasts_the_next_file() {
    let (world, file) = (World::new().await, "Employee ID,Username,Termination Date\n1,anna,2030-03-02\n");
    world.import(file).await;
    let anna = world.find("anna").await["lmid"].take();
    let details = json!({"active": true, "until": "2030-03-31", "reason": "Contract extended"});
    world.admin.call("users/set-override", json!({"id": anna, "details": details})).await.ok();
    let unaware = json!({"id": anna, "details": {"active": false, "until": "2030-03-31", "reason": "Hold"}});
    world.admin.call("users/set-override", unaware).await.refused(409, "stale_version");
    let runs = world.admin.call("sources/runs", json!({"source": world.source("hr").await["id"]})).await.ok();
    let undone = super::undo::undo_run(&world, &world.admin, &runs["items"][0]["id"]).await;
    assert!(each(&undone["left_alone"], "/subject/id").contains(&json!(anna.to_string())), "{undone}");
    world.pass(TimeDelta::days(10));
    assert_eq!(world.import(file).await.counts.disabled, 0);
    assert_eq!(activity(&world, "anna").await, json!(["active", null]));
    world.assert_a_restart_loads_the_same().await;
    world.admin.on("users/end-override", anna).await.ok();
    assert_eq!(activity(&world, "anna").await, json!(["disabled", "left"]));
}

#[tokio::test]
async fn a_file_that_gives_most_people_a_last_day_needs_confirming() {
    let world = World::new().await;
    let file = |end: &str| {
        (0..20).fold("Employee ID,Termination Date\n".to_owned(), |file, key| format!("{file}{key},{end}\n"))
    };
    world.import(file("")).await;
    let refusal = world.import_with(file("2030-03-31"), into("hr"), false).await.unwrap_err();
    assert_eq!(refusal.problem.code(), "too_many_end_later");
}

#[tokio::test]
async fn a_program_that_knows_no_dates_leaves_them_as_they_are() {
    let world = World::new().await;
    let days = json!({"last_day": "2030-06-30", "manager": world.admin.lmid});
    let anna = world.admin.create_user("anna", &[], days).await.ok()["lmid"].take();
    let details = json!({"first_name": "Anne", "last_name": "Test", "username": "anna"});
    world.admin.call("users/update", json!({"id": anna, "version": 1, "details": details})).await.ok();
    let details = world.find("anna").await["details"].take();
    assert_eq!(json!([details["last_day"], details["manager"]]), json!(["2030-06-30", world.admin.lmid]));
}

#[tokio::test]
async fn scim_delivers_days_and_gets_them_back() {
    let world = World::new().await;
    let client = world.scim("entra").await;
    let user = json!({"userName": "anna", "active": true, LIFECYCLE: {"firstDay": "2030-03-04T00:00:00Z"}});
    let created = client.ask("POST", "/Users", user).await.body;
    assert_eq!(created["active"], true, "{created}");
    assert_eq!(activity(&world, "anna").await, json!(["disabled", "not_started"]));

    let path = format!("/Users/{}", created["id"].as_str().unwrap());
    let set =
        |day: &str| json!({"Operations": [{"op": "replace", "path": format!("{LIFECYCLE}:lastDay"), "value": day}]});
    assert_eq!(client.ask("PATCH", &path, set("soon")).await.status, 400);
    assert_eq!(client.ask("PATCH", &path, set("2030-03-05")).await.ok()[LIFECYCLE]["lastDay"], "2030-03-05");
    world.pass(TimeDelta::days(5));
    assert_eq!(activity(&world, "anna").await, json!(["disabled", "left"]));
}

#[tokio::test]
async fn a_future_date_gives_a_forecast() {
    let world = World::new().await;
    let pay = world.role("pay", json!({})).await;
    for (name, days) in [("joiner", json!({"first_day": "2030-04-01"})), ("leaver", json!({"last_day": "2030-03-31"}))]
    {
        let person = world.admin.create_user(name, &[], days).await.ok()["lmid"].as_u64().unwrap();
        world.admin.grant(person, pay).await.ok();
    }
    for (days, holder) in [(10, "leaver Test"), (40, "joiner Test")] {
        let search = json!({"of": {"kind": "role", "id": pay.to_string()}, "at": world.in_days(days)});
        let holdings = each(&world.admin.call("history/holdings", search).await.ok(), "");
        let in_force = holdings.iter().filter(|held| held["assignment"]["force"] == "in_force");
        assert_eq!(Vec::from_iter(in_force.map(|held| &held["person"]["name"])), [holder], "{holdings:?}");
    }
}
