use crate::support::*;

async fn class_of(world: &World, person: u64) -> Value {
    world.admin.user(person).await["security_class"].take()
}

#[tokio::test]
async fn without_a_tag_role_nobody_is_let_in() {
    let world = World::new().await;
    let anna = world.appoint("anna", FINANCE, &[]).await;
    world.admin.set_password(anna.lmid, PASSWORD).await.ok();
    world.admin.withdraw(anna.lmid, RegisteredUserTag).await.ok();
    assert_eq!(class_of(&world, anna.lmid).await, 0);
    anna.call("users/search", json!({})).await.refused(401, "not_signed_in");
    world
        .stranger
        .call("session/sign-in", json!({"name": "anna", "password": PASSWORD}))
        .await
        .refused(401, "wrong_credentials");
}

#[tokio::test]
async fn roles_above_ones_class_do_not_exist() {
    let world = World::new().await;
    let (company, anna) = (world.company_admin().await, world.person("anna", &[FINANCE]).await);
    let (_, higher) =
        (world.role("equal", json!({"class": 40})).await, world.role("higher", json!({"class": 41})).await);
    assert_eq!(each(&company.choices(json!({"roles_for": anna}), "erp").await, "/link/name"), ["equal"]);
    company.grant(anna, higher).await.refused(404, "not_found");
    company.call("pickers/name", json!({"kind": "role", "id": higher.to_string()})).await.refused(404, "not_found");
}

#[tokio::test]
async fn a_class_alone_opens_nothing() {
    let world = World::new().await;
    let anna = world.appoint("anna", FINANCE, &[ImsAdminTag]).await;
    assert_eq!(anna.call("session/current", json!({})).await.ok()["permissions"], json!(["profile"]));
    for area in ["users", "organizations", "applications", "roles", "tenants"] {
        anna.call(&format!("{area}/search"), json!({})).await.refused(403, "missing_right");
    }
}

#[tokio::test]
async fn each_function_needs_its_own_role() {
    let world = World::new().await;
    let (support, anna) =
        (world.appoint("support", OTHER, &[ImsAdminTag, ImsUserAdmin]).await, world.person("anna", &[]).await);
    let with_password =
        json!({"details": {"first_name": "Ben", "last_name": "Test", "username": "ben"}, "password": PASSWORD});
    let calls = [
        (CreateUserWithPassword, "users/create", with_password),
        (ResetPassword, "users/set-password", json!({"id": anna, "password": PASSWORD})),
        (AuditReader, "history/recent", json!({"kind": "person", "id": anna.to_string()})),
        (ApplicationAdmin, "applications/create", json!({"details": {"name": "CRM", "technical_name": "crm"}})),
        (RoleAdmin, "roles/create", json!({"details": world.role_details("read", json!({})).await})),
        (SuperAdmin, "tenants/create", json!({"details": {"name": "Staff"}})),
    ];
    for (role, function, request) in calls {
        support.call(function, request.clone()).await.refused(403, "missing_right");
        world.admin.grant(support.lmid, role).await.ok();
        support.call(function, request).await.ok();
    }
}
