use serde_json::json;

use super::*;

const ID: EntryId = (7, 0, 0);

fn row() -> Value {
    json!({
        "id": ID, "at": "2030-01-02T03:04:05.6Z", "revision": 7, "action": "changed", "way": "browser",
        "actor": {"kind": "person", "id": 1}, "object": {"kind": "person", "id": "2"}, "person": 2,
        "subject": "person:2", "label": "Anna Müller", "reason": "Ticket 1", "salt": "one",
        "address": "192.0.2.1", "address_salt": "two",
        "fields": [
            {"field": "extensions.pin", "after": "1234", "salt": "three"},
            {"field": "last_name", "before": "Meier", "after": "Müller"},
            {"field": "supply.document", "after": "{\"pin\":\"1234\"}", "salt": "four"},
        ],
    })
}

fn removed_after(edit: impl FnOnce(&mut Value)) -> Option<Vec<String>> {
    let (link, mut edited) = (SplitEntry::of(row()).link(ID, "before"), row());
    edit(&mut edited);
    let removed = SplitEntry::of(edited).removed_since(&link, "before")?;
    Some(removed.into_iter().map(str::to_owned).collect())
}

#[test]
fn nothing_personal_is_left_in_the_lasting_text() {
    let split = SplitEntry::of(row());
    assert_eq!(
        split.lasting,
        r#"{"action":"changed","actor":{"id":1,"kind":"person"},"at":"2030-01-02T03:04:05.600000000Z","id":[7,0,0],"object":{"id":"2","kind":"person"},"person":2,"revision":7,"subject":"person:2","way":"browser"}"#
    );
    let salts: Vec<(&str, &str)> = split.parts.iter().map(|part| (&*part.name, &*part.salt)).collect();
    assert_eq!(salts, [("extensions.pin", "three"), ("supply.document", "four"), (VALUES, "one"), (ADDRESS, "two")]);
}

#[test]
fn an_erasure_and_a_purge_remove_parts_and_leave_the_hash() {
    assert_eq!(removed_after(|_| ()).unwrap(), [""; 0]);
    let erase = |row: &mut Value| {
        row.as_object_mut().unwrap().retain(|name, _| name != "salt" && name != "reason");
        (row["fields"], row["label"]) = (json!([]), json!(""));
    };
    assert_eq!(removed_after(erase).unwrap(), ["extensions.pin", "supply.document", VALUES]);
    let purge = |row: &mut Value| {
        row["fields"][2] = json!({"field": "supply.document", "after": "{}", "salt": "five"});
        row["fields"].as_array_mut().unwrap().remove(0);
    };
    assert_eq!(removed_after(purge).unwrap(), ["extensions.pin", "supply.document"]);
}

#[test]
fn every_other_edit_is_a_change() {
    let pointers = "/at /revision /action /way /actor/id /object/id /person /subject /label /reason /salt /address \
        /address_salt /id/1 /fields/0/after /fields/0/field /fields/0/salt /fields/1/before /fields/1/field /fields";
    for pointer in pointers.split(' ') {
        assert_eq!(removed_after(|row| *row.pointer_mut(pointer).unwrap() = json!("other")), None, "{pointer}");
    }
    assert_eq!(removed_after(|row| row["role"] = json!(5)), None);
    assert_eq!(removed_after(|row| row["reason"] = json!("")), None);
    for index in 0..3 {
        let twin = row()["fields"][index].clone();
        assert_eq!(removed_after(|row| row["fields"].as_array_mut().unwrap().push(twin)), None);
    }
    let split = SplitEntry::of(row());
    assert_eq!(split.removed_since(&split.link(ID, "before"), "another"), None);
}

#[test]
fn the_digests_of_two_parts_cannot_be_passed_off_as_one() {
    let mut row = row();
    row["fields"] = json!([]);
    let Link(id, hash, digests) = SplitEntry::of(row.clone()).link(ID, "");
    row.as_object_mut().unwrap().retain(|name, _| !["label", "reason", "address"].contains(&name.as_str()));
    let (split, folded) =
        (SplitEntry::of(row), vec![(ADDRESS.into(), format!("{} values\n{}", digests[0].1, digests[1].1))]);
    assert_eq!(split.hash("", &folded), hash);
    assert_eq!(split.removed_since(&Link(id, hash, folded), ""), None);
}

#[test]
fn checkpoints_end_with_the_last_entry() {
    assert_eq!(Proof::checkpoint_numbers(3), [1, 2, 3]);
    let many = Proof::checkpoint_numbers(1_000_001);
    assert_eq!((many.len(), many[0], many[31]), (32, 31_251, 1_000_001));
}

#[test]
fn a_proof_is_read_however_it_was_saved() {
    let checkpoints = vec![Checkpoint { entry: 1, hash: "hash".into() }];
    let proof = Proof::unsigned("https://example.org/".into(), Instant::default(), 1, checkpoints);
    let from_windows = format!("\u{feff}{}", proof.to_text().replace('\n', "\r\n"));
    let wide: Vec<u8> = from_windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [from_windows.as_bytes(), &wide] {
        assert_eq!(Proof::read(file).unwrap(), proof);
    }
    assert!(Proof::read(br#"{"rolebook_proof": 2}"#).unwrap_err().contains("newer release"));
    assert!(Proof::read(b"name,role").unwrap_err().contains("no proof"));
}
