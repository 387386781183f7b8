//! Applications are told when a sign-in to them ends.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::http::StatusCode;
use axum::routing::post;
use services::Parameters;

use crate::support::*;

struct Listener {
    world: World,
    erp: Application,
    anna: Persona,
    role: model::records::RoleId,
    tokens: Arc<Mutex<Vec<Value>>>,
    is_down: Arc<AtomicBool>,
}

impl Listener {
    async fn new() -> Self {
        let (tokens, is_down): (Arc<Mutex<Vec<Value>>>, Arc<AtomicBool>) = Default::default();
        let (kept, fails) = (tokens.clone(), is_down.clone());
        let take = async move |body: String| {
            if fails.load(Relaxed) {
                return StatusCode::BAD_GATEWAY;
            }
            kept.lock().unwrap().push(json!(Parameters::parse(body.as_bytes()).get("logout_token")));
            StatusCode::OK
        };
        let (world, url) = (World::new().await, serve_on_loopback(Router::new().route("/", post(take))).await);
        let erp = world.client("erp", json!({"backchannel_logout_uri": url, "requires_role": true})).await;
        let (anna, role) = (world.member("anna", &[]).await, world.role("read", json!({})).await);
        world.admin.grant(anna.lmid, role).await.ok();
        Self { world, erp, anna, role, tokens, is_down }
    }

    /// The claims of the logout tokens that arrive once the jobs have run.
    async fn told(&self) -> Vec<Value> {
        self.world.node.run_jobs().await.unwrap();
        self.tokens.lock().unwrap().drain(..).map(|token| decoded(&token, 1)).collect()
    }

    async fn sign_on(&self, browser: &Persona) -> Value {
        decoded(&self.erp.tokens(browser).await["id_token"], 1)
    }

    async fn assert_told_once(&self, identity: &Value) {
        let told = self.told().await;
        assert_eq!(
            told.iter().map(|it| (&it["sid"], &it["sub"])).collect::<Vec<_>>(),
            [(&identity["sid"], &identity["sub"])]
        );
    }
}

#[tokio::test]
async fn a_log_out_reaches_the_application_for_that_session_alone() {
    let it = Listener::new().await;
    let phone = it.world.session("anna", "").await;
    let (identity, on_phone) = (it.sign_on(&it.anna).await, it.erp.tokens(&phone).await);
    assert_eq!(it.told().await, [Value::Null; 0]);
    it.anna.call("session/sign-out", json!({})).await.ok();
    it.world.node.run_jobs().await.unwrap();
    let token = it.tokens.lock().unwrap()[0].clone();
    let claims = decoded(&token, 1);
    assert_eq!(
        (&decoded(&token, 0)["typ"], &claims["aud"], &claims["nonce"]),
        (&json!("logout+jwt"), &it.erp.public_id, &Value::Null)
    );
    assert_eq!(claims["events"], json!({"http://schemas.openid.net/event/backchannel-logout": {}}));
    assert_eq!(it.erp.introspect(&token).await["active"], false);
    it.assert_told_once(&identity).await;
    it.erp.refresh(&on_phone).await.ok();
}

#[tokio::test]
async fn every_way_of_losing_access_logs_out() {
    let it = Listener::new().await;
    let (world, admin, anna) = (&it.world, &it.world.admin, it.anna.lmid);
    let identity = it.sign_on(&it.anna).await;
    admin.withdraw(anna, it.role).await.ok();
    it.assert_told_once(&identity).await;

    admin.grant_with(anna, it.role, json!({"valid_until": world.now() + TimeDelta::minutes(10)})).await.ok();
    let identity = it.sign_on(&it.anna).await;
    assert!(it.told().await.is_empty());
    world.pass(TimeDelta::minutes(11));
    it.assert_told_once(&identity).await;

    admin.grant(anna, it.role).await.ok();
    let identity = it.sign_on(&it.anna).await;
    world.pass(TimeDelta::hours(12));
    it.assert_told_once(&identity).await;

    for verb in ["end-sessions", "disable", "erase"] {
        admin.on("users/enable", anna).await;
        let identity = it.sign_on(&world.session("anna", "").await).await;
        admin.on(&format!("users/{verb}"), anna).await.ok();
        it.assert_told_once(&identity).await;
    }
}

#[tokio::test]
async fn a_logout_is_tried_again_and_spares_a_session_that_has_signed_on_anew() {
    let it = Listener::new().await;
    let (older, identity) = (it.erp.tokens(&it.anna).await, it.sign_on(&it.anna).await);
    it.erp.post("revoke", json!({"token": older["refresh_token"]})).await.ok();
    assert!(it.told().await.is_empty());

    it.is_down.store(true, Relaxed);
    it.anna.call("session/sign-out", json!({})).await.ok();
    for _ in 0..3 {
        assert!(it.told().await.is_empty());
        it.world.pass(TimeDelta::minutes(1));
    }
    it.is_down.store(false, Relaxed);
    it.assert_told_once(&identity).await;
    let history = it.world.export(services::Dataset::History).await;
    let count = |action: &str| history.iter().filter(|entry| entry["action"] == action).count();
    assert_eq!((count("logout_failed"), count("logged_out_of_client")), (1, 1));
}

#[tokio::test]
async fn after_signing_in_again_the_first_session_id_is_logged_out_too() {
    let it = Listener::new().await;
    let identity = it.sign_on(&it.anna).await;
    let again = it.anna.keeping(&it.anna.try_sign_in("anna", PASSWORD, "").await);
    assert!(it.told().await.is_empty());
    again.call("session/sign-out", json!({})).await.ok();
    assert!(it.told().await.iter().any(|claims| claims["sid"] == identity["sid"]));
}
