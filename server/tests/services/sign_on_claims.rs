//! What an application learns, and who administers its client.

use crate::support::*;

#[tokio::test]
async fn tokens_carry_the_applications_own_roles_in_force() {
    let world = World::new().await;
    let (erp, anna) = (world.client("ERP", json!({})).await, world.member("anna", &[FINANCE]).await);
    let crm =
        world.admin.create("applications", json!({"name": "CRM", "technical_name": "crm"})).await.ok()["id"].take();
    for (name, role, assignment) in [
        ("read", json!({}), json!({})),
        ("pay", json!({"parameters": [{"name": "Site"}]}), json!({"parameters": {"Site": ["Kiel"]}})),
        ("later", json!({}), json!({"valid_from": world.in_days(1)})),
        ("off", json!({}), json!({"enabled": false})),
        ("foreign", json!({"application": crm}), json!({})),
    ] {
        world.admin.grant_with(anna.lmid, world.role(name, role).await, assignment).await.ok();
    }
    let tokens = erp.tokens(&anna).await;
    let expected = json!({
        "sub": world.admin.user(anna.lmid).await["uuid"], "name": "anna Test", "given_name": "anna", "family_name": "Test",
        "preferred_username": "anna", "email": "anna@example.org", "email_verified": true,
        "units": [{"id": FINANCE, "name": "Finance"}], "roles": ["pay", "read"], "groups": ["pay", "read"],
        "role_parameters": {"pay": [{"Site": ["Kiel"]}]},
    });
    assert_eq!(erp.user_info(&tokens).await.ok(), expected);
    assert_eq!(
        world.admin.call("clients/preview", json!({"client": erp.id, "person": anna.lmid})).await.ok()["claims"],
        expected
    );
    for name in ["id_token", "access_token"] {
        let claims = decoded(&tokens[name], 1);
        assert_eq!(merged(claims.clone(), expected.clone()), claims);
    }
    let narrow = erp
        .post(
            "token",
            json!({"grant_type": "refresh_token", "refresh_token": tokens["refresh_token"], "scope": "openid"}),
        )
        .await
        .ok();
    assert_eq!(erp.user_info(&narrow).await.ok().get("email"), None);
}

#[tokio::test]
async fn a_token_ends_with_its_first_role_and_a_sign_in_with_its_session() {
    let world = World::new().await;
    let (erp, anna) = (world.client("ERP", json!({})).await, world.member("anna", &[]).await);
    let end = world.now() + TimeDelta::seconds(90);
    world.admin.grant_with(anna.lmid, world.role("brief", json!({})).await, json!({"valid_until": end})).await.ok();
    let tokens = erp.tokens(&anna).await;
    assert_eq!([&tokens["expires_in"], &decoded(&tokens["access_token"], 1)["exp"]], [90, end.timestamp()]);
    world.pass(TimeDelta::seconds(90));
    erp.user_info(&tokens).await.fails_with("invalid_token");
    let renewed = erp.refresh(&tokens).await.ok();
    assert_eq!([&renewed["expires_in"], &decoded(&renewed["access_token"], 1)["roles"]], [&json!(300), &json!([])]);
    world.pass(TimeDelta::hours(12));
    erp.refresh(&renewed).await.fails_with("invalid_grant");
}

#[tokio::test]
async fn a_withdrawal_and_a_disabling_show_at_once() {
    let world = World::new().await;
    let (erp, anna, role) =
        (world.client("ERP", json!({})).await, world.member("anna", &[]).await, world.role("read", json!({})).await);
    world.admin.grant(anna.lmid, role).await.ok();
    let tokens = erp.tokens(&anna).await;
    assert_eq!(erp.introspect(&tokens["access_token"]).await["roles"], json!(["read"]));
    world.admin.withdraw(anna.lmid, role).await.ok();
    let renewed = erp.refresh(&tokens).await.ok();
    for claims in [
        erp.introspect(&tokens["access_token"]).await,
        erp.user_info(&tokens).await.ok(),
        decoded(&renewed["id_token"], 1),
    ] {
        assert_eq!(claims["roles"], json!([]));
    }
    for function in ["users/disable", "users/enable"] {
        world.admin.on(function, anna.lmid).await.ok();
        erp.user_info(&renewed).await.fails_with("invalid_token");
        erp.refresh(&renewed).await.fails_with("invalid_grant");
        assert_eq!(erp.introspect(&renewed["access_token"]).await, json!({"active": false}));
    }
}

#[tokio::test]
async fn a_client_admits_its_tenants_people_and_can_require_a_role() {
    let world = World::new().await;
    let tenant = world.admin.create("tenants", json!({"name": "Staff"})).await.ok()["id"].take();
    let (erp, anna) = (world.client("ERP", json!({"tenant": tenant})).await, world.member("anna", &[]).await);
    assert_eq!(erp.error(&anna, json!({})).await, "access_denied");
    world.admin.edit("users", anna.lmid, json!({"tenant": tenant})).await.ok();
    let tokens = erp.tokens(&anna).await;

    world.admin.edit("clients", &erp.id, json!({"requires_role": true})).await.ok();
    assert_eq!(erp.error(&anna, json!({})).await, "access_denied");
    erp.refresh(&tokens).await.fails_with("invalid_grant");
    world.admin.grant(anna.lmid, world.role("read", json!({})).await).await.ok();
    assert_eq!(erp.error(&anna, json!({})).await, "");
    assert_eq!(world.admin.on("tenants/delete", &tenant).await.status, 409);
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn a_client_administrator_has_just_their_client() {
    let world = World::new().await;
    let (erp, other) = (world.client("ERP", json!({})).await, world.client("Other", json!({})).await);
    let (keeper, anna) = (world.appoint("keeper", OTHER, &[ImsAdminTag]).await, world.member("anna", &[FINANCE]).await);
    world
        .admin
        .grant_with(
            keeper.lmid,
            ClientAdmin,
            json!({"parameters": {model::records::CLIENT_PARAMETER: [erp.id.to_string()]}}),
        )
        .await
        .ok();
    assert_eq!(each(&keeper.call("clients/search", json!({})).await.ok(), "/details/name"), ["ERP"]);
    for function in ["clients/get", "clients/new-secret", "clients/delete"] {
        assert_eq!(keeper.on(function, &other.id).await.status, 404, "{function}");
    }
    assert_ne!(keeper.call("clients/preview", json!({"client": erp.id, "person": anna.lmid})).await.status, 200);
    let crm =
        world.admin.create("applications", json!({"name": "CRM", "technical_name": "crm"})).await.ok()["id"].take();
    assert_eq!(keeper.edit("clients", &erp.id, json!({"application": crm})).await.status, 403);
    assert_eq!(keeper.on("clients/delete", &erp.id).await.status, 403);
    keeper
        .edit("clients", &erp.id, json!({"redirect_uris": ["http://erp.example.org/"]}))
        .await
        .invalid("redirect_uris", "not_a_redirect_uri");
    keeper.edit("clients", &erp.id, json!({"name": "Accounting"})).await.ok();

    let (code, secret) = (erp.code(&anna).await, keeper.on("clients/new-secret", &erp.id).await.ok());
    erp.redeem(&code, json!({})).await.fails_with("invalid_client");
    erp.redeem(&code, json!({"client_secret": secret})).await.ok();

    keeper.edit("clients", &erp.id, json!({"requires_role": true})).await.ok();
    assert_eq!(keeper.edit("clients", &erp.id, json!({"requires_role": false})).await.status, 403);
    world.admin.on("clients/create-machine", &erp.id).await.ok();
    keeper.on("clients/new-secret", &erp.id).await.refused(403, "needs_control_of_machine");
}
