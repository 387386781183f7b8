use std::path::PathBuf;

use domain::Decision;
use domain::model::Configuration;
use rolebook::import::Feed;
use rolebook::service::{Dataset, ImportOptions, ImportReport};

use crate::support::*;

pub fn entry(uid: &str, more: &str) -> String {
    format!(
        "dn: uid={uid},ou=Sales,dc=test\nobjectClass: inetOrgPerson\nentryUUID: key-{uid}\nuid: {uid}\ngivenName: {uid}\n{more}\n\n"
    )
}

pub async fn import_with(world: &World, file: impl AsRef<[u8]>, options: ImportOptions) -> Decision<ImportReport> {
    let feed = Feed::from_ldif(file.as_ref(), &[], &world.options.configuration).unwrap();
    world.operator.import(&feed, &ImportOptions { source: "hr".into(), ..options }).await
}

pub async fn import(world: &World, file: impl AsRef<[u8]>) -> ImportReport {
    import_with(world, file, ImportOptions::default()).await.unwrap()
}

pub async fn find(world: &World, text: &str) -> Value {
    let lmid = world.admin.call("users/search", json!({"text": text})).await.ok()["items"][0]["lmid"].take();
    world.admin.on("users/get", lmid).await.ok()
}

/// Other projects' files, which are not part of this repository.
fn public_sample(name: &str) -> Option<Vec<u8>> {
    let beside = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../shared/data");
    let folder = std::env::var_os("SAMPLE_FILES").map_or_else(beside, PathBuf::from);
    let report = |_: &_| {
        drop(std::io::Write::write_all(
            &mut std::io::stderr(),
            format!("skipped: SAMPLE_FILES has no {name}\n").as_bytes(),
        ))
    };
    std::fs::read(folder.join(name)).inspect_err(report).ok()
}

#[tokio::test]
async fn the_389ds_example_gives_150_people_in_4_units() {
    let Some(file) = public_sample("ldif/389ds-Example.ldif") else { return };
    let world = World::empty(Configuration::default()).await;
    assert_eq!(import(&world, &file).await, ImportReport { created: 150, ..ImportReport::default() });
    assert_eq!(
        each(&json!(world.export(Dataset::Units).await), "/type"),
        ["corporation", "company", "unit", "unit", "unit", "unit"]
    );
    assert_eq!(world.admin.first_names(json!({"text": "sam carter"})).await, ["Sam"]);
    assert!(!json!(world.export(Dataset::History).await).to_string().to_lowercase().contains("userpassword"));
    assert_eq!(import(&world, &file).await, ImportReport { unchanged: 150, ..ImportReport::default() });
}

#[tokio::test]
async fn the_openldap_test_file_gives_10_people_and_rejects_the_manager() {
    let Some(file) = public_sample("ldif/openldap-test.ldif") else { return };
    let world = World::empty(Configuration::default()).await;
    let report = import(&world, &file).await;
    assert_eq!((report.created, report.rejected.len()), (10, 1));
    assert!(
        String::from_utf8_lossy(&file).lines().nth(report.rejected[0].line - 1).unwrap().starts_with("dn: cn=Manager")
    );
    assert_eq!(find(&world, "barbara").await["details"]["last_name"], "Jensen");
}

#[tokio::test]
async fn attributes_become_extensions_but_never_secrets_or_binary_values() {
    let world = World::new().await;
    import(
        &world,
        entry("ada", "roomNumber: 12\nuserPassword: hunter2\nnote: {SSHA}abc\njpegPhoto:: /9j/4AAQ\nbadge:: AAEC"),
    )
    .await;
    assert_eq!(find(&world, "ada").await["details"]["extensions"], json!({"roomnumber": "12"}));
}

#[tokio::test]
async fn a_bad_entry_is_reported_with_its_line_and_the_rest_goes_in() {
    let world = World::new().await;
    let file = [
        entry("ada", "mail: not an address"),
        entry("ben", "sn:: !!"),
        entry("admin", "sn: Twin"),
        entry("cleo", "sn: Fine"),
    ]
    .concat();
    let report = import(&world, file).await;
    assert_eq!(
        (report.created, report.rejected.iter().map(|rejection| rejection.line).collect()),
        (1, vec![1, 13, 15])
    );
}

#[tokio::test]
async fn units_go_below_the_given_organization_with_allotted_ids() {
    let world = World::new().await;
    let under = |id: &str| ImportOptions { under: Some(id.into()), ..ImportOptions::default() };
    assert_eq!(import_with(&world, entry("ada", ""), under("999")).await.unwrap_err().problem.code(), "unknown_unit");
    import_with(&world, entry("ada", ""), under(FREIGHT)).await.unwrap();
    assert_eq!(each(&find(&world, "ada").await["units"], "/id"), ["266000003"]);
}

#[tokio::test]
async fn a_dry_run_reports_the_same_and_changes_nothing() {
    let world = World::new().await;
    let (before, file) = (world.node.directory().await.unwrap(), entry("ada", "") + &entry("admin", ""));
    let rehearsed =
        import_with(&world, &file, ImportOptions { dry_run: true, ..ImportOptions::default() }).await.unwrap();
    assert_eq!(world.node.directory().await.unwrap(), before);
    assert_eq!(import(&world, &file).await, rehearsed);
}

#[tokio::test]
async fn a_source_owns_what_it_delivers_and_leaves_the_rest() {
    let world = World::new().await;
    import(&world, entry("ada", "sn: Quill\nroomNumber: 12")).await;
    let ada = find(&world, "ada").await["lmid"].take();
    world.admin.edit("users", &ada, json!({"last_name": "Pen"})).await.refused(403, "owned_by_source");
    world.admin.edit("users", &ada, json!({"title": "Dr."})).await.ok();
    assert_eq!(import(&world, entry("ada", "sn: Nib")).await.updated, 1);
    let details = find(&world, "ada").await["details"].take();
    assert_eq!(
        [&details["title"], &details["last_name"], &details["extensions"]],
        [&json!("Dr."), &json!("Nib"), &json!({})]
    );
}

#[tokio::test]
async fn a_source_cannot_change_a_promoted_person_but_disables_them_when_they_leave() {
    let world = World::new().await;
    import(&world, entry("ada", "mail: ada@example.org") + &entry("ben", "")).await;
    world.admin.grant(find(&world, "ada").await["lmid"].as_u64().unwrap(), OrgAdminTag).await.ok();
    let report = import(&world, entry("ada", "mail: thief@example.org") + &entry("ben", "")).await;
    assert!(report.rejected[0].reason.contains("promoted above the class of their source"), "{report:?}");
    assert_eq!(import(&world, entry("ben", "")).await.disabled, 1);
    let ada = find(&world, "ada").await;
    assert_eq!([&ada["status"], &ada["details"]["email"]], ["disabled", "ada@example.org"]);
}

#[tokio::test]
async fn a_file_that_lost_most_of_its_people_needs_confirming() {
    let world = World::new().await;
    let everyone: String = (0..8).map(|number| entry(&format!("user{number}"), "")).collect();
    import(&world, &everyone).await;
    let refusal = import_with(&world, entry("user0", "sn: Changed"), ImportOptions::default()).await.unwrap_err();
    assert_eq!(refusal.problem.code(), "too_many_leavers");
    assert_eq!(import(&world, &everyone).await.unchanged, 8);
    let confirmed = ImportOptions { confirmed: true, ..ImportOptions::default() };
    assert_eq!(import_with(&world, entry("user0", ""), confirmed).await.unwrap().disabled, 7);
    assert_eq!(import(&world, &everyone).await.updated, 7);
}

#[tokio::test]
async fn a_file_means_the_same_however_it_was_saved() {
    let world = World::new().await;
    let clean = entry("ada", "sn: Müller-Lüdenscheidt\ndescription: Größe");
    import(&world, &clean).await;
    let windows = clean.replace('\n', "\r\n");
    for saved in [
        format!("\u{FEFF}{windows}").into_bytes(),
        format!("\u{FEFF}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        encoding_rs::WINDOWS_1252.encode(&windows).0.into_owned(),
        clean.trim().replace('\n', " \r").into_bytes(),
    ] {
        assert_eq!(import(&world, saved).await, ImportReport { unchanged: 1, ..ImportReport::default() });
    }
}
