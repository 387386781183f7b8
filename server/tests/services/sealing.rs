//! Sealed secrets, their key, and encrypted backups.

use std::process::Command;

use services::Node;
use totp_rs::Totp;

use crate::backup::{backup_of, restored, unpacked};
use crate::support::*;
use crate::targets::create_target;

#[tokio::test]
async fn stored_secrets_are_sealed_when_a_key_comes_and_keep_working_through_a_rotation_and_a_backup() {
    let (world, service) = (World::new().await, ScimService::start().await);
    let (anna, erp) = (world.member("anna", &[FREIGHT]).await, world.client("erp", json!({})).await);
    erp.tokens(&anna).await;
    let enrolment = anna.confirming("security/begin-second-factor", json!({})).await.ok();
    let code = |world: &World| {
        Totp::from_url(enrolment["url"].as_str().unwrap()).unwrap().generate(world.now().timestamp() as u64).to_string()
    };
    anna.call("security/confirm-second-factor", json!({"code": code(&world)})).await.ok();
    let target = create_target(&world, json!({"url": service.url}), SCIM_TOKEN).await;
    let secrets = [enrolment["key"].as_str().unwrap(), "PRIVATE KEY", SCIM_TOKEN, "sign-in details were changed"];
    let readable = |text: String| secrets.map(|secret| text.contains(secret));
    assert_eq!(
        (readable(world.dump().await), &world.admin.get("status").await["lacks_secret_key"]),
        ([true; 4], &json!(true))
    );

    world.with_keys(&["first"]).await;
    assert_eq!(readable(world.dump().await), [false; 4]);
    world.with_keys(&["second", "first"]).await;
    for (keys, words) in [(vec![], "their key is missing"), (vec!["first".to_owned().into()], "under another key")] {
        let refusal = Node::start(world.store.clone().with_keys(&keys), world.options.clone()).await.err().unwrap();
        assert!(refusal.to_string().contains(words), "{refusal}");
    }
    let world = world.with_keys(&["second"]).await;
    let backup = backup_of(&world).await;
    assert_eq!(readable(unpacked(&backup)), [true; 4]);
    assert_eq!(readable(restored(&backup).await.dump().await.unwrap().to_string()), [true; 4]);

    world.pass(TimeDelta::minutes(1));
    world.client("crm", json!({})).await.tokens(&world.session("anna", &code(&world)).await).await;
    world.admin.on("targets/test", target).await.ok();
    assert!(world.mail().await.iter().any(|mail| mail.subject.contains("sign-in details were changed")));
    world.admin.set_password(anna.lmid, "another long one").await.ok();
    world.admin.call("clients/rotate-keys", json!({})).await.ok();
    assert_eq!(
        (readable(world.dump().await), &world.admin.get("status").await["lacks_secret_key"]),
        ([false; 4], &json!(false))
    );
}

/// A data directory with a webhook, and that webhook's secret.
async fn with_secret() -> (Machine, String) {
    let machine = Machine::new();
    let (token, server) = (machine.token(), machine.serve());
    let details = json!({"name": "Log", "url": "https://receiver.invalid/", "paused": true});
    let secret = server.bearing(&token).create("webhooks", details).await.ok()["secret"].as_str().unwrap().to_owned();
    machine.fails("rotate-secret-key", "another Rolebook is serving");
    (machine, secret)
}

fn is_in_files(machine: &Machine, text: &str, folder: &str) -> bool {
    Command::new("grep").args(["-rqF", text]).arg(machine.path(folder)).status().unwrap().success()
}

#[tokio::test]
async fn the_key_file_is_made_on_first_use_and_rotated_and_a_wrong_or_missing_one_stops_the_start() {
    let (machine, secret) = with_secret().await;
    let file = machine.path("rolebook-data/secret-key");
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&file.metadata().unwrap()) & 0o777, 0o600);
    let old = std::fs::read_to_string(&file).unwrap();
    machine.ok("rotate-secret-key");
    let new = std::fs::read_to_string(&file).unwrap();
    assert!(new != old && new.lines().count() == 1 && !is_in_files(&machine, &secret, "rolebook-data"));

    machine.fails(&format!("serve --listen 127.0.0.1:0 --secret-key={}", old.trim()), "under another key");
    std::fs::remove_file(&file).unwrap();
    machine.fails("serve --listen 127.0.0.1:0", "their key is missing");
    machine.fails("backup rows.gz", "their key is missing");
    assert!(!file.exists());
    machine.write("from-windows.txt", &format!("\u{feff}# Rolebook\r\n{} \r\n", new.trim()));
    machine.ok("backup rows.gz --secret-key-file from-windows.txt");
    assert!(unpacked(&std::fs::read(machine.path("rows.gz")).unwrap()).contains(&secret));
}

#[tokio::test]
async fn an_encrypted_backup_restores_elsewhere_and_the_age_program_reads_it() {
    let (machine, secret) = with_secret().await;
    let age = |program: &str, line: &str| {
        let ended = Command::new(program).args(line.split(' ')).current_dir(machine.path("")).output().unwrap();
        assert!(ended.status.success(), "{ended:?}");
        ended.stdout
    };
    age("age-keygen", "-o identity.txt");
    age("age-keygen", "-o other.txt");
    let recipient = String::from_utf8(age("age-keygen", "-y identity.txt")).unwrap();
    machine.ok(&format!("backup to-key.age --backup-recipients {}", recipient.trim()));
    assert!(unpacked(&age("age", "-d -i identity.txt to-key.age")).contains(&secret));
    machine.fails("restore to-key.age --data a", "--identity");
    machine.fails("restore to-key.age --data a --identity other.txt", "does not open");
    machine.ok("restore to-key.age --data a --identity identity.txt");
    assert!(machine.path("a/secret-key").exists() && !is_in_files(&machine, &secret, "a"));

    machine.ok("backup to-key.age --data a --backup-passphrase sesame");
    machine.fails("restore to-key.age --data b", "ROLEBOOK_BACKUP_PASSPHRASE");
    machine.ok("restore to-key.age --data b --backup-passphrase sesame");
    let refused = machine.run("backup to-key.age --data b --backup-passphrase=");
    assert!(refused.status == 2 && refused.messages.contains("backup_passphrase is empty"), "{}", refused.messages);
    machine.ok("backup plain.gz --data b");
    assert!(unpacked(&std::fs::read(machine.path("plain.gz")).unwrap()).contains(&secret));
}
