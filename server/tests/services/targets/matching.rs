//! Accounts and groups that the target has already.

use super::*;

#[tokio::test]
async fn an_existing_account_is_matched_once_and_then_known_by_its_id() {
    let (setup, service) = Setup::scim_draft(json!({"delete_after_days": 1})).await;
    let id = service.add("Users", json!({"userName": "ANNA", "title": "kept"}));
    service.add("Users", json!({"userName": "stranger"}));
    service.add("Groups", json!({"displayName": "clerk"}));
    service.put_into("clerk", "stranger");
    let anna = setup.hire("anna").await;
    let counts =
        json!({"matched": 1, "unknown": 1, "matched_group": 1, "missing_membership": 1, "unknown_membership": 1});
    assert_eq!(setup.reconcile().await["counts"], counts);
    setup.activate().await;
    assert_eq!((&service.user("anna")["id"], &service.user("anna")["title"]), (&json!(id), &json!("kept")));

    service.lock().users.get_mut(&id).unwrap()["userName"] = json!("renamed there");
    service.add("Users", json!({"userName": "anna"}));
    setup.world.admin.on("users/disable", anna).await.ok();
    setup.settle().await;
    setup.settle_after(TimeDelta::days(2)).await;
    setup.world.admin.on("users/erase", anna).await.ok();
    setup.settle().await;
    assert_eq!(
        (service.names(), service.members("clerk")),
        (vec!["-renamed there".into(), "anna".into(), "stranger".into()], vec!["stranger".into()])
    );
}

#[tokio::test]
async fn two_candidates_two_claimants_and_a_disabled_account_are_questions() {
    let attributes = mapped(&[("userName", "{username}"), ("displayName", "{last_name}")]);
    let (setup, service) = Setup::scim_draft(json!({"attributes": attributes, "match_attribute": "displayName"})).await;
    let [first, _, shared, _] =
        [("a1", "Twin", true), ("a2", "Twin", true), ("s", "Shared", true), ("old", "Left", false)].map(
            |(name, display, active)| {
                service.add("Users", json!({"userName": name, "displayName": display, "active": active}))
            },
        );
    let mut people = Vec::new();
    for (name, last_name) in [("anna", "Twin"), ("ben", "Shared"), ("bea", "Shared"), ("cem", "Left")] {
        people.push(setup.hire_as(name, FINANCE, json!({"last_name": last_name})).await);
    }
    assert_eq!(setup.reconcile().await["counts"]["question"], 4);
    setup.activate().await;
    assert_eq!(
        (service.names(), &setup.backlog().await["questions"]),
        (["-old", "a1", "a2", "s"].map(String::from).to_vec(), &json!(4))
    );
    assert_eq!(each(&setup.account(people[0]).await["candidates"], "/1"), ["a1", "a2"]);

    for (person, account) in [(0, Some(&first)), (1, Some(&shared)), (3, None)] {
        setup.call("link", json!({"person": people[person], "account": account})).await.ok();
    }
    setup.call("link", json!({"person": people[2], "account": shared})).await.refused(409, "account_is_linked");
    setup.call("run", json!({"person": people[2]})).await.ok();
    assert_eq!(service.names(), ["-old", "a2", "anna", "bea", "ben", "cem"]);
    assert_eq!((&service.user("anna")["id"], &service.user("ben")["id"]), (&json!(first), &json!(shared)));
}

#[tokio::test]
async fn a_name_that_someone_chose_themselves_links_no_account_unasked() {
    let (setup, service) = Setup::scim(json!({})).await;
    service.add("Users", json!({"userName": "backup-admin"}));
    let anna = setup.world.member("anna", &[FINANCE]).await;
    anna.confirming("profile/change-username", json!({"username": "backup-admin"})).await.ok();
    setup.world.admin.grant(anna.lmid, setup.role).await.ok();
    setup.settle().await;
    assert_eq!((&setup.account(anna.lmid).await["state"], service.members("clerk")), (&json!("question"), vec![]));
}

#[tokio::test]
async fn after_a_merge_the_kept_person_has_the_duplicates_account() {
    let (setup, service) = Setup::scim(json!({})).await;
    let (kept, duplicate) = (setup.world.person("anna", &[FINANCE]).await, setup.hire("anna.b").await);
    setup.settle().await;
    let id = service.user("anna.b")["id"].take();
    setup.world.admin.call("users/merge", json!({"id": kept, "duplicate": duplicate})).await.ok();
    setup.settle().await;
    assert_eq!(
        (service.names(), service.members("clerk"), &service.user("anna")["id"]),
        (vec!["anna".into()], vec!["anna".into()], &id)
    );
}

#[tokio::test]
async fn an_emergency_account_is_never_taken_over() {
    let (setup, service) = Setup::scim(json!({})).await;
    let id = service.add("Users", json!({"userName": "root"}));
    let person = setup.hire("root").await;
    setup.call("link", json!({"person": person, "account": id})).await.refused(409, "account_is_protected");
    setup.settle().await;
    assert_eq!(service.names(), ["root", "root2"]);
    setup.world.admin.on("users/erase", person).await.ok();
    setup.settle().await;
    assert_eq!(service.lock().users.values().collect::<Vec<_>>(), [&json!({"id": id, "userName": "root"})]);
}

#[tokio::test]
async fn a_new_role_takes_over_an_existing_group_only_after_a_preview() {
    let (setup, service) = Setup::scim(json!({})).await;
    service.add("Groups", json!({"displayName": "admins"}));
    let (anna, role) = (setup.hire("anna").await, setup.world.role("admins", json!({})).await);
    setup.world.admin.grant(setup.hire("ben").await, role).await.ok();
    setup.settle().await;
    setup.world.admin.on("users/erase", setup.world.find("ben").await["lmid"].take()).await.ok();
    setup.world.admin.grant(anna, role).await.ok();
    setup.settle().await;
    assert_eq!((service.members("admins"), service.members("clerk")), (vec![], vec!["anna".to_owned()]));
    assert_eq!(setup.on("progress").await.ok()["failed_groups"][0][0], "admins");
    setup.on("pause").await.ok();
    assert_eq!(setup.reconcile().await["counts"]["matched_group"], 1);
    setup.activate().await;
    assert_eq!(service.members("admins"), ["anna"]);
}

#[tokio::test]
async fn at_another_address_the_secret_is_gone_and_no_id_is_trusted() {
    let (setup, old) = Setup::scim(json!({})).await;
    let (anna, ben) = (setup.hire("anna").await, setup.hire("ben").await);
    setup.settle().await;
    let new = ScimService::start().await;
    new.add("Groups", json!({"displayName": "others"}));
    assert_eq!(new.add("Users", json!({"userName": "stranger"})), old.user("anna")["id"]);

    setup.edit(json!({"url": new.url})).await;
    setup.settle().await;
    setup.world.admin.on("users/erase", ben).await.ok();
    for verb in ["test", "activate", "reconcile"] {
        setup.on(verb).await.refused(409, "target_needs_secret");
    }
    assert!(new.take_requests().is_empty() && !setup.world.dump().await.contains(SCIM_TOKEN));
    setup.call("set-secret", json!({"secret": SCIM_TOKEN})).await.ok();
    setup.activate().await;
    assert_eq!((new.members("clerk"), new.members("others")), (vec!["anna".to_owned()], vec![]));
    setup.world.admin.on("users/disable", anna).await.ok();
    setup.settle().await;
    assert_eq!((new.names(), &setup.backlog().await["failed"]), (vec!["-anna".into(), "stranger".into()], &json!(1)));
    setup.call("run", json!({"person": ben})).await.ok();
    assert!(
        setup.backlog().await["failed"] == 0 && new.take_writes().iter().all(|(line, _)| !line.starts_with("DELETE"))
    );
}

#[tokio::test]
async fn namesakes_in_overlapping_steps_get_one_account_each_although_answers_are_lost() {
    let attributes = json!([{"attribute": "userName", "template": "{first_name}", "unique": true}]);
    let (setup, service) = Setup::scim_draft(json!({"attributes": attributes})).await;
    // Each name comes once in the first step of 250, and some come again in the second.
    let rows: String = (0..300).map(|number| format!("p{number},n{}x,Many\n", number % 250)).collect();
    setup.world.create_business_role(business_role_details("Clerks", "EQUAL(lastName='Many')", &[setup.role])).await;
    setup.world.import(format!("username,first name,last name\n{rows}")).await;
    let mut posts = 0;
    service.fail(move |method, path, _| {
        posts += usize::from(method == "POST" && path == "Users");
        (method == "POST" && posts % 40 == 39).then_some(Fault::LostAnswer)
    });
    setup.activate().await;
    service.recover();
    setup.settle_after(TimeDelta::minutes(5)).await;

    let name = |number: usize| format!("n{}x{}", number % 250, if number < 250 { "" } else { "2" });
    let mut names: Vec<String> = (0..300).map(name).collect();
    names.sort();
    assert_eq!((service.names(), service.members("clerk")), (names.clone(), names));
    assert_eq!(setup.reconcile().await["counts"], json!({"as_due": 300, "membership_as_due": 300}));
}
