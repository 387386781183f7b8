//! What a change brings about on a later day, or through a business role, is checked and told like the rest.

use crate::support::*;

#[tokio::test]
async fn a_start_date_is_no_way_to_a_privilege_by_rule() {
    let world = World::new().await;
    let (corporate, anna) = (world.corporate_admin().await, world.person("anna", &[FINANCE]).await);
    let foreign =
        json!([{"role": CorporateUserAdmin.id(), "parameters": {"OUID": [OTHER]}}, {"role": ResetPassword.id()}]);
    world.rule(json!({"name": "Desk", "filter": "PRESENT(extensions.desk)", "roles": foreign})).await;
    world.rule(set("Root", "AND(PRESENT(extensions.ops), GREATER(securityClass=20))", &[ImsAdminTag.id()])).await;
    let tomorrow = json!({"valid_from": world.in_days(1)});

    for extension in ["desk", "ops"] {
        corporate.edit("users", anna, json!({"extensions": {extension: "yes"}})).await.ok();
        corporate.grant_with(anna, OrgAdminTag, tomorrow.clone()).await.refused(403, "would_gain_through_rule");
    }

    corporate.edit("users", anna, json!({"extensions": {}})).await.ok();
    corporate.grant_with(anna, OrgAdminTag, tomorrow).await.ok();
    corporate.edit("users", anna, json!({"extensions": {"ops": "yes"}})).await.refused(403, "would_gain_through_rule");
    world.admin.edit("users", anna, json!({"extensions": {"ops": "yes"}})).await.ok();
    corporate.edit("users", anna, json!({"username": "mine"})).await.refused(403, "wider_account");
}

#[tokio::test]
async fn the_end_of_a_conflict_is_no_way_to_a_privilege_by_rule() {
    let world = World::new().await;
    let (corporate, enter) = (world.corporate_admin().await, world.role("enter", json!({})).await);
    let anna = world.appoint("anna", FINANCE, &[OrgAdminTag]).await.lmid;
    world.admin.edit("roles", AuditReader.id(), json!({"segregation_filter": "HAS_ROLE('erp:enter')"})).await.ok();
    world.rule(set("Audit", "PRESENT(extensions.audit)", &[AuditReader.id()])).await;
    corporate.grant(anna, enter).await.ok();
    corporate.edit("users", anna, json!({"extensions": {"audit": "yes"}})).await.ok();

    corporate
        .change(anna, enter, json!({"valid_until": world.in_days(1)}))
        .await
        .refused(403, "would_gain_through_rule");
}

#[tokio::test]
async fn a_business_role_wakes_no_right_that_its_author_lacks() {
    let world = World::new().await;
    let author = world.appoint("author", FINANCE, &[ImsAdminTag, RoleAdmin]).await;
    let demoted = world.appoint("demoted", FINANCE, &[SupportTag, ImsUserAdmin]).await.lmid;
    world.pass(TimeDelta::minutes(1));
    world.admin.grant(demoted, RegisteredUserTag).await.ok();

    let raise = |lmid: u64| set("Raise", &format!("EQUAL(lmid={lmid})"), &[SupportTag.id()]);
    author.define(raise(demoted)).await.refused(403, "would_wake_wider_rights");
    author.define(raise(world.person("anna", &[]).await)).await.ok();
}

#[tokio::test]
async fn switching_a_business_role_shows_its_holders_by_hand_and_is_not_for_one_of_them() {
    let world = World::new().await;
    let author = world.appoint("author", FINANCE, &[ImsAdminTag, RoleAdmin]).await;
    let id = world.rule(set("Clerks", "", &[world.role("read", json!({})).await])).await;
    world.admin.grant_set(author.lmid, &id).await.ok();
    let preview = async |active: bool| {
        let change = world.admin.revision(&id, json!({"active": active}), false).await;
        let preview = world.admin.call("business-roles/preview", change).await.ok();
        [preview["gaining"].clone(), preview["losing"].clone()]
    };

    assert_eq!(preview(false).await, [0, 1]);
    world.revise(&id, json!({"active": false}), false).await;
    assert_eq!([preview(false).await, preview(true).await], [[0, 0], [1, 0]]);
    author
        .confirm(&author.revision(&id, json!({"active": true}), false).await)
        .await
        .refused(403, "activates_own_business_role");
}

#[tokio::test]
async fn a_business_role_with_its_own_class_can_start_later() {
    let world = World::new().await;
    let (anna, lead) = (world.person("anna", &[]).await, world.role("lead", json!({"class": 30})).await);
    let id = world.rule(set("Leads", "", &[lead, OrgAdminTag.id()])).await;

    let grant = json!({"person": anna, "business_role": id, "valid_from": world.in_days(1)});
    world.admin.call("business-roles/grant", grant).await.ok();
    let history = world.admin.call("history/search", json!({"person": anna, "action": "changed"})).await.ok();
    assert_eq!(history["items"][0]["fields"][0]["after"], json!(["Leads (2030-03-02 09:00 UTC – …)"]));
    world.pass(TimeDelta::days(1));
    assert_eq!(world.admin.origins(anna, lead).await, ["business_role"]);
}

#[tokio::test]
async fn keeping_a_tag_role_leaves_a_scheduled_promotion_standing() {
    let world = World::new().await;
    let anna = world.person("anna", &[FINANCE]).await;
    let id = world.rule(set("Leads", "IN_UNIT('266')", &[OrgAdminTag.id()])).await;
    world.pass(TimeDelta::minutes(1));
    world.admin.grant_with(anna, CorporateAdminTag, json!({"valid_from": world.in_days(1)})).await.ok();
    world.pass(TimeDelta::minutes(1));
    world.revise(&id, json!({"roles": []}), true).await;

    assert_eq!(world.admin.user(anna).await["security_class"], 30);
    world.pass(TimeDelta::days(1));
    assert_eq!(world.admin.user(anna).await["security_class"], 50);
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
