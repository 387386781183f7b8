//! One person in several sources: matching, who owns a field, who makes a leaver, and merging duplicates.

use crate::support::*;

const HR: &str = "Employee ID,First name,Last name,Email,Department\n7,Ida,Brandt,ida@example.org,Finance\n8,Omar,Reyes,omar@example.org,Finance\n";

fn directory(names: &[&str]) -> String {
    let person = |name: &&str| {
        entry(name, &format!("sn: Ldap\nmail: {name}@example.org\nroomNumber: 12\nemployeeID: {}", name.len() + 4))
    };
    let members: String = names.iter().map(|name| format!("memberUid: {name}\n")).collect();
    format!("{}dn: cn=staff,dc=test\nobjectClass: posixGroup\n{members}", names.iter().map(person).collect::<String>())
}

fn matching(field: &str) -> Import {
    Import { source: "ldap".into(), ..choosing(json!({"match_field": field})) }
}

fn has_group(user: &Value) -> bool {
    each(&user["assignments"], "/role/details/name").contains(&json!("staff"))
}

async fn joined(field: &str) -> World {
    let world = World::new().await;
    world.import(HR).await;
    assert_eq!(numbers(&world.import_as(directory(&["ida", "omar"]), matching(field)).await), [0, 2, 0, 0, 0]);
    world
}

#[tokio::test]
async fn a_directory_adds_its_groups_and_fields_to_the_people_of_hr() {
    for field in ["email", "extensions.employeeid"] {
        let world = joined(field).await;
        let ida = world.find("ida").await;
        assert_eq!(
            [&ida["name"], &ida["details"]["username"], &ida["details"]["extensions"]["roomnumber"]],
            ["Ida Brandt", "ida", "12"]
        );
        assert_eq!(
            (each(&ida["sources"], "/key"), each(&ida["units"], "/name")),
            (vec![json!("7"), json!("key-ida")], vec![json!("Finance")])
        );
        assert!(has_group(&ida));
        assert_eq!(numbers(&world.import(HR).await), [0, 0, 2, 0, 0]);
        assert_eq!(numbers(&world.import_as(directory(&["ida", "omar"]), into("ldap")).await), [0, 0, 2, 0, 0]);
        let refusal =
            world.admin.edit("users", &ida["lmid"], json!({"username": "x"})).await.refused(403, "owned_by_source");
        assert!(refusal["message"].as_str().unwrap().contains("ldap"));
        world.assert_a_restart_loads_the_same().await;
        assert_eq!(world.store.verify(&world.options).await.unwrap().faults, [""; 0]);
    }
}

#[tokio::test]
async fn only_the_leading_source_makes_a_leaver_and_another_withdraws_what_it_gave() {
    let world = joined("email").await;
    for expected in [[0, 1, 1, 0, 0], [0, 0, 1, 0, 0]] {
        assert_eq!(numbers(&world.import_as(directory(&["omar"]), into("ldap")).await), expected);
    }
    let ida = world.find("ida").await;
    assert_eq!((&ida["status"], &ida["details"]["extensions"], has_group(&ida)), (&json!("active"), &json!({}), false));
    world.import_as(directory(&["ida", "omar"]), into("ldap")).await;
    assert!(has_group(&world.find("ida").await));

    world.import(HR.replace("7,Ida,Brandt,ida@example.org,Finance\n", "")).await;
    world.import_as(directory(&["ida", "omar"]), into("ldap")).await;
    assert_eq!(world.find("ida").await["status"], "disabled");
}

#[tokio::test]
async fn a_field_goes_by_rank_unless_a_source_is_set_to_own_it() {
    let world = joined("email").await;
    let id = world.source("ldap").await["id"].take();
    let after_both = async |settings: Value| {
        world.admin.edit("sources", &id, settings).await.ok();
        world.import_as(directory(&["ida", "omar"]), into("ldap")).await;
        world.import(HR).await;
        let ida = world.find("ida").await;
        json!([ida["name"], ida["source"], each(&ida["units"], "/name")])
    };
    assert_eq!(after_both(json!({"owned_fields": ["last_name"]})).await, json!(["Ida Ldap", "hr", ["Finance"]]));
    assert_eq!(after_both(json!({"rank": 1})).await, json!(["ida Ldap", "ldap", ["Sales"]]));
    assert_eq!(after_both(json!({"rank": 200, "owned_fields": []})).await, json!(["Ida Brandt", "hr", ["Finance"]]));
}

#[tokio::test]
async fn doubtful_matches_wait_until_an_administrator_decides() {
    let world = World::new().await;
    world.import(HR).await;
    let file = directory(&["ida", "omar"]);
    assert_rejected(&world.import_as(&file, into("ldap")).await, &[(1, "--match email"), (11, "--match email")]);

    let twin =
        world.admin.create_user("twin", &[], json!({"extensions": {"employeeid": "7"}})).await.ok()["lmid"].take();
    let (ida, omar) = (world.find("brandt").await["lmid"].take(), world.find("reyes").await["lmid"].as_u64().unwrap());
    world.admin.grant(omar, ImsAdminTag).await.ok();
    let report = world.import_as(&file, matching("extensions.employeeid")).await;
    assert_rejected(&report, &[(1, "both match"), (11, "above the source’s class")]);

    let source = world.source("ldap").await["id"].take();
    let link = async |id: &Value| {
        world.admin.call("users/add-source", json!({"id": id, "source": source, "key": "KEY-IDA"})).await
    };
    link(&ida).await.ok();
    link(&twin).await.refused(409, "source_key_taken");
    world.import_as(&file, into("ldap")).await;
    assert!(has_group(&world.find("brandt").await));
}

#[tokio::test]
async fn a_person_created_for_a_source_is_not_created_again() {
    let world = World::new().await;
    let source = world.admin.create("sources", json!({"name": "hr"})).await.ok()["id"].take();
    let request = json!({"details": {"first_name": "I", "last_name": "B", "username": "ib"}, "units": [FINANCE], "source": source, "key": "7"});
    world.company_admin().await.call("users/create", request.clone()).await.refused(403, "missing_right");
    world.admin.call("users/create", request).await.ok();
    assert_eq!(numbers(&world.import(HR).await), [1, 1, 0, 0, 0]);
}

#[tokio::test]
async fn a_scim_client_finds_the_person_of_hr_and_cannot_disable_them() {
    let world = World::new().await;
    world.import(HR).await;
    let (scim, user) =
        (world.scim("entra").await, json!({"userName": "ida@example.org", "emails": [{"value": "ida@example.org"}]}));
    assert_eq!(scim.ask("POST", "/Users", user.clone()).await.status, 409);
    world.admin.edit("sources", &world.source("entra").await["id"], json!({"match_field": "email"})).await.ok();
    let created = scim.ask("POST", "/Users", user.clone()).await.body;
    assert_eq!(created["id"], world.find("ida").await["uuid"]);

    let path = format!("/Users/{}", created["id"].as_str().unwrap());
    for active in [false, true] {
        assert_eq!(
            scim.ask("PUT", &path, merged(user.clone(), json!({"active": active}))).await.body["active"],
            active
        );
        assert_eq!(world.find("ida").await["status"], "active");
    }
    assert_eq!(scim.ask("DELETE", &path, Value::Null).await.status, 204);
    assert_eq!(world.find("ida").await["name"], "Ida Brandt");
    assert_eq!(scim.ask("POST", "/Users", user).await.body["id"], created["id"]);
}

#[tokio::test]
async fn a_merge_keeps_one_person_with_the_sources_roles_and_history_of_both() {
    let world = World::new().await;
    world.import(HR).await;
    world.import_as(directory(&["ibrandt"]), into("ldap")).await;
    let (ida, twin) = (world.find("ida@").await["lmid"].take(), world.find("ibrandt").await["lmid"].take());
    let merge = async |admin: &Persona, duplicate: &Value| {
        admin.call("users/merge", json!({"id": ida, "duplicate": duplicate})).await
    };
    merge(&world.admin, &world.find("omar").await["lmid"]).await.refused(409, "has_source");
    merge(&world.company_admin().await, &twin).await.refused(404, "not_found");
    let session = world.persona("ibrandt").await;
    merge(&world.admin, &twin).await.ok();

    let merged = world.find("ibrandt").await;
    assert_eq!((&merged["lmid"], &merged["name"], has_group(&merged)), (&ida, &json!("Ida Brandt"), true));
    assert!(!session.is_signed_in().await);
    let history =
        world.admin.call("history/search", json!({"person": ida, "kind": "person", "only_changes": true})).await.ok();
    assert_eq!(each(&history["items"], "/action"), ["merged", "deleted", "token_created", "created", "created"]);
    assert_eq!(numbers(&world.import_as(directory(&["ibrandt"]), into("ldap")).await)[0], 0);
    world.assert_a_restart_loads_the_same().await;
    assert_eq!(world.store.verify(&world.options).await.unwrap().faults, [""; 0]);

    world.admin.on("users/erase", &ida).await.ok();
    assert!(!world.dump().await.contains("ibrandt"));
}

#[tokio::test]
async fn whoever_reads_a_persons_history_reads_that_of_their_duplicate() {
    let world = World::new().await;
    let (anna, twin) = (world.person("anna", &[FINANCE]).await, world.person("twin", &[FINANCE]).await);
    world.admin.call("users/merge", json!({"id": anna, "duplicate": twin})).await.ok();
    let actions = async |name: &str, unit: &str| {
        let auditor = world.appoint(name, unit, &[CompanyAdminTag, CompanyUserAdmin, AuditReader]).await;
        let search = json!({"person": anna, "kind": "person", "only_changes": true});
        (each(&auditor.call("history/search", search).await.ok()["items"], "/action"), auditor)
    };
    let (found, auditor) = actions("near", FREIGHT).await;
    assert_eq!(found, ["merged", "deleted", "created", "created"]);
    let recent = auditor.call("history/recent", json!({"kind": "person", "id": anna.to_string()})).await.ok();
    assert!(each(&recent, "/label").contains(&json!("twin Test")), "{recent}");
    assert_eq!(actions("far", RETAIL).await.0, [""; 0]);
}

#[tokio::test]
async fn an_administrator_is_not_matched_by_a_number_that_they_could_have_typed() {
    let world = World::new().await;
    let source = world.admin.create("sources", json!({"name": "ldap", "class": 40})).await.ok()["id"].take();
    let (unit, anna) = (world.unit_admin().await, world.person("anna", &[FINANCE]).await);
    for (lmid, number) in [(unit.lmid, "7"), (anna, "8")] {
        unit.edit("users", lmid, json!({"extensions": {"employeeid": number}})).await.ok();
    }
    let file = directory(&["ida", "omar"]);
    assert_rejected(&world.import_as(&file, matching("extensions.employeeid")).await, &[(1, "could have typed")]);
    assert_eq!(
        [has_group(&world.admin.user(unit.lmid).await), has_group(&world.admin.user(anna).await)],
        [false, true]
    );

    world.admin.call("users/add-source", json!({"id": unit.lmid, "source": source, "key": "key-ida"})).await.ok();
    world.import_as(&file, into("ldap")).await;
    assert!(has_group(&world.admin.user(unit.lmid).await));
}

#[tokio::test]
async fn a_scim_client_finds_a_person_by_the_key_of_another_source() {
    let world = World::new().await;
    world.import(HR).await;
    let scim = world.scim("entra").await;
    world.admin.edit("sources", &world.source("entra").await["id"], json!({"match_field": "key"})).await.ok();
    let created = scim.ask("POST", "/Users", json!({"userName": "oreyes", "externalId": "8"})).await.body;
    assert_eq!(created["id"], world.find("omar").await["uuid"]);
}

#[tokio::test]
async fn nobody_merges_their_way_to_wider_rights() {
    let world = World::new().await;
    let (company, anna) = (world.company_admin().await, world.person("anna", &[FINANCE]).await);
    let wider = world.appoint("wider", FINANCE, &[OrgAdminTag, AuditReader]).await.lmid;
    for (id, duplicate, code) in
        [(anna, wider, "wider_account"), (wider, anna, "wider_account"), (company.lmid, anna, "own_sign_in")]
    {
        company.call("users/merge", json!({"id": id, "duplicate": duplicate})).await.refused(403, code);
    }
}

#[tokio::test]
async fn a_filter_can_be_limited_to_organizations_and_sources_and_warns_of_unknown_extensions() {
    let world = joined("email").await;
    let (role, anna) = (world.role("read", json!({})).await, world.person("anna", &[FINANCE]).await);
    let (ida, source) = (world.find("ida").await["lmid"].as_u64().unwrap(), world.source("ldap").await["id"].take());
    let details = merged(business_role_details("Readers", "PRESENT(lastName)", &[role]), json!({"sources": [source]}));
    let id = world.create_business_role(details).await;
    let holders = async || [world.admin.origins(ida, role).await.len(), world.admin.origins(anna, role).await.len()];
    assert_eq!(holders().await, [1, 0]);
    world.revise(&id, json!({"sources": [], "organizations": [FREIGHT]}), false).await;
    assert_eq!(holders().await, [0, 1]);

    let check =
        json!({"query": "OR(PRESENT(extensions.RoomNumber), PRESENT(extensions.room_no))", "purpose": "assignment"});
    let expected = "Nobody has the extension “room_no”. The nearest name is “roomnumber”.";
    assert_eq!(world.admin.call("queries/warnings", check).await.ok(), json!([expected]));
}
