//! A running server, and what its operator does beside it.

use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::support::*;

#[tokio::test]
async fn every_command_works_beside_the_server() {
    let machine = Machine::new();
    // Too deep for a socket's path.
    machine.write("rolebook.toml", &format!("data = '{}'", "deep/".repeat(25)));
    machine.write("staff.csv", STAFF);
    let mut server = machine.serve();
    assert!(server.greeting.contains("/setup#"), "{}", server.greeting);

    let admin = server.bearing(&machine.token());
    assert!(machine.ok("import staff.csv").starts_with("4 created"));
    assert_eq!(admin.call("users/search", json!({})).await.ok()["total"], 5);
    admin.create_user("anna", &[], json!({})).await.ok();
    assert_eq!(machine.export("users").len(), 6);
    let password = machine.ok("reset-admin");
    server.stranger().try_sign_in("admin", password.trim(), "").await.ok();
    assert!(machine.ok("verify").starts_with("No faults"));

    machine.ok("backup kept.gz");
    machine.fails("restore kept.gz", "there is data here already");
    machine.fails("serve --listen 127.0.0.1:0", "another Rolebook is serving");
    machine.fails(&format!("serve --data other --listen {}", server.url.trim_start_matches("http://")), "in use");
    machine.ok("restore kept.gz --data copy");
    assert_eq!(machine.export("history --data copy"), machine.export("history"));
    machine.ok("token revoke --user admin");
    admin.call("users/search", json!({})).await.refused(401, "not_signed_in");
    server.process.signal("TERM");
    assert!(server.process.0.wait().unwrap().success());
}

#[test]
fn only_the_owner_can_open_the_data_and_its_backup() {
    let machine = Machine::new();
    let mode = |name: &str| machine.path(name).metadata().unwrap().permissions().mode() & 0o777;
    for name in ["own", "shared"] {
        std::fs::create_dir(machine.path(name)).unwrap();
        std::fs::set_permissions(machine.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    machine.write("shared/notes.txt", "");
    machine.write("kept.gz.partial", "left by a backup that was killed");
    for line in [
        "export units --data own",
        "export units --data shared",
        "backup kept.gz --data own",
        "backup kept.gz --data own",
    ] {
        machine.ok(line);
    }
    assert_eq!(["own", "shared", "shared/database", "kept.gz"].map(mode), [0o700, 0o755, 0o700, 0o600]);
    assert!(!machine.path("kept.gz.partial").exists());
}

#[tokio::test]
async fn a_stop_lets_a_request_finish_and_the_log_has_its_id() {
    let machine = Machine::new();
    let (token, body) = (machine.token(), json!({"details": {"name": "Late"}}).to_string());
    let mut command = machine.command("serve --listen 127.0.0.1:0 --log-format json");
    command.env("ROLEBOOK_LISTN", "mistyped");
    let mut server = machine.start(command);

    let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).await.unwrap();
    let head = format!(
        "POST /api/tenants/create?code=private HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {token}\r\nContent-Type: application/json\r\nContent-Length: {}\r\nExpect: 100-continue\r\n\r\n",
        body.len()
    );
    stream.write_all(head.as_bytes()).await.unwrap();
    stream.read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()]).await.unwrap();
    server.process.signal("TERM");
    eventually("it stops", async || server.log().contains("stopping")).await;
    stream.write_all(body.as_bytes()).await.unwrap();
    let mut answer = String::new();
    stream.read_to_string(&mut answer).await.unwrap();
    assert!(answer.starts_with("HTTP/1.1 200") && server.process.0.wait().unwrap().success(), "{answer}");

    let log = server.log();
    let lines: Vec<Value> = log.lines().map(|line| line.parse().expect(line)).collect();
    let line = lines.iter().find(|line| line["route"] == "/api/tenants/create").unwrap();
    assert!(answer.contains(&format!("x-request-id: {}", line["span"]["request_id"].as_str().unwrap())), "{line}");
    assert!(log.contains("ROLEBOOK_LISTN") && !log.contains(&token) && !log.contains("private"), "{log}");
}

/// Starts an import beside the server, and returns once its first batch is in.
async fn import_under_way(machine: &Machine, server: &Server, people: usize) -> Process {
    let rows: String = (0..people).map(|number| format!("member{number},Crowd\n")).collect();
    machine.write("crowd.csv", &format!("username,last name\n{rows}"));
    let admin = server.bearing(&machine.token());
    let process = Process(machine.command("import crowd.csv").stdout(Stdio::null()).spawn().unwrap());
    eventually("it is under way", async || admin.call("users/search", json!({})).await.ok()["total"] != 1).await;
    process
}

#[tokio::test]
async fn a_killed_import_can_be_repeated() {
    let machine = Machine::new();
    let server = machine.serve();
    drop(import_under_way(&machine, &server, 400).await);
    machine.ok("import crowd.csv");
    assert_eq!(machine.export("users").len(), 401);
}

#[tokio::test]
async fn a_stop_waits_for_an_import_and_for_an_export() {
    let machine = Machine::new();
    let mut server = machine.serve();
    // One short batch is left, which takes a small part of the time that a stop allows.
    let mut import = import_under_way(&machine, &server, 110).await;
    import.signal("STOP");
    // The history so far is more than a pipe holds, so the export cannot end before it is read.
    let mut export = Process(machine.command("export history --format jsonl").stdout(Stdio::piped()).spawn().unwrap());
    let mut output = export.0.stdout.take().unwrap();
    std::io::Read::read_exact(&mut output, &mut [0]).unwrap();

    server.process.signal("TERM");
    eventually("it stops", async || server.log().contains("stopping")).await;
    import.signal("CONT");
    assert!(import.0.wait().unwrap().success() && server.process.0.try_wait().unwrap().is_none());
    std::io::copy(&mut output, &mut std::io::sink()).unwrap();
    assert!(export.0.wait().unwrap().success() && server.process.0.wait().unwrap().success());
    assert_eq!(machine.export("users").len(), 111);
}

#[tokio::test]
async fn a_log_that_nobody_reads_holds_up_no_request() {
    let machine = Machine::new();
    let mut unread = Command::new("/bin/sh");
    let line = "mkfifo log && exec \"$0\" serve --listen 127.0.0.1:0 --log-format json 2<>log";
    unread.current_dir(machine.path("")).args(["-c", line, &binary()]);
    let server = machine.start(unread);
    let stranger = server.stranger();
    // Several times what a pipe holds.
    for _ in 0..1000 {
        assert_eq!(stranger.call("users/search", json!({})).await.status, 401);
    }
}

#[test]
fn the_example_configuration_has_every_setting_and_is_accepted() {
    let (machine, example) = (Machine::new(), include_str!("../../../packaging/rolebook.example.toml"));
    for flag in machine.ok("--help").split_whitespace().filter_map(|word| word.strip_prefix("--")) {
        let key = flag.split('[').next().unwrap().replace('-', "_");
        assert!(
            ["help", "version", "config"].contains(&key.as_str())
                || example.replace("\n#", "\n").contains(&format!("\n{key} = ")),
            "{key}"
        );
    }
    let keys: Vec<&str> = example
        .lines()
        .filter_map(|line| line.strip_prefix('#'))
        .filter(|line| line.starts_with(char::is_alphabetic))
        .collect();
    machine.write("rolebook.toml", &keys.join("\n").replace("/etc/rolebook/", ""));
    machine.write("policy.txt", "Be kind.");
    assert!(machine.ok("completions bash").contains("--trusted-proxies"));
}
