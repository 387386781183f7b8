//! `export model` and `apply`

use crate::support::*;

async fn exported(world: &World) -> String {
    world.admin.call("definitions/export", json!({})).await.ok().as_str().unwrap().to_owned()
}

async fn send(world: &World, verb: &str, text: &str, delete: bool) -> Answer {
    world.admin.call(&format!("definitions/{verb}"), json!({"text": text, "delete": delete})).await
}

fn steps(plan: Answer) -> Vec<String> {
    let line = |step: &Value| {
        format!("{} {} {} {}", step["action"], step["name"], step["fields"], step["losing"]).replace('"', "")
    };
    each(&plan.ok()["steps"], "").iter().map(line).collect()
}

#[tokio::test]
async fn the_demos_model_applied_to_an_empty_directory_exports_the_same_file() {
    let (demo, machine) = (World::empty(Default::default()).await, Machine::new());
    demo.operator.fill_with_demo(&PASSWORD.to_owned().into()).await.unwrap();
    let model = exported(&demo).await;
    for part in
        ["[[business_role]]", "[[catalogue]]", "[[client]]", "[[target]]", "owners = [\"admin\"]", "erp:enter_payments"]
    {
        assert!(model.contains(part), "{part} is not in {model}");
    }
    machine.write("model.toml", &model);

    let plan = machine.ok("apply model.toml --dry-run");
    assert!(plan.contains("create business_role Finance staff") && !machine.path("rolebook-data").exists());
    assert_eq!(machine.ok("apply model.toml"), plan);
    assert_eq!(machine.ok("export model"), model);
    assert_eq!(machine.ok("apply model.toml --delete"), "");
    assert!(machine.ok("verify").starts_with("No faults"));
    assert_eq!(steps(send(&demo, "apply", &model, true).await), [""; 0]);
}

#[tokio::test]
async fn a_plan_says_who_loses_access_and_deletes_only_when_told() {
    let world = World::new().await;
    let (read, anna) = (world.role("read", json!({})).await, world.person("anna", &[FINANCE]).await);
    world.role("unused", json!({})).await;
    world.create_business_role(business_role_details("Clerks", &format!("IN_UNIT('{FINANCE}')"), &[read])).await;
    let before = exported(&world).await;
    let sections = before.split("\n\n").filter(|section| !section.contains("unused"));
    let file = sections.collect::<Vec<_>>().join("\n\n").replace(&format!("'{FINANCE}'"), &format!("'{STORES}'"));

    assert_eq!(
        steps(send(&world, "preview", &file, false).await),
        ["change Clerks [filter] 1", "leave erp:unused [] 0"]
    );
    assert_eq!(exported(&world).await, before);
    let outdated = json!({"text": file, "fingerprint": "of another plan"});
    world.admin.call("definitions/apply", outdated).await.refused(409, "preview_outdated");

    assert_eq!(steps(send(&world, "apply", &file, true).await), ["change Clerks [filter] 1", "delete erp:unused [] 0"]);
    assert!(world.admin.origins(anna, read).await.is_empty() && !exported(&world).await.contains("unused"));
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn objects_in_parameters_and_policies_go_by_name() {
    let (test, production) = (World::new().await, World::new().await);
    // The IDs of the two directories differ from here on.
    production.role("first", json!({})).await;
    let parameters = json!([{"name": "Shelf", "value_type": "entity", "entity_type": "catalogue"}]);
    let role = test.role("stock", json!({"parameters": parameters, "valid_until": test.in_days(9)})).await;
    let shelf = test.catalogue("Shelf", "standard", &[role], Some(FINANCE)).await;
    test.create_business_role(
        json!({"name": "Stockers", "roles": [{"role": role, "parameters": {"Shelf": [shelf.to_string()]}}]}),
    )
    .await;
    let policy = json!({"owners": [test.person("olga", &[]).await], "stages": [{"deciders": "holders", "role": role}]});
    test.admin
        .call("policies/set", json!({"subject": {"kind": "role", "id": role.to_string()}, "policy": policy}))
        .await
        .ok();
    let file = exported(&test).await;

    let refusal = send(&production, "apply", &file, true).await.refused(400, "unusable_file");
    assert!(
        refusal["message"].as_str().unwrap().contains("[[role]] erp:stock: policy.owners: There is no “olga”"),
        "{refusal}"
    );
    assert!(!exported(&production).await.contains("stock"));
    production.person("olga", &[]).await;
    send(&production, "apply", &file, true).await.ok();
    assert_eq!(exported(&production).await, file);
}

#[tokio::test]
async fn a_mistake_in_the_file_is_named_and_changes_nothing() {
    let world = World::new().await;
    let before = world.node.directory().await.unwrap();
    for (mistake, cause) in [
        ("[[tenant]]\nname = 'new'", "twice"),
        ("[[tenant]]\nname = 'Other'\ncolour = 'red'", "unknown field `colour`"),
        ("[[tenant]]\nname = 'Other'\nadmits_others = 'yes'", "“admits_others” cannot have this value"),
        ("[[role]]\napplication = 'none'\nname = 'a'\ntechnical_name = 'a'", "There is no “none”"),
        ("[[business_role]]\nname = 'All'\nfilter = 'EQUAL('", "[[business_role]] All: "),
        ("[[organization]]\nid = '266'\nname = 'Shipping'\nlevel = 'company'", "belongs to “Freight”"),
    ] {
        let refusal = send(&world, "apply", &format!("[[tenant]]\nname = 'New'\n{mistake}"), false)
            .await
            .refused(400, "unusable_file");
        assert!(refusal["message"].as_str().unwrap().contains(cause), "{refusal}");
    }
    assert!(world.node.directory().await.unwrap() == before);
}
