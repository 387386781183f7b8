//! A file in the import folder.

use tempfile::TempDir;

use super::*;

async fn with_folder(details: Value) -> (Fetcher, TempDir) {
    let (world, folder) = (World::new().await, TempDir::new().unwrap());
    let options = services::NodeOptions { import_folder: Some(folder.path().into()), ..world.options.clone() };
    let details = merged(json!({"source_kind": "folder", "file_pattern": "staff-*"}), details);
    (Fetcher::new(world.with_options(options).await, details).await, folder)
}

fn write(folder: &TempDir, name: &str, people: std::ops::Range<usize>, at: model::records::Instant) {
    let rows: String = people.map(|number| format!("person{number},Sample\n")).collect();
    std::fs::write(folder.path().join(name), format!("username,last name\n{rows}")).unwrap();
    std::fs::File::open(folder.path().join(name)).unwrap().set_modified(at.into()).unwrap();
}

#[tokio::test]
async fn the_newest_file_is_taken_once_and_only_when_it_is_complete() {
    let (mut source, folder) = with_folder(json!({"overdue_after_hours": 1})).await;
    let now = source.world.now();
    write(&folder, "staff-1.csv", 0..2, now);
    write(&folder, "staff-2.csv", 0..3, now + INTERVAL - TimeDelta::minutes(1));
    write(&folder, "staff-3.csv.part", 0..1, now + INTERVAL);
    assert_eq!((source.next_fetch().await["trouble"].take(), source.runs().await), (Value::Null, vec![]));
    source.preview().await.refused(409, "file_still_written");

    let taken = source.next_fetch().await["succeeded_at"].take();
    assert_eq!(source.runs().await[0]["created"], 3);
    for _ in 0..5 {
        assert_eq!(source.next_fetch().await["succeeded_at"], taken);
    }
    assert_eq!(source.world.admin.get("status").await["sources"][0]["is_overdue"], true);
    write(&folder, "staff-4.csv", 1..3, source.world.now());
    source.next_fetch().await;
    assert_eq!((source.status_of("person0").await, source.runs().await.len()), (json!("disabled"), 2));

    std::fs::remove_file(folder.path().join("staff-4.csv")).unwrap();
    source.next_fetch().await;
    assert_eq!(source.status_of("person0").await, "disabled");
    write(&folder, "staff-5.csv", 0..3, source.world.in_days(1));
    assert!(source.next_fetch().await["trouble"]["message"].as_str().unwrap().contains("in the future"));
}

#[tokio::test]
async fn a_schedule_imports_no_realm() {
    let (mut source, folder) = with_folder(json!({})).await;
    let path = folder.path().join("staff-1.csv");
    std::fs::write(&path, include_str!("../../../../samples/keycloak-realm.json")).unwrap();
    std::fs::File::open(path).unwrap().set_modified(source.world.now().into()).unwrap();
    assert_eq!((source.next_fetch().await["trouble"]["is_held"].take(), source.runs().await), (json!(true), vec![]));
}

#[tokio::test]
async fn an_import_above_the_threshold_is_held_and_mailed_once_until_someone_confirms_it() {
    let (mut source, folder) = with_folder(json!({})).await;
    source.appoint_operator().await;
    write(&folder, "staff-1.csv", 0..10, source.world.now());
    source.next_fetch().await;
    write(&folder, "staff-1.csv", 0..2, source.world.now());
    for _ in 0..2 {
        assert_eq!(source.next_fetch().await["trouble"]["is_held"], true);
    }
    assert!(source.world.only_mail().await.text.contains("waits for a confirmation"));
    assert_eq!(source.world.admin.get("status").await["sources"][0]["trouble"]["is_held"], true);
    assert_eq!(source.status_of("person9").await, "active");

    let order = json!({"source": source.id, "fingerprint": source.preview().await.ok()["fingerprint"]});
    source.world.admin.call("sources/fetch", order.clone()).await.refused(409, "too_many_leavers");
    source.world.admin.call("sources/fetch", merged(order, json!({"confirmed": true}))).await.ok();
    source.world.node.finish_background_tasks().await;
    assert_eq!(
        (source.status_of("person9").await, source.next_fetch().await["trouble"].take()),
        (json!("disabled"), Value::Null)
    );
}

#[tokio::test]
async fn nothing_outside_the_folder_is_read() {
    let ((source, folder), elsewhere) = (with_folder(json!({})).await, TempDir::new().unwrap());
    write(&elsewhere, "secret.csv", 0..1, source.world.in_days(-1));
    std::os::unix::fs::symlink(elsewhere.path().join("secret.csv"), folder.path().join("staff-1.csv")).unwrap();
    source.preview().await.refused(409, "no_file_to_fetch");
    let outside = json!({"file_pattern": "../secret.csv"});
    source.world.admin.edit("sources", &source.id, outside).await.invalid("file_pattern", "not_a_file_pattern");
    let without = Fetcher::new(World::new().await, json!({"source_kind": "folder", "file_pattern": "a.csv"})).await;
    without.preview().await.refused(409, "no_import_folder");
}

#[test]
fn the_command_line_sets_up_a_source_and_fetches_and_a_test_copy_has_no_schedule() {
    let (machine, copy, folder) = (Machine::new(), Machine::new(), TempDir::new().unwrap());
    write(&folder, "staff.csv", 0..2, "2020-01-01T00:00:00Z".parse().unwrap());
    let fetch = format!("import --fetch --source hr --import-folder {}", folder.path().display());
    machine.ok("source hr --file staff.csv --every 60");
    machine.fails("import --fetch --source other", "neither a directory nor a file");
    assert!(machine.ok(&fetch).starts_with("2 created"));

    machine.write("password", "a directory's password\n");
    machine.ok("source ad --url ldaps://ad.invalid --base dc=ad --bind-name reader --password-file password");
    machine.ok(&format!("backup {}", copy.path("original.gz").display()));
    copy.ok("restore original.gz --as-test");
    copy.fails("import --fetch --source ad", "Enter the password");
    assert!([machine, copy].iter().all(|machine| machine.ok("verify").starts_with("No faults")));
}
