//! Each fault is put into a backup, which is sealed again and restored.

use crate::backup::{backup_of, edited, furnished, restored};
use crate::support::*;

type Edit = fn(&mut Vec<Value>);

fn first<'a>(rows: &'a mut [Value], table: &str, text: &str) -> &'a mut Value {
    rows.iter_mut().find(|row| row["table"] == table && row.to_string().contains(text)).unwrap()
}

fn remove(rows: &mut Vec<Value>, table: &str, text: &str) {
    let unwanted = first(rows, table, text).clone();
    rows.retain(|row| *row != unwanted);
}

fn double(rows: &mut Vec<Value>, table: &str, text: &str, id: Value) {
    let twin = merged(first(rows, table, text).clone(), json!({"id": id}));
    rows.push(twin);
}

#[tokio::test]
async fn it_names_each_kind_of_fault() {
    let world = furnished().await;
    let file = backup_of(&world).await;
    let cases: [(Edit, &str); 16] = [
        (|rows| rows.retain(|row| row["table"] != "history" || row["id"][0] != 4), "gap before entry 1 of revision 5"),
        (|rows| rows.retain(|row| row["id"] != json!([1, 3, 0])), "gap before entry 5 of revision 1"),
        (|rows| first(rows, "revision", "")["fields"]["revision"] = json!(999), "but the data is at 999"),
        (|rows| first(rows, "revision", "")["fields"]["next_lmid"] = json!(1_000_002), "yet to be given out"),
        (
            |rows| first(rows, "person", "anna")["fields"]["details"]["username"] = json!("ADMIN"),
            "the same sign-in name",
        ),
        (
            |rows| first(rows, "person", "anna")["fields"]["details"]["title"] = json!("Dr."),
            "person:1000002 is not what its history leads to",
        ),
        (|rows| remove(rows, "assignment", "\"rule\""), "is gone, but the history does not delete it"),
        (|rows| double(rows, "assignment", "\"rule\"", json!(999)), "the same holder, role and business role"),
        (|rows| remove(rows, "business_role", ""), "comes from a business role that does not exist"),
        (|rows| remove(rows, "application", "erp"), "as its application, which does not exist"),
        (
            |rows| {
                let catalogue = first(rows, "catalogue", "Basics");
                catalogue["fields"]["details"]["on_request"] = json!([999]);
                catalogue["references"]["/details/on_request/0"] = json!("role");
            },
            "links to role:999, which does not exist",
        ),
        (|rows| remove(rows, "credential", ""), "The credential of person:1000002 is missing"),
        (|rows| double(rows, "member_of", PAYABLES, json!("twin")), "is one too many"),
        (|rows| first(rows, "child_of", "266000001/")["links"]["out"][1] = json!(PAYABLES), "is its own ancestor"),
        (|rows| remove(rows, "history", "signed_in"), "other entries than were counted"),
        (|rows| first(rows, "activity", "")["fields"]["entries"] = json!(1), "other entries than were counted"),
    ];
    for (edit, expected) in cases {
        let faults = restored(&edited(&file, edit)).await.verify(&world.options).await.unwrap().faults;
        assert!(faults.iter().any(|fault| fault.contains(expected)), "{expected}: {faults:#?}");
    }

    let machine = Machine::new();
    std::fs::write(machine.path("faulty"), edited(&file, cases[0].0)).unwrap();
    machine.ok("restore faulty");
    let outcome = machine.run("verify");
    assert!(outcome.status == 1 && outcome.output.contains(cases[0].1), "{outcome:?}");
}

#[tokio::test]
async fn an_erasure_and_a_job_that_is_under_way_are_no_faults() {
    let world = furnished().await;
    world.admin.on("users/erase", world.find("anna@").await["lmid"].take()).await.ok();
    world
        .admin
        .define(business_role_details("Later", "PRESENT(lastName)", &[world.role("write", json!({})).await]))
        .await
        .ok();
    let verdict = world.store.verify(&world.options).await.unwrap();
    assert!(verdict.faults.is_empty() && verdict.awaiting_job == 4, "{verdict:?}");
}
