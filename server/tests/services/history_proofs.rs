//! The history's chain, and proofs of it. Whoever can write to the database is played by editing a backup.

use services::{Database, NodeOptions, ProofSchedule, SignedProof, Verdict};

use crate::backup::{backup_of, edited, furnished, restored};
use crate::support::*;

type Edit = fn(&mut Vec<Value>);

async fn proof_of(world: &World) -> SignedProof {
    SignedProof::read(world.admin.call("history/proof", json!({})).await.ok().as_str().unwrap().as_bytes()).unwrap()
}

async fn verdict(world: &World, store: &Database, proof: &SignedProof) -> Verdict {
    store.verify_against(&world.options, Some(proof)).await.unwrap()
}

fn entry<'a>(rows: &'a mut [Value], text: &str) -> &'a mut Value {
    rows.iter_mut().find(|row| row["table"] == "history" && row.to_string().contains(text)).unwrap()
}

fn unset(row: &mut Value, field: &str) {
    row["fields"].as_object_mut().unwrap().remove(field).unwrap();
}

fn put_in(rows: &mut Vec<Value>) -> Value {
    let mut forged = entry(rows, "signed_in").clone();
    forged["id"][2] = json!(1);
    rows.push(forged.clone());
    forged["id"].take()
}

fn waiting(ids: &[Value]) -> Value {
    json!({"table": "unchained", "id": ids[0], "fields": {"entries": json!(ids).to_string()}})
}

/// Has Rolebook itself compute the whole chain again, over the entries as they are now.
fn unchain(rows: &mut Vec<Value>) {
    rows.retain(|row| {
        !["history_chain", "history_index", "chain_end", "unchained"].iter().any(|it| row["table"] == *it)
    });
    let ids: Vec<Value> = rows.iter().filter(|row| row["table"] == "history").map(|row| row["id"].clone()).collect();
    rows.push(waiting(&ids));
}

#[tokio::test]
async fn the_first_entry_that_was_changed_removed_or_put_in_is_named() {
    let world = furnished().await;
    world.stranger.try_sign_in("admin", "wrong", "").await.refused(401, "wrong_credentials");
    world.pass(TimeDelta::minutes(25));
    world.admin.get("status").await;
    world.pass(TimeDelta::minutes(25));
    world.admin.get("status").await;
    world.pass(TimeDelta::minutes(25));
    let proof = proof_of(&world).await;
    world.person("later", &[]).await;
    let file = backup_of(&world).await;
    assert_eq!(verdict(&world, &restored(&file).await, &proof).await.faults, [""; 0]);

    let cases: [(Edit, &[&str]); 18] = [
        (
            |rows| drop(entry(rows, "signed_in").as_object_mut().unwrap().remove("instants")),
            &["signed_in", "was changed"],
        ),
        (|rows| entry(rows, "signed_in")["references"] = json!({"/subject": "person"}), &["signed_in", "was changed"]),
        (
            |rows| {
                unset(entry(rows, "signed_in"), "address");
                let id = put_in(rows);
                let purge = &mut rows.last_mut().unwrap()["fields"];
                (purge["action"], purge["label"], purge["at"]) =
                    (json!("purged"), json!("address"), json!("2031-01-01T00:00:00Z"));
                purge.as_object_mut().unwrap().remove("object");
                rows.push(waiting(&[id]));
            },
            &["signed_in", "no erasure or purge"],
        ),
        (|rows| rows.push(json!({"table": "history_index", "id": 1, "fields": {"content": "[]"}})), &["other blocks"]),
        (|rows| rows.retain(|row| row["table"] != "chain_end"), &["does not end where"]),
        (
            |rows| rows.push(json!({"table": "unchained", "id": [0, 0, 0], "fields": {"entries": "?"}})),
            &["cannot be read"],
        ),
        (
            |rows| entry(rows, "[1,4,0]")["fields"]["way"] = json!("job"),
            &["History entry 5 (key [1, 4, 0]: created", "was changed"],
        ),
        (|rows| rows.retain(|row| row["id"] != json!([1, 6, 0])), &["History entry 7 (key [1, 6, 0]) was removed"]),
        (|rows| entry(rows, "signed_in")["fields"]["address"] = json!("192.0.2.99"), &["signed_in", "was changed"]),
        (|rows| entry(rows, "sign_in_failed")["fields"]["action"] = json!("signed_out"), &["was changed"]),
        (|rows| entry(rows, "sign_in_failed")["fields"]["action"] = json!(7), &["History entry", "was changed"]),
        (|rows| unset(entry(rows, "signed_in"), "address"), &["signed_in", "no erasure or purge"]),
        (|rows| entry(rows, "extensions.at")["fields"]["fields"] = json!([]), &["changed", "1000002"]),
        (|rows| drop(put_in(rows)), &["signed_in", "was put in: the chain does not have it"]),
        (
            |rows| {
                let id = put_in(rows);
                rows.push(waiting(&[id]));
            },
            &["signed_in", "was put in after the proof"],
        ),
        (
            |rows| {
                let block = rows.iter_mut().find(|row| row["table"] == "history_index").unwrap();
                let hidden = block["fields"]["content"].as_str().unwrap().replacen("created", "progressed", 1);
                block["fields"]["content"] = json!(hidden);
            },
            &["History entry 1 ", "the index"],
        ),
        (
            |rows| {
                let block = rows.iter_mut().find(|row| row["table"] == "history_index").unwrap();
                let mut summaries: Value = block["fields"]["content"].as_str().unwrap().parse().unwrap();
                // The mark of a person who was disabled.
                summaries[1][7] = json!(summaries[1][7].as_u64().unwrap() | 4);
                block["fields"]["content"] = json!(summaries.to_string());
            },
            &["History entry 2 ", "the index"],
        ),
        (|rows| rows.retain(|row| row["table"] != "history_chain"), &["History entry 1 is not in the chain"]),
    ];
    for (edit, expected) in cases {
        let faults = verdict(&world, &restored(&edited(&file, edit)).await, &proof).await.faults;
        assert!(expected.iter().all(|text| faults[0].contains(text)), "{expected:?}: {faults:#?}");
    }
    let foreign = edited(&file, |rows| {
        put_in(rows);
        rows.last_mut().unwrap()["id"] = json!("x");
    });
    let refusal = restored(&foreign).await.verify(&world.options).await.unwrap_err();
    assert!(refusal.to_string().contains("the key \"x\" was put in"), "{refusal}");
}

#[tokio::test]
async fn a_chain_that_was_computed_anew_fits_itself_but_not_the_proof() {
    let world = World::new().await;
    let proof = proof_of(&world).await;
    let forged = restored(&edited(&backup_of(&world).await, |rows| {
        entry(rows, "[1,9,0]")["fields"]["way"] = json!("job");
        unchain(rows);
    }))
    .await;
    let node = services::Node::start(forged.clone(), world.options.clone()).await.unwrap();
    node.run_jobs().await.unwrap();
    assert_eq!(forged.verify(&world.options).await.unwrap().faults, [""; 0]);

    let numbers = Vec::from_iter(proof.statement().checkpoints.iter().map(|checkpoint| checkpoint.entry));
    let around = numbers.windows(2).find(|pair| pair[1] >= 10).unwrap();
    let faults = verdict(&world, &forged, &proof).await.faults;
    assert!(
        faults.len() == 1 && faults[0].contains(&format!("one of {} to {}.", around[0] + 1, around[1])),
        "{faults:?}"
    );
}

#[tokio::test]
async fn erasures_merges_and_purges_leave_the_chain_whole_and_no_salt_behind() {
    let world = furnished().await;
    let (anna, twin) = (world.find("anna@").await["lmid"].take(), world.person("twin", &[]).await);
    let extension = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User";
    let user = json!({"userName": "carl", "title": "Clerk", extension: {"costCenter": "4711"}});
    assert_eq!(world.scim("okta").await.ask("POST", "/Users", user).await.status, 201);
    world.admin.call("users/merge", json!({"id": anna, "duplicate": twin})).await.ok();
    let proof = proof_of(&world).await;
    let blanked = async || {
        let Verdict { faults, blanked_entries, .. } = verdict(&world, &world.store, &proof).await;
        assert_eq!(faults, [""; 0]);
        blanked_entries
    };
    assert_eq!(blanked().await, 0);

    let of_twin = edited(&backup_of(&world).await, |rows| {
        let created = entry(rows, "twin");
        (created["fields"]["fields"], created["fields"]["label"]) = (json!([]), json!(""));
    });
    let faults = verdict(&world, &restored(&of_twin).await, &proof).await.faults;
    assert!(faults[0].contains("no erasure or purge"), "{faults:?}");

    let carl = world.admin.user(world.find("carl").await["lmid"].as_u64().unwrap()).await;
    let (cost_centre, _) =
        carl["details"]["extensions"].as_object().unwrap().iter().find(|(_, it)| *it == "4711").unwrap();
    world.admin.call("users/purge-extension", json!({"name": cost_centre})).await.ok();
    let after_purge = blanked().await;
    assert!(after_purge > 0);

    world.admin.on("users/erase", &anna).await.ok();
    world.node.run_jobs().await.unwrap();
    assert!(blanked().await > after_purge);
    for row in world.store.dump().await.unwrap()["history"].as_array().unwrap() {
        let is_about_them = [&anna, &json!(twin)].contains(&&row["person"]);
        assert!(!is_about_them || (row["salt"].is_null() && row["fields"] == json!([])), "{row}");
        assert_eq!(row["address"].is_null(), row["address_salt"].is_null(), "{row}");
    }
}

#[tokio::test]
async fn a_merge_into_someone_who_was_erased_before_accounts_for_nothing() {
    let world = World::new().await;
    let (erased, victim, other) =
        (world.person("erased", &[]).await, world.person("victim", &[]).await, world.person("other", &[]).await);
    for function in ["users/disable", "users/erase"] {
        world.admin.on(function, erased).await.ok();
    }
    let proof = proof_of(&world).await;
    world.admin.call("users/merge", json!({"id": other, "duplicate": victim})).await.ok();
    let forged = edited(&backup_of(&world).await, |rows| {
        entry(rows, "\"action\":\"merged\"")["fields"]["person"] = json!(erased);
        let created = entry(rows, "victim");
        (created["fields"]["fields"], created["fields"]["label"]) = (json!([]), json!(""));
    });
    let faults = verdict(&world, &restored(&forged).await, &proof).await.faults;
    assert!(faults.iter().any(|fault| fault.contains("no erasure or purge")), "{faults:?}");
}

#[tokio::test(flavor = "multi_thread")]
async fn two_nodes_chain_each_entry_once_while_events_come_in() {
    let world = World::new().await;
    let second = world.second_node().await;
    let proofs: [SignedProof; 4] =
        tokio::join!(proof_of(&world), proof_of(&second), proof_of(&world), proof_of(&second)).into();
    for proof in &proofs {
        assert_eq!(verdict(&world, &world.store, proof).await.faults, [""; 0]);
    }
    assert!(proofs.iter().all(|proof| proof.statement().public_key == proofs[0].statement().public_key));
}

#[tokio::test]
async fn only_a_reader_of_the_whole_history_gets_a_proof_and_the_history_says_so() {
    let world = World::new().await;
    let limited = world.appoint("limited", FINANCE, &[OrgAdminTag, OrgUserAdmin, AuditReader]).await;
    limited.call("history/proof", json!({})).await.refused(403, "missing_right");
    let auditor = world.appoint("auditor", OTHER, &[ImsAdminTag, AuditReader]).await;
    auditor.call("history/proof", json!({})).await.ok();
    let exports = auditor.call("history/search", json!({"action": "exported", "actor": auditor.lmid})).await.ok();
    assert_eq!(each(&exports, "/label"), ["proof.json"]);
}

#[tokio::test]
async fn a_schedule_mails_a_proof_once_for_all_nodes() {
    let recipients = vec!["audit@example.org".to_owned(), "notary@example.org".to_owned()];
    let proofs = Some(ProofSchedule { recipients: recipients.clone(), interval: TimeDelta::minutes(10) });
    let world = World::new().await;
    let world = world.with_options(NodeOptions { proofs, ..world.options.clone() }).await;
    let second = world.second_node().await;
    for (minutes, is_due) in [(0, true), (9, false), (2, true)] {
        world.pass(TimeDelta::minutes(minutes));
        world.node.run_jobs().await.unwrap();
        second.node.run_jobs().await.unwrap();
        let mut mails = world.mail().await;
        mails.sort_by(|one, other| one.to.cmp(&other.to));
        assert_eq!(Vec::from_iter(mails.iter().map(|mail| mail.to.clone())), recipients[..2 * usize::from(is_due)]);
        for mail in mails {
            let proof = SignedProof::read(mail.attachments[0].as_bytes()).unwrap();
            assert_eq!(verdict(&world, &world.store, &proof).await.faults, [""; 0]);
        }
    }
}

#[tokio::test]
async fn a_changed_schedule_or_a_corrected_clock_does_not_wait_for_the_old_time() {
    let world = World::new().await;
    let mails = async |address: &str, hours: i64| {
        let proofs = Some(ProofSchedule { recipients: vec![address.to_owned()], interval: TimeDelta::hours(hours) });
        let world = world.with_options(NodeOptions { proofs, ..world.options.clone() }).await;
        world.node.run_jobs().await.unwrap();
        world.mail().await.len()
    };
    assert_eq!([mails("audit@example.org", 720).await, mails("audit@example.org", 720).await], [1, 0]);
    assert_eq!([mails("audit@example.org", 24).await, mails("notary@example.org", 24).await], [1, 1]);
    world.pass(TimeDelta::days(-100));
    assert_eq!([mails("notary@example.org", 24).await, mails("notary@example.org", 24).await], [1, 0]);
}

#[test]
fn the_commands_refuse_what_is_no_proof_of_this_installation() {
    let machine = Machine::new();
    machine.fails("export proof", "rolebook-data");
    machine.write("staff.csv", "username,last name\nada,Byron\n");
    machine.ok("import staff.csv");
    machine.ok("backup earlier.gz");
    let proof = machine.ok("export proof");
    machine.write("proof.json", &proof);
    assert!(machine.ok("verify --proof proof.json").contains("The history begins with the"));

    machine.write("edited.json", &proof.replacen("\"entry\": ", "\"entry\": 1", 1));
    machine.fails("verify --proof edited.json", "changed after it was signed");
    machine.fails("verify --proof staff.csv", "this is no proof");
    machine.fails("verify --proof /dev/zero", "more than 100000 bytes");
    machine.fails("verify --proof missing.json", "cannot read missing.json");
    assert_eq!(machine.run("export proof --filter PRESENT(lastName)").status, 2);
    assert_eq!(machine.run("verify --proof-recipients nobody").status, 2);

    machine.ok("backup later.gz");
    machine.ok("restore later.gz --as-test --data copy");
    let is_keyless =
        |data: &str| machine.ok(&format!("verify --proof proof.json --data {data}")).contains("no signing key");
    assert!(is_keyless("copy") && !is_keyless("rolebook-data"));

    machine.ok("restore earlier.gz --data earlier");
    let outcome = machine.run("verify --proof proof.json --data earlier");
    assert!(outcome.status == 1 && outcome.output.contains("an older backup"), "{outcome:?}");
    assert_eq!(outcome.output.lines().count(), 1, "{outcome:?}");
    machine.ok("export proof --data earlier");
    assert!(machine.run("verify --proof proof.json --data earlier").output.contains("another key"));
}
