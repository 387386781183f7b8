//! Every cause of a change reaches the target, and nothing else does.

use super::*;

#[tokio::test]
async fn a_joiner_is_created_renamed_disabled_and_enabled_and_the_history_has_each_step() {
    let (setup, service) = Setup::scim_draft(json!({})).await;
    let (world, admin) = (&setup.world, &setup.world.admin);
    let anna = setup.hire_as("anna", FINANCE, json!({"email": "anna@example.org"})).await;
    world.person("ben", &[FINANCE]).await;
    setup.settle().await;
    assert_eq!(setup.reconcile().await["counts"], json!({"missing": 1, "missing_group": 1, "missing_membership": 1}));
    assert_eq!(service.take_writes(), []);

    setup.activate().await;
    assert_eq!((service.names(), service.members("clerk")), (vec!["anna".to_owned()], vec!["anna".to_owned()]));
    let id = service.user("anna")["id"].take();
    assert_eq!(service.user("anna")["emails"], json!([{"type": "work", "primary": true, "value": "anna@example.org"}]));
    setup.change(anna, json!({"username": "anna.berg", "last_name": "Berg"})).await;
    assert_eq!(setup.account(anna).await["state"], "waiting");
    setup.settle().await;
    assert_eq!(
        (&service.user("anna.berg")["id"], &service.user("anna.berg")["name"]["familyName"]),
        (&id, &json!("Berg"))
    );

    admin.on("users/disable", anna).await.ok();
    setup.settle().await;
    assert_eq!((service.names(), service.members("clerk")), (vec!["-anna.berg".to_owned()], vec![]));
    assert_eq!(setup.account(anna).await["state"], "disabled");
    admin.on("users/enable", anna).await.ok();
    setup.settle().await;
    assert_eq!(service.members("clerk"), ["anna.berg"]);
    assert_eq!(
        each(&world.persona("anna.berg").await.call("targets/own-accounts", json!({})).await.ok(), "/state"),
        ["enabled"]
    );

    let history =
        admin.call("history/search", json!({"object": format!("person:{anna}"), "descending": true})).await.ok();
    let mut steps = each(&history, "/action");
    steps.retain(|action| action.as_str().unwrap().starts_with("account_"));
    assert_eq!(steps, ["account_created", "account_changed", "account_disabled", "account_enabled"]);
    assert!(
        history.to_string().contains(r#""after":"anna.berg","before":"anna","field":"account.userName""#),
        "{history}"
    );

    service.take_requests();
    setup.change(anna, json!({"telephone": "+49 30 1"})).await;
    admin.edit("organizations", FINANCE, json!({"name": "Money"})).await.ok();
    setup.settle_after(TimeDelta::hours(23)).await;
    assert_eq!(service.take_requests(), []);
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn dates_roles_and_filters_take_effect_without_anyone_acting() {
    let (setup, service) =
        Setup::scim(json!({"filter": format!("EQUAL(orgUnits='{STORES}')"), "reconcile_hours": null})).await;
    let (world, admin) = (&setup.world, &setup.world.admin);
    setup.hire_as("starter", FINANCE, json!({"first_day": "2030-03-03"})).await;
    let temp = world.person("temp", &[FINANCE]).await;
    admin.grant_with(temp, setup.role, json!({"valid_until": world.in_days(5)})).await.ok();
    let filtered = world.person("filtered", &[STORES]).await;
    setup.settle().await;
    assert_eq!(service.names(), ["filtered", "temp"]);
    setup.settle_after(TimeDelta::days(2)).await;
    assert_eq!(service.members("clerk"), ["starter", "temp"]);
    setup.settle_after(TimeDelta::days(3)).await;
    assert_eq!(service.names(), ["-temp", "filtered", "starter"]);

    admin.edit("roles", setup.role, json!({"technical_name": "teller"})).await.ok();
    world.role("auditor", json!({})).await;
    setup.settle().await;
    assert_eq!((service.members("teller"), service.members("auditor")), (vec!["starter".to_owned()], vec![]));
    admin.edit("roles", setup.role, json!({"active": false})).await.ok();
    admin.on("users/disable", filtered).await.ok();
    setup.settle().await;
    assert_eq!(service.names(), ["-filtered", "-starter", "-temp"]);
}

#[tokio::test]
async fn a_mapping_uses_units_extensions_and_parameters_and_can_set_a_value_only_once() {
    let mut attributes = mapped(&[
        ("userName", "{first_name|initials|lower}{last_name|ascii|lower|length:6}"),
        ("title", "{company}/{unit} {extensions.room} {parameters.limit}"),
        ("nickName", "{last_name}"),
    ]);
    attributes[2]["at_creation"] = json!(true);
    let (setup, service) = Setup::scim(json!({"attributes": attributes})).await;
    let role = setup.world.role("buyer", json!({"parameters": [{"name": "limit"}]})).await;
    let anna = setup.hire_as("anna", FINANCE, json!({"last_name": "Müller", "extensions": {"room": "7"}})).await;
    let arne = setup.hire_as("arne", FINANCE, json!({"last_name": "Mueller"})).await;
    setup.world.admin.grant_with(anna, role, json!({"parameters": {"limit": ["500"]}})).await.ok();
    setup.settle().await;
    assert_eq!(
        (service.names(), &service.user("amuelle")["title"]),
        (vec!["amuelle".into(), "amuelle2".into()], &json!("Freight/Finance 7 500"))
    );

    setup.change(anna, json!({"last_name": "Berg"})).await;
    setup.change(arne, json!({"first_name": "Arno"})).await;
    setup.settle().await;
    assert_eq!(
        (service.names(), &service.user("aberg")["nickName"]),
        (vec!["aberg".into(), "amuelle2".into()], &json!("Müller"))
    );

    let details = merged(
        setup.on("get").await.ok()["details"].take(),
        json!({"attributes": mapped(&[("a", "{unit_path|upper}"), ("b", "{")])}),
    );
    let sample = setup.world.admin.call("targets/sample", json!({"details": details, "person": anna})).await.ok();
    assert_eq!(
        (&sample["attributes"], &sample["groups"]),
        (&json!({"a": "GROUP / FREIGHT / FINANCE"}), &json!(["clerk", "buyer"]))
    );
    setup.world.admin.edit("targets", &setup.id, details).await.invalid("attributes.1.template", "template_unclosed");
}

#[tokio::test]
async fn a_paused_target_gets_nothing_and_shows_what_waits() {
    let (setup, service) = Setup::scim(json!({})).await;
    setup.on("delete").await.refused(409, "target_is_active");
    setup.on("pause").await.ok();
    let (anna, since) = (setup.hire("anna").await, setup.world.now());
    service.take_requests();
    setup.settle_after(TimeDelta::zero()).await;
    setup.settle_after(TimeDelta::days(2)).await;
    setup.call("run", json!({"person": anna})).await.refused(409, "target_not_active");
    assert_eq!(service.take_requests(), []);
    let status = setup.world.admin.get("status").await["connections"][0].take();
    assert_eq!((&status["backlog"]["waiting"], &status["backlog"]["oldest"]), (&json!(1), &json!(since)));
    let metrics = setup.world.admin.visit("/metrics").await.ok().to_string();
    assert!(
        metrics.contains(&format!(r#"rolebook_target_oldest_seconds{{target=\"{}\"}} 172800"#, setup.id)),
        "{metrics}"
    );

    setup.activate().await;
    assert_eq!((service.names(), &setup.backlog().await["waiting"]), (vec!["anna".to_owned()], &json!(0)));
    setup.on("pause").await.ok();
    setup
        .world
        .admin
        .on("applications/delete", setup.world.application().await)
        .await
        .refused(409, "application_has_roles");
    setup.on("delete").await.ok();
    setup.settle().await;
    let dump = setup.world.store.dump().await.unwrap();
    assert!(
        ["account", "target_group", "target_health", "connection_secret"].iter().all(|table| dump[table] == json!([]))
    );
    assert_eq!(service.names(), ["anna"]);
}

#[tokio::test]
async fn a_password_is_passed_on_sealed_and_for_a_day_at_most() {
    let (setup, service) = Setup::scim(json!({})).await;
    setup
        .world
        .admin
        .edit("targets", &setup.id, json!({"passes_passwords": true}))
        .await
        .refused(409, "needs_secret_key");
    let setup = Setup { world: setup.world.with_keys(&["a key"]).await, ..setup };
    let (anna, ben) = (setup.hire("anna").await, setup.hire("ben").await);
    setup.world.admin.set_password(anna, "before it is switched on").await.ok();
    setup.edit(json!({"passes_passwords": true})).await;
    setup.settle().await;
    assert_eq!(service.user("anna")["password"], Value::Null);

    setup.world.admin.set_password(anna, PASSWORD).await.ok();
    setup.settle().await;
    assert_eq!(
        (&service.user("anna")["password"], &setup.world.store.dump().await.unwrap()["passed_password"]),
        (&json!(PASSWORD), &json!([]))
    );

    service.fail(|_, _, _| Some(Fault::Status(503, vec![])));
    setup.world.admin.set_password(ben, PASSWORD).await.ok();
    setup.settle().await;
    let backup = crate::backup::unpacked(&crate::backup::backup_of(&setup.world).await);
    assert!(!setup.world.dump().await.contains(PASSWORD) && !backup.contains(PASSWORD));
    service.recover();
    setup.settle_after(TimeDelta::days(1)).await;
    assert_eq!(
        (&service.user("ben")["password"], &setup.world.store.dump().await.unwrap()["passed_password"]),
        (&Value::Null, &json!([]))
    );
}

#[tokio::test]
async fn only_those_who_see_a_person_see_their_accounts_and_only_administrators_the_cause() {
    let (setup, service) = Setup::scim(json!({})).await;
    service.fail(|method, _, _| (method == "POST").then(|| Fault::Status(400, vec![])));
    let (anna, outsider) = (setup.hire("anna").await, setup.hire_as("otto", STORES, json!({})).await);
    setup.settle().await;
    let unit_admin = setup.world.unit_admin().await;
    assert!(
        unit_admin.on("targets/accounts", anna).await.ok()[0]["cause"]
            .as_str()
            .unwrap()
            .contains("the stand-in says no")
    );
    unit_admin.on("targets/accounts", outsider).await.refused(404, "not_found");
    unit_admin.on("targets/get", &setup.id).await.refused(403, "missing_right");
    let own = setup.world.persona("anna").await.call("targets/own-accounts", json!({})).await.ok();
    assert_eq!((&own[0]["state"], &own[0]["cause"]), (&json!("failed"), &Value::Null));
}
