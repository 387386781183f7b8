//! What holds for every import, shown with LDIF.

use crate::support::*;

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
    let report = world.import(file).await;
    assert_eq!(
        (report.counts.created, report.rejected.iter().map(|rejection| rejection.line).collect()),
        (2, vec![13, 15])
    );
    assert_noted(&report, "Left out “email”");
}

#[tokio::test]
async fn units_go_below_the_given_organization_with_allotted_ids() {
    let world = World::new().await;
    let under = |id: &str| Import { under: Some(id.into()), ..into("hr") };
    assert_eq!(
        world.import_with(entry("ada", ""), under("999"), false).await.unwrap_err().problem.code(),
        "unknown_unit"
    );
    world.import_as(entry("ada", ""), under(FREIGHT)).await;
    assert_eq!(
        world.import_with(entry("ada", ""), under(RETAIL), false).await.unwrap_err().problem.code(),
        "source_has_other_home"
    );
    assert_eq!(each(&world.find("ada").await["units"], "/id"), ["266000003"]);
}

#[tokio::test]
async fn a_dry_run_reports_the_same_and_changes_nothing() {
    let world = World::new().await;
    let (before, file) = (world.node.directory().await.unwrap(), entry("ada", "") + &entry("admin", ""));
    let dry_run = world.operator.dry_run(file.clone().into(), into("hr")).await.1.unwrap().report;
    assert_eq!(world.node.directory().await.unwrap(), before);
    assert_eq!(world.import(&file).await, dry_run);
}

#[tokio::test]
async fn a_source_owns_what_it_delivers_and_leaves_the_rest() {
    let world = World::new().await;
    world.import(entry("ada", "sn: Quill\nroomNumber: 12")).await;
    let ada = world.find("ada").await["lmid"].take();
    world.admin.edit("users", &ada, json!({"last_name": "Pen"})).await.refused(403, "owned_by_source");
    world.admin.edit("users", &ada, json!({"title": "Dr."})).await.ok();
    assert_eq!(world.import(entry("ada", "sn: Nib")).await.counts.updated, 1);
    let details = world.find("ada").await["details"].take();
    assert_eq!(
        [&details["title"], &details["last_name"], &details["extensions"]],
        [&json!("Dr."), &json!("Nib"), &json!({})]
    );
}

#[tokio::test]
async fn a_source_cannot_change_how_a_promoted_person_signs_in_but_disables_them_when_they_leave() {
    let world = World::new().await;
    world.import(entry("ada", "mail: ada@example.org") + &entry("ben", "")).await;
    world.admin.grant(world.find("ada").await["lmid"].as_u64().unwrap(), OrgAdminTag).await.ok();
    let report = world.import(entry("ada", "mail: thief@example.org\nsn: Nib") + &entry("ben", "")).await;
    assert_noted(&report, "promoted above the class of their source");
    assert_eq!(world.find("ada").await["details"]["last_name"], "Nib");
    assert_eq!(world.import(entry("ben", "")).await.counts.disabled, 1);
    let ada = world.find("ada").await;
    assert_eq!([&ada["status"], &ada["details"]["email"]], ["disabled", "ada@example.org"]);
}

#[tokio::test]
async fn a_file_that_lost_most_of_its_people_needs_confirming() {
    let world = World::new().await;
    let everyone: String = (0..8).map(|number| entry(&format!("user{number}"), "")).collect();
    world.import(&everyone).await;
    let refusal = world.import_with(entry("user0", "sn: Changed"), into("hr"), false).await.unwrap_err();
    assert_eq!(refusal.problem.code(), "too_many_leavers");
    assert_eq!(world.import(&everyone).await.counts.unchanged, 8);
    assert_eq!(world.import_with(entry("user0", ""), into("hr"), true).await.unwrap().counts.disabled, 7);
    assert_eq!(world.import(&everyone).await.counts.updated, 7);
}
