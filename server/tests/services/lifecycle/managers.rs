//! Managers that sources deliver, and their teams.

use crate::support::*;

const ENTERPRISE: &str = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";

async fn manager_of(world: &World, name: &str) -> Value {
    let found = world.admin.call("users/search", json!({"query": format!("EQUAL(username='{name}')")})).await.ok();
    world.admin.on("users/get", &found["items"][0]["lmid"]).await.ok()["manager"]["name"].take()
}

#[tokio::test]
async fn a_file_names_managers_by_key_address_or_name_in_any_order() {
    let world = World::new().await;
    let file = "Employee ID,Username,First Name,Last Name,Email,Manager\n\
        1,key,A,One,,9\n2,address,B,Two,,BOSS@example.org\n3,name,C,Three,,\"Müller, Berta\"\n\
        4,twin,D,Four,,Sam Lee\n5,unknown,E,Five,,Nobody Here\n6,sam1,Sam,Lee,,7\n7,sam2,Sam,Lee,,6\n\
        9,boss,Berta,Müller,boss@example.org,9\n";
    let report = world.import(file).await;
    assert_eq!(numbers(&report), [8, 0, 0, 0, 0]);
    for name in ["key", "address", "name"] {
        assert_eq!(manager_of(&world, name).await, "Berta Müller", "{name}");
    }
    for name in ["twin", "unknown", "boss"] {
        assert_eq!(manager_of(&world, name).await, Value::Null, "{name}");
    }
    for note in ["Several people have the manager’s name", "was not found", "their own manager"] {
        assert_noted(&report, note);
    }
    assert_eq!(numbers(&world.import(file).await), [0, 0, 8, 0, 0]);
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn two_people_can_swap_places_in_one_file() {
    let world = World::new().await;
    world.import("Employee ID,Username,Last Name,Manager\n1,anna,Anna,\n2,ben,Ben,1\n").await;
    let report = world.import("Employee ID,Username,Last Name,Manager\n1,anna,Anna,2\n2,ben,Ben,\n").await;
    assert_eq!((numbers(&report), report.notes.len()), ([0, 2, 0, 0, 0], 0));
    assert_eq!([manager_of(&world, "anna").await, manager_of(&world, "ben").await], [json!("Ben"), Value::Null]);
}

#[tokio::test]
#[ignore = "needs SAMPLE_FILES"]
async fn the_389ds_example_names_a_manager_for_all_but_one() {
    let world = World::new().await;
    world.import(public_sample("ldif/389ds-Example.ldif")).await;
    assert_eq!(world.admin.call("users/search", json!({"query": "PRESENT(manager)"})).await.ok()["total"], 149);
    assert_eq!(manager_of(&world, "scarter").await, "David Miller");
    assert_eq!(world.persona("scarter").await.call("profile/team", json!({})).await.ok()["total"], 17);
}

#[tokio::test]
async fn scim_names_a_manager_who_arrives_later() {
    let world = World::new().await;
    let client = world.scim("entra").await;
    let create = async |name: &str, more: Value| {
        let user = merged(json!({"userName": name, "name": {"familyName": name}}), more);
        client.ask("POST", "/Users", user).await.body["id"].take()
    };
    create("early", json!({ENTERPRISE: {"manager": {"value": "E-9"}}})).await;
    let boss = create("boss", json!({"externalId": "E-9"})).await;
    let late = create("late", json!({})).await;
    // Entra ID sends the manager as a bare string.
    let patch = json!({"Operations": [{"op": "Add", "path": format!("{ENTERPRISE}:manager"), "value": boss}]});
    client.ask("PATCH", &format!("/Users/{}", late.as_str().unwrap()), patch).await.ok();
    assert_eq!([manager_of(&world, "early").await, manager_of(&world, "late").await], ["boss", "boss"]);
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn a_manager_sees_their_team_and_one_who_leaves_is_listed() {
    let world = World::new().await;
    let (boss, anna) = (world.member("boss", &[FREIGHT]).await, world.member("anna", &[PAYABLES]).await);
    world.admin.edit("organizations", FINANCE, json!({"manager": boss.lmid})).await.ok();
    world.admin.grant(anna.lmid, world.role("pay", json!({})).await).await.ok();
    let team = boss.call("profile/team", json!({})).await.ok();
    assert_eq!([each(&team, "/name"), each(&team, "/roles/0/role/name")], [["anna Test"], ["pay"]]);
    assert_eq!(anna.call("profile/team", json!({})).await.ok()["total"], 0);
    boss.on("users/get", anna.lmid).await.refused(403, "missing_right");

    world.admin.edit("users", boss.lmid, json!({"last_day": "2030-02-28"})).await.ok();
    assert_eq!(world.admin.first_names(json!({"attention": "manager_left"})).await, ["boss"]);
    world.admin.on("users/erase", boss.lmid).await.ok();
    world.assert_a_restart_loads_the_same().await;
}
