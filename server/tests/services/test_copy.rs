//! `restore --as-test`

use crate::backup::{backup_of, unpacked};
use crate::support::*;
use crate::targets::Setup;

#[tokio::test]
async fn a_test_copy_opens_with_nothing_of_the_original_and_reaches_nobody() {
    let (setup, service) = Setup::scim(json!({})).await;
    let (world, machine) = (&setup.world, Machine::new());
    crate::second_factor::enrol(world, &world.member("anna", &[FINANCE]).await).await;
    world.client("erp", json!({})).await.tokens(&world.member("ben", &[FINANCE]).await).await;
    let webhook = world
        .admin
        .create("webhooks", json!({"name": "Log", "url": crate::webhooks::Receiver::start().await.1}))
        .await
        .ok();
    let token = world.operator.create_token("admin", "").await.unwrap();
    // This delivery is still due when the backup is taken.
    setup.hire("cem").await;
    let backup = backup_of(world).await;
    std::fs::write(machine.path("original.gz"), &backup).unwrap();
    service.take_requests();

    machine.ok("restore original.gz --as-test");
    assert!(machine.ok("verify").starts_with("No faults"));
    machine.ok("backup copy.gz");
    let (original, copy) = (unpacked(&backup), unpacked(&std::fs::read(machine.path("copy.gz")).unwrap()));
    for secret in [
        "$argon2",
        SCIM_TOKEN,
        webhook["secret"].as_str().unwrap(),
        r#""table":"second_factor""#,
        r#""table":"key_ring""#,
    ] {
        assert_eq!((original.contains(secret), copy.contains(secret)), (true, false), "{secret}");
    }

    let (own_token, mut command) = (machine.token(), machine.command("serve --listen 127.0.0.1:0"));
    command.env("ROLEBOOK_SMTP_URL", "smtp://127.0.0.1:1");
    let server = machine.start(command);
    assert_eq!(server.bearing(token.expose()).call("users/search", json!({})).await.status, 401);
    assert_eq!(server.stranger().try_sign_in("ben", PASSWORD, "").await.status, 401);
    assert_eq!(server.stranger().call("account/options", json!({})).await.ok()["is_test_copy"], true);
    let admin = server.bearing(&own_token);
    assert_eq!(admin.on("targets/get", &setup.id).await.ok()["state"], "paused");
    assert_eq!(admin.on("targets/activate", &setup.id).await.body["code"], "target_needs_secret");
    assert_eq!(admin.on("webhooks/get", &webhook["id"]).await.ok()["details"]["paused"], true);

    let ben = admin.call("users/search", json!({"text": "ben"})).await.ok()["items"][0]["lmid"].take();
    admin.on("users/invite", ben).await.ok();
    eventually("the mail is a file", async || {
        machine.path("rolebook-data/mail").read_dir().is_ok_and(|mut files| files.next().is_some())
    })
    .await;
    assert_eq!(service.take_requests(), []);
}
