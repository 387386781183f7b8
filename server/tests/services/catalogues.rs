use crate::support::*;

#[tokio::test]
async fn the_nearest_standard_catalogue_and_all_specific_ones_bind_delegated_administrators() {
    let world = World::new().await;
    let (corporate, unit) = (world.corporate_admin().await, world.unit_admin().await);
    let mut roles = Vec::new();
    for name in ["far", "near", "special", "retail"] {
        roles.push(world.role(name, json!({})).await);
    }
    let [far, near, special, retail] = roles[..] else { unreachable!() };
    let (anna, ben) = (world.person("anna", &[PAYABLES, STORES]).await, world.person("ben", &[PAYABLES]).await);
    world.catalogue("Far", "standard", &[far], Some(GROUP)).await;
    world.catalogue("Near", "standard", &[near], Some(FINANCE)).await;
    world.catalogue("Special", "customer_specific", &[special], Some(FREIGHT)).await;
    world.catalogue("Retail", "customer_specific", &[retail], Some(RETAIL)).await;

    let offered = unit.choices(json!({"roles_for": anna}), "erp").await;
    assert_eq!(each(&offered, "/detail")[..2], ["ERP · near · Near", "ERP · special · Special"]);
    unit.grant(anna, near).await.ok();
    unit.grant(anna, special).await.ok();
    // Her other unit is outside this administrator's scope, and does not count.
    for role in [far, retail] {
        unit.grant(anna, role).await.refused(403, "not_in_catalogue");
        corporate.grant(anna, role).await.ok();
    }
    unit.change(anna, far, json!({"enabled": false})).await.ok();
    unit.change(anna, far, json!({"enabled": true})).await.refused(403, "not_in_catalogue");
    corporate.grant(ben, OrgAdminTag).await.ok();
    corporate
        .grant_business_role(ben, &world.create_business_role(business_role_details("Far", "", &[far])).await)
        .await
        .refused(403, "in_business_role");
    world.appoint("support", OTHER, &[SupportTag, ImsUserAdmin]).await.grant(ben, far).await.ok();
    let applying = unit.on("organizations/get", PAYABLES).await.ok()["catalogues"].take();
    assert_eq!(each(&applying, "/attached_to/name"), [json!("Finance"), Value::Null]);
}

#[tokio::test]
async fn a_manager_defines_and_attaches_catalogues_and_does_nothing_else() {
    let world = World::new().await;
    let (manager, role) =
        (world.appoint("manager", OTHER, &[SupportTag, CatalogueManager]).await, world.role("read", json!({})).await);
    let high = world.role("high", json!({"class": 80})).await;
    world.corporate_admin().await.create("catalogues", json!({"name": "Mine"})).await.refused(403, "missing_right");
    manager.call("users/search", json!({})).await.refused(403, "missing_right");
    for barred in [OrgAdminTag, MyProfileUser] {
        manager
            .create("catalogues", json!({"name": "Mine", "roles": [barred.id()]}))
            .await
            .invalid("roles", "not_for_catalogues");
    }
    let first = world.catalogue("First", "standard", &[high], None).await;
    assert_eq!(
        manager.edit("catalogues", &first, json!({"roles": [role]})).await.ok()["details"]["roles"],
        json!([role])
    );
    assert_eq!(world.admin.on("catalogues/get", &first).await.ok()["details"]["roles"], json!([role, high]));

    assert_eq!(each(&manager.choices(json!({"units_for_catalogue": first}), "fin").await, "/link/id"), [FINANCE]);
    manager.attach(&first, FINANCE).await.ok();
    manager.attach(&first, FINANCE).await.refused(409, "already_attached");
    manager
        .call("catalogues/create", json!({"details": {"name": "Second"}, "unit": FINANCE}))
        .await
        .refused(409, "has_standard_catalogue");
    assert_eq!(manager.call("catalogues/search", json!({})).await.ok()["total"], 1);
    manager
        .edit("catalogues", &first, json!({"catalogue_type": "customer_specific"}))
        .await
        .refused(409, "catalogue_is_attached");
    manager.on("catalogues/delete", &first).await.refused(409, "catalogue_is_attached");
    world.admin.on("roles/delete", role).await.refused(409, "role_in_set");
    world.admin.on("organizations/lock", STORES).await.ok();
    manager.attach(&first, STORES).await.refused(409, "unit_locked");
    world.assert_a_restart_loads_the_same().await;
    manager.call("catalogues/detach", json!({"catalogue": first, "unit": FINANCE})).await.ok();
    manager.on("catalogues/delete", &first).await.ok();
}

#[tokio::test]
async fn an_assigner_finds_the_catalogues_people_and_grants_its_roles_and_nothing_else() {
    let world = World::new().await;
    let [read, high, other] = [
        world.role("read", json!({})).await,
        world.role("high", json!({"class": 30})).await,
        world.role("other", json!({})).await,
    ];
    let catalogue = world.catalogue("Finance", "customer_specific", &[read, high], Some(FINANCE)).await;
    let (anna, ben) = (world.person("anna", &[PAYABLES, STORES]).await, world.person("ben", &[STORES]).await);
    let senior = world.appoint("senior", FINANCE, &[CompanyAdminTag]).await;
    let assigner = world.appoint("assigner", FINANCE, &[OrgAdminTag]).await;
    let parameters = json!({"parameters": {"Catalogue": [catalogue.to_string()]}});
    world.company_admin().await.grant_with(assigner.lmid, CatalogueRoleAssigner, parameters).await.ok();

    assigner.grant(anna, read).await.ok();
    let found = assigner.call("catalogues/grantees", json!({})).await.ok();
    assert_eq!(each(&found, "/sign_in_name"), ["anna", "assigner", "senior"]);
    assert_eq!([&found["items"][0]["units"], &found["items"][0]["roles"]], [&json!(["Payables"]), &json!(["read"])]);
    assert_eq!(each(&assigner.choices(json!({"roles_for": anna}), "").await, "/link/name"), ["read", "high"]);
    assigner.grant(anna, high).await.refused(403, "role_class_too_high");
    assert_eq!(each(&assigner.choices(json!({"entities": "role"}), "").await, "/link/name"), ["high", "read"]);
    assigner.grant(anna, other).await.refused(404, "not_found");
    assigner.grant(anna, RegisteredUserTag).await.refused(404, "not_found");
    assigner.grant(ben, read).await.refused(404, "not_found");
    assigner.grant(assigner.lmid, read).await.refused(403, "own_assignments");
    assigner.grant(senior.lmid, read).await.refused(403, "ceiling_above_own_class");
    assigner.on("users/get", anna).await.refused(403, "missing_right");
    let held = world.admin.assignment(anna, read).await;
    assigner.call("assignments/delete", json!({"person": anna, "id": held["id"]})).await.refused(403, "missing_right");
}
