//! The feed of events, and webhooks.

use std::sync::{Arc, Mutex};

use axum::http::{HeaderMap, StatusCode};

use crate::support::*;

#[derive(Clone, Default)]
pub struct Receiver {
    received: Arc<Mutex<Vec<(HeaderMap, String)>>>,
    is_down: Arc<Mutex<bool>>,
}

impl Receiver {
    pub async fn start() -> (Self, String) {
        let receiver = Self::default();
        let shared = receiver.clone();
        let receive = move |headers: HeaderMap, body: String| {
            shared.received.lock().unwrap().push((headers, body));
            std::future::ready(if *shared.is_down.lock().unwrap() {
                StatusCode::BAD_GATEWAY
            } else {
                StatusCode::NO_CONTENT
            })
        };
        (receiver, serve_on_loopback(axum::Router::new().fallback(receive)).await)
    }

    fn take(&self) -> Vec<(HeaderMap, String)> {
        std::mem::take(&mut self.received.lock().unwrap())
    }

    fn take_types(&self) -> Vec<Value> {
        self.take().iter().map(|(_, body)| body.parse::<Value>().unwrap()["type"].take()).collect()
    }
}

/// The types of the events after the cursor, which moves on. Those about built-in roles are left out.
async fn news(world: &World, cursor: &mut Value) -> Vec<Value> {
    world.node.run_jobs().await.unwrap();
    let mut page = world.admin.call("events/list", json!({"cursor": cursor})).await.ok();
    *cursor = page["cursor"].take();
    let is_built_in = |event: &Value| event["data"]["role"].as_u64().is_some_and(|role| role < 1000);
    each(&page["events"], "")
        .into_iter()
        .filter(|event| !is_built_in(event))
        .map(|mut event| event["type"].take())
        .collect()
}

#[tokio::test]
async fn the_feed_tells_of_changes_and_of_dates_that_pass_and_holds_no_personal_values() {
    let (world, mut cursor) = (World::new().await, Value::Null);
    let (admin, role) = (&world.admin, world.role("clerk", json!({})).await);
    assert_eq!(news(&world, &mut cursor).await.iter().filter(|event| *event == "unit.created").count(), 7);
    let zebulon = world.person("zebulon", &[FINANCE]).await;
    admin
        .grant_with(zebulon, role, json!({"valid_from": world.in_days(1), "valid_until": world.in_days(2)}))
        .await
        .ok();
    assert_eq!(news(&world, &mut cursor).await, ["person.created", "assignment.created", "person.activated"]);
    for expected in ["role.in_force", "role.out_of_force"] {
        world.pass(TimeDelta::days(1));
        assert_eq!(news(&world, &mut cursor).await, [expected]);
    }
    admin.grant(zebulon, role).await.ok();
    news(&world, &mut cursor).await;
    admin.on("users/disable", zebulon).await.ok();
    admin.edit("organizations", FINANCE, json!({"name": "Money"})).await.ok();
    assert_eq!(
        news(&world, &mut cursor).await,
        ["person.changed", "unit.changed", "person.deactivated", "role.out_of_force"]
    );

    let all = admin.call("events/list", json!({"limit": 500})).await.ok();
    assert_eq!(each(&all["events"], "/cursor"), Vec::from_iter(1..=cursor.as_u64().unwrap()));
    assert!(!all.to_string().contains("zebulon") && all.to_string().contains("erp:clerk"));
    assert_eq!(
        each(&admin.call("events/list", json!({"cursor": 3, "limit": 2})).await.ok()["events"], "/cursor"),
        [4, 5]
    );

    world.pass(TimeDelta::days(31));
    assert_eq!(news(&world, &mut cursor).await, [""; 0]);
    for outdated in [3, 9999] {
        admin.call("events/list", json!({"cursor": outdated})).await.refused(409, "cursor_expired");
    }
}

#[tokio::test]
async fn events_arrive_signed_and_in_order_and_wait_while_the_receiver_is_down() {
    let (world, (receiver, url)) = (World::new().await, Receiver::start().await);
    let (admin, settle) = (&world.admin, async || world.node.run_jobs().await.unwrap());
    settle().await;
    let created =
        admin.create("webhooks", json!({"name": "Log", "url": url, "skipped_events": ["unit.changed"]})).await.ok();
    let (id, secret) = (&created["id"], created["secret"].as_str().unwrap());
    admin.on("webhooks/test", id).await.ok();
    let [(headers, body)] = &receiver.take()[..] else { panic!("there is one test event") };
    let [message, time, signature] =
        ["id", "timestamp", "signature"].map(|name| headers[format!("webhook-{name}")].to_str().unwrap());
    assert_eq!(
        (time, signature),
        (&*world.now().timestamp().to_string(), &*signed(secret, &format!("{message}.{time}.{body}")))
    );

    *receiver.is_down.lock().unwrap() = true;
    let unit = admin.create_unit("unit", Some(FREIGHT), None, "New").await.ok()["unit"]["id"].take();
    admin.edit("organizations", &unit, json!({"name": "Newer"})).await.ok();
    admin.on("organizations/delete", &unit).await.ok();
    for seconds in [0, 1, 1] {
        world.pass(TimeDelta::seconds(seconds));
        settle().await;
    }
    let attempts = receiver.take();
    assert!(attempts.len() == 2 && attempts[0].0["webhook-id"] == attempts[1].0["webhook-id"], "{attempts:?}");
    let log = admin.on("webhooks/log", id).await.ok();
    assert_eq!((&log["backlog"]["waiting"], &log["attempts"][0]["is_next"]), (&json!(3), &json!(true)));

    *receiver.is_down.lock().unwrap() = false;
    world.pass(TimeDelta::seconds(4));
    settle().await;
    assert_eq!(receiver.take_types(), ["unit.created", "unit.deleted"]);
    admin.call("webhooks/resend", json!({"id": id, "cursor": log["attempts"][0]["cursor"]})).await.ok();
    settle().await;
    assert_eq!(receiver.take_types(), ["unit.created"]);
}

#[tokio::test]
async fn a_paused_webhook_keeps_its_events_and_one_that_blocks_can_be_skipped() {
    let (world, (receiver, url)) = (World::new().await, Receiver::start().await);
    world.node.run_jobs().await.unwrap();
    let id = world.admin.create("webhooks", json!({"name": "Log", "url": url, "paused": true})).await.ok()["id"].take();
    let (unit, mut cursor) =
        (world.admin.create_unit("unit", Some(FREIGHT), None, "New").await.ok()["unit"]["id"].take(), Value::Null);
    world.admin.on("organizations/delete", unit).await.ok();
    news(&world, &mut cursor).await;
    assert_eq!(receiver.take_types(), [""; 0]);
    world.admin.call("webhooks/skip", json!({"id": id, "cursor": cursor.as_u64().unwrap() - 1})).await.ok();
    world.admin.edit("webhooks", &id, json!({"paused": false})).await.ok();
    world.node.finish_background_tasks().await;
    world.node.run_jobs().await.unwrap();
    assert_eq!(receiver.take_types(), ["unit.deleted"]);
}

/// With another implementation of HMAC than the product's.
fn signed(secret: &str, content: &str) -> String {
    let script = "import base64, hmac, sys; key = base64.b64decode(sys.argv[1].removeprefix('whsec_')); \
        print('v1,' + base64.b64encode(hmac.digest(key, sys.argv[2].encode(), 'sha256')).decode(), end='')";
    String::from_utf8(
        std::process::Command::new("python3").args(["-c", script, secret, content]).output().unwrap().stdout,
    )
    .unwrap()
}
