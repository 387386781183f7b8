//! Reading a target, and acting on what differs.

use super::*;

/// Anna's name was changed there, Ben deleted, Cem enabled again and put into the group, and a stranger added to it.
async fn tampered(details: Value) -> (Setup, ScimService, u64) {
    let (setup, service) = Setup::scim(details).await;
    setup.hire("anna").await;
    setup.hire("ben").await;
    let cem = setup.hire("cem").await;
    setup.settle().await;
    setup.world.admin.withdraw(cem, setup.role).await.ok();
    setup.settle().await;
    for user in service.lock().users.values_mut() {
        user["active"] = json!(true);
        user["name"]["familyName"] = json!("Other");
    }
    service.lock().users.retain(|_, user| user["userName"] != "ben");
    service.lock().groups.values_mut().for_each(|group| group["members"] = json!([]));
    service.add("Users", json!({"userName": "stranger"}));
    ["cem", "stranger"].iter().for_each(|name| service.put_into("clerk", name));
    service.take_requests();
    (setup, service, cem)
}

#[tokio::test]
async fn a_reconciliation_reports_and_each_finding_can_be_resolved() {
    let (setup, service, cem) = tampered(json!({})).await;
    let counts = json!({"missing": 1, "different": 1, "not_due": 1, "unknown": 1, "missing_membership": 1, "unknown_membership": 2});
    assert_eq!((&setup.reconcile().await["counts"], service.take_writes()), (&counts, vec![]));
    let differences = json!([{"field": "name.familyName", "before": "Other", "after": "Test"}]);
    assert_eq!(setup.findings("different").await["items"][0]["differences"], differences);

    setup.resolve("different", "mend").await.ok();
    setup.resolve("different", "mend").await.refused(409, "finding_is_outdated");
    setup.resolve("unknown", "take_over").await.refused(409, "finding_is_outdated");
    setup.resolve("unknown", "disable").await.ok();
    setup.world.admin.edit("roles", setup.role, json!({"active": false})).await.ok();
    setup.resolve("unknown_membership", "take_over").await.refused(403, "role_inactive");
    setup.world.admin.edit("roles", setup.role, json!({"active": true})).await.ok();
    setup.resolve("unknown_membership", "take_over").await.ok();
    assert_eq!(setup.world.admin.assignments(cem, setup.role).await.len(), 1);
    setup.settle().await;

    assert_eq!(setup.reconcile().await["counts"]["unknown_membership"], 1);
    setup.resolve("unknown_membership", "remove").await.ok();
    assert_eq!(
        (service.members("clerk"), &service.user("stranger")["active"]),
        (vec!["anna".into(), "cem".into()], &json!(false))
    );
}

#[tokio::test]
async fn a_scheduled_reconciliation_mends_linked_accounts_and_leaves_strangers_alone() {
    let (setup, service, _) = tampered(json!({"mends": true, "reconcile_hours": 6})).await;
    setup.settle_after(TimeDelta::hours(5)).await;
    assert_eq!(service.take_requests(), []);
    setup.settle_after(TimeDelta::hours(1)).await;
    setup.settle_after(TimeDelta::minutes(1)).await;
    assert_eq!(service.names(), ["-cem", "anna", "ben", "stranger"]);
    assert_eq!(service.members("clerk"), ["anna", "ben", "stranger"]);
    assert_eq!(
        setup.reconcile().await["counts"],
        json!({"as_due": 3, "unknown": 1, "membership_as_due": 2, "unknown_membership": 1})
    );
}

#[tokio::test]
async fn a_listing_that_breaks_off_or_is_empty_deletes_and_duplicates_nobody() {
    let (setup, service) = Setup::scim(json!({"mends": true, "delete_after_days": 1})).await;
    setup.hire_many(60).await;
    setup.settle().await;
    let mut pages = 0;
    service.fail(move |_, _, _| {
        pages += 1;
        (pages == 2).then(|| Fault::Status(500, vec![]))
    });
    let report = setup.reconcile().await;
    assert!(report["failure"].is_string() && report["counts"] == json!({"as_due": 50}), "{report}");

    service.take_requests();
    service.lock().lists_nobody = true;
    assert_eq!(setup.reconcile().await["counts"]["missing"], 60);
    assert!(service.take_writes().iter().all(|(line, _)| line.starts_with("PATCH Groups")));
    assert_eq!((service.names().len(), service.members("clerk").len()), (60, 60));
}
