//! Clients that sign in by themselves, and what a client can choose about its secret and its claims.

use crate::support::*;

async fn token(client: &Application) -> Answer {
    client.post("token", json!({"grant_type": "client_credentials"})).await
}

async fn machine(world: &World, client: &Application) -> u64 {
    world.admin.on("clients/create-machine", &client.id).await.ok()["machine"].as_u64().unwrap()
}

#[tokio::test]
async fn a_machine_gets_its_roles_in_a_token_and_loses_them_at_the_next_introspection() {
    let world = World::new().await;
    let erp = world.client("erp", json!({"requires_role": true, "redirect_uris": []})).await;
    token(&erp).await.fails_with("unauthorized_client");
    let (robot, read) = (machine(&world, &erp).await, world.role("read", json!({})).await);
    world.admin.on("clients/create-machine", &erp.id).await.refused(409, "machine_exists");
    token(&erp).await.fails_with("unauthorized_client");
    world.admin.grant_with(robot, read, json!({"valid_until": world.now() + TimeDelta::minutes(2)})).await.ok();

    let answer = token(&erp).await.ok();
    let (access, uuid) = (&answer["access_token"], world.admin.user(robot).await["uuid"].take());
    assert_eq!(
        (&answer["expires_in"], &answer["refresh_token"], &answer["id_token"]),
        (&json!(120), &Value::Null, &Value::Null)
    );
    assert_eq!((&decoded(access, 1)["roles"], &decoded(access, 1)["sub"]), (&json!(["read"]), &uuid));
    assert_eq!(erp.introspect(access).await["roles"], json!(["read"]));
    assert_eq!(world.client("other", json!({})).await.introspect(access).await, json!({"active": false}));
    token(&Application { secret: json!("wrong"), ..erp.clone() }).await.fails_with("invalid_client");

    token(&erp).await.ok();
    let history = world.export(services::Dataset::History).await;
    assert_eq!(history.iter().filter(|entry| entry["action"] == "signed_on").count(), 1);
    world.admin.withdraw(robot, read).await.ok();
    assert_eq!(erp.introspect(access).await, json!({"active": false}));
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn a_machine_is_granted_under_the_rules_and_is_no_person() {
    let (setup, service) = crate::targets::Setup::scim(json!({})).await;
    let (world, admin) = (&setup.world, &setup.world.admin);
    let erp = world.client("erp", json!({})).await;
    let robot = machine(world, &erp).await;
    let other = admin.create("applications", json!({"name": "CRM", "technical_name": "crm"})).await.ok()["id"].take();
    admin
        .grant(robot, world.role("sell", json!({"application": other})).await)
        .await
        .refused(409, "role_not_for_machine");
    admin.grant(robot, MyProfileUser).await.refused(409, "role_not_for_machine");
    let high = world.role("audit", json!({"class": 30})).await;
    assert_eq!(admin.grant(robot, high).await.body["code"], "person_class_too_low");
    admin.set_password(robot, PASSWORD).await.refused(409, "not_for_machine");
    assert_eq!(admin.create_user("anna", &[], json!({"manager": robot})).await.body["code"], "not_for_machine");
    let name = admin.user(robot).await["details"]["username"].take();
    assert!(world.operator.create_token(name.as_str().unwrap(), "").await.is_err());

    let everyone = world.role("staff", json!({})).await;
    world.create_business_role(business_role_details("All", "EQUAL(securityClass=10)", &[everyone])).await;
    admin.grant(robot, setup.role).await.ok();
    setup.settle().await;
    assert_eq!(
        (decoded(&token(&erp).await.ok()["access_token"], 1)["roles"].take(), service.names()),
        (json!(["clerk"]), vec![])
    );

    admin.on("clients/delete", &erp.id).await.refused(409, "has_machine");
    let earlier = token(&erp).await.ok()["access_token"].take();
    admin.on("users/disable", robot).await.ok();
    token(&erp).await.fails_with("unauthorized_client");
    admin.on("users/erase", robot).await.ok();
    machine(world, &erp).await;
    assert_eq!(erp.introspect(&earlier).await, json!({"active": false}));
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn an_old_secret_works_until_its_overlap_ends() {
    let world = World::new().await;
    let first = world.client("erp", json!({})).await;
    let replace = async |hours: u32| {
        let secret = world.admin.call("clients/new-secret", json!({"id": first.id, "overlap_hours": hours})).await.ok();
        Application { secret, ..first.clone() }
    };
    let works = async |client: &Application| client.post("introspect", json!({"token": "x"})).await.status == 200;
    let second = replace(24).await;
    assert!(works(&first).await && works(&second).await);
    world.pass(TimeDelta::hours(24));
    assert!(!works(&first).await && works(&second).await);

    let (third, fourth) = (replace(24).await, replace(24).await);
    assert!(!works(&second).await && works(&third).await);
    world.admin.on("clients/end-overlap", &first.id).await.ok();
    assert!(!works(&third).await && works(&fourth).await);
    assert!(works(&replace(0).await).await && !works(&fourth).await);
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn a_client_names_its_claims_and_gets_extensions_as_a_super_administrator_has_set() {
    let world = World::new().await;
    let claims = [
        "https://erp.example.org/roles = roles",
        "room=extensions.room",
        "number=lmid",
        "tel=phone_number",
        "groups=extensions.team",
    ];
    let (erp, anna) = (world.client("erp", json!({"claims": claims})).await, world.member("anna", &[]).await);
    world.admin.edit("users", anna.lmid, json!({"extensions": {"room": "7"}, "mobile": "+491711234567"})).await.ok();
    world.admin.grant(anna.lmid, world.role("read", json!({})).await).await.ok();
    let got = decoded(&erp.tokens(&anna).await["id_token"], 1);
    assert_eq!(
        json!([got["https://erp.example.org/roles"], got["room"], got["number"], got["tel"], got["groups"]]),
        json!([["read"], "7", anna.lmid.to_string(), null, null])
    );
    for (line, code) in [("sub=email", "reserved_claim"), ("a=password", "not_a_claim"), ("roles", "not_a_claim")] {
        world.admin.edit("clients", &erp.id, json!({"claims": [line]})).await.invalid("claims", code);
    }
}

#[tokio::test]
async fn my_applications_are_those_with_an_address_that_admit_me() {
    let world = World::new().await;
    let (anna, read) = (world.member("anna", &[]).await, world.role("read", json!({})).await);
    world.client("wiki", json!({"home_url": "https://wiki.example.org/#start"})).await;
    world.client("hidden", json!({})).await;
    let erp = world.client("ERP", json!({"home_url": "https://erp.example.org/", "requires_role": true})).await;
    let names = async || each(&anna.call("profile/applications", json!({})).await.ok(), "/name");
    assert_eq!(names().await, ["wiki"]);
    world.admin.grant(anna.lmid, read).await.ok();
    assert_eq!(names().await, ["ERP", "wiki"]);
    world
        .admin
        .edit("clients", &erp.id, json!({"home_url": "javascript:alert(1)"}))
        .await
        .invalid("home_url", "not_a_web_address");
}
