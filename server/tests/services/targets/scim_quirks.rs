//! SCIM services that take less than the standard allows.

use axum::http::Method;

use super::*;

#[tokio::test]
async fn a_service_that_pages_at_fifty_ignores_filters_and_hides_members_is_filled_and_emptied() {
    let (setup, service) = Setup::scim_draft(json!({"mends": true})).await;
    service.lock().ignores_filters = true;
    service.lock().hides_members = true;
    (0..60).for_each(|number| drop(service.add("Users", json!({"userName": format!("p{:03}", 2 * number)}))));
    setup.hire_many(120).await;
    setup.activate().await;
    assert_eq!((service.names().len(), service.members("clerk").len()), (120, 120));
    assert!(service.take_requests().iter().filter(|(line, _)| line == "GET Users").count() < 20);
    assert_eq!(setup.reconcile().await["counts"], json!({"as_due": 120, "unreadable_group": 1}));
    assert_eq!(service.take_writes(), []);

    setup.world.admin.edit("roles", setup.role, json!({"active": false})).await.ok();
    setup.settle().await;
    setup.on("confirm").await.ok();
    setup.settle().await;
    assert_eq!(service.members("clerk"), [""; 0]);
    assert!(service.take_writes().iter().all(|(_, body)| body["Operations"].as_array().unwrap().len() <= 100));
}

#[tokio::test]
async fn a_service_without_patch_put_or_delete_is_served_with_what_it_has() {
    for (refused, has_no_configuration) in [(Method::PATCH, false), (Method::PATCH, true), (Method::PUT, true)] {
        let (setup, service) = Setup::scim_draft(json!({})).await;
        service.lock().refused_methods = vec![refused, Method::DELETE];
        service.lock().has_no_configuration = has_no_configuration;
        setup.activate().await;
        let (anna, ben) = (setup.hire("anna").await, setup.hire("ben").await);
        setup.settle().await;
        service.lock().users.values_mut().for_each(|user| user["title"] = json!("kept"));
        setup.change(anna, json!({"username": "berg"})).await;
        setup.world.admin.on("users/erase", ben).await.ok();
        setup.settle().await;
        assert_eq!(
            (service.names(), service.members("clerk")),
            (vec!["-ben".into(), "berg".into()], vec!["berg".into()])
        );
        assert_eq!((&service.user("berg")["title"], &setup.backlog().await["failed"]), (&json!("kept"), &json!(0)));
        assert!(has_no_configuration || service.take_writes().iter().all(|(line, _)| !line.starts_with("PATCH")));
    }
}

#[tokio::test]
async fn quotes_and_backslashes_in_a_name_stay_text() {
    let (setup, service) = Setup::scim_draft(json!({"attributes": mapped(&[("userName", "{last_name}")])})).await;
    let name = r#"O"Neil\ + "x" or userName pr"#;
    let id = service.add("Users", json!({"userName": name}));
    setup.hire_as("anna", FINANCE, json!({"last_name": name})).await;
    setup.activate().await;
    assert_eq!((service.members("clerk"), &service.user(name)["id"]), (vec![name.to_owned()], &json!(id)));
}

#[tokio::test]
async fn client_credentials_are_exchanged_once_and_again_when_the_token_is_refused() {
    let service = ScimService::start().await;
    let (issuing, issued) = (service.clone(), std::sync::Arc::new(std::sync::Mutex::new(0)));
    let count = issued.clone();
    let issue = move |form: String| {
        assert_eq!(form, "grant_type=client_credentials&client_id=rolebook&client_secret=s%26cret&scope=scim");
        *count.lock().unwrap() += 1;
        std::future::ready(json!({"access_token": issuing.lock().token, "expires_in": 3600}).to_string())
    };
    let token_url = serve_on_loopback(axum::Router::new().fallback(issue)).await;
    let details = json!({"url": service.url, "token_url": token_url, "client_id": "rolebook", "scope": "scim"});
    let setup = Setup::draft(World::new().await, details, "s&cret").await;
    setup.hire("anna").await;
    setup.activate().await;
    service.lock().token = "the next one".into();
    setup.hire("ben").await;
    setup.settle().await;
    assert_eq!((service.members("clerk").len(), *issued.lock().unwrap()), (2, 2));
}
