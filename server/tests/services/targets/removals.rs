//! The threshold on removals, deleting after some days, and erasure.

use super::*;

fn disabled(service: &ScimService) -> usize {
    service.names().iter().filter(|name| name.starts_with('-')).count()
}

#[tokio::test]
async fn mass_removals_wait_for_a_confirmation_however_slowly_they_come_but_one_by_hand_does_not() {
    let (setup, service) = Setup::scim(json!({"reconcile_hours": null})).await;
    let (world, admin) = (&setup.world, &setup.world.admin);
    setup.appoint_operator().await;
    setup.hire_many(20).await;
    setup.settle().await;
    world.mail().await;
    for leavers in 1..=8 {
        world.import_with(many(leavers..20), into("hr"), true).await.unwrap();
        setup.settle_after(TimeDelta::hours(1)).await;
    }
    assert_eq!((disabled(&service), &setup.backlog().await["held"]), (5, &json!(3)));
    assert_eq!(world.mail().await.iter().filter(|mail| mail.subject.contains("needs attention")).count(), 1);

    admin.on("users/disable", world.find("p019").await["lmid"].take()).await.ok();
    world.import_with(many(7..20), into("hr"), true).await.unwrap();
    setup.settle_after(TimeDelta::days(3)).await;
    admin.edit("organizations", FINANCE, json!({"name": "Money"})).await.ok();
    setup.settle().await;
    let held = setup.call("open-accounts", json!({"state": "held"})).await.ok();
    assert_eq!((disabled(&service), each(&held, "/name")), (6, vec![json!("p005"), json!("p006")]));

    setup.call("confirm", json!({"count": 1})).await.refused(409, "more_removals_held");
    setup.call("confirm", json!({"count": 2})).await.ok();
    setup.settle().await;
    assert_eq!(
        (disabled(&service), service.members("clerk").len(), &setup.backlog().await["held"]),
        (8, 12, &json!(0))
    );
}

#[tokio::test]
async fn switching_off_a_role_is_braked_and_switching_it_on_again_ends_the_wait() {
    let (setup, service) = Setup::scim(json!({"filter": "EQUAL(lastName='Many')"})).await;
    setup.hire_many(12).await;
    setup.settle().await;
    for (active, members, held) in [(false, 7, 7), (true, 12, 0)] {
        setup.world.admin.edit("roles", setup.role, json!({"active": active})).await.ok();
        setup.settle().await;
        assert_eq!(
            (service.members("clerk").len(), &setup.backlog().await["held"], disabled(&service)),
            (members, &json!(held), 0)
        );
    }
}

#[tokio::test]
async fn an_account_is_deleted_only_after_the_days_that_the_target_sets() {
    let (setup, service) = Setup::scim(json!({"reconcile_hours": null})).await;
    let (anna, ben) = (setup.hire("anna").await, setup.hire("ben").await);
    setup.settle().await;
    setup.world.admin.withdraw(anna, setup.role).await.ok();
    setup.settle().await;
    setup.settle_after(TimeDelta::days(400)).await;
    setup.world.admin.withdraw(ben, setup.role).await.ok();
    setup.settle().await;
    assert_eq!(service.names(), ["-anna", "-ben"]);
    setup.edit(json!({"delete_after_days": 30})).await;
    setup.settle().await;
    assert_eq!(
        (service.names(), &setup.account(ben).await["next_at"]),
        (vec!["-ben".to_owned()], &json!(setup.world.in_days(30)))
    );
    setup.settle_after(TimeDelta::days(30)).await;
    assert_eq!((service.names(), setup.account(ben).await), (vec![], Value::Null));
}

#[tokio::test]
async fn an_erasure_keeps_only_the_id_until_the_target_has_deleted_the_account() {
    let (setup, service) = Setup::scim(json!({})).await;
    let person = setup.hire("zebulon").await;
    setup.settle().await;
    service.lock().users.values_mut().for_each(|user| user["displayName"] = json!("changed there"));
    assert_eq!(setup.reconcile().await["counts"]["different"], 1);

    service.fail(|_, _, _| Some(Fault::Status(500, vec![])));
    setup.world.admin.on("users/erase", person).await.ok();
    setup.settle().await;
    let dump = setup.world.store.dump().await.unwrap();
    assert!(!dump.to_string().to_lowercase().contains("zebulon"), "{dump}");
    assert_eq!(dump["account"][0]["content"]["handle"]["id"], service.user("zebulon")["id"]);

    service.recover();
    setup.settle_after(TimeDelta::minutes(1)).await;
    assert_eq!((service.names(), &setup.world.store.dump().await.unwrap()["account"]), (vec![], &json!([])));
    assert!(!setup.world.dump().await.to_lowercase().contains("zebulon"));
}
