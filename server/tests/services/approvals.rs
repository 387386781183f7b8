//! Requests that managers and owners decide.

use model::records::RoleId;

use crate::support::*;

pub async fn waiting(person: &Persona) -> Value {
    person.call("decisions/waiting", json!({})).await.ok()
}

/// Someone with an address, who calls with a token, so that no session ends when days pass.
pub async fn employee(world: &World, name: &str, manager: Option<&Persona>) -> Persona {
    let details = json!({"email": format!("{name}@example.org"), "manager": manager.map(|manager| manager.lmid)});
    world.admin.create_user(name, &[FINANCE], details).await.ok();
    world.persona(name).await
}

async fn set_policy(world: &World, role: RoleId, policy: Value) {
    let subject = json!({"kind": "role", "id": role.to_string()});
    world.admin.call("policies/set", json!({"subject": subject, "policy": policy})).await.ok();
}

/// Anna asks for `ledger`, which her manager Max and then its owner Olga decide.
async fn asked(world: &World) -> (RoleId, Value, [Persona; 3]) {
    let [_, ledger, _] = crate::shop::stock(world).await;
    let (max, olga) = (employee(world, "max", None).await, employee(world, "olga", None).await);
    let anna = employee(world, "anna", Some(&max)).await;
    world.admin.edit("roles", ledger, json!({"parameters": [{"name": "Limit", "value_type": "integer"}]})).await.ok();
    let stages = json!([{"deciders": "manager"}, {"deciders": "owners"}]);
    set_policy(world, ledger, json!({"owners": [olga.lmid], "risk": "high", "stages": stages})).await;
    let item = json!({"product": {"kind": "role", "id": ledger}, "parameters": {"Limit": ["500"]}});
    assert_eq!(anna.call("shop/request", json!({"items": [item], "reason": "Month end"})).await.ok(), json!(["open"]));
    (ledger, own_request(&anna).await["id"].take(), [anna, max, olga])
}

async fn own_request(person: &Persona) -> Value {
    person.call("shop/browse", json!({})).await.ok()["requests"][0].take()
}

async fn approve(decider: &Persona, id: &Value) -> Answer {
    decider.call("decisions/decide", json!({"id": id, "approve": true})).await
}

#[tokio::test]
async fn everyone_sees_where_a_request_stands_and_the_mail_says_what_was_granted() {
    let world = World::new().await;
    let (ledger, id, [anna, max, olga]) = asked(&world).await;
    let mail = world.only_mail().await;
    assert!(mail.to.contains("max@") && mail.text.contains("/profile/decisions"), "{}", mail.text);
    let stages = own_request(&anna).await["stages"].take();
    assert_eq!(
        (each(&stages, "/state"), &stages[0]["people"]),
        (vec![json!("waiting"), json!("later")], &json!(["max Test"]))
    );

    let shown = waiting(&max).await["requests"]["items"][0].take();
    assert_eq!(
        json!([shown["details"]["reason"], shown["product"]["risk"], shown["values"]]),
        json!(["Month end", "high", {"Limit": ["500"]}])
    );
    assert_eq!(approve(&max, &id).await.ok(), "open");
    assert!(world.only_mail().await.to.contains("olga@"));
    world.admin.on("requests/approve", &id).await.refused(403, "not_your_stage");
    assert_eq!(approve(&olga, &id).await.ok(), "approved");

    assert!(world.only_mail().await.text.contains("It comes with: Limit: 500"));
    assert_eq!(world.admin.assignment(anna.lmid, ledger).await["details"]["parameters"], json!({"Limit": ["500"]}));
    assert_eq!(each(&own_request(&anna).await["stages"], "/people/0"), ["max Test", "olga Test"]);
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn two_decisions_at_one_moment_on_two_nodes_have_one_effect() {
    let world = World::new().await;
    let (ledger, id, [anna, max, olga]) = asked(&world).await;
    set_policy(&world, ledger, json!({"stages": [{"deciders": "named", "people": [max.lmid, olga.lmid]}]})).await;
    let elsewhere = world.second_node().await;
    let olga = elsewhere.persona("olga").await;

    let (first, second) = tokio::join!(approve(&max, &id), approve(&olga, &id));
    let mut statuses = [first.status, second.status];
    statuses.sort_unstable();
    assert_eq!((statuses, world.admin.assignments(anna.lmid, ledger).await.len()), ([200, 409], 1));
}

#[tokio::test]
async fn a_days_reminders_come_as_one_mail_and_silence_lets_a_request_lapse() {
    let world = World::new().await;
    let (ledger, _, [anna, max, _]) = asked(&world).await;
    let ben = employee(&world, "ben", Some(&max)).await;
    crate::shop::order(&ben, ledger).await.ok();
    world.mail().await;
    let after_days = async |days: i64| {
        world.pass(TimeDelta::days(days));
        world.node.run_jobs().await.unwrap();
        Vec::from_iter(world.mail().await.into_iter().map(|mail| mail.subject))
    };

    assert_eq!([after_days(2).await.len(), after_days(1).await.len(), after_days(0).await.len()], [0, 1, 0]);
    assert_eq!(after_days(27).await, ["Request lapsed: ledger"; 2]);
    assert_eq!(own_request(&anna).await["state"], "lapsed");
    assert!(world.admin.assignments(anna.lmid, ledger).await.is_empty());
}

#[tokio::test]
async fn erasing_a_decider_or_a_recipient_leaves_no_name_and_no_broken_link() {
    let world = World::new().await;
    let (_, id, [anna, max, olga]) = asked(&world).await;
    let day = world.now().date_naive();
    anna.call("decisions/name-deputy", json!({"deputy": {"person": olga.lmid, "first_day": day, "last_day": day}}))
        .await
        .ok();
    max.call("decisions/decide", json!({"id": id, "approve": true, "answer": "Needs the cashbook"})).await.ok();
    world.admin.on("users/erase", olga.lmid).await.ok();
    world.node.run_jobs().await.unwrap();
    assert_eq!(world.admin.get("home").await["policies_with_leavers"], 1);
    assert_eq!(each(&waiting(&world.admin).await["requests"], "/id"), [id]);
    world.assert_a_restart_loads_the_same().await;

    world.admin.on("users/erase", anna.lmid).await.ok();
    world.node.run_jobs().await.unwrap();
    world.mail().await;
    let dump = world.dump().await;
    assert_eq!(["cashbook", "Month end", "anna", "olga"].map(|text| dump.contains(text)), [false; 4]);
    world.assert_a_restart_loads_the_same().await;
}
