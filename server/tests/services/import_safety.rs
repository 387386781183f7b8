//! A flawed file neither shuts out someone who is there, nor lets in someone who has gone.

use crate::support::*;

#[tokio::test]
async fn someone_under_another_key_or_class_is_not_missing() {
    let world = World::new().await;
    world.import(entry("ada", "") + &entry("ben", "")).await;

    let file = entry("ada", "").replace("key-ada", "new") + &entry("ben", "").replace("OrgPerson", "OrgPersn");
    let report = world.import(file).await;
    assert_eq!(numbers(&report), [0, 0, 0, 0, 1]);
    assert!(report.rejected[0].reason.english.contains("another key"), "{report:?}");
}

#[tokio::test]
async fn a_lock_counts_in_a_rejected_entry_and_a_cut_one_unlocks_nobody() {
    let world = World::new().await;
    world.import(entry("ada", "")).await;

    let report = world.import(entry("ada", "mail: bad\nnsAccountLock: true")).await;
    assert_eq!((numbers(&report), report.leavers), ([0, 0, 0, 1, 1], vec!["bad".to_owned()]));
    for cut in ["nsAccountLock: tr", "\nnsAccountLock: true"] {
        assert_eq!(world.import(entry("ada", cut)).await.counts.updated, 0, "{cut}");
    }
    assert_eq!(world.find("ada").await["status"], "disabled");
}

#[tokio::test]
async fn each_directory_has_its_own_way_of_closing_an_account() {
    let world = World::new().await;
    let cases = [
        ("userAccountControl: 514", "disabled"),
        ("userAccountControl: 512", "active"),
        ("pwdAccountLockedTime: 000001010000Z", "disabled"),
        ("pwdAccountLockedTime: 20300301085900Z", "active"),
        ("accountExpires: 132539328000000000", "disabled"),
        ("accountExpires: 9223372036854775807", "active"),
        ("accountExpires: 0", "active"),
        ("shadowExpire: 1", "disabled"),
        ("shadowExpire: 99999", "active"),
        ("loginDisabled: TRUE", "disabled"),
        ("sambaAcctFlags: [DU ]", "disabled"),
        (" nsAccountLock: true", "disabled"),
    ];
    let name = |number: usize| format!("case{number:02}");
    world
        .import(cases.iter().enumerate().map(|(number, (line, _))| entry(&name(number), line)).collect::<String>())
        .await;

    for (number, (line, status)) in cases.into_iter().enumerate() {
        assert_eq!(world.find(&name(number)).await["status"], status, "{line}");
    }
}

#[tokio::test]
async fn secrets_are_told_from_what_only_sounds_like_one() {
    let world = World::new().await;
    let lines = "a: {CLEARTEXT}hunter2\nb: $apr1$salt$hash\nvoicemailPin: 1\nmfaSeed: 2\nradiusKey: 3\nsecretary: Ben\nfee: $5\n\
                 sn:: TfxsbGVy\nmobile: \u{202A}+49 171 1234567\u{202C}";
    world.import(entry("ada", lines)).await;

    let details = world.find("ada").await["details"].take();
    assert_eq!(details["extensions"], json!({"secretary": "Ben", "fee": "$5"}));
    assert_eq!([&details["last_name"], &details["mobile"]], ["Müller", "+491711234567"]);
}

#[tokio::test]
async fn entries_that_ran_together_are_rejected() {
    let world = World::new().await;
    let file = entry("ada", "objectClass: inetOrgPerson\nuid: ben") + &entry("cleo", "uid: alias");
    assert_eq!(numbers(&world.import(file).await), [1, 0, 0, 0, 1]);
}

#[tokio::test]
async fn an_address_passes_to_an_earlier_entry_in_one_run() {
    let world = World::new().await;
    world.import(entry("ada", "") + &entry("ben", "mail: desk@example.org")).await;
    let report = world.import(entry("ada", "mail: desk@example.org") + &entry("ben", "")).await;
    assert_eq!(numbers(&report), [0, 2, 0, 0, 0]);
}

#[tokio::test]
async fn another_spelling_does_not_override_a_source_and_its_refusals_are_recorded() {
    let world = World::new().await;
    world.import(entry("ada", "sn: Quill\ndepartment: sales")).await;
    let ada = world.find("ada").await["lmid"].as_u64().unwrap();

    let extensions = json!({"extensions": {"department": "sales", "Department": "finance"}});
    world.admin.edit("users", ada, extensions).await.invalid("extensions.department", "name_taken");

    world.admin.grant(ada, OrgAdminTag).await.ok();
    world.import(entry("ada", "sn: Nib")).await;
    let refused = world.admin.call("history/search", json!({"person": ada, "action": "refused"})).await.ok();
    assert_eq!(each(&refused, "/refusal/code"), ["ceiling_above_source_class"]);
}
