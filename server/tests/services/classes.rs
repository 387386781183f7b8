use crate::support::*;

async fn class_of(world: &World, person: u64) -> Value {
    world.admin.user(person).await["security_class"].take()
}

#[tokio::test]
async fn the_tag_role_granted_last_decides_and_the_higher_wins_a_tie() {
    let world = World::new().await;
    let (admin, anna) = (&world.admin, world.person("anna", &[]).await);
    admin.grant(anna, CorporateAdminTag).await.ok();
    admin.grant(anna, CompanyAdminTag).await.ok();
    assert_eq!(class_of(&world, anna).await, 50);

    world.pass(TimeDelta::seconds(1));
    admin.grant(anna, OrgAdminTag).await.ok();
    world.pass(TimeDelta::seconds(1));
    admin.change(anna, CorporateAdminTag, json!({"valid_until": world.in_days(9)})).await.ok();
    assert_eq!(class_of(&world, anna).await, 30, "an edit does not renew the grant time");
    admin.change(anna, OrgAdminTag, json!({"enabled": false})).await.ok();
    assert_eq!(class_of(&world, anna).await, 50);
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
async fn superseded_switched_off_and_future_tags_all_count_for_the_ceiling() {
    let world = World::new().await;
    let company = world.company_admin().await;
    let dormant = [json!({}), json!({"enabled": false}), json!({"valid_from": world.in_days(2)})];
    let mut people = Vec::new();
    for (number, details) in dormant.into_iter().enumerate() {
        let person = world.person(&format!("person{number}"), &[FINANCE]).await;
        world
            .admin
            .grant_with(person, ImsAdminTag, merged(details, json!({"valid_until": world.in_days(5)})))
            .await
            .ok();
        world.pass(TimeDelta::seconds(1));
        world.admin.grant(person, OrgAdminTag).await.ok();
        assert_eq!(class_of(&world, person).await, 30);
        company.withdraw(person, OrgAdminTag).await.refused(403, "ceiling_above_own_class");
        people.push(person);
    }
    world.pass(TimeDelta::days(5));
    for person in people {
        company.withdraw(person, OrgAdminTag).await.ok();
    }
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

#[tokio::test]
async fn three_roles_can_be_lent_below_their_class_and_reach_only_the_holders_subtrees() {
    let world = World::new().await;
    let unit = world
        .appoint("unit", FINANCE, &[OrgAdminTag, OrgUserAdmin, ResetPassword, AuditReader, CreateUserWithPassword])
        .await;
    let (inside, outside) = (world.person("inside", &[PAYABLES]).await, world.person("outside", &[STORES]).await);
    world.admin.grant(unit.lmid, RoleAdmin).await.refused(403, "person_class_too_low");
    world.admin.grant(inside, ResetPassword).await.refused(403, "person_class_too_low");

    let history =
        async |person: u64| unit.call("history/recent", json!({"kind": "person", "id": person.to_string()})).await;
    unit.set_password(inside, PASSWORD).await.ok();
    assert_eq!(history(inside).await.ok()[0]["action"], "password_set");
    unit.set_password(outside, PASSWORD).await.refused(404, "not_found");
    history(outside).await.refused(404, "not_found");

    let ims = world.appoint("ims", OTHER, &[ImsAdminTag, ImsUserAdmin, ResetPassword]).await;
    ims.grant(outside, OrgAdminTag).await.ok();
    ims.grant(outside, ResetPassword).await.refused(403, "person_class_too_low");
}
