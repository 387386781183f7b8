//! OpenID Connect, and what RFC 9700 demands of a provider.

use crate::support::*;

async fn ready() -> (World, Application, Persona) {
    let world = World::new().await;
    let erp = world.client("ERP", json!({"post_logout_uris": ["https://erp.example.org/bye"]})).await;
    let anna = world.member("anna", &[FINANCE]).await;
    (world, erp, anna)
}

#[tokio::test]
async fn an_address_that_is_not_registered_gets_no_redirect() {
    let (_world, erp, anna) = ready().await;
    for uri in [
        json!("https://other.example.org/callback"),
        json!(format!("{CALLBACK}/")),
        json!(format!("{CALLBACK}?x=1")),
        Value::Null,
    ] {
        anna.visit(&erp.request(json!({"redirect_uri": uri}))).await.shows(400, "redirect_uri");
    }
    anna.visit(&format!("{}&redirect_uri=https://other.example.org/", erp.request(json!({}))))
        .await
        .shows(400, "redirect_uri");
    anna.visit(&erp.request(json!({"client_id": "nobody"}))).await.shows(400, "role=\"alert\"");
}

#[tokio::test]
async fn a_faulty_request_goes_back_with_its_state() {
    let (world, erp, anna) = ready().await;
    for (changes, error) in [
        (json!({"response_type": "token"}), "unsupported_response_type"),
        (json!({"scope": "profile"}), "invalid_scope"),
        (json!({"code_challenge_method": "plain"}), "invalid_request"),
        (json!({"prompt": "none login"}), "invalid_request"),
        (json!({"request": "x"}), "request_not_supported"),
    ] {
        let answer = anna.visit(&erp.request(changes)).await.sent_back();
        assert_eq!([&answer["error"], &answer["state"], &answer["iss"]], [error, "a b&c", "https://ims.example.org"]);
    }
    let (public, bare) = (
        world.client("App", json!({"confidential": false})).await,
        json!({"code_challenge": null, "code_challenge_method": null}),
    );
    assert_eq!([public.error(&anna, bare.clone()).await, erp.error(&anna, bare).await], ["invalid_request", ""]);
    public.refresh(&public.tokens(&anna).await).await.ok();
    erp.post("token", json!({"grant_type": "password", "username": "anna", "password": PASSWORD}))
        .await
        .fails_with("unsupported_grant_type");
}

#[tokio::test]
async fn a_code_works_once_for_its_client_verifier_and_address() {
    let (world, erp, anna) = ready().await;
    let (code, other) = (erp.code(&anna).await, world.client("Other", json!({})).await);
    other.redeem(&code, json!({})).await.fails_with("invalid_grant");
    for changes in [
        json!({"code_verifier": "x".repeat(43)}),
        json!({"code_verifier": null}),
        json!({"redirect_uri": "https://erp.example.org/"}),
    ] {
        erp.redeem(&code, changes).await.fails_with("invalid_grant");
    }
    for secret in [other.secret.clone(), Value::Null] {
        erp.redeem(&code, json!({"client_secret": secret})).await.fails_with("invalid_client");
    }
    let tokens = erp.redeem(&code, json!({})).await.ok();
    erp.redeem(&code, json!({})).await.fails_with("invalid_grant");
    erp.user_info(&tokens).await.fails_with("invalid_token");

    let late = erp.code(&anna).await;
    world.pass(TimeDelta::seconds(60));
    erp.redeem(&late, json!({})).await.fails_with("invalid_grant");
    let stripped =
        anna.visit(&erp.request(json!({"code_challenge": null, "code_challenge_method": null}))).await.sent_back();
    erp.redeem(&stripped["code"], json!({})).await.fails_with("invalid_grant");
}

#[tokio::test]
async fn a_refresh_token_that_comes_twice_ends_its_sign_in() {
    let (world, erp, anna) = ready().await;
    let (first, unrelated) = (erp.tokens(&anna).await, erp.tokens(&anna).await);
    let second = erp.refresh(&first).await.ok();
    world.pass(TimeDelta::seconds(31));
    erp.refresh(&first).await.fails_with("invalid_grant");
    erp.refresh(&second).await.fails_with("invalid_grant");
    erp.refresh(&unrelated).await.ok();

    let stored = world.dump().await;
    assert!(stored.contains("token_reused"));
    for secret in [&erp.secret, &first["refresh_token"], &second["refresh_token"]] {
        assert!(!stored.contains(secret.as_str().unwrap()));
    }
}

#[tokio::test]
async fn tokens_are_their_clients_alone_and_open_no_other_door() {
    let (world, erp, _) = ready().await;
    let chief = world.member("chief", &[]).await;
    for role in [ImsAdminTag, SuperAdmin] {
        world.admin.grant(chief.lmid, role).await.ok();
    }
    let (tokens, other) = (erp.tokens(&chief).await, world.client("Other", json!({})).await);
    for name in ["access_token", "id_token", "refresh_token"] {
        assert_eq!(erp.bearing(&tokens[name]).call("users/search", json!({})).await.status, 401);
        assert_eq!(other.introspect(&tokens[name]).await, json!({"active": false}));
        other.post("revoke", json!({"token": tokens[name]})).await.ok();
    }
    erp.bearing(&tokens["id_token"]).visit("/oauth/userinfo").await.fails_with("invalid_token");
    other.refresh(&tokens).await.fails_with("invalid_grant");
    assert_eq!(erp.introspect(&tokens["access_token"]).await["active"], true);
    erp.post("revoke", json!({"token": tokens["refresh_token"]})).await.ok();
    assert_eq!(erp.introspect(&tokens["access_token"]).await, json!({"active": false}));
}

#[tokio::test]
async fn a_rotation_keeps_issued_tokens_and_a_withdrawal_does_not() {
    let (world, erp, anna) = ready().await;
    let published = async || each(&world.stranger.visit("/oauth/keys").await.ok()["keys"], "/kid");
    let (old, cached) = (erp.tokens(&anna).await, published().await);
    anna.call("clients/rotate-keys", json!({})).await.refused(403, "missing_right");
    world.admin.call("clients/rotate-keys", json!({})).await.ok();
    let new = erp.tokens(&anna).await;
    assert_eq!([&old, &new].map(|tokens| decoded(&tokens["id_token"], 0)["kid"].take()), cached[..]);
    erp.user_info(&old).await.ok();
    assert_eq!(each(&world.stranger.visit("/oauth/keys").await.ok()["keys"], "/d"), vec![Value::Null; 3]);

    world.admin.call("clients/rotate-keys", json!({"withdraw": true})).await.ok();
    assert!(published().await.iter().all(|key| !cached.contains(key)));
    erp.user_info(&new).await.fails_with("invalid_token");
}

#[tokio::test]
async fn one_sign_in_serves_every_client_until_one_wants_a_newer() {
    let (world, erp, _) = ready().await;
    assert_eq!(erp.error(&world.stranger, json!({"prompt": "none"})).await, "login_required");
    let next = erp.request(json!({"login_hint": "<b>\"", "ui_locales": "de"}));
    world.stranger.visit(&next).await.shows(200, "Bei ERP anmelden");
    world.stranger.visit(&next).await.shows(200, "value=\"&lt;b&gt;&quot;\"");
    let form = |password: &str, next: &str| json!({"name": "anna", "password": password, "next": next});
    world.stranger.submit("/sign-on/password", form("guess", &next)).await.shows(403, "role=\"alert\"");
    let foreign = world.stranger.with_header("origin", "https://other.example.org");
    assert_eq!(foreign.submit("/sign-on/password", form(PASSWORD, &next)).await.status, 403);
    assert_eq!(world.stranger.submit("/sign-on/password", form(PASSWORD, "//other.example.org")).await.location(), "/");
    let anna = world.stranger.keeping(&world.stranger.submit("/sign-on/password", form(PASSWORD, &next)).await);

    world.pass(TimeDelta::minutes(10));
    assert_eq!(
        world.client("Other", json!({})).await.error(&anna, json!({"prompt": "none", "max_age": "601"})).await,
        ""
    );
    assert_eq!(erp.error(&anna, json!({"prompt": "none", "max_age": "599"})).await, "login_required");
    anna.visit(&erp.request(json!({"prompt": "consent"}))).await.shows(200, "Continue as anna Test");
    let again = erp.request(json!({"prompt": "login"}));
    anna.visit(&again).await.shows(200, "Sign in to ERP");
    anna.submit("/sign-on/confirm", json!({"next": again})).await.shows(200, "Sign in to ERP");
    let code = &anna.submit("/sign-on/password", form(PASSWORD, &again)).await.sent_back()["code"];
    assert_eq!(decoded(&erp.redeem(code, json!({})).await.ok()["id_token"], 1)["auth_time"], world.now().timestamp());
}

#[tokio::test]
async fn the_second_factor_stands_before_the_code() {
    let (world, erp, anna) = ready().await;
    let (_, recovery) = crate::second_factor::enrol(&world, &anna).await;
    let next = erp.request(json!({}));
    let asked =
        world.stranger.submit("/sign-on/password", json!({"name": "anna", "password": PASSWORD, "next": next})).await;
    assert_eq!(asked.headers.get("set-cookie"), None);
    let ticket =
        asked.body.as_str().unwrap().split_once("name=\"ticket\" value=\"").unwrap().1.split('"').next().unwrap();
    let cookie_name = anna.headers.iter().find(|(name, _)| *name == "cookie").unwrap().1.split('=').next().unwrap();
    assert!(!world.stranger.with_header("cookie", format!("{cookie_name}={ticket}")).is_signed_in().await);
    let enter = async |code: &str| {
        world.stranger.submit("/sign-on/code", json!({"ticket": ticket, "code": code, "next": next})).await
    };
    enter("000000").await.shows(403, "role=\"alert\"");
    let tokens = erp.redeem(&enter(&recovery[0]).await.sent_back()["code"], json!({})).await.ok();
    assert_eq!(decoded(&tokens["id_token"], 1)["amr"], json!(["pwd", "otp", "mfa"]));
}

#[tokio::test]
async fn logging_out_needs_the_applications_proof_or_the_persons_word() {
    let (_world, erp, anna) = ready().await;
    let tokens = erp.tokens(&anna).await;
    let request = |target: &str| {
        format!(
            "/oauth/logout?{}",
            encoded(&json!({"id_token_hint": tokens["id_token"], "post_logout_redirect_uri": target, "state": "s"}))
        )
    };
    anna.visit("/oauth/logout").await.shows(200, "Stay signed in");

    assert!(anna.is_signed_in().await);
    assert_eq!(
        anna.visit(&request("https://erp.example.org/bye")).await.location(),
        "https://erp.example.org/bye?state=s"
    );
    assert!(!anna.is_signed_in().await);
    erp.refresh(&tokens).await.fails_with("invalid_grant");
}

#[tokio::test]
async fn an_applications_tokens_can_be_ended_after_the_session_went_idle_or_lost_its_cookie() {
    let (world, erp, anna) = ready().await;
    let tokens = erp.tokens(&anna).await;
    world.pass(TimeDelta::minutes(31));
    world.node.run_jobs().await.unwrap();
    anna.visit("/oauth/logout").await.shows(200, "Stay signed in");
    let elsewhere = world.session("anna", "").await;
    assert_eq!(each(&elsewhere.get("security").await["sessions"], "/id").len(), 2);

    let logout = |hint: &Value| {
        let fields = json!({"id_token_hint": hint, "client_id": erp.public_id, "post_logout_redirect_uri": "https://erp.example.org/bye"});
        format!("/oauth/logout?{}", encoded(&fields))
    };
    world.stranger.visit(&logout(&json!("junk"))).await.shows(200, "logged out");
    let unknown_scope =
        json!({"grant_type": "refresh_token", "refresh_token": tokens["refresh_token"], "scope": "other"});
    erp.post("token", unknown_scope).await.fails_with("invalid_scope");
    let tokens = erp.refresh(&tokens).await.ok();
    world.stranger.visit(&logout(&tokens["id_token"])).await.location();
    erp.refresh(&tokens).await.fails_with("invalid_grant");
    assert_eq!(each(&elsewhere.get("security").await["sessions"], "/id").len(), 1);

    world.pass(TimeDelta::minutes(31));
    world.node.run_jobs().await.unwrap();
    assert_eq!(world.store.dump().await.unwrap()["sign_in_session"], json!([]));
    world.stranger.visit(&erp.request(json!({"prompt": "consent"}))).await.shows(200, "will learn who you are");
}
