//! What common applications need of a provider beyond the plain code flow.

use crate::support::*;

#[tokio::test]
async fn the_response_can_go_in_the_fragment_or_by_a_form() {
    let world = World::new().await;
    let (erp, anna) = (world.client("erp", json!({})).await, world.member("anna", &[]).await);
    let answer = anna.visit(&erp.request(json!({"response_mode": "fragment"}))).await;
    let fields =
        services::Parameters::parse(answer.location().strip_prefix(&format!("{CALLBACK}#")).unwrap().as_bytes());
    assert_eq!(fields.get("state"), Some("a b&c"));
    erp.redeem(fields.get("code").unwrap(), json!({})).await.ok();

    let page = anna.visit(&erp.request(json!({"response_mode": "form_post", "state": "\"><b>"}))).await;
    page.shows(200, &format!(r#"method="post" action="{CALLBACK}""#));
    page.shows(200, r#"name="state" value="&quot;&gt;&lt;b&gt;""#);
    let code = page.body.as_str().unwrap().split(r#"name="code" value=""#).nth(1).unwrap().split('"').next().unwrap();
    erp.redeem(code, json!({})).await.ok();
    let silent = erp.request(json!({"response_mode": "form_post", "prompt": "none"}));
    world.stranger.visit(&silent).await.shows(200, r#"name="error" value="login_required""#);
}

#[tokio::test]
async fn a_native_app_gets_any_loopback_port_or_its_own_scheme_and_plain_http_needs_a_choice() {
    let world = World::new().await;
    let anna = world.member("anna", &[]).await;
    let app = world
        .client("app", json!({"confidential": false, "redirect_uris": ["http://127.0.0.1/done", "myapp://done"]}))
        .await;
    for uri in ["http://127.0.0.1:51004/done", "myapp://done"] {
        let answer = anna.visit(&app.request(json!({"redirect_uri": uri}))).await;
        assert!(answer.location().starts_with(&format!("{uri}?code=")));
        app.redeem(&answer.sent_back()["code"], json!({"redirect_uri": uri})).await.ok();
    }
    let plain = json!({"redirect_uris": ["http://wiki.intranet/callback"]});
    world.admin.edit("clients", &app.id, plain.clone()).await.invalid("redirect_uris", "not_a_redirect_uri");
    world.admin.edit("clients", &app.id, merged(plain, json!({"allows_http": true}))).await.ok();
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn a_client_has_its_own_lifetimes_and_gets_its_roles_as_groups_too() {
    let world = World::new().await;
    let (erp, anna) =
        (world.client("erp", json!({"token_minutes": 60, "sign_in_hours": 48})).await, world.member("anna", &[]).await);
    world.admin.grant(anna.lmid, world.role("read", json!({})).await).await.ok();
    let tokens = erp.tokens(&anna).await;
    assert_eq!((&tokens["expires_in"], &decoded(&tokens["id_token"], 1)["groups"]), (&json!(3600), &json!(["read"])));
    world.pass(TimeDelta::hours(47));
    world.node.run_jobs().await.unwrap();
    let tokens = erp.refresh(&tokens).await.ok();
    world.pass(TimeDelta::hours(1));
    erp.refresh(&tokens).await.fails_with("invalid_grant");
    world.admin.edit("clients", &erp.id, json!({"token_minutes": 1441})).await.invalid("token_minutes", "out_of_range");
}

#[tokio::test(flavor = "multi_thread")]
async fn parallel_refreshes_end_the_sign_in_only_of_a_client_without_a_secret() {
    let world = World::new().await;
    let (proxy, anna) = (world.client("proxy", json!({})).await, world.member("anna", &[]).await);
    let tokens = proxy.tokens(&anna).await;
    let refreshes = [(); 4]
        .map(|()| (proxy.clone(), tokens.clone()))
        .map(|(proxy, tokens)| tokio::spawn(async move { proxy.refresh(&tokens).await.ok() }));
    let mut latest = Value::Null;
    for refresh in refreshes {
        latest = proxy.refresh(&refresh.await.unwrap()).await.ok();
    }
    world.pass(TimeDelta::seconds(30));
    for tokens in [&tokens, &latest] {
        proxy.refresh(tokens).await.fails_with("invalid_grant");
    }

    let app = world.client("app", json!({"confidential": false})).await;
    let first = app.tokens(&anna).await;
    let second = app.refresh(&first).await.ok();
    for tokens in [&first, &second] {
        app.refresh(tokens).await.fails_with("invalid_grant");
    }
}

#[tokio::test]
async fn an_unregistered_address_after_logging_out_is_not_followed_but_logs_out() {
    let world = World::new().await;
    let (erp, anna) = (world.client("erp", json!({})).await, world.member("anna", &[]).await);
    let request = json!({"id_token_hint": erp.tokens(&anna).await["id_token"], "post_logout_redirect_uri": "https://other.example.org/"});
    anna.visit(&format!("/oauth/logout?{}", encoded(&request))).await.shows(200, "You are logged out");
    assert!(!anna.is_signed_in().await);
}

#[tokio::test]
async fn a_log_out_that_never_reached_the_server_ends_the_session_at_the_next_sign_on() {
    let world = World::new().await;
    let (erp, anna) = (world.client("erp", json!({})).await, world.member("anna", &[]).await);
    let tokens = erp.tokens(&anna).await;
    let cookie = &anna.headers.iter().find(|(name, _)| *name == "cookie").unwrap().1;
    let page = anna.with_header("cookie", format!("{cookie}; rolebook-log-out=1")).visit(&erp.request(json!({}))).await;
    page.shows(200, "Sign in to erp");
    assert!(page.headers["set-cookie"].to_str().unwrap().starts_with("rolebook-log-out=;"));
    assert!(!anna.is_signed_in().await);
    erp.refresh(&tokens).await.fails_with("invalid_grant");
}
