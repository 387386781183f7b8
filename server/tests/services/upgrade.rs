//! Data that earlier releases stored. The files in `fixtures` hold sample data, and never change.

use std::collections::BTreeSet;
use std::process::Command;

use crate::backup::{edited, unpacked};
use crate::support::*;

#[tokio::test]
async fn a_backup_of_each_format_opens_whole() {
    let files: [&[u8]; services::DATA_FORMAT] = [
        include_bytes!("../fixtures/backup-1.jsonl.gz"),
        include_bytes!("../fixtures/backup-2.jsonl.gz"),
        include_bytes!("../fixtures/backup-3.jsonl.gz"),
        include_bytes!("../fixtures/backup-4.jsonl.gz"),
        include_bytes!("../fixtures/backup-5.jsonl.gz"),
        include_bytes!("../fixtures/backup-6.jsonl.gz"),
        include_bytes!("../fixtures/backup-7.jsonl.gz"),
        include_bytes!("../fixtures/backup-8.jsonl.gz"),
        include_bytes!("../fixtures/backup-9.jsonl.gz"),
        include_bytes!("../fixtures/backup-10.jsonl.gz"),
        include_bytes!("../fixtures/backup-11.jsonl.gz"),
        include_bytes!("../fixtures/backup-12.jsonl.gz"),
    ];
    // No release has stored these formats, and every older backup passes through their migrations.
    let unreleased = sized(&[3, 4, 5, 6, 7, 8, 9, 10, 11][..], &[]);
    for (format, file) in (1..).zip(files).filter(|(format, _)| !unreleased.contains(format)) {
        let machine = Machine::new();
        std::fs::write(machine.path("kept.gz"), file).unwrap();
        machine.ok("restore kept.gz");
        assert!(machine.ok("verify").starts_with("No faults"));
        let sizes = ["users", "units", "assignments", "history"].map(|dataset| machine.export(dataset).len());
        assert_eq!(sizes, [274, 20, 1015, [1413, 1417, 1459, 1459, 1462, 1462, 1462, 1463][format.max(5) - 5]]);
        let kept = include_str!("../fixtures/proof-12.json");
        machine.write("proof.json", &if format == 12 { kept.to_owned() } else { machine.ok("export proof") });
        let covered = format!("begins with the {} entries", sizes[3] + usize::from(format < 12));
        assert!(machine.ok("verify --proof proof.json").contains(&covered), "{format}");
        let server = machine.serve();
        let identity = server.stranger().try_sign_in("admin", PASSWORD, "").await.ok();
        assert_eq!(identity["name"], "Rolebook Administrator");
    }
}

fn rows_of(machine: &Machine, options: &str) -> Vec<Value> {
    machine.ok(&format!("backup rows.gz{options}"));
    let text = unpacked(&std::fs::read(machine.path("rows.gz")).unwrap());
    text.lines().map(|line| line.parse::<Value>().unwrap()).filter(|row| row["table"].is_string()).collect()
}

/// Also checks that each entry, address and extension has got a salt of its own.
fn without_salts(mut rows: Vec<Value>) -> Vec<Value> {
    let mut salts = BTreeSet::new();
    let mut take = |from: &mut Value, name: &str, is_due: bool| {
        let salt = from.as_object_mut().unwrap().remove(name);
        assert_eq!(salt.is_some_and(|salt| salts.insert(salt.to_string())), is_due, "{from}");
    };
    for entry in rows.iter_mut().filter(|row| row["table"] == "history").map(|row| &mut row["fields"]) {
        let has_address = entry.get("address").is_some();
        take(entry, "salt", true);
        take(entry, "address_salt", has_address);
        for change in entry["fields"].as_array_mut().unwrap() {
            let is_purgeable = formats::history_chain::is_purgeable(change["field"].as_str().unwrap());
            take(change, "salt", is_purgeable);
        }
    }
    rows
}

/// Format 2, as its server left it when it was killed: with mail that it could not deliver, and in the middle of
/// deleting a business role whose holders keep its role.
#[tokio::test]
async fn a_data_directory_of_format_2_keeps_every_value_and_its_unfinished_work() {
    let machine = Machine::new();
    std::fs::write(machine.path("data.tar.gz"), include_bytes!("../fixtures/data-2.tar.gz")).unwrap();
    assert!(
        Command::new("tar").args(["-xzf", "data.tar.gz"]).current_dir(machine.path("")).status().unwrap().success()
    );
    let (mail, before): (Vec<Value>, Vec<Value>) =
        rows_of(&machine, "").into_iter().partition(|row| row["table"] == "outbox");
    machine.ok("restore rows.gz --data restored");

    let verified = machine.run("verify");
    assert!(verified.output.starts_with("No faults") && verified.messages.contains("26 people"), "{verified:?}");
    let rows = without_salts(rows_of(&machine, ""));
    assert_eq!(rows, without_salts(rows_of(&machine, " --data restored")));
    let (jobs, mut after): (Vec<Value>, Vec<Value>) = rows.into_iter().partition(|row| row["table"] == "job");
    after.retain(|row| row["table"] != "feed" && row["table"] != "unchained");
    let mut links = BTreeSet::new();
    for row in &mut after {
        let disabled_at = row["fields"].as_object_mut().unwrap().remove("disabled_at");
        assert_eq!(disabled_at.is_some(), row["table"] == "person" && row["fields"]["status"] == "disabled", "{row}");
        row.get_mut("instants")
            .and_then(Value::as_array_mut)
            .into_iter()
            .for_each(|all| all.retain(|it| it != "/disabled_at"));
        let references = row.as_object_mut().unwrap().remove("references").unwrap_or(json!({}));
        for (pointer, target) in references.as_object().unwrap() {
            let field: Vec<&str> = pointer.split('/').filter(|step| step.starts_with(char::is_alphabetic)).collect();
            links.insert(format!(
                "{}.{} {}",
                row["table"].as_str().unwrap(),
                field.join("."),
                target.as_str().unwrap()
            ));
        }
    }
    assert_eq!(after.len(), before.len());
    after.iter().zip(&before).for_each(|(after, before)| assert_eq!(after, before));
    insta::assert_snapshot!("links", Vec::from_iter(links).join("\n"));

    assert_eq!((mail.len(), jobs.len()), (11, 11));
    for old in mail.iter().map(|row| &row["fields"]) {
        let kind = if old["button"]["purpose"].is_null() { "notice_mail" } else { "link_mail" };
        let is_it = |job: &Value| {
            old.as_object().unwrap().iter().all(|(name, value)| [&job[name], &job["payload"][name]].contains(&value))
        };
        assert!(jobs.iter().any(|job| is_it(&job["fields"]) && job["fields"]["kind"] == kind), "{old:?}");
    }

    let (token, server) = (machine.token(), machine.serve());
    let admin = server.bearing(&token);
    eventually("the deletion ends", async || admin.on("business-roles/get", 1979).await.status == 404).await;
    let verified = machine.run("verify");
    assert!(verified.output.starts_with("No faults") && verified.messages.is_empty(), "{verified:?}");
    // What was in force before the upgrade is no news.
    let events = async || admin.call("events/list", json!({"limit": 500})).await.ok();
    eventually("the feed tells of the deletion", async || events().await["latest"] != 0).await;
    assert!(!each(&events().await["events"], "/type").contains(&json!("person.activated")));
}

#[tokio::test]
async fn sign_ins_and_former_names_are_taken_from_the_history_of_format_7_and_survive_a_backup() {
    const PERSON: u64 = 1000009;
    let entry = |number: usize, action: &str, at: &str, fields: Value| {
        let (object, subject) = (json!({"kind": "person", "id": PERSON.to_string()}), format!("person:{PERSON}"));
        let actor = json!({"kind": "person", "id": PERSON});
        let fields = json!({"action": action, "actor": actor, "at": at, "fields": fields, "label": "", "object": object,
            "person": PERSON, "revision": 4, "subject": subject, "way": "browser"});
        json!({"table": "history", "id": [4, 9000 + number, 0], "fields": fields, "instants": ["/at"]})
    };
    let added = [
        entry(0, "signed_in", "2026-11-28T09:00:00Z", json!([])),
        entry(1, "signed_in", "2026-11-28T10:00:00Z", json!([])),
        entry(2, "sign_in_failed", "2026-11-28T11:00:00Z", json!([])),
        entry(
            3,
            "changed",
            "2026-11-28T12:00:00Z",
            json!([{"field": "last_name", "before": "Oldenburg", "after": "X"}]),
        ),
    ];
    let file = edited(include_bytes!("../fixtures/backup-7.jsonl.gz"), |rows| {
        let end = rows.iter().rposition(|row| row["table"] == "history").unwrap() + 1;
        rows.splice(end..end, added);
    });
    let (old, machine) = (Machine::new(), Machine::new());
    std::fs::write(old.path("kept"), file).unwrap();
    old.ok("restore kept");
    old.ok("export units");
    old.ok("backup again.gz");
    std::fs::copy(old.path("again.gz"), machine.path("again.gz")).unwrap();
    machine.ok("restore again.gz");

    let (token, server) = (machine.token(), machine.serve());
    let admin = server.bearing(&token);
    assert_eq!(admin.on("users/sign-in-state", PERSON).await.ok()["last_sign_in"], "2026-11-28T10:00:00Z");
    assert_eq!(each(&admin.call("users/search", json!({"text": "oldenburg"})).await.ok(), "/lmid"), [PERSON]);
}
