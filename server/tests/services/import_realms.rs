//! Importing an export of Keycloak.

use totp_rs::Builder;

use crate::support::*;

const REALM: &str = include_str!("../../../samples/keycloak-realm.json");
const OLD_PASSWORD: &str = "old keycloak password";

fn changed(change: impl FnOnce(&mut Value)) -> String {
    let mut realm = serde_json::from_str(REALM).unwrap();
    change(&mut realm);
    realm.to_string()
}

async fn erp(world: &World) -> Application {
    let id = world.admin.call("clients/search", json!({"text": "erp"})).await.ok()["items"][0]["id"].take();
    let (public_id, secret) = (json!("erp"), json!("sample-secret-of-the-erp-client"));
    Application { id, public_id, secret, caller: world.stranger.clone() }
}

/// The person's roles in the client's application and in the realm's.
async fn roles_of(world: &World, name: &str) -> [Value; 2] {
    let request = json!({"client": erp(world).await.id, "person": world.find(name).await["lmid"]});
    let mut claims = world.admin.call("clients/preview", request).await.ok()["claims"].take();
    [claims["roles"].take(), claims["realm_access"]["roles"].take()]
}

#[tokio::test]
async fn a_person_signs_in_to_an_unchanged_client_with_their_old_password_and_code() {
    let world = World::new().await;
    let report = world.import_as(REALM, choosing(json!({"passwords": true}))).await;
    let Counts { roles_created, business_roles_created, clients_created, granted, .. } = report.counts;
    assert_eq!(
        (numbers(&report), [roles_created, business_roles_created, clients_created, granted]),
        ([3, 0, 0, 0, 0], [6, 5, 1, 10])
    );

    let app = Builder::new().with_secret(b"SampleKeySampleKey20".to_vec()).build_noncompliant();
    let code = app.generate(world.now().timestamp().unsigned_abs()).to_string();
    assert_ne!(world.stranger.try_sign_in("amara", OLD_PASSWORD, "").await.status, 200);
    let signed_in = world.stranger.try_sign_in("amara", OLD_PASSWORD, &code).await;
    let tokens = erp(&world).await.tokens(&world.stranger.keeping(&signed_in)).await;
    for claims in [decoded(&tokens["id_token"], 1), decoded(&tokens["access_token"], 1)] {
        assert_eq!(claims["sub"], "5a3b1e00-0000-4000-8000-000000000001");
        assert_eq!(claims["resource_access"], json!({"erp": {"roles": ["approve", "read"]}}));
        assert_eq!(claims["realm_access"], json!({"roles": ["controller", "employee"]}));
    }
    let amara = world.find("amara").await;
    assert_eq!(
        (&amara["security_class"], &amara["details"]["extensions"]),
        (&json!(10), &json!({"costcenter": "4711"}))
    );

    world.stranger.try_sign_in("bjarne", OLD_PASSWORD, "").await.ok();
    assert_eq!(roles_of(&world, "bjarne").await, [json!(["book", "read"]), json!(["employee"])]);
    assert_eq!(world.find("chiara").await["status"], "disabled");
    let stranger = world.member("anna", &[]).await;
    assert_eq!(erp(&world).await.error(&stranger, json!({})).await, "access_denied");
    let dump = world.dump().await;
    assert!(!dump.contains("sample-secret-of") && !dump.contains("SampleKeySampleKey20"));
    world.assert_a_restart_loads_the_same().await;
    assert_eq!(world.store.verify(&world.options).await.unwrap().faults, [""; 0]);
}

#[tokio::test]
async fn a_repeated_import_changes_nothing_and_a_later_export_withdraws_only_what_the_realm_gave() {
    let world = World::new().await;
    world.import(REALM).await;
    world.node.run_jobs().await.unwrap();
    let entries = world.export(Dataset::History).await.len();
    assert_eq!(world.import(REALM).await.counts, Counts { unchanged: 3, ..Counts::default() });
    assert_eq!(world.export(Dataset::History).await.len(), entries + 1);

    let approve =
        world.admin.call("roles/search", json!({"text": "approve"})).await.ok()["items"][0]["role"]["id"].take();
    let bjarne = world.find("bjarne").await["lmid"].take();
    world.admin.call("assignments/grant", json!({"person": bjarne, "role": approve})).await.ok();
    let later = changed(|realm| {
        realm["users"][1]["groups"] = json!(["/Finance"]);
        realm["users"][1]["clientRoles"] = json!({});
        realm["roles"]["client"]["erp"][2]["composites"] = json!({"client": {"erp": ["book"]}});
    });
    let Counts { granted, withdrawn, .. } = world.import(later).await.counts;
    assert_eq!((granted, withdrawn), (2, 4));
    assert_eq!(roles_of(&world, "bjarne").await[0], json!(["approve", "read"]));
    assert_eq!(roles_of(&world, "amara").await[0], json!(["approve", "book"]));
}

#[tokio::test]
async fn groups_can_become_units_and_the_source_remembers_that() {
    let world = World::new().await;
    let counts = world.import_as(REALM, choosing(json!({"groups_as": "units"}))).await.counts;
    assert_eq!((counts.units_created, counts.groups_created), (2, 0));
    assert_eq!(world.place_of("bjarne").await[2..], ["Finance", "Payables"]);
    assert_eq!(roles_of(&world, "bjarne").await[0], json!(["book", "read"]));
    assert_eq!(world.import(REALM).await.counts, Counts { unchanged: 3, ..Counts::default() });
}

#[tokio::test]
async fn a_realm_takes_over_no_uuid_no_built_in_role_and_no_application_unasked() {
    let world = World::new().await;
    let (anna, _) = (world.person("anna", &[]).await, world.application().await);
    let uuid = world.admin.user(anna).await["uuid"].take();
    let realm = changed(|realm| {
        realm["users"][0]["id"] = uuid;
        realm["users"][1]["clientRoles"] = json!({"IMS": ["SUPERADMIN"]});
    });
    assert!(world.refusal_of(&realm).await.contains("“erp” exists already"));
    let report = world.import_with(&realm, into("hr"), true).await.unwrap();
    assert_rejected(&report, &[(1, "Application “IMS”"), (1, "has this UUID already")]);
    assert_eq!(world.find("bjarne").await["security_class"], 10);
}

#[tokio::test]
async fn a_temporary_password_stays_temporary_and_a_later_export_adds_a_second_factor() {
    let world = World::new().await;
    let early = changed(|realm| {
        realm["users"][0]["credentials"].as_array_mut().unwrap().pop();
        realm["users"][1]["credentials"].take();
    });
    world.import_as(early, choosing(json!({"passwords": true}))).await;
    let realm = changed(|realm| realm["users"][1]["requiredActions"] = json!(["UPDATE_PASSWORD"]));
    assert_eq!(numbers(&world.import_as(realm, choosing(json!({"passwords": true}))).await), [0, 2, 1, 0, 0]);
    assert_eq!(world.stranger.try_sign_in("bjarne", OLD_PASSWORD, "").await.body["code"], "new_password_needed");
    assert_eq!(world.find("amara").await["has_second_factor"], true);
}

#[tokio::test]
async fn a_realm_that_does_not_lead_a_person_withdraws_its_roles_when_they_leave_it() {
    let world = World::new().await;
    world.import_as("username,first name\nbjarne,Bjarne\n", into("staff")).await;
    let report = world.import_as(REALM, choosing(json!({"match_field": "username"}))).await;
    assert_noted(&report, "keeps their UUID");
    assert_eq!(roles_of(&world, "bjarne").await[0], json!(["book", "read"]));
    let without = changed(|realm| drop(realm["users"].as_array_mut().unwrap().remove(1)));
    assert_rejected(&world.import(without).await, &[]);
    assert_eq!(roles_of(&world, "bjarne").await, [json!([]), json!([])]);
    assert_eq!(world.find("bjarne").await["status"], "active");
}

#[tokio::test]
async fn a_second_realm_needs_its_own_source_and_shares_no_application_with_the_first() {
    let world = World::new().await;
    world.import(REALM).await;
    let user = json!({"username": "dora", "enabled": true, "clientRoles": {"erp": ["approve"]}});
    let other = changed(|realm| (realm["realm"], realm["users"]) = (json!("south"), json!([user])));
    assert!(world.refusal_of(&other).await.contains("holds the realm “sample”"));
    assert_noted(&world.import_as(&other, into("south")).await, "another client has this ID");
    assert_eq!(roles_of(&world, "dora").await, [json!([]), json!([])]);
    assert_eq!(world.import_as(&other, into("south")).await.counts, Counts { unchanged: 1, ..Counts::default() });
}

#[test]
fn the_command_finds_the_further_files_of_a_realm() {
    let machine = Machine::new();
    let mut users = Value::Null;
    machine.write("sample-realm.json", &changed(|realm| users = realm["users"].take()));
    for number in 0..2 {
        machine.write(
            &format!("sample-users-{number}.json"),
            &json!({"realm": "sample", "users": [users[number]]}).to_string(),
        );
    }
    let report = |file: &str| serde_json::from_str::<Value>(&machine.ok(&format!("import {file} --json"))).unwrap();
    let expected = json!({"created": 2, "updated": 0, "unchanged": 0, "disabled": 0, "granted": 8, "withdrawn": 0, "rejected": []});
    assert_eq!(report("sample-realm.json"), expected);
    let repeated = merged(expected, json!({"created": 0, "unchanged": 2, "granted": 0}));
    assert_eq!(report("sample-users-1.json"), repeated);
    machine.write("master-realm.json", "{}");
    assert_eq!(report("."), repeated);
}
