//! Reading whole LDIF files.

use serde_json::json;

use crate::import::GivenPassword;
use crate::import::testing::{Import, assert_refused, read};

const DIRECTORY: &str = include_str!("../../../../../samples/directory.ldif");

fn entry(uid: &str, more: &str) -> String {
    format!(
        "dn: uid={uid},ou=Sales,dc=test\nobjectClass: inetOrgPerson\nentryUUID: key-{uid}\nuid: {uid}\ngivenName: {uid}\n{more}\n\n"
    )
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let clean = entry("ada", "sn: Müller-Lüdenscheidt\ndescription: Größe");
    let expected = read(&clean).content();
    assert_eq!(expected[0].details.last_name, "Müller-Lüdenscheidt");
    let windows = clean.replace('\n', "\r\n");
    for saved in [
        format!("\u{FEFF}{windows}").into_bytes(),
        format!("\u{FEFF}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&windows).0.into_owned(),
        clean.trim().replace('\n', " \r").into_bytes(),
    ] {
        assert_eq!(read(&saved).content(), expected, "{}", String::from_utf8_lossy(&saved));
    }
}

#[test]
fn attributes_become_extensions_but_never_secrets_or_binary_values() {
    let lines = "roomNumber: 12\nuserPassword: hunter2\nnote: {SSHA}abc\njpegPhoto:: /9j/4AAQ\nbadge:: AAEC";
    assert_eq!(read(entry("ada", lines)).accepted()[0].extensions(), json!({"roomnumber": "12"}));
}

#[test]
fn secrets_are_told_from_what_only_sounds_like_one() {
    let lines =
        "a: {CLEARTEXT}hunter2\nb: $apr1$salt$hash\nvoicemailPin: 1\nmfaSeed: 2\nradiusKey: 3\nsecretary: Ben\nfee: $5";
    assert_eq!(read(entry("ada", lines)).accepted()[0].extensions(), json!({"secretary": "Ben", "fee": "$5"}));
}

#[test]
fn a_legacy_code_page_in_base64_and_direction_marks_are_cleaned_up() {
    let feed = read(entry("ada", "sn:: TfxsbGVy\nmobile: \u{202A}+49 171 1234567\u{202C}"));
    let ada = &feed.accepted()[0];
    assert_eq!([&ada.details.last_name, &ada.details.mobile], ["Müller", "+491711234567"]);
    assert_eq!(ada.extensions(), json!({}));
}

#[test]
fn each_directory_has_its_own_way_of_closing_an_account() {
    for (line, is_closed) in [
        ("userAccountControl: 514", true),
        ("userAccountControl: 512", false),
        ("pwdAccountLockedTime: 000001010000Z", true),
        ("pwdAccountLockedTime: 20300301085900Z", false),
        ("accountExpires: 132539328000000000", true),
        ("accountExpires: 9223372036854775807", false),
        ("accountExpires: 0", false),
        ("shadowExpire: 1", true),
        ("shadowExpire: 99999", false),
        ("loginDisabled: TRUE", true),
        ("sambaAcctFlags: [DU ]", true),
        (" nsAccountLock: true", true),
    ] {
        assert_eq!(read(entry("ada", line)).accepted()[0].is_closed(), is_closed, "{line}");
    }
}

#[test]
fn a_damaged_lock_rejects_its_entry() {
    read(entry("ada", "nsAccountLock: tr")).assert_rejected(&[(1, "whether the account is closed")]);
    read(entry("ada", "\nnsAccountLock: true"))
        .assert_rejected(&[(1, "parts this entry from a lock"), (7, "must start with")]);
}

#[test]
fn entries_that_ran_together_are_rejected_but_a_second_uid_is_not() {
    let feed = read(entry("ada", "objectClass: inetOrgPerson\nuid: ben") + &entry("cleo", "uid: alias"));
    feed.assert_rejected(&[(1, "two people")]);
    assert_eq!((feed.people[1].details.username.as_str(), &feed.people[1].fault), ("cleo", &None));
}

#[test]
fn a_group_has_the_members_of_the_groups_nested_in_it() {
    let feed = read(DIRECTORY);
    let username = |key: &String| &*feed.accepted().iter().find(|person| person.key == *key).unwrap().details.username;
    let groups: Vec<(&str, Vec<&str>)> =
        feed.groups.iter().map(|group| (&*group.name, group.members.iter().map(username).collect())).collect();
    assert_eq!(groups, [("Ledger Editors", vec!["ikroeger"]), ("All Finance", vec!["ikroeger", "tvance"])]);
}

#[test]
fn a_file_of_groups_without_people_is_refused() {
    assert_refused("dn: cn=red,dc=test\nobjectClass: posixGroup\nmemberUid: ada\n", "groups but no people");
}

#[test]
fn passwords_are_read_only_on_request_and_a_hash_never_as_clear_text() {
    let salted = "{SSHA}PzlJN0Bj95s9ACp9T0fp1yfHOWdzYWx0";
    let too_costly = bcrypt::hash("old secret", 4).unwrap().replace("$04$", "$31$");
    for (value, expected) in [
        (salted, Some(GivenPassword::Hashed(salted.to_owned().into()))),
        ("old secret", Some(GivenPassword::Clear("old secret".to_owned().into()))),
        ("{MD5}X03MO1qnZdYdgyfeuILPmQ==", None),
        (&too_costly, None),
    ] {
        let file = entry("ada", &format!("userPassword: {value}"));
        assert_eq!(read(&file).accepted()[0].password, None, "{value}");
        let feed = Import::choosing(json!({"passwords": true})).read(&file).unwrap();
        assert_eq!(feed.accepted()[0].password, expected, "{value}");
    }
}

#[test]
fn a_name_of_too_many_parts_is_rejected_and_makes_no_units() {
    let deep = |parts: usize| entry("deep", "sn: Deep").replace("ou=Sales,", &"ou=x,".repeat(parts));
    for parts in [100, 10_000] {
        let feed = read(deep(parts) + &entry("ada", "sn: Byron"));
        feed.assert_rejected(&[(1, "80 parts")]);
        assert_eq!(feed.units.len(), 1);
    }
    assert_eq!(read(deep(62)).units.len(), 62);
}
