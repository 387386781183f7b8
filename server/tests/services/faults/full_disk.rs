//! A full disk: the server must refuse writes, lose nothing, and recover once there is space.

use std::io::Write;
use std::path::PathBuf;

use crate::support::*;

#[tokio::test]
#[ignore = "needs the small file system that scripts/test faults mounts"]
async fn a_full_disk_refuses_writes_says_so_and_loses_nothing() {
    let (machine, disk) = (Machine::new(), PathBuf::from(std::env::var("SMALL_DISK").unwrap()));
    machine.write("rolebook.toml", &format!("data = {:?}\nwrite_buffer_kilobytes = 256", disk.join("data")));
    // Use a fixed port, so that the server listens on the same one after it restarts.
    let listen = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let (token, server) = (machine.token(), machine.start(machine.command(&format!("serve --listen {listen}"))));
    let create = async |number: usize| {
        server
            .bearing(&token)
            .with_header("idempotency-key", number)
            .create_user(&format!("user{number}"), &[], json!({}))
            .await
    };
    let admin = server.bearing(&token);
    let fill = || {
        let mut ballast = std::fs::File::options().create(true).append(true).open(disk.join("ballast")).unwrap();
        while ballast.write_all(&[1; 4096]).is_ok() {}
    };
    let mut created = 0;
    // Refill the disk until a write fails, because the engine has reserved some space and frees more as it compacts.
    let refusal = loop {
        fill();
        match create(created).await {
            Answer { status: 200, body, .. } => {
                // The write that finds the disk full must not be acknowledged, although the engine shows it.
                admin.on("users/get", &body["lmid"]).await.ok();
                created += 1;
            }
            refusal => break refusal,
        }
    };
    refusal.refused(503, "server_failed");
    eventually("the log says why", async || server.log().contains("the disk is full")).await;
    // The engine still shows the failed commit and its idempotency record, but a retry must not report success.
    create(created).await.refused(503, "server_failed");
    assert_eq!(admin.call("users/search", json!({"text": "user"})).await.ok()["total"], created);
    let entries = admin.call("history/search", json!({"kind": "person", "action": "created"})).await.ok();
    assert!(entries["total"].as_u64() >= json!(created).as_u64(), "{entries}");
    fill();
    machine.fails(&format!("backup {}", disk.join("kept.gz").display()), "No space left");
    machine.ok("backup elsewhere.gz");

    std::fs::remove_file(disk.join("ballast")).unwrap();
    eventually("it heals", async || create(created).await.status == 200).await;
    drop(server);
    fill();
    machine.fails("token create --user admin", "the disk is full");
    std::fs::remove_file(disk.join("ballast")).unwrap();
    machine.ok("verify");
    let names = each(&json!(machine.export("users")), "/username");
    assert!((0..=created).all(|number| names.contains(&json!(format!("user{number}")))));
}
