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

    let report = world.import(entry("ada", "nsAccountLock: true").replace("uid: ada", "uid: admin")).await;
    assert_eq!((numbers(&report), report.leavers), ([0, 0, 0, 1, 1], vec!["admin".to_owned()]));
    for cut in ["nsAccountLock: tr", "\nnsAccountLock: true"] {
        assert_eq!(world.import(entry("ada", cut)).await.counts.updated, 0, "{cut}");
    }
    assert_eq!(world.find("ada").await["status"], "disabled");
}

#[tokio::test]
async fn an_expiry_date_disables_only_once_it_has_passed() {
    let world = World::new().await;
    let cases = [("shadowExpire: 1", "disabled"), ("shadowExpire: 99999", "active")];
    let name = |number: usize| format!("case{number:02}");
    world
        .import(cases.iter().enumerate().map(|(number, (line, _))| entry(&name(number), line)).collect::<String>())
        .await;

    for (number, (line, status)) in cases.into_iter().enumerate() {
        assert_eq!(world.find(&name(number)).await["status"], status, "{line}");
    }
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
    world.import(entry("ada", "mail: thief@example.org")).await;
    let refused = world.admin.call("history/search", json!({"person": ada, "action": "refused"})).await.ok();
    assert_eq!(each(&refused, "/refusal/code"), ["ceiling_above_source_class"]);
}
