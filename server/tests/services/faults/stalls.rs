//! Input that would abort the server or hold up everyone else, if its cost were not bounded.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use tokio::net::TcpStream;
use tokio::task::JoinSet;

use super::{serve_within, sized};
use crate::support::*;

#[tokio::test(flavor = "multi_thread")]
async fn costly_files_are_refused_or_take_turns_within_little_memory() {
    let machine = Machine::new();
    let (token, server) = (machine.token(), serve_within(&machine, sized(1024, 3072), ""));
    let admin = server.bearing(&token);
    let order = json!({"source": admin.create("sources", json!({"name": "hr"})).await.ok()["id"]});

    let deep =
        format!("dn: uid=deep,{}dc=test\nuid: deep\nsn: Deep\n\n{}", "ou=x,".repeat(10_000), entry("ada", "sn: Byron"));
    assert_eq!(each(&admin.upload("preview", &order, &deep).await.ok()["report"]["rejected"], "/line"), [1]);
    let commas = format!("username,last name\nada{}\n", ",".repeat(sized(5_000_000, 30_000_000)));
    assert!(
        admin.upload("preview", &order, &commas).await.ok()["obstacle"]["message"].as_str().unwrap().contains("2 MB")
    );
    let group = |number| {
        format!(
            "dn: cn=g{number},dc=test\nobjectClass: groupOfNames\ncn: g{number}\nmember: uid=ada,ou=Sales,dc=test\n\n"
        )
    };
    let (count, ada) = (sized(50, 1000), entry("ada", "sn: Byron"));
    let preview = admin.upload("preview", &order, &(ada + &(0..count).map(group).collect::<String>())).await.ok();
    assert_eq!(preview["report"]["counts"]["members_added"], count);

    let large: std::sync::Arc<str> = format!("username,last name\nada,{}\n", "x".repeat(sized(3, 199) << 20)).into();
    let mut uploads = JoinSet::new();
    for _ in 0..16 {
        let (url, token, body) =
            (format!("{}/api/imports/preview", server.url), token.clone(), format!("{order}\n{large}"));
        // By default, reqwest gives up on an upload that has waited 30 seconds for its turn.
        let request = reqwest::Client::builder()
            .tcp_user_timeout(None)
            .no_proxy()
            .build()
            .unwrap()
            .post(url)
            .bearer_auth(token)
            .header("content-type", "application/octet-stream");
        uploads.spawn(async move { request.body(body).send().await.map(|answer| answer.status().as_u16()).ok() });
    }
    assert_eq!(uploads.join_all().await, [Some(200); 16], "{}", server.log());
}

#[tokio::test(flavor = "multi_thread")]
async fn idle_connections_make_room_for_new_ones() {
    let machine = Machine::new();
    let (token, server) = (machine.token(), serve_within(&machine, 1024, "ulimit -n 256 &&"));
    let mut idle = Vec::new();
    for number in 0..600 {
        let mut connection = TcpStream::connect(server.url.trim_start_matches("http://")).await.unwrap();
        if number % 2 == 0 {
            tokio::io::AsyncWriteExt::write_all(&mut connection, b"G").await.unwrap();
        }
        idle.push(connection);
    }
    assert_eq!(server.stranger().visit("/healthz").await.status, 200);
    server.bearing(&token).create_user("anna", &[], json!({})).await.ok();
}

#[test]
fn a_command_beside_a_frozen_server_says_what_it_waits_for() {
    let machine = Machine::new();
    let server = machine.serve();
    server.process.signal("STOP");
    let mut command =
        Process(machine.command("export units").stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap());
    let mut messages = BufReader::new(command.0.stderr.take().unwrap()).lines();
    assert!(messages.next().unwrap().unwrap().starts_with("Waiting for the Rolebook that serves"));
    server.process.signal("CONT");
    assert!(command.0.wait().unwrap().success());
}

#[tokio::test(flavor = "multi_thread")]
async fn a_large_scim_group_changes_in_several_commits_and_goes_although_the_client_gives_up() {
    let world = World::new().await;
    let (scim, count) = (world.scim("feed").await, sized(60, 1000));
    let mut members = Vec::new();
    for number in 0..count {
        members.push(
            json!({"value": scim.ask("POST", "/Users", json!({"userName": format!("user{number}")})).await.body["id"]}),
        );
    }
    let revision = async || world.node.directory().await.unwrap().counters.revision;
    let before = revision().await;
    let group = scim.ask("POST", "/Groups", json!({"displayName": "Everyone", "members": members})).await.body;
    assert_eq!(group["members"].as_array().unwrap().len(), count);
    assert!(revision().await - before > count as u64 / 50);

    let (path, before) = (format!("/Groups/{}", group["id"].as_str().unwrap()), revision().await);
    tokio::select! {
        _ = scim.ask("DELETE", &path, Value::Null) => {}
        () = eventually("the first members have left", async || revision().await > before) => {}
    }
    eventually("the group is gone", async || scim.ask("GET", &path, Value::Null).await.status == 404).await;
    world.assert_a_restart_loads_the_same().await;
}
