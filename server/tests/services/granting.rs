use crate::support::*;

#[tokio::test]
async fn the_person_must_be_manageable_and_someone_else() {
    let world = World::new().await;
    let (company, read) = (world.company_admin().await, world.role("read", json!({})).await);
    company.grant(world.person("outside", &[STORES]).await, read).await.refused(404, "not_found");
    company
        .grant(world.appoint("boss", FINANCE, &[CorporateAdminTag]).await.lmid, read)
        .await
        .refused(403, "ceiling_above_own_class");
    company.grant(company.lmid, read).await.refused(403, "own_assignments");
    company.withdraw(company.lmid, MyProfileUser).await.refused(403, "own_assignments");
    world.admin.grant(world.admin.lmid, read).await.ok();
}

#[tokio::test]
async fn the_administrator_outranks_the_role_and_for_a_tag_the_person() {
    let world = World::new().await;
    let (company, peer) = (world.company_admin().await, world.appoint("peer", FINANCE, &[CompanyAdminTag]).await.lmid);
    let (equal, lower) =
        (world.role("equal", json!({"class": 40})).await, world.role("lower", json!({"class": 39})).await);
    company.grant(peer, equal).await.refused(403, "role_class_too_high");
    company.grant(peer, lower).await.ok();
    company.grant(peer, OrgAdminTag).await.refused(403, "tag_needs_class_above_ceiling");
    company.withdraw(peer, RegisteredUserTag).await.refused(403, "tag_needs_class_above_ceiling");

    world.admin.grant(peer, equal).await.ok();
    company.withdraw(peer, equal).await.refused(403, "role_class_too_high");
    company.change(peer, equal, json!({"enabled": false})).await.refused(403, "role_class_too_high");
}

#[tokio::test]
async fn the_role_must_be_grantable_even_for_a_super_administrator() {
    let world = World::new().await;
    let (admin, anna) = (&world.admin, world.person("anna", &[]).await);
    for (name, details, code) in [
        ("inactive", json!({"active": false}), "role_inactive"),
        ("early", json!({"valid_from": world.in_days(1)}), "outside_grant_window"),
        ("late", json!({"valid_until": world.now()}), "outside_grant_window"),
        ("senior", json!({"class": 11}), "person_class_too_low"),
    ] {
        admin.grant(anna, world.role(name, details).await).await.refused(403, code);
    }
}

#[tokio::test]
async fn widening_an_assignment_is_a_grant_and_narrowing_is_not() {
    let world = World::new().await;
    let (admin, anna) = (&world.admin, world.person("anna", &[]).await);
    let role = world.role("read", json!({"parameters": [{"name": "Code"}]})).await;
    admin.grant_with(anna, role, json!({"valid_until": world.in_days(9)})).await.ok();
    admin.edit("roles", role, json!({"active": false})).await.ok();
    admin.change(anna, role, json!({"valid_until": world.in_days(5), "enabled": false})).await.ok();
    for wider in
        [json!({"valid_until": world.in_days(6)}), json!({"enabled": true}), json!({"parameters": {"Code": ["A"]}})]
    {
        admin.change(anna, role, wider).await.refused(403, "role_inactive");
    }
    admin.withdraw(anna, role).await.ok();
}

#[tokio::test]
async fn a_delegation_names_a_unit_of_its_level_inside_the_scope() {
    let world = World::new().await;
    let (company, anna) = (world.company_admin().await, world.appoint("anna", FINANCE, &[OrgAdminTag]).await.lmid);
    company.grant(anna, OrgUserAdmin).await.invalid("parameters.OUID", "required");
    company.delegate(anna, OrgUserAdmin, STORES).await.invalid("parameters.OUID", "unknown_reference");
    company.delegate(anna, OrgUserAdmin, FREIGHT).await.invalid("parameters.OUID", "wrong_unit_level");
    world.admin.delegate(anna, OrgUserAdmin, FREIGHT).await.invalid("parameters.OUID", "wrong_unit_level");

    world.admin.delegate(anna, OrgUserAdmin, STORES).await.ok();
    company.withdraw(anna, OrgUserAdmin).await.refused(403, "scope_beyond_own");
    assert!(!company.user(anna).await.to_string().contains(STORES));
    company.delegate(anna, OrgUserAdmin, PAYABLES).await.ok();
}

#[tokio::test]
async fn an_administration_role_comes_only_from_someone_who_holds_it() {
    let world = World::new().await;
    let ims = world.appoint("ims", OTHER, &[ImsAdminTag, ImsUserAdmin]).await;
    let anna = world.appoint("anna", FINANCE, &[SupportTag]).await.lmid;
    ims.grant(anna, ResetPassword).await.refused(403, "administration_role_not_held");
    ims.delegate(anna, CorporateUserAdmin, GROUP).await.ok();
    world.admin.grant(ims.lmid, ResetPassword).await.ok();
    ims.grant(anna, ResetPassword).await.ok();
}

#[tokio::test]
async fn a_promotion_cannot_wake_rights_that_the_administrator_lacks() {
    let world = World::new().await;
    let (company, anna) =
        (world.company_admin().await, world.appoint("anna", STORES, &[OrgAdminTag, OrgUserAdmin]).await.lmid);
    world.admin.withdraw(anna, OrgAdminTag).await.ok();
    world.admin.join(anna, FINANCE).await.ok();
    company.grant(anna, OrgAdminTag).await.refused(403, "would_wake_wider_rights");
}

#[tokio::test]
async fn parameters_fit_their_definitions() {
    let world = World::new().await;
    let anna = world.person("anna", &[]).await;
    let mut parameters: Vec<Value> = ["boolean", "integer", "float", "date", "long_string"]
        .iter()
        .map(|name| json!({"name": name, "value_type": name}))
        .collect();
    parameters.push(json!({"name": "code", "format_pattern": "[A-Z]{2}", "mandatory": true, "multiple": true}));
    parameters.push(json!({"name": "site", "value_type": "entity", "entity_type": "unit"}));
    let role = world.role("count", json!({"parameters": parameters})).await;
    let grant = async |values| {
        world.admin.grant_with(anna, role, json!({"parameters": merged(json!({"code": ["AB"]}), values)})).await
    };

    for (name, values, code) in [
        ("boolean", json!(["maybe"]), "not_a_boolean"),
        ("integer", json!(["1.5"]), "not_an_integer"),
        ("integer", json!(["1", "2"]), "too_many"),
        ("float", json!(["NaN"]), "not_a_number"),
        ("date", json!(["2031-02-29"]), "not_a_date"),
        ("long_string", json!(["a".repeat(4001)]), "too_long"),
        ("code", json!(["AB", "ABC"]), "pattern_mismatch"),
        ("code", json!([" "]), "required"),
        ("site", json!(["31"]), "unknown_reference"),
        ("colour", json!(["red"]), "unknown_parameter"),
    ] {
        grant(json!({name: values})).await.invalid(&format!("parameters.{name}"), code);
    }
    let granted =
        grant(json!({"boolean": ["TRUE"], "integer": ["+07"], "code": ["CD", "AB"], "site": [RETAIL]})).await.ok();
    assert_eq!(
        granted["details"]["parameters"],
        json!({"boolean": ["true"], "integer": ["7"], "code": ["AB", "CD"], "site": ["031"]})
    );
}

#[tokio::test]
async fn the_last_lasting_super_administrator_stays() {
    let world = World::new().await;
    let (admin, own) = (&world.admin, world.admin.lmid);
    let temporary = world.appoint("temporary", OTHER, &[ImsAdminTag]).await.lmid;
    admin.grant_with(temporary, SuperAdmin, json!({"valid_until": world.in_days(99)})).await.ok();
    world.pass(TimeDelta::seconds(1));
    for answer in [
        admin.on("users/disable", own).await,
        admin.withdraw(own, SuperAdmin).await,
        admin.withdraw(own, ImsAdminTag).await,
        admin.change(own, SuperAdmin, json!({"enabled": false})).await,
        admin.change(own, ImsAdminTag, json!({"valid_until": world.in_days(9)})).await,
        admin.grant_with(own, SupportTag, json!({"valid_from": world.in_days(9)})).await,
    ] {
        answer.refused(409, "last_super_administrator");
    }
    admin.change(temporary, SuperAdmin, json!({"valid_until": null})).await.ok();
    admin.on("users/disable", own).await.ok();
}
