//! Scheduled backups, and what the status says that an installation lacks.

use std::path::Path;

use services::{BackupSchedule, Encryption, NodeOptions};

use crate::support::*;

async fn scheduled(folder: &Path) -> World {
    let encryption = Encryption::Passphrase("sesame".to_owned().into());
    let schedule = BackupSchedule { folder: folder.into(), interval: TimeDelta::minutes(5), kept: 2, encryption };
    let world = World::new().await;
    world.with_options(NodeOptions { backups: Some(schedule), ..world.options.clone() }).await
}

fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> =
        folder.read_dir().unwrap().map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

async fn lacks(world: &World, lack: &str) -> bool {
    world.admin.get("status").await["lacks"].as_array().unwrap().contains(&json!(lack))
}

#[tokio::test]
async fn backups_come_when_due_restore_and_push_out_only_the_oldest() {
    let machine = Machine::new();
    let folder = machine.path("backups");
    let world = scheduled(&folder).await;
    world.node.run_jobs().await.unwrap();
    assert_eq!(world.admin.get("status").await["failed_jobs"][0]["job"], "backups");
    assert!(lacks(&world, "recent_backup").await && !folder.exists());

    std::fs::create_dir(&folder).unwrap();
    let others = ["by-hand.age", "rolebook-29990101T000000Z.age"];
    for name in others.iter().chain(&["rolebook-20000101T000000Z.age", "rolebook-scheduled.partial"]) {
        std::fs::write(folder.join(name), crate::backup::backup_of(&world).await).unwrap();
    }
    let empty = world.now().format("rolebook-%Y%m%dT%H%M%SZ.age").to_string();
    std::fs::write(folder.join(&empty), "").unwrap();
    let mut written = Vec::new();
    for (minutes, is_due) in [(2, true), (4, false), (2, true)] {
        world.person(&format!("anna{minutes}{is_due}{}", written.len()), &[]).await;
        world.pass(TimeDelta::minutes(minutes));
        world.node.run_jobs().await.unwrap();
        written.extend(is_due.then(|| world.now().format("rolebook-%Y%m%dT%H%M%SZ.age").to_string()));
    }
    assert_eq!(names(&folder), [others[0], &empty, &written[0], &written[1], others[1]]);
    let status = world.admin.get("status").await;
    assert_eq!((&status["failed_jobs"], &status["last_backup"]), (&json!([]), &json!(world.now())));
    assert!(!lacks(&world, "recent_backup").await && !lacks(&world, "backup_schedule").await);

    machine.fails("restore backups", "this is a folder");
    let whole = std::fs::read(folder.join(&written[1])).unwrap();
    std::fs::write(machine.path("cut.age"), &whole[..whole.len() / 2]).unwrap();
    machine.fails("restore cut.age --backup-passphrase sesame", "cut off or altered");
    machine.ok(&format!("restore backups/{} --backup-passphrase sesame", written[1]));
    assert_eq!(machine.export("users").len(), world.export(services::Dataset::Users).await.len());
    assert!(machine.run("backup plain.age").messages.contains("it is not encrypted"));
}

#[tokio::test]
async fn the_status_tells_a_super_administrator_what_is_lacking() {
    let world = World::new().await;
    let anna = world.member("anna", &[]).await;
    assert!(!lacks(&world, "second_factors").await);
    for role in [ImsAdminTag, SuperAdmin] {
        world.admin.grant(anna.lmid, role).await.ok();
    }
    for lack in ["mail_server", "backup_schedule", "second_factors"] {
        assert!(lacks(&world, lack).await, "{lack}");
    }
    for (url, is_lacking) in
        [("http://ims.example.org", true), ("https://127.0.0.1", true), ("https://ims.example.org", false)]
    {
        let moved = world.with_options(NodeOptions { public_url: url.parse().unwrap(), ..world.options.clone() }).await;
        assert_eq!(lacks(&moved, "public_url").await, is_lacking, "{url}");
    }
    crate::second_factor::enrol(&world, &anna).await;
    assert!(!lacks(&world, "second_factors").await);
}

#[test]
fn a_schedule_without_encryption_is_refused() {
    let refused = Machine::new().run("serve --backup-folder backups");
    assert!(refused.messages.contains("set backup_recipients or backup_passphrase"), "{}", refused.messages);
}
