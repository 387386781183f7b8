use model::records::{Class, Configuration};
use totp_rs::Totp;

use crate::support::*;

fn code(world: &World, app: &Totp) -> String {
    app.generate(world.now().timestamp().unsigned_abs()).to_string()
}

/// The app, and the recovery codes.
pub async fn enrol(world: &World, person: &Persona) -> (Totp, Vec<String>) {
    let app = Totp::from_url(
        person.confirming("security/begin-second-factor", json!({})).await.ok()["url"].as_str().unwrap(),
    )
    .unwrap();
    person.call("security/confirm-second-factor", json!({"code": "12"})).await.refused(403, "wrong_code");
    let codes = person.call("security/confirm-second-factor", json!({"code": code(world, &app)})).await.ok();
    (app, serde_json::from_value(codes).unwrap())
}

#[tokio::test]
async fn a_code_signs_in_once() {
    let world = World::new().await;
    let (anna, elsewhere) = (world.member("anna", &[]).await, world.session("anna", "").await);
    let (app, _) = enrol(&world, &anna).await;
    assert_eq!((anna.is_signed_in().await, elsewhere.is_signed_in().await), (true, false));
    let attempt = async |code: &str| world.stranger.try_sign_in("anna", PASSWORD, code).await;

    let asked = attempt("").await;
    assert_eq!(asked.headers.get("set-cookie"), None);
    asked.refused(401, "code_needed");
    attempt(&code(&world, &app)).await.refused(403, "wrong_code");
    world.pass(TimeDelta::seconds(30));
    let fresh = code(&world, &app);
    world.stranger.try_sign_in("anna", "guess", &fresh).await.refused(401, "wrong_credentials");
    let (one, twin) = tokio::join!(attempt(&fresh), attempt(&fresh));
    assert_eq!(one.status + twin.status, 200 + 403);

    world.pass(TimeDelta::seconds(30));
    let stale = code(&world, &app);
    world.pass(TimeDelta::seconds(60));
    attempt(&stale).await.refused(403, "wrong_code");
}

#[tokio::test]
async fn guessing_codes_is_throttled_although_the_password_is_right() {
    let world = World::new().await;
    let (_, codes) = enrol(&world, &world.member("anna", &[]).await).await;
    for _ in 0..10 {
        world.stranger.try_sign_in("anna", PASSWORD, "").await.refused(401, "code_needed");
        world.stranger.try_sign_in("anna", PASSWORD, "guess").await.refused(403, "wrong_code");
    }
    world.stranger.try_sign_in("anna", PASSWORD, &codes[0]).await.refused(429, "too_many_attempts");
}

#[tokio::test]
async fn a_recovery_code_signs_in_once_and_is_stored_as_a_hash() {
    let world = World::new().await;
    let anna = world.member("anna", &[]).await;
    let (app, codes) = enrol(&world, &anna).await;
    world.session("anna", &codes[0].to_uppercase().replace('-', " ")).await;
    world.stranger.try_sign_in("anna", PASSWORD, &codes[0]).await.refused(403, "wrong_code");
    assert_eq!(anna.get("security").await["recovery_codes_left"], 9);
    assert!(!world.dump().await.replace('-', "").contains(&codes[1].replace('-', "")));
    let shown =
        json!([world.export(services::Dataset::History).await, anna.call("profile/download", json!({})).await.ok()]);
    assert!(!shown.to_string().contains(&app.secret().to_base32()));

    let renewed = anna.confirming("security/renew-recovery-codes", json!({})).await.ok();
    world.stranger.try_sign_in("anna", PASSWORD, &codes[1]).await.refused(403, "wrong_code");
    world.session("anna", renewed[0].as_str().unwrap()).await;
    anna.confirming("security/remove-second-factor", json!({})).await.ok();
    world.session("anna", "").await;
}

#[tokio::test]
async fn a_reset_link_leaves_it_and_only_a_fit_administrator_clears_it() {
    let world = World::new().await;
    let anna = world.member("anna", &[FINANCE]).await;
    enrol(&world, &anna).await;
    world.mail().await;
    world.stranger.call("account/forgot-password", json!({"name": "anna"})).await.ok();
    world.stranger.use_link(&world.only_mail().await.token(), PASSWORD).await.ok();
    world.stranger.try_sign_in("anna", PASSWORD, "").await.refused(401, "code_needed");

    let unit = world.unit_admin().await;
    unit.on("users/clear-second-factor", anna.lmid).await.refused(403, "missing_right");
    world.admin.grant(unit.lmid, ResetPassword).await.ok();
    unit.on("users/clear-second-factor", anna.lmid).await.ok();
    world.session("anna", "").await;
}

#[tokio::test]
async fn from_a_class_upward_nothing_works_without_one() {
    let world = World::new().await;
    let (unit, anna) = (world.unit_admin().await, world.member("anna", &[]).await);
    world.admin.set_password(unit.lmid, PASSWORD).await.ok();
    let configuration = Configuration { second_factor_class: Some(Class(30)), ..Configuration::default() };
    let world = world.with_options(services::NodeOptions { configuration, ..world.options.clone() }).await;

    let session = world.session("unit", "").await;
    for caller in [&session, &world.persona("unit").await] {
        for function in ["users/search", "profile/get"] {
            caller.call(function, json!({})).await.refused(403, "second_factor_required");
        }
    }
    assert_eq!(world.session("anna", "").await.get("profile").await["lmid"], anna.lmid);
    enrol(&world, &session).await;
    session.call("users/search", json!({})).await.ok();
    session.confirming("security/remove-second-factor", json!({})).await.refused(403, "must_keep_second_factor");
}
