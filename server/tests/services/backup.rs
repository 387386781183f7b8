use std::io::{Read, Write};

use services::{BackupError, CheckedBackup, Database};
use sha2::{Digest, Sha256};

use crate::support::*;

/// Something of most kinds, and texts that look like other types.
pub async fn furnished() -> World {
    let world = World::new().await;
    let role = world.role("read", json!({"valid_until": world.in_days(90)})).await;
    let anna = world.member("anna", &[PAYABLES]).await;
    let odd = json!({"at": "2030-01-01T00:00:00Z", "id": "person:1", "in": "Ünï 😀"});
    world.admin.edit("users", anna.lmid, json!({"extensions": odd})).await.ok();
    world.catalogue("Basics", "standard", &[role], Some(FREIGHT)).await;
    let by_rule = world.create_business_role(business_role_details("Everyone", "PRESENT(lastName)", &[role])).await;
    let grant = json!({"person": anna.lmid, "business_role": by_rule, "valid_until": world.in_days(9)});
    world.admin.call("business-roles/grant", grant).await.ok();
    world.client("erp", json!({})).await.tokens(&anna).await;
    world.import(STAFF).await;
    world
}

pub async fn backup_of(world: &World) -> Vec<u8> {
    let mut file = Vec::new();
    world.store.back_up(&mut file, &Default::default(), world.now()).await.unwrap();
    file
}

pub fn unpacked(file: &[u8]) -> String {
    let mut text = String::new();
    flate2::read::GzDecoder::new(file).read_to_string(&mut text).unwrap();
    text
}

/// A backup with other rows, and the seal that the documentation describes.
pub fn edited(file: &[u8], edit: impl FnOnce(&mut Vec<Value>)) -> Vec<u8> {
    let mut lines: Vec<Value> = unpacked(file).lines().map(|line| line.parse().unwrap()).collect();
    lines.pop();
    edit(&mut lines);
    let text: String = lines.iter().map(|line| format!("{line}\n")).collect();
    let hash: String = Sha256::digest(&text).iter().map(|byte| format!("{byte:02x}")).collect();
    format!("{text}{}\n", json!({"rows": lines.len() - 1, "sha256": hash})).into_bytes()
}

pub async fn restore(store: &Database, file: &[u8]) -> Result<(), BackupError> {
    let mut stored = tempfile::NamedTempFile::new().unwrap();
    stored.write_all(file).unwrap();
    store.restore(&CheckedBackup::read(stored.path(), Default::default())?).await
}

pub async fn restored(file: &[u8]) -> Database {
    let store = Database::in_memory().await.unwrap();
    restore(&store, file).await.unwrap();
    store
}

#[tokio::test]
async fn a_restore_gives_back_everything_but_sign_ins() {
    let world = furnished().await;
    let (file, mut expected) = (backup_of(&world).await, world.store.dump().await.unwrap());
    for table in ["sign_in_session", "sign_on", "voucher"] {
        assert_ne!(std::mem::replace(&mut expected[table], json!([])), json!([]));
    }
    let from_windows = format!("\u{feff}{}\r\n", unpacked(&file).replace('\n', "\r\n"));
    for form in [file.as_slice(), from_windows.as_bytes()] {
        let store = restored(form).await;
        let dump = store.dump().await.unwrap();
        // It tells a node that was left running from the old data.
        assert_ne!(
            std::mem::replace(&mut expected["format"][0]["epoch"], dump["format"][0]["epoch"].clone()),
            dump["format"][0]["epoch"]
        );
        assert_eq!(dump, expected);
        assert_eq!(store.verify(&world.options).await.unwrap().faults, [""; 0]);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_backup_taken_during_writes_is_of_one_moment() {
    let world = World::new().await;
    let admin = world.admin.clone();
    let writer = tokio::spawn(async move {
        for number in 0..u32::MAX {
            admin.create_user(&format!("user{number}"), &[FINANCE], json!({})).await.ok();
        }
    });
    let mut revisions = std::collections::BTreeSet::new();
    while revisions.len() < 3 {
        let verdict = restored(&backup_of(&world).await).await.verify(&world.options).await.unwrap();
        assert!(verdict.faults.is_empty() && !writer.is_finished(), "{verdict:?}");
        revisions.insert(verdict.revision);
    }
    writer.abort();
}

#[tokio::test]
async fn a_damaged_file_or_a_used_database_is_refused_and_nothing_changes() {
    let world = World::new().await;
    let (file, store) = (backup_of(&world).await, Database::in_memory().await.unwrap());
    let (text, mut flipped) = (unpacked(&file), file.clone());
    flipped[file.len() / 2] ^= 1;
    let without_line = |number: usize| {
        text.lines()
            .enumerate()
            .filter(|(index, _)| *index != number)
            .map(|(_, line)| format!("{line}\n"))
            .collect::<String>()
    };
    for (damaged, cause) in [
        (Vec::new(), "no Rolebook backup"),
        (file[..file.len() / 2].to_vec(), "damaged"),
        (file[..file.len() - 1].to_vec(), "damaged"),
        (flipped, "damaged"),
        (format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(), "UTF-16"),
        (file.repeat(2), "something follows"),
        (text.replace("Payables", "Playables").into(), "checksum"),
        (without_line(5).into(), "checksum"),
        (without_line(text.lines().count() - 1).into(), "its end is missing"),
        (edited(&file, |lines| lines[0]["rolebook_backup"] = json!(2)), "newer release"),
        (edited(&file, |lines| lines[0]["data_format"] = json!(999)), "newer release"),
        (edited(&file, |lines| lines[3]["table"] = json!("x; REMOVE TABLE lease")), "has no table"),
        (edited(&file, |lines| lines.retain(|line| line["table"] != "role")), "role"),
        (edited(&file, |lines| lines.retain(|line| line["table"] != "revision")), "cannot be read"),
    ] {
        let message = restore(&store, &damaged).await.unwrap_err().to_string();
        assert!(message.contains(cause), "{cause}: {message}");
        assert!(store.dump().await.unwrap().as_object().unwrap().values().all(|rows| *rows == json!([])));
    }
    restore(&store, &file).await.unwrap();

    let before = world.dump().await;
    assert!(restore(&world.store, &file).await.unwrap_err().to_string().contains("data here already"));
    assert_eq!(world.dump().await, before);
}
