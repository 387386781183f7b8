//! Importing over HTTP.

use crate::support::*;

async fn with_source() -> (World, Value) {
    let world = World::new().await;
    let source = world.admin.create("sources", json!({"name": "hr"})).await.ok()["id"].take();
    (world, json!({"source": source, "file_name": "staff.csv"}))
}

#[tokio::test]
async fn preview_report_and_database_agree() {
    let ((world, order), file) =
        (with_source().await, format!("{STAFF}00105,=Zelda,Odd,zelda@example.org,,Sales,Unsure,,sample five\n"));
    let preview = world.admin.upload("preview", &order, &file).await.ok();
    assert_eq!(
        each(&preview["layout"]["columns"], "/field"),
        [
            "key",
            "first_name",
            "last_name",
            "email",
            "birth_date",
            "department",
            "status",
            "extensions.cost_center",
            "password"
        ]
    );
    assert!(
        !preview.to_string().contains("sample ")
            && preview["rejected_rows"]["text"].as_str().unwrap().contains(",'00105,'=Zelda,Odd,"),
        "{preview}"
    );
    assert_eq!(world.source("hr").await["people"], 0);

    let run = world
        .admin
        .upload("apply", &merged(order.clone(), json!({"fingerprint": preview["fingerprint"]})), &file)
        .await
        .ok();
    world.node.finish_background_tasks().await;
    let (runs, report) = (
        world.admin.call("sources/runs", json!({"source": order["source"]})).await.ok(),
        world.admin.on("sources/report", &run).await.ok(),
    );
    assert_eq!((each(&runs, "/state"), &report["counts"]), (vec![json!("done")], &preview["report"]["counts"]));
    assert_eq!(
        [&report["counts"]["created"], &world.source("hr").await["people"], &report["rejected"][0]["line"]],
        [4, 4, 6]
    );
    assert_eq!(world.admin.on("sources/rejections", &run).await.ok()["rows"], 1);
    assert!(!world.dump().await.to_lowercase().contains("zelda"));
    let started = world.admin.call("history/search", json!({"action": "imported"})).await.ok();
    assert_eq!(each(&started, "/author/link/name"), ["Rolebook Administrator"]);
}

#[tokio::test]
async fn an_outdated_preview_and_an_unconfirmed_empty_file_change_nothing() {
    let (world, order) = with_source().await;
    let preview = world.admin.upload("preview", &order, STAFF).await.ok();
    world.member("rene.daubre", &[]).await;
    world
        .admin
        .upload("apply", &merged(order.clone(), json!({"fingerprint": preview["fingerprint"]})), STAFF)
        .await
        .refused(409, "preview_outdated");
    assert_eq!(world.admin.upload("preview", &order, "").await.ok()["warning"]["code"], "empty_feed");
    world.admin.upload("apply", &order, "").await.refused(409, "empty_feed");
    assert_eq!(world.admin.call("sources/runs", json!({"source": order["source"]})).await.ok()["total"], 0);
}

#[tokio::test]
async fn a_file_without_a_key_shows_its_columns_and_says_so_in_the_readers_language() {
    let (world, order) = with_source().await;
    let preview =
        world.admin.with_header("accept-language", "de").upload("preview", &order, "Badge,Room\n7,12\n").await.ok();
    assert_eq!(each(&preview["layout"]["columns"], "/samples/0"), ["7", "12"]);
    assert!(preview["obstacle"]["message"].as_str().unwrap().starts_with("Keine Spalte"));
}

#[tokio::test]
async fn only_a_super_administrator_uploads_and_only_from_here() {
    let (world, order) = with_source().await;
    world.stranger.upload("preview", &order, STAFF).await.refused(401, "not_signed_in");
    world
        .appoint("ims", OTHER, &[ImsAdminTag, ImsUserAdmin])
        .await
        .upload("apply", &order, STAFF)
        .await
        .refused(403, "missing_right");
    world
        .admin
        .with_header("origin", "https://elsewhere.test")
        .upload("apply", &order, STAFF)
        .await
        .refused(403, "foreign_origin");
    world
        .admin
        .with_header("content-length", 1 << 30)
        .upload("apply", &order, STAFF)
        .await
        .refused(413, "request_too_large");
    world.admin.upload("apply", &json!({"source": 2}), STAFF).await.refused(403, "source_takes_no_imports");
    world
        .admin
        .with_header("content-type", "text/plain")
        .send("POST", "/api/imports/apply", format!("{order}\n{STAFF}"))
        .await
        .refused(400, "malformed_request");
}

#[tokio::test]
async fn an_interrupted_run_shows_as_such_and_is_finished_by_repeating_it() {
    let (world, order) = with_source().await;
    let file = (0..150).fold("empno\n".to_owned(), |file, number| format!("{file}e{number}\n"));
    let dry_run = world.operator.dry_run(file.clone().into(), into("hr")).await.1.unwrap();
    let first_batch = tokio::sync::Notify::new();
    tokio::select! {
        biased;
        () = first_batch.notified() => {}
        _ = world.operator.apply(dry_run, false, |_| first_batch.notify_one()) => panic!("it was to be cut off"),
    }
    assert_eq!(numbers(&world.import(&file).await), [50, 0, 100, 0, 0]);
    world.pass(TimeDelta::minutes(3));
    let states = each(&world.admin.call("sources/runs", json!({"source": order["source"]})).await.ok(), "/state");
    assert!(
        states.len() == 2 && states.contains(&json!("interrupted")) && states.contains(&json!("done")),
        "{states:?}"
    );
}
