//! Signing in through providers that stray from the standard, each as its documentation describes.

use axum::routing::{get, post};
use axum::{Json, Router};
use jsonwebtoken::{EncodingKey, Header};
use rules::account::{ClaimMatch, FirstSignIn};
use services::{LoginProvider, NodeOptions, Parameters, Provider};
use tokio::net::TcpListener;

use crate::support::*;

const SECRET: &str = "a secret that is long enough for HS256";

/// A world whose provider answers each code with an ID token. The code is the token's claims, as JSON.
pub async fn with_provider(first_sign_in: FirstSignIn) -> World {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let issuer = format!("http://{}", listener.local_addr().unwrap());
    let discovery = json!({
        "issuer": issuer, "authorization_endpoint": format!("{issuer}/authorize"), "token_endpoint": format!("{issuer}/token"),
        "jwks_uri": format!("{issuer}/keys"), "response_types_supported": ["code"], "subject_types_supported": ["pairwise"],
        "id_token_signing_alg_values_supported": ["HS256"],
    });
    let token = async |form: String| {
        let claims: Value = Parameters::parse(form.as_bytes()).get("code").unwrap().parse().unwrap();
        let token =
            jsonwebtoken::encode(&Header::default(), &claims, &EncodingKey::from_secret(SECRET.as_bytes())).unwrap();
        Json(json!({"id_token": token, "access_token": "unused", "token_type": "Bearer"}))
    };
    let routes = Router::new()
        .route("/.well-known/openid-configuration", get(Json(discovery)))
        .route("/keys", get(Json(json!({"keys": []}))))
        .route("/token", post(token));
    tokio::spawn(axum::serve(listener, routes).into_future());
    let provider = Provider { issuer, client_id: "rolebook".into(), client_secret: Some(SECRET.to_owned().into()) };
    let (world, login_provider) =
        (World::new().await, Some(LoginProvider { name: "Central".into(), provider, first_sign_in }));
    world.with_options(NodeOptions { login_provider, ..world.options.clone() }).await
}

/// The browser after its return from the provider, and the page that it then got.
pub async fn arrive(world: &World, claims: Value) -> (Persona, Answer) {
    let left = world.stranger.visit("/sign-on/start").await;
    let (request, now) = (left.sent_back(), world.now().timestamp());
    let issuer = &world.options.login_provider.as_ref().unwrap().provider.issuer;
    let usual = json!({"iss": issuer, "aud": "rolebook", "sub": "subject", "iat": now, "exp": now + 60, "nonce": request["nonce"]});
    let answer = json!({"state": request["state"], "code": merged(usual, claims).to_string()});
    let browser = world.stranger.keeping(&left);
    let back = browser.visit(&format!("/sign-on/callback?{}", encoded(&answer))).await;
    (browser.keeping(&back), back)
}

async fn signed_in_as(world: &World, claims: Value) -> Option<u64> {
    arrive(world, claims).await.0.call("session/current", json!({})).await.ok()["lmid"].as_u64()
}

fn matching(claim: &str, source: Option<&str>) -> FirstSignIn {
    let links_by_claim = Some(ClaimMatch { claim: claim.into(), source: source.map(str::to_owned) });
    FirstSignIn { links_by_claim, creates_people: true, ..FirstSignIn::default() }
}

#[tokio::test]
async fn entras_people_are_recognised_by_their_scim_key_and_not_created_again() {
    let world = with_provider(matching("oid", Some("entra"))).await;
    let user = json!({"userName": "anna@example.org", "externalId": "5f1c", "name": {"familyName": "Müller"}});
    assert_eq!(world.scim("entra").await.ask("POST", "/Users", user).await.status, 201);
    let anna = world.find("anna").await["lmid"].as_u64();
    assert_eq!(signed_in_as(&world, json!({"oid": "5f1c", "email": "other@example.org"})).await, anna);
    assert_eq!(signed_in_as(&world, json!({"sub": "second", "oid": "5f1c"})).await, None);
    assert_ne!(signed_in_as(&world, json!({"sub": "third", "oid": "5f1"})).await, anna);
}

#[tokio::test]
async fn a_claim_can_name_a_username_but_no_address_and_no_administrator() {
    let world = with_provider(FirstSignIn { creates_people: false, ..matching("upn", None) }).await;
    let anna = world.member("anna", &[]).await;
    for upn in ["anna@example.org", "admin", ""] {
        assert_eq!(signed_in_as(&world, json!({"upn": upn})).await, None, "{upn}");
    }
    assert_eq!(signed_in_as(&world, json!({"upn": "ANNA"})).await, Some(anna.lmid));
}

#[tokio::test]
async fn each_products_way_of_vouching_for_an_address_is_understood() {
    let world = with_provider(FirstSignIn { links_by_email: true, ..FirstSignIn::default() }).await;
    for (name, claims, is_accepted) in [
        ("entra", json!({"xms_edov": true}), true),
        ("unverified", json!({"xms_edov": false}), false),
        ("silent", json!({}), false),
        ("auth0", json!({"email_verified": true, "updated_at": "2030-02-01T10:00:00.000Z"}), true),
        ("cognito", json!({"email_verified": "true"}), true),
        ("denied", json!({"email_verified": "false", "xms_edov": true}), false),
        ("zitadel", json!({"email_verified": true, "aud": ["project", "rolebook"], "azp": "rolebook"}), true),
        ("foreign", json!({"email_verified": true, "aud": ["project", "rolebook"], "azp": "project"}), false),
        ("unclear", json!({"email_verified": true, "aud": ["project", "rolebook"]}), false),
    ] {
        let lmid =
            world.admin.create_user(name, &[], json!({"email": format!("{name}@example.org")})).await.ok()["lmid"]
                .as_u64();
        let claims = merged(claims, json!({"sub": name, "email": format!("{name}@example.org")}));
        assert_eq!(signed_in_as(&world, claims).await, lmid.filter(|_| is_accepted), "{name}");
    }
}

#[tokio::test]
async fn an_administrator_links_an_account_only_where_they_could_set_the_password() {
    let world = with_provider(FirstSignIn::default()).await;
    let unit = world.appoint("unit", FINANCE, &[OrgAdminTag, OrgUserAdmin, ResetPassword]).await;
    let (anna, peer) =
        (world.person("anna", &[FINANCE]).await, world.appoint("peer", STORES, &[OrgAdminTag, OrgUserAdmin]).await);
    world.admin.join(peer.lmid, FINANCE).await.ok();
    arrive(&world, json!({"sub": "a-17"})).await.1.shows(403, "account ID: a-17");

    let link = async |id: u64| unit.call("users/link", json!({"id": id, "subject": " a-17 "})).await;
    link(peer.lmid).await.refused(403, "wider_account");
    link(anna).await.ok();
    link(world.person("ben", &[FINANCE]).await).await.refused(409, "linked_to_another");
    assert_eq!(signed_in_as(&world, json!({"sub": "a-17"})).await, Some(anna));
}

#[tokio::test]
async fn without_auth_time_a_mailed_link_confirms_a_sensitive_change_in_that_session() {
    let world = with_provider(FirstSignIn { creates_people: true, ..FirstSignIn::default() }).await;
    let claims = json!({"email": "anna@example.org", "email_verified": true});
    let (anna, elsewhere) = (arrive(&world, claims.clone()).await.0, arrive(&world, claims).await.0);
    let begin =
        async |browser: &Persona| browser.call("security/begin-second-factor", json!({"current_password": ""})).await;
    begin(&anna).await.refused(403, "sign_in_again");
    assert_eq!(anna.call("session/current", json!({})).await.ok()["confirms_by_mail"], true);

    anna.call("security/confirm-by-mail", json!({})).await.ok();
    let token = world.only_mail().await.token();
    world.stranger.use_link(&token, "").await.refused(403, "link_needs_sign_in");
    anna.use_link(&token, "").await.ok();
    begin(&anna).await.ok();
    begin(&elsewhere).await.refused(403, "sign_in_again");
    world.pass(TimeDelta::minutes(10));
    begin(&anna).await.refused(403, "sign_in_again");
    world.member("ben", &[]).await.call("security/confirm-by-mail", json!({})).await.refused(404, "not_found");
}
