//! Other projects' sample files. The numbers are those that independent readers found in them.

use model::records::Configuration;

use crate::support::*;

async fn imported(name: &str) -> (World, ImportReport) {
    let (file, world) = (public_sample(name), World::empty(Configuration::default()).await);
    let report = world.import(&file).await;
    let [created, .., rejected] = numbers(&report);
    let revision = world.node.directory().await.unwrap().counters.revision;
    assert_eq!(numbers(&world.import(&file).await), [0, 0, created, 0, rejected]);
    assert_eq!(world.node.directory().await.unwrap().counters.revision, revision);
    (world, report)
}

#[tokio::test]
#[ignore = "needs SAMPLE_FILES"]
async fn the_389ds_example_has_150_people_4_units_and_5_groups() {
    let (world, report) = imported("ldif/389ds-Example.ldif").await;
    assert_eq!(
        report.counts,
        Counts { created: 150, units_created: 4, groups_created: 5, members_added: 11, ..Counts::default() }
    );
    assert!(!world.dump().await.contains("sprain"));
}

#[tokio::test]
#[ignore = "needs SAMPLE_FILES"]
async fn the_openldap_test_file_has_10_people_and_a_manager_without_a_sign_in_name() {
    let (world, report) = imported("ldif/openldap-test.ldif").await;
    assert_eq!((report.counts.created, report.counts.units_created), (10, 4));
    assert_rejected(&report, &[(365, "no sign-in name")]);
    assert_eq!(world.find("barbara").await["details"]["last_name"], "Jensen");
}

#[tokio::test]
#[ignore = "needs SAMPLE_FILES"]
async fn the_contoso_users_are_308_in_18_departments_without_their_passwords() {
    let (world, report) = imported("tables/contoso-ADUsers.csv").await;
    assert_eq!(report.counts, Counts { created: 308, units_created: 18, ..Counts::default() });
    assert_eq!(world.find("danj").await["details"]["extensions"], json!({"name": "Dan Jump", "title": "CEO"}));
    assert!(world.mail().await.is_empty());
}

#[tokio::test]
#[ignore = "needs SAMPLE_FILES"]
async fn the_midpoint_people_join_the_tree_of_another_source_but_for_one() {
    let (world, tree) = imported("tables/midpoint-book-org.csv").await;
    let report = world.import_as(public_sample("tables/midpoint-book-hr.csv"), into("people")).await;
    assert_eq!((tree.counts.units_created, report.counts.created), (19, 26));
    assert_noted(&report, "12110");
    assert_eq!(world.find("alice").await["details"]["username"], "001");
    assert_eq!(world.place_of("alice").await, ["hr", "hr", "ExAmPLE", "Sales and Marketing Division"]);
}

#[tokio::test]
#[ignore = "needs SAMPLE_FILES"]
async fn the_entra_template_has_10_people_who_are_not_blocked() {
    let (world, report) = imported("tables/entra-bulk-create.csv").await;
    assert_eq!(numbers(&report), [10, 0, 0, 0, 0]);
    assert_eq!(world.admin.first_names(json!({"status": "active"})).await.len(), 11);
}

#[tokio::test]
#[ignore = "needs SAMPLE_FILES"]
async fn of_the_entra_hr_rows_only_the_359_with_a_key_of_their_own_go_in() {
    let (_, report) = imported("tables/entra-hr-1000.csv").await;
    assert_eq!(numbers(&report), [359, 0, 0, 0, 641]);
}

#[tokio::test]
#[ignore = "needs SAMPLE_FILES"]
async fn the_managers_workbook_has_no_key() {
    let file = public_sample("tables/contoso-hr-managers.xlsx");
    assert!(World::new().await.refusal_of(file).await.contains("No column is a key or a sign-in name"));
}
