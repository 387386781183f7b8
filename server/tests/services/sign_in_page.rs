//! The sign-in page, which the server sends in place of the web app.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::support::*;

#[tokio::test]
async fn a_browser_without_a_session_gets_the_page_at_once_and_then_goes_where_it_wanted() {
    let world = World::new().await;
    let (browser, anna) = (world.stranger.with_header("accept", "text/html,*/*"), world.member("anna", &[]).await);
    browser.visit("/users/7?a=b").await.shows(200, "name=\"next\" value=\"/users/7?a=b\"");
    browser.visit("//example.com/").await.shows(200, "name=\"next\" value=\"/\"");
    for (browser, path) in
        [(&browser, "/profile/link"), (&anna.with_header("accept", "text/html"), "/"), (&world.stranger, "/")]
    {
        assert!(!browser.visit(path).await.body.to_string().contains("/sign-on/password"), "{path}");
    }
}

#[tokio::test]
async fn a_password_that_someone_else_has_set_is_replaced_on_the_way() {
    let world = World::new().await;
    let anna = world.person("anna", &[]).await;
    world.admin.call("users/set-password", json!({"id": anna, "password": PASSWORD, "must_change": true})).await.ok();
    let submit = async |step: &str, fields: Value| {
        world
            .stranger
            .submit(&format!("/sign-on/{step}"), merged(json!({"name": "anna", "next": "/profile"}), fields))
            .await
    };
    submit("password", json!({"password": PASSWORD})).await.shows(200, "Choose your own password");
    let own = json!({"current_password": PASSWORD, "password": "one that is my own"});
    submit("new-password", own.clone()).await.shows(400, "differ");
    assert_eq!(
        submit("new-password", merged(own, json!({"confirmation": "one that is my own"}))).await.location(),
        "/profile"
    );
}

#[tokio::test]
async fn an_applications_page_has_its_tenants_name_and_logo() {
    let world = World::new().await;
    let (erp, _other) = (world.client("R&D <1>", json!({})).await, world.client("Other", json!({})).await);
    let tenant = world.admin.on("clients/get", &erp.id).await.ok()["details"]["tenant"].take();
    let set = async |logo: &str| {
        world.admin.call("tenants/set-logo", json!({"id": tenant, "logo": STANDARD.encode(logo)})).await
    };
    for wrong in ["%PDF-1.7", &format!("<svg>{}</svg>", " ".repeat(103_000))] {
        set(wrong).await.refused(400, "not_a_logo");
    }
    set("\u{feff}<?xml version='1.0'?>\r\n<svg/>").await.ok();
    let path = world.admin.on("tenants/get", &tenant).await.ok()["logo"].as_str().unwrap().to_owned();
    world
        .stranger
        .visit(&erp.request(json!({})))
        .await
        .shows(200, &format!("<img src=\"{path}\" alt=\"\">R&amp;D &lt;1&gt;"));
    world.stranger.visit("/sign-on/sign-in").await.shows(200, "\"brand\">Rolebook<");
    let logo = world.stranger.visit(&path).await;
    assert!(
        logo.headers["content-type"] == "image/svg+xml"
            && logo.headers["content-security-policy"].to_str().unwrap().contains("sandbox")
    );
    world.assert_a_restart_loads_the_same().await;

    world.admin.on("clients/delete", &erp.id).await.ok();
    world.admin.on("tenants/delete", &tenant).await.ok();
    assert_eq!(world.stranger.visit(&path).await.status, 404);
}
