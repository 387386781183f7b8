//! What a change brings about on a later day, or through a business role, is checked and told like the rest.

use crate::support::*;

#[tokio::test]
async fn a_business_role_with_its_own_class_can_start_later() {
    let world = World::new().await;
    let (anna, lead) = (world.person("anna", &[]).await, world.role("lead", json!({"class": 30})).await);
    let id = world.create_business_role(business_role_details("Leads", "", &[lead, OrgAdminTag.id()])).await;

    let grant = json!({"person": anna, "business_role": id, "valid_from": world.in_days(1)});
    world.admin.call("business-roles/grant", grant).await.ok();
    let history = world.admin.call("history/search", json!({"person": anna, "action": "changed"})).await.ok();
    assert_eq!(history["items"][0]["fields"][0]["after"], json!(["Leads (2030-03-02 09:00 UTC – …)"]));
    world.pass(TimeDelta::days(1));
    assert_eq!(world.admin.origins(anna, lead).await, ["business_role"]);
}

#[tokio::test]
async fn a_unit_does_not_inherit_the_history_of_its_id() {
    let world = World::new().await;
    let auditor = world.appoint("auditor", GROUP, &[CorporateAdminTag, CorporateUserAdmin, AuditReader]).await;
    world.admin.create_unit("company", Some(OTHER), Some("250"), "Takeover").await.ok();
    let anna = world.person("anna", &["250"]).await;
    world.admin.leave(anna, "250").await.ok();
    world.admin.on("organizations/delete", "250").await.ok();
    world.pass(TimeDelta::minutes(1));
    auditor.create_unit("company", Some(GROUP), Some("250"), "Bakery").await.ok();

    assert_eq!(each(&auditor.call("history/search", json!({"object": "unit:250"})).await.ok(), "/label"), ["Bakery"]);
    let left = world.admin.call("history/search", json!({"person": anna, "action": "changed"})).await.ok();
    assert_eq!(left["items"][0]["fields"][0]["before"], json!(["Takeover"]));
}

#[tokio::test]
async fn a_refused_grant_is_recorded_with_its_role_whose_filter_stays_hidden() {
    let world = World::new().await;
    let (unit, anna) = (world.unit_admin().await, world.person("anna", &[FINANCE]).await);
    let read = world.role("read", json!({"segregation_filter": "IN_UNIT('200')"})).await;

    unit.grant(anna, SuperAdmin).await.refused(404, "not_found");
    let refused = world.admin.call("history/search", json!({"action": "refused"})).await.ok();
    assert_eq!(each(&refused, "/label"), ["Super admin"]);
    assert_eq!(unit.grant(anna, read).await.ok()["role"]["details"]["segregation_filter"], "");
}
