use crate::support::*;

async fn with_anna() -> (World, u64) {
    let world = World::new().await;
    let anna = world.appoint("anna", FINANCE, &[OrgAdminTag, OrgUserAdmin]).await.lmid;
    world.admin.edit("users", anna, json!({"email": "anna@example.org"})).await.ok();
    world.admin.set_password(anna, PASSWORD).await.ok();
    (world, anna)
}

async fn attempt(context: &Persona, name: &str, password: &str) -> Answer {
    context.call("session/sign-in", json!({"name": name, "password": password})).await
}

async fn sign_in(world: &World, name: &str) -> Persona {
    let answer = attempt(&world.stranger, name, PASSWORD).await;
    let cookie = answer.headers["set-cookie"].to_str().unwrap();
    assert!(cookie.contains("; HttpOnly; SameSite=Lax"), "{cookie}");
    world.stranger.with_header("cookie", cookie.split(';').next().unwrap())
}

async fn is_signed_in(persona: &Persona) -> bool {
    persona.call("users/search", json!({})).await.status == 200
}

#[tokio::test]
async fn either_name_signs_in_and_logging_out_ends_that_session() {
    let (world, _) = with_anna().await;
    let (first, second) = (sign_in(&world, "ANNA").await, sign_in(&world, " Anna@Example.org ").await);
    first.call("session/sign-out", json!({})).await.ok();
    assert_eq!((is_signed_in(&first).await, is_signed_in(&second).await), (false, true));
}

#[tokio::test]
async fn a_programs_bad_authorization_never_falls_back_on_the_cookie() {
    let (world, _) = with_anna().await;
    let anna = sign_in(&world, "anna").await;
    for header in ["Bearer wrong", "Bearer", "Token abc", "Basic YTpi"] {
        assert!(!is_signed_in(&anna.with_header("authorization", header)).await, "{header}");
    }
    let behind_proxy = anna.with_header("authorization", "Basic YTpi").with_header("sec-fetch-site", "same-origin");
    assert!(is_signed_in(&behind_proxy).await);
}

#[tokio::test]
async fn every_failure_gets_the_same_answer() {
    let (world, anna) = with_anna().await;
    let wrong = attempt(&world.stranger, "anna", "not the password").await.refused(401, "wrong_credentials");
    world.admin.on("users/disable", anna).await.ok();
    for (name, password) in [("nobody", PASSWORD), ("admin", ""), ("anna", PASSWORD)] {
        assert_eq!(attempt(&world.stranger, name, password).await.refused(401, "wrong_credentials"), wrong);
    }
}

#[tokio::test]
async fn a_session_ends_when_idle_and_when_old() {
    let (world, _) = with_anna().await;
    let (idle, busy) = (sign_in(&world, "anna").await, sign_in(&world, "anna").await);
    for _ in 0..24 {
        world.pass(TimeDelta::minutes(29));
        assert!(is_signed_in(&busy).await);
    }
    assert!(!is_signed_in(&idle).await);
    world.pass(TimeDelta::minutes(24));
    assert!(!is_signed_in(&busy).await);
}

#[tokio::test]
async fn a_new_password_or_disabling_ends_sessions_for_good() {
    let (world, anna) = with_anna().await;
    let before_password = sign_in(&world, "anna").await;
    world.admin.set_password(anna, "short").await.invalid("password", "password_too_short");
    assert!(is_signed_in(&before_password).await);
    world.admin.set_password(anna, PASSWORD).await.ok();
    assert!(!is_signed_in(&before_password).await);

    let before_disabling = sign_in(&world, "anna").await;
    world.admin.on("users/disable", anna).await.ok();
    world.admin.on("users/enable", anna).await.ok();
    assert!(!is_signed_in(&before_disabling).await);
}

#[tokio::test]
async fn an_account_is_throttled_from_any_address_whether_it_exists_or_not() {
    let (world, _) = with_anna().await;
    let from = |host: u8| Persona { address: ([192, 0, 2, host], 1).into(), ..world.stranger.clone() };
    for (name, other_name) in [("anna", "ANNA"), ("nobody", "NOBODY")] {
        for host in 0..10 {
            attempt(&from(host), name, "guess").await.refused(401, "wrong_credentials");
        }
        attempt(&from(99), other_name, PASSWORD).await.refused(429, "too_many_attempts");
    }
    world.pass(TimeDelta::minutes(15));
    attempt(&from(99), "anna", PASSWORD).await.ok();
}

#[tokio::test]
async fn a_sign_in_clears_the_failures_before_it() {
    let (world, _) = with_anna().await;
    for _ in 0..2 {
        for _ in 0..9 {
            attempt(&world.stranger, "anna", "guess").await.refused(401, "wrong_credentials");
        }
        attempt(&world.stranger, "anna", PASSWORD).await.ok();
    }
}

#[tokio::test]
async fn an_address_is_throttled_over_all_accounts() {
    let (world, _) = with_anna().await;
    for number in 0..50 {
        attempt(&world.stranger, &format!("name{number}"), "guess").await.refused(401, "wrong_credentials");
    }
    for _ in 0..2 {
        attempt(&world.stranger, "anna", PASSWORD).await.refused(429, "too_many_attempts");
    }
    assert_eq!(world.admin.call("history/search", json!({"action": "sign_in_throttled"})).await.ok()["total"], 1);
    attempt(&Persona { address: ([192, 0, 2, 2], 1).into(), ..world.stranger.clone() }, "anna", PASSWORD).await.ok();
}

#[tokio::test]
async fn a_token_works_until_it_is_revoked_and_never_falls_back_on_a_cookie() {
    let (world, _) = with_anna().await;
    let token = world.persona("anna").await;
    assert!(is_signed_in(&token).await);
    assert!(!is_signed_in(&sign_in(&world, "anna").await.with_header("authorization", "Bearer wrong")).await);
    world.operator.revoke_tokens("anna").await.unwrap();
    assert!(!is_signed_in(&token).await);
}

#[tokio::test]
async fn only_the_latest_set_up_link_works_and_only_once() {
    let world = World::new().await;
    let set_up =
        async |token: &str| world.stranger.call("session/set-up", json!({"token": token, "password": PASSWORD})).await;
    set_up("").await.refused(403, "setup_link_invalid");
    let (old, new) = (world.operator.new_setup_token().await.unwrap(), world.operator.new_setup_token().await.unwrap());
    set_up(old.expose()).await.refused(403, "setup_link_invalid");
    assert_eq!(set_up(new.expose()).await.ok()["security_class"], 80);
    set_up(new.expose()).await.refused(403, "setup_link_invalid");
}

#[tokio::test]
async fn resetting_the_administrator_lifts_a_lock_out_and_ends_their_sessions() {
    let world = World::new().await;
    world.operator.set_first_password(&PASSWORD.to_owned().into()).await.unwrap();
    let earlier = world.session("admin", "").await;
    for _ in 0..10 {
        attempt(&world.stranger, "admin", "guess").await.refused(401, "wrong_credentials");
    }
    assert_eq!(world.operator.reset_administrator(&"another long one".to_owned().into()).await.unwrap(), "admin");
    attempt(&world.stranger, "admin", "another long one").await.ok();
    assert!(!earlier.is_signed_in().await);
}
