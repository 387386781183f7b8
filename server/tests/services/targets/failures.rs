//! Failures of one account, and of a whole target.

use super::*;

#[tokio::test]
async fn a_failing_account_holds_up_no_other_and_is_retried_with_growing_pauses_and_mailed() {
    let (setup, service) = Setup::scim(json!({})).await;
    setup.appoint_operator().await;
    service.fail(|_, _, body| (body["userName"] == "anna").then(|| Fault::Status(400, vec![])));
    let anna = setup.hire("anna").await;
    setup.hire("ben").await;
    setup.world.mail().await;
    let mut pause = TimeDelta::zero();
    for seconds in [2, 4, 8] {
        setup.settle_after(pause).await;
        pause = TimeDelta::seconds(seconds);
        assert_eq!(setup.account(anna).await["next_at"], json!(setup.world.now() + pause));
    }
    assert_eq!((service.members("clerk"), setup.world.mail().await.len()), (vec!["ben".to_owned()], 0));
    let refusal = setup.call("run", json!({"person": anna})).await.refused(409, "target_failed");
    assert_eq!(refusal["message"], "The other side refused this. (HTTP 400: the stand-in says no)");
    for _ in 0..2 {
        setup.settle_after(TimeDelta::hours(1)).await;
    }
    assert_eq!(setup.world.only_mail().await.subject, "“Target” needs attention");
    service.recover();
    setup.settle_after(TimeDelta::hours(1)).await;
    assert_eq!(service.members("clerk"), ["anna", "ben"]);
}

#[tokio::test]
async fn an_expired_token_is_the_targets_failure_and_holds_up_no_other_target() {
    let (setup, service) = Setup::scim(json!({})).await;
    let other = ScimService::start().await;
    let second = create_target(&setup.world, json!({"name": "Second", "url": other.url}), SCIM_TOKEN).await;
    setup.world.admin.on("targets/activate", second).await.ok();
    service.lock().token = "a new one".into();
    service.take_requests();
    setup.hire_many(30).await;
    setup.settle().await;
    let backlog = setup.backlog().await;
    assert_eq!((&backlog["waiting"], &backlog["failed"], other.names().len()), (&json!(30), &json!(0), 30));
    assert_eq!(backlog["outage"], "The credentials were not accepted. (HTTP 401: token expired)");
    assert_eq!(service.take_requests().len(), 1);

    setup.call("set-secret", json!({"secret": "a new one\n"})).await.ok();
    setup.settle().await;
    assert_eq!((service.members("clerk").len(), &setup.backlog().await["outage"]), (30, &Value::Null));
}

#[tokio::test]
async fn a_pause_that_the_target_asks_for_is_kept() {
    let (setup, service) = Setup::scim(json!({})).await;
    let date = (setup.world.now() + TimeDelta::seconds(1200)).format("%a, %d %b %Y %T GMT").to_string();
    for (name, value) in [("anna", "600".to_owned()), ("ben", date)] {
        service.fail(move |_, _, _| Some(Fault::Status(429, vec![("retry-after", value.clone())])));
        let person = setup.hire(name).await;
        setup.settle().await;
        service.recover();
        service.take_requests();
        setup.change(person, json!({"first_name": "Changed"})).await;
        setup.settle_after(TimeDelta::seconds(599)).await;
        assert_eq!(service.take_requests(), []);
        setup.settle_after(TimeDelta::seconds(1)).await;
        assert_eq!(service.user(name)["name"]["givenName"], "Changed");
    }
}

#[tokio::test]
async fn a_creation_whose_answer_was_lost_is_found_again_even_after_a_rename_or_a_leaving() {
    let (setup, service) = Setup::scim(json!({})).await;
    service.lock().takes_duplicates = true;
    service.fail(|method, _, _| (method == "POST").then_some(Fault::LostAnswer));
    let (anna, ben, _) = (setup.hire("anna").await, setup.hire("ben").await, setup.hire("cem").await);
    setup.world.role("auditor", json!({})).await;
    setup.settle().await;
    service.recover();
    setup.change(anna, json!({"username": "berg"})).await;
    setup.world.admin.on("users/disable", ben).await.ok();
    setup.settle_after(TimeDelta::minutes(5)).await;
    assert_eq!(service.names(), ["-ben", "berg", "cem"]);
    assert_eq!((service.members("clerk"), service.members("auditor")), (vec!["berg".into(), "cem".into()], vec![]));
}

#[tokio::test]
async fn a_conflict_means_looking_before_posting_again() {
    let (setup, service) = Setup::scim(json!({})).await;
    service.fail(|method, _, _| (method == "POST").then(|| Fault::Status(409, vec![])));
    setup.hire("anna").await;
    setup.settle().await;
    let id = service.add("Users", json!({"userName": "anna"}));
    service.take_requests();
    setup.settle_after(TimeDelta::seconds(2)).await;
    assert!(service.take_writes().iter().all(|(line, _)| line.starts_with("PATCH")));
    assert_eq!((service.members("clerk"), &service.user("anna")["id"]), (vec!["anna".to_owned()], &json!(id)));
}

#[tokio::test]
async fn what_was_deleted_there_is_made_again_but_a_failed_removal_keeps_its_link() {
    let (setup, service) = Setup::scim(json!({})).await;
    let (anna, ben) = (setup.hire("anna").await, setup.hire("ben").await);
    setup.settle().await;
    service.lock().users.retain(|_, user| user["userName"] != "anna");
    service.lock().groups.clear();
    setup.change(anna, json!({"first_name": "Annie"})).await;
    for _ in 0..3 {
        setup.settle_after(TimeDelta::minutes(1)).await;
    }
    assert_eq!(service.members("clerk"), ["anna", "ben"]);

    // As a proxy answers that has lost its route.
    service.fail(|_, _, _| Some(Fault::Status(404, vec![])));
    setup.world.admin.on("users/disable", ben).await.ok();
    setup.settle().await;
    let account = setup.account(ben).await;
    assert_eq!((&account["state"], &account["is_enabled"]), (&json!("waiting"), &json!(true)));
    service.recover();
    setup.settle_after(TimeDelta::minutes(1)).await;
    assert_eq!(service.names(), ["-ben", "anna"]);
}
