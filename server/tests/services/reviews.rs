//! Access reviews, from their start to the targets and the evidence.

use model::records::{ReviewId, RoleId};

use crate::approvals::{employee, waiting};
use crate::backup::{backup_of, restored};
use crate::support::*;
use crate::targets::{Setup, many};

async fn try_start(world: &World, changes: Value) -> Answer {
    let details = json!({"name": "Spring", "reviewed_by": "manager", "ends_on": world.in_days(10).date_naive()});
    world.admin.create("reviews", merged(details, changes)).await
}

async fn start(world: &World, changes: Value) -> Value {
    try_start(world, changes).await.ok()["id"].take()
}

async fn items(reader: &Persona, review: &Value) -> Vec<Value> {
    each(&reader.on("reviews/items", review).await.ok(), "")
}

async fn revoke_all(reviewer: &Persona, review: &Value) {
    let ids = each(&json!(items(reviewer, review).await), "/id");
    reviewer.call("reviews/decide", json!({"items": ids, "decision": "revoke", "reason": "=Other duties"})).await.ok();
}

async fn after_jobs(world: &World, review: &Value) -> Value {
    world.node.run_jobs().await.unwrap();
    assert_eq!(world.admin.get("status").await["failed_jobs"], json!([]));
    world.admin.on("reviews/get", review).await.ok()
}

async fn evidence(world: &World, review: &Value) -> Vec<String> {
    world.admin.on("reviews/evidence", review).await.ok().as_str().unwrap().lines().map(str::to_owned).collect()
}

/// So many imported people, who each get `roles` from a business role.
async fn crowd_with(world: &World, count: usize, roles: &[RoleId]) {
    world.create_business_role(business_role_details("Crowd", "EQUAL(lastName='Many')", roles)).await;
    world.import(many(0..count)).await;
}

#[tokio::test]
async fn a_revocation_is_open_until_the_target_confirms_it_and_outlasts_the_next_import() {
    let (setup, service) = Setup::scim(json!({})).await;
    let (world, max) = (&setup.world, employee(&setup.world, "max", None).await);
    setup.hire_many(1).await;
    setup.hire("anna").await;
    setup.settle().await;
    assert_eq!(service.members("clerk"), ["anna", "p000"]);
    let review = start(world, json!({"roles": [setup.role], "reviewers": [max.lmid]})).await;
    setup.settle().await;
    assert_eq!(world.only_mail().await.subject, "Access review: Spring");
    assert_eq!(waiting(&max).await["reviews"][0]["open"], 2);

    service.fail(|_, _, _| Some(Fault::Status(503, Vec::new())));
    revoke_all(&max, &review).await;
    world.admin.on("reviews/close", &review).await.ok();
    let shown = after_jobs(world, &review).await;
    assert_eq!(json!([shown["state"], shown["tally"]["unconfirmed"]]), json!(["closing", 2]));
    assert!(evidence(world, &review).await[2..].iter().all(|row| row.contains(",open,,Target: open")));

    service.recover();
    world.pass(TimeDelta::hours(2));
    assert_eq!((&after_jobs(world, &review).await["state"], service.members("clerk")), (&json!("closed"), vec![]));
    let rows = evidence(world, &review).await;
    assert!(rows[0].contains("Roles: clerk") && rows[0].contains("Rows: 2"), "{}", rows[0]);
    for part in [",revoked,", ",max Test,", "'=Other duties", ",closed,", "Target: 20"] {
        assert!(rows.len() == 4 && rows[2..].iter().all(|row| row.contains(part)), "{part}: {rows:?}");
    }

    world.import(many(0..2)).await;
    setup.settle().await;
    assert_eq!(service.members("clerk"), ["p001"]);
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn an_unknown_account_and_its_membership_are_revoked_at_the_target() {
    let (setup, service) = Setup::scim(json!({})).await;
    let (world, max) = (&setup.world, employee(&setup.world, "max", None).await);
    setup.hire("anna").await;
    setup.settle().await;
    service.add("Users", json!({"userName": "stranger", "active": true}));
    service.put_into("clerk", "stranger");
    setup.reconcile().await;

    let review = start(world, json!({"targets": [setup.id], "reviewers": [max.lmid]})).await;
    assert_eq!(each(&json!(items(&max, &review).await), "/account"), ["stranger"; 2]);
    revoke_all(&max, &review).await;
    assert_eq!(after_jobs(world, &review).await["tally"]["unconfirmed"], 0);
    assert_eq!((service.members("clerk"), &service.user("stranger")["active"]), (vec!["anna".into()], &json!(false)));
}

#[tokio::test]
async fn a_large_review_starts_as_a_job_and_only_once() {
    let world = World::new().await;
    let mut roles = Vec::new();
    for number in 0..7 {
        roles.push(world.role(&format!("role{number}"), json!({})).await);
    }
    crowd_with(&world, 150, &roles).await;
    let (max, olga) = (employee(&world, "max", None).await, employee(&world, "olga", None).await);
    let choice = json!({"roles": roles, "reviewers": [max.lmid, olga.lmid]});
    let details = merged(choice.clone(), json!({"name": "Spring", "ends_on": "2031-01-01"}));
    let preview = world.admin.call("reviews/preview", json!({"details": details})).await.ok();
    assert_eq!(each(&preview["reviewers"], "/tally/total"), [525, 525]);

    let elsewhere = world.second_node().await;
    let (first, second) = tokio::join!(try_start(&world, choice.clone()), try_start(&elsewhere, choice));
    let (started, refused) = if first.status == 200 { (first, second) } else { (second, first) };
    refused.refused(409, "review_running");
    let review = started.ok()["id"].take();
    assert_eq!(world.admin.on("reviews/get", &review).await.ok()["state"], "starting");
    let shown = after_jobs(&world, &review).await;
    assert_eq!(json!([shown["state"], shown["tally"]["open"]]), json!(["open", 1050]));

    let page = olga.call("reviews/items", json!({"id": review, "offset": 500, "limit": 100})).await.ok();
    assert_eq!((&page["total"], each(&page, "/reviewer/name")), (&json!(525), vec![json!("olga Test"); 25]));
    assert_eq!(evidence(&world, &review).await.len(), 1052);
}

#[tokio::test]
async fn a_closing_that_was_killed_goes_on_after_a_restart_and_revokes_each_item_once() {
    let world = World::new().await;
    let role = world.role("ledger", json!({})).await;
    crowd_with(&world, 60, &[role]).await;
    let review = start(&world, json!({"roles": [role], "unanswered": "revoke"})).await;
    world.pass(TimeDelta::days(11));
    assert_eq!(after_jobs(&world, &review).await["state"], "held");
    assert_eq!(world.admin.get("home").await["held_reviews"], 1);
    world.admin.on("reviews/close", &review).await.refused(409, "more_unanswered");
    world.admin.call("reviews/close", json!({"id": review, "unanswered": 60})).await.ok();

    let id: ReviewId = serde_json::from_value(review.clone()).unwrap();
    world.operator.decide_unanswered(id, 1).await.unwrap();
    let halfway = world.admin.on("reviews/get", &review).await.ok();
    assert_eq!(json!([halfway["state"], halfway["tally"]["open"]]), json!(["closing", 20]));

    let restarted = world.second_node().await;
    let shown = after_jobs(&restarted, &review).await;
    assert_eq!(json!([shown["state"], shown["tally"]["revoked"]]), json!(["closed", 60]));
    assert_eq!(world.admin.call("history/search", json!({"action": "revoked"})).await.ok()["total"], 60);
    assert_eq!(world.admin.call("users/search", json!({"role": role})).await.ok()["total"], 0);
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test(flavor = "multi_thread")]
async fn two_decisions_on_one_item_at_once_have_one_effect() {
    let world = World::new().await;
    let max = employee(&world, "max", None).await;
    let (anna, role) = (employee(&world, "anna", Some(&max)).await, world.role("ledger", json!({})).await);
    world.admin.grant(anna.lmid, role).await.ok();
    let review = start(&world, json!({"roles": [role]})).await;
    after_jobs(&world, &review).await;
    let (ids, elsewhere) =
        (each(&json!(items(&max, &review).await), "/id"), world.second_node().await.persona("max").await);
    let revoke =
        async |by: &Persona| by.call("reviews/decide", json!({"items": ids, "decision": "revoke"})).await.status;
    let statuses: [u16; 2] = tokio::join!(revoke(&max), revoke(&elsewhere)).into();
    assert!(statuses.contains(&200) && world.admin.assignments(anna.lmid, role).await.is_empty(), "{statuses:?}");
    assert_eq!(world.admin.call("history/search", json!({"action": "revoked"})).await.ok()["total"], 1);
}

#[tokio::test]
async fn a_reviewer_is_reminded_once_a_day_and_replaced_when_they_leave() {
    let world = World::new().await;
    let (max, olga) = (employee(&world, "max", None).await, employee(&world, "olga", None).await);
    let (anna, role) = (employee(&world, "anna", Some(&max)).await, world.role("ledger", json!({})).await);
    world.admin.grant(anna.lmid, role).await.ok();
    let review = start(&world, json!({"roles": [role], "reviewers": [olga.lmid]})).await;
    let mailed = async || {
        world.node.run_jobs().await.unwrap();
        world.recipients().await
    };
    assert_eq!(mailed().await, ["max@example.org"]);
    world.pass(TimeDelta::days(3));
    assert_eq!(mailed().await, ["max@example.org"]);
    world.admin.on("reviews/remind", &review).await.ok();
    assert_eq!(mailed().await, [""; 0]);

    world.admin.on("users/disable", max.lmid).await.ok();
    world.pass(TimeDelta::hours(1));
    assert_eq!(mailed().await, ["olga@example.org"]);
    assert_eq!(each(&world.admin.on("reviews/reviewers", &review).await.ok(), "/reviewer/name"), ["olga Test"]);
}

#[tokio::test]
async fn an_item_tells_of_its_grant_of_disuse_and_of_an_earlier_revocation() {
    let world = World::new().await;
    let max = employee(&world, "max", None).await;
    let role = world.role("ledger", json!({"description": "Books entries"})).await;
    let erp = world.client("erp", json!({})).await;
    let (anna, ben) = (world.member("anna", &[FINANCE]).await.lmid, world.member("ben", &[FINANCE]).await.lmid);
    let grant = async |person: u64| {
        world.admin.call("assignments/grant", json!({"person": person, "role": role, "reason": "Ticket 7"})).await.ok()
    };
    grant(anna).await;
    revoke_all(&max, &start(&world, json!({"roles": [role], "reviewers": [max.lmid]})).await).await;
    world.pass(TimeDelta::hours(1));
    grant(anna).await;
    grant(ben).await;
    world.pass(TimeDelta::days(91));
    erp.tokens(&world.session("ben", "").await).await;

    let review = start(&world, json!({"name": "Autumn", "roles": [role], "reviewers": [max.lmid]})).await;
    let [annas, bens] = items(&max, &review).await.try_into().unwrap();
    assert_eq!(json!([annas["description"], annas["grant_reason"]]), json!(["Books entries", "Ticket 7"]));
    assert!(annas["origin"].as_str().unwrap().contains("Rolebook Administrator"), "{annas}");
    assert_eq!((annas["hints"][0]["revoked_before"].is_string(), &annas["hints"][1]), (true, &json!("unused")));
    assert_eq!(bens["hints"], json!([]));
}

#[tokio::test]
async fn a_closed_review_is_in_the_backup_and_loses_only_an_erased_persons_text() {
    let world = World::new().await;
    let max = employee(&world, "max", None).await;
    let (anna, role) = (employee(&world, "anna", Some(&max)).await, world.role("ledger", json!({})).await);
    world.admin.grant(anna.lmid, role).await.ok();
    let review = start(&world, json!({"roles": [role]})).await;
    revoke_all(&max, &review).await;
    world.admin.on("reviews/close", &review).await.ok();
    assert_eq!(after_jobs(&world, &review).await["state"], "closed");
    world.admin.on("roles/delete", role).await.ok();
    assert!(evidence(&world, &review).await[0].contains("Roles: ledger"));

    let (stored, copy) =
        (world.store.dump().await.unwrap(), restored(&backup_of(&world).await).await.dump().await.unwrap());
    for table in ["review", "review_sheet", "review_share"] {
        assert!(copy[table] == stored[table] && copy[table][0].is_object(), "{table}");
    }

    world.admin.on("users/erase", anna.lmid).await.ok();
    after_jobs(&world, &review).await;
    let dump = world.dump().await;
    assert_eq!(["Other duties", "anna"].map(|text| dump.contains(text)), [false; 2]);
    let row = evidence(&world, &review).await.remove(2);
    assert!([",ledger,", ",revoked,", ",max Test,"].iter().all(|part| row.contains(part)), "{row}");
    world.assert_a_restart_loads_the_same().await;
}
