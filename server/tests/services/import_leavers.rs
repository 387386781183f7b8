//! Who is active after a file, where the file is not plain about it.

use serde_json::json;

use crate::support::*;

const TWO: &str =
    "Employee ID,Name,Email,Status,Room\n1,Anna Alt,anna@x.test,Active,A1\n2,Bob Bach,bob@x.test,Active,B2\n";

fn partial() -> Import {
    choosing(json!({"partial": true}))
}

fn says(report: &ImportReport, words: &str) -> bool {
    report.notes.iter().any(|(note, _)| note.english.contains(words))
}

async fn with_two() -> World {
    let world = World::new().await;
    world.import(TWO).await;
    world
}

#[tokio::test]
async fn only_the_word_active_takes_back_a_termination() {
    let world = with_two().await;
    world.import_as("Employee ID,Status\n2,Terminated\n", partial()).await;
    for silent in ["Employee ID,Room\n2,B3\n", "Employee ID,Status\n2,\n", "Employee ID,Status\n2,Code 7\n"] {
        world.import_as(silent, partial()).await;
        assert_eq!(world.find("bob").await["status"], "disabled", "{silent}");
    }
    assert!(says(&world.import(TWO).await, "is active again"));
    assert_eq!(world.find("bob").await["status"], "active");
}

#[tokio::test]
async fn a_partial_table_keeps_what_it_has_no_column_for() {
    let world = with_two().await;
    let before = world.find("bob").await;
    assert_eq!(numbers(&world.import_as("Employee ID,Status\n2,Active\n", partial()).await), [0, 0, 1, 0, 0]);
    world.import_as("Employee ID,Room\n2,B3\n", partial()).await;
    let mut expected = before["details"].clone();
    expected["extensions"]["room"] = json!("B3");
    assert_eq!(world.find("bob").await["details"], expected);
}

#[tokio::test]
async fn duplicates_disable_their_person_only_if_they_agree() {
    let world = with_two().await;
    let file = "Employee ID,Status\n1,Terminated\n1,Active\n2,Terminated\n2,Terminated\n";
    assert_eq!(numbers(&world.import(file).await), [0, 0, 0, 1, 4]);
    assert_eq!([&world.find("anna").await["status"], &world.find("bob").await["status"]], ["active", "disabled"]);
}

#[tokio::test]
async fn keys_that_lost_their_zeros_make_neither_leavers_nor_newcomers() {
    let world = World::new().await;
    world.import("Personalnummer;Name\n001;Anna Alt\n").await;
    let report = world.import("Personalnummer;Name\n1;Anna Alt\n").await;
    assert_eq!(numbers(&report), [0, 0, 0, 0, 1]);
    assert_rejected(&report, &[(2, "leading zeros")]);
}

#[tokio::test]
async fn a_mapping_that_rejects_every_row_is_not_remembered() {
    let world = with_two().await;
    let report = world.import_as(TWO, choosing(json!({"mapping": [{"column": "Email", "field": "key"}]}))).await;
    assert_eq!(numbers(&report), [0, 0, 0, 0, 2]);
    assert_eq!(numbers(&world.import(TWO).await), [0, 0, 2, 0, 0]);
}

#[tokio::test]
async fn a_scim_client_disables_despite_its_own_extension_and_silence_enables_nobody() {
    let world = World::new().await;
    let client = world.scim("entra").await;
    let user = json!({"schemas": ["urn:ietf:params:scim:schemas:core:2.0:User"], "userName": "bob"});
    let path = format!("/Users/{}", client.ask("POST", "/Users", user.clone()).await.body["id"].as_str().unwrap());
    let operations = json!([
        {"op": "Replace", "path": "active", "value": "False"},
        {"op": "Add", "path": "urn:ietf:params:scim:schemas:extension:Custom:2.0:User:tag", "value": "x"},
    ]);
    assert_eq!(client.ask("PATCH", &path, json!({"Operations": operations})).await.body["active"], false);
    assert_eq!(client.ask("PUT", &path, user).await.body["active"], false);

    client.ask("DELETE", &path, json!(null)).await;
    world.admin.on("users/enable", world.find("bob").await["lmid"].take()).await.ok();
    assert_eq!(client.ask("GET", &path, json!(null)).await.body["active"], true);
}
