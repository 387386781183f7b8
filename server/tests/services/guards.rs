use std::collections::BTreeSet;

use leptos::server_fn::axum::server_fn_paths;
use protocols::Site;
use rolebook::router;

use crate::support::*;

const PUBLIC: [&str; 13] = [
    "/api/account/begin-passkey",
    "/api/account/forgot-password",
    "/api/account/inspect-link",
    "/api/account/options",
    "/api/account/register",
    "/api/account/use-link",
    "/api/session/begin-passkey",
    "/api/session/current",
    "/api/session/replace-password",
    "/api/session/set-up",
    "/api/session/sign-in",
    "/api/session/sign-out",
    "/api/session/use-passkey",
];

pub fn functions() -> Vec<&'static str> {
    let mut paths: Vec<&str> = server_fn_paths().map(|(path, _)| path).collect();
    paths.sort();
    paths
}

#[tokio::test]
async fn every_server_function_but_the_public_ones_needs_a_sign_in() {
    let world = World::new().await;
    let mut open = Vec::new();
    for path in functions() {
        let answer = world.stranger.send("POST", path, "{}".into()).await;
        if (answer.status, answer.body["code"].as_str()) != (401, Some("not_signed_in")) {
            open.push(path);
        }
    }
    assert_eq!(open, PUBLIC);
}

/// Programs rely on all of it: the snapshot may gain paths, answer fields and optional request fields, and lose nothing.
#[tokio::test]
async fn the_description_has_every_function_and_keeps_its_promises() {
    let document = World::empty(Default::default()).await.stranger.visit("/api/openapi.json").await.ok();
    let paths = document["paths"].as_object().unwrap();
    let carries_file = |path: &str| {
        path.starts_with("/api/imports/") || [api::reports::DOWNLOAD_PATH, api::reviews::EVIDENCE_PATH].contains(&path)
    };
    let described: Vec<&String> = paths.keys().filter(|path| !carries_file(path)).collect();
    assert_eq!(described, functions());
    assert_eq!(Vec::from_iter(BTreeSet::from_iter(api::paths())), functions());
    let open: Vec<&String> = paths.keys().filter(|path| paths[*path]["post"]["security"] == json!([])).collect();
    assert_eq!(open, PUBLIC);

    // One line each, so that a difference names the call or the type.
    let schemas = document["components"]["schemas"].as_object().unwrap();
    // The generator numbers types of one name, and a number would move when another is added.
    assert_eq!(schemas.keys().find(|name| name.ends_with(char::is_numeric)), None);
    let lines: Vec<String> = paths.iter().chain(schemas).map(|(name, part)| format!("{name} {part}")).collect();
    insta::assert_snapshot!("openapi", lines.join("\n").replace("#/components/schemas/", ""));
}

#[tokio::test]
async fn a_search_answer_keeps_its_fields() {
    let world = World::new().await;
    world.person("anna", &[PAYABLES]).await;
    insta::assert_json_snapshot!(world.admin.call("users/search", json!({"text": "anna"})).await.ok());
}

#[tokio::test]
async fn other_sites_cannot_call_any_function() {
    let world = World::new().await;
    for path in functions() {
        let send = async |name, value| world.admin.with_header(name, value).send("POST", path, "{}".into()).await;
        send("origin", "http://ims.test.other.test").await.refused(403, "foreign_origin");
        let refusal = send("origin", "null").await;
        assert!(refusal.body["message"].as_str().unwrap().contains("public_url"));
        refusal.refused(403, "foreign_origin");
        send("sec-fetch-site", "same-site").await.refused(403, "foreign_origin");
        send("content-type", "text/plain").await.refused(400, "not_json");
        assert_eq!(world.admin.send("GET", path, String::new()).await.status, 405);
    }
    world.admin.with_header("origin", "http://ims.test").call("users/search", json!({})).await.ok();
}

#[tokio::test]
async fn a_public_url_decides_the_origin_and_secures_the_cookie() {
    let world = World::new().await;
    world.operator.set_first_password(&PASSWORD.to_owned().into()).await.unwrap();
    let site = Site { public_url: "https://ims.example.org".parse().ok(), ..Site::new(world.node.clone()) };
    let context = Persona { router: router(site), ..world.stranger.clone() };
    let sign_in = async |origin| {
        context
            .with_header("origin", origin)
            .call("session/sign-in", json!({"name": "admin", "password": PASSWORD}))
            .await
    };
    sign_in("http://ims.test").await.refused(403, "foreign_origin");
    let answer = sign_in("https://ims.example.org").await;
    let cookie = answer.headers["set-cookie"].to_str().unwrap();
    assert!(cookie.starts_with("__Host-rolebook=") && cookie.ends_with("; Secure"), "{cookie}");
}

#[tokio::test]
async fn a_bad_body_is_refused_with_its_cause() {
    let World { admin, .. } = &World::new().await;
    admin.call("users/search", json!({"text": "a".repeat(256 * 1024)})).await.refused(413, "request_too_large");
    admin.send("POST", "/api/users/search", "{".into()).await.refused(400, "malformed_request");
    let refusal =
        admin.grant_with(admin.lmid, RoleAdmin, json!({"valid_to": "2031"})).await.refused(400, "malformed_request");
    assert!(refusal["message"].as_str().unwrap().contains("valid_to"), "{refusal}");
    admin.call("users/unheard-of", json!({})).await.refused(404, "not_found");
}

#[tokio::test]
async fn every_answer_carries_the_security_policy() {
    let world = World::new().await;
    for (method, path) in [("GET", "/"), ("GET", "/healthz"), ("GET", "/readyz"), ("POST", "/api/users/search")] {
        let answer = world.stranger.send(method, path, String::new()).await;
        let policy = answer.headers["content-security-policy"].to_str().unwrap();
        assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe-inline"), "{path}");
    }
}
