use crate::support::*;

#[tokio::test]
async fn a_person_with_a_higher_ceiling_is_read_only() {
    let world = World::new().await;
    let (unit, boss) = (world.unit_admin().await, world.appoint("boss", PAYABLES, &[CompanyAdminTag]).await.lmid);
    assert_eq!(unit.user(boss).await["cannot_edit"]["code"], "ceiling_above_own_class");
    unit.edit("users", boss, json!({"title": "Dr."})).await.refused(403, "ceiling_above_own_class");
    unit.on("users/disable", boss).await.refused(403, "ceiling_above_own_class");
    unit.join(boss, FINANCE).await.refused(403, "ceiling_above_own_class");
    unit.leave(boss, PAYABLES).await.refused(403, "ceiling_above_own_class");
    let peer = world.appoint("peer", PAYABLES, &[OrgAdminTag]).await.lmid;
    unit.edit("users", peer, json!({"title": "Dr."})).await.ok();
}

#[tokio::test]
async fn people_and_memberships_are_made_only_inside_the_scope() {
    let world = World::new().await;
    let (company, both) = (world.company_admin().await, world.person("both", &[FINANCE, STORES]).await);
    company.create_user("anna", &[], json!({})).await.invalid("units", "unit_required");
    company.create_user("anna", &[FINANCE, STORES], json!({})).await.refused(404, "not_found");
    company.join(both, RETAIL).await.refused(404, "not_found");
    company.leave(both, STORES).await.refused(404, "not_found");
    company.join(world.person("outside", &[STORES]).await, FINANCE).await.refused(404, "not_found");
    assert_eq!(each(&company.user(both).await["units"], "/id"), [FINANCE]);
}

#[tokio::test]
async fn only_harmless_people_of_the_units_tenant_can_be_picked_up() {
    let world = World::new().await;
    let (admin, company) = (&world.admin, world.company_admin().await);
    let tenant = async |name| admin.create("tenants", json!({"name": name})).await.ok()["id"].take();
    let (staff, partners) = (tenant("Staff").await, tenant("Partners").await);
    admin.edit("organizations", GROUP, json!({"tenant": staff})).await.ok();
    let plain = world.person("plain", &[]).await;
    admin.create_user("colleague", &[], json!({"tenant": staff, "telephone": "555"})).await.ok();

    let partner = admin.create_user("partner", &[], json!({"tenant": partners})).await.ok()["lmid"].as_u64().unwrap();
    let (senior, delegated) = (world.person("senior", &[]).await, world.person("delegated", &[]).await);
    admin.grant_with(senior, SupportTag, json!({"enabled": false})).await.ok();
    admin.grant(delegated, OrgAdminTag).await.ok();
    admin.delegate(delegated, OrgUserAdmin, STORES).await.ok();

    let offered = company.choices(json!({"pick_up_into": FINANCE}), "").await;
    assert_eq!(each(&offered, "/link/name"), ["colleague Test", "plain Test"]);
    assert!(!offered.to_string().contains("555"));
    for person in [partner, senior, delegated, admin.lmid] {
        company.join(person, FINANCE).await.refused(404, "not_found");
    }
    company.on("users/get", plain).await.refused(404, "not_found");
    company.join(plain, FINANCE).await.ok();
    company.on("users/get", plain).await.ok();
}

#[tokio::test]
async fn the_old_address_is_told_of_a_change() {
    let world = World::new().await;
    let anna = world.admin.create_user("anna", &[], json!({"email": "old@example.org"})).await.ok();
    world.admin.edit("users", &anna["lmid"], json!({"title": "Dr."})).await.ok();
    assert_eq!(world.mail().await.len(), 0);
    world.admin.edit("users", &anna["lmid"], json!({"email": "new@example.org"})).await.ok();
    let mail = world.only_mail().await;
    assert!(mail.to == "old@example.org" && !mail.text.contains("new@"), "{mail:?}");
}

#[tokio::test]
async fn what_is_out_of_scope_does_not_exist() {
    let world = World::new().await;
    let (unit, hidden) = (world.unit_admin().await, world.person("hidden", &[STORES]).await);
    world.person("anna", &[PAYABLES]).await;
    world.admin.edit("organizations", PAYABLES, json!({"manager": hidden})).await.ok();

    let page = unit.call("users/search", json!({"limit": 1})).await.ok();
    assert_eq!((&page["total"], each(&page, "/first_name")), (&json!(2), vec![json!("anna")]));
    assert_eq!(each(&unit.call("organizations/children", json!({})).await.ok(), "/id"), [FINANCE]);
    assert_eq!(unit.on("users/get", hidden).await.body, unit.on("users/get", 42).await.body);
    assert_eq!(unit.on("organizations/get", STORES).await.body, unit.on("organizations/get", "999").await.body);

    let everything = [
        unit.call("organizations/search", json!({})).await.ok(),
        unit.edit("organizations", PAYABLES, json!({"description": "Bills"})).await.ok(),
        unit.choices(json!("anything"), "").await,
        unit.create_user("hidden", &[FINANCE], json!({})).await.refused(409, "sign_in_name_taken"),
    ];
    for secret in ["hidden Test", &hidden.to_string(), "Stores", "Freight"] {
        assert!(!json!(everything).to_string().contains(secret), "{secret}");
    }
    assert_eq!(world.admin.on("organizations/get", PAYABLES).await.ok()["details"]["manager"], hidden);
}
