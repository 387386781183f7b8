//! Opening a directory that is there: from the database, and from what the last process left.

use crate::support::*;

const CACHE: &str = "rolebook-data/database/start-up.cache";
const IGNORED: &str = "start-up.cache does not serve";

fn everything(machine: &Machine) -> [Vec<Value>; 3] {
    ["users", "units", "assignments"].map(|what| machine.export(what))
}

#[test]
fn a_directory_of_several_pages_opens_whole() {
    let machine = Machine::new();
    let rows: String = (0..2100).map(|number| format!("user{number},Name {number},Team {}\n", number % 7)).collect();
    machine.write("staff.csv", &format!("username,last name,department\n{rows}"));
    machine.ok("import staff.csv");
    let cached = machine.export("users");
    assert_eq!(cached.len(), 2101);

    std::fs::remove_file(machine.path(CACHE)).unwrap();
    assert_eq!(machine.export("users"), cached);
    machine.ok("verify");
}

#[tokio::test]
async fn a_start_after_a_kill_reads_the_cache_and_catches_up() {
    let machine = Machine::new();
    let mut server = machine.start(machine.command("serve --demo --listen 127.0.0.1:0"));
    server.process.signal("TERM");
    assert!(server.process.0.wait().unwrap().success());
    let (token, cache) = (machine.token(), || std::fs::read(machine.path(CACHE)).unwrap());
    let written = cache();

    let server = machine.serve();
    let admin = server.bearing(&token);
    admin.edit("users", 1_000_020, json!({"last_name": "Lovelace"})).await.ok();
    admin.on("users/disable", 1_000_021).await.ok();
    admin.create_user("ada", &[], json!({})).await.ok();
    drop(server);
    assert!(cache() == written);
    let Outcome { output, messages, .. } = machine.run("export users");
    assert!(output.contains("Lovelace") && !messages.contains(IGNORED), "{messages}");

    let (written, cached) = (cache(), everything(&machine));
    assert!(cache() == written, "a command that changed nothing wrote the cache");
    std::fs::remove_file(machine.path(CACHE)).unwrap();
    assert_eq!(everything(&machine), cached);
}

#[tokio::test]
async fn the_cache_never_keeps_what_was_erased_or_purged() {
    let machine = Machine::new();
    machine.write("staff.csv", "username,last name,room\nada,Lovelace,\nben,Test,Attic\n");
    machine.ok("import staff.csv");
    let (token, server) = (machine.token(), machine.serve());
    let has = |text: &str| {
        std::fs::read(machine.path(CACHE)).ok().map(|cache| cache.windows(text.len()).any(|it| it == text.as_bytes()))
    };
    let earlier = std::fs::read(machine.path(CACHE)).unwrap();
    assert_eq!([has("Lovelace"), has("Attic")], [Some(true); 2]);
    server.bearing(&token).on("users/erase", 1_000_002).await.ok();
    assert_ne!(has("Lovelace"), Some(true));
    eventually("the server writes the cache anew", async || has("Lovelace") == Some(false)).await;
    machine.ok("purge-extension room");
    eventually("the server learns of the command's purge", async || has("Attic") == Some(false)).await;

    drop(server);
    std::fs::write(machine.path(CACHE), earlier).unwrap();
    assert!(machine.run("export users").messages.contains(IGNORED));
    assert_eq!(has("Lovelace"), Some(false));
}

#[test]
fn a_cache_that_is_outdated_or_damaged_is_ignored() {
    let machine = Machine::new();
    let import = |name: &str| {
        machine.write("staff.csv", &format!("username,last name\nada,{name}\n"));
        machine.ok("import staff.csv");
        std::fs::read(machine.path(CACHE)).unwrap()
    };
    let (outdated, current) = (import("Byron"), import("Lovelace"));
    let mut altered = current.clone();
    altered[current.windows(8).position(|bytes| bytes == b"Lovelace").unwrap()] = b'D';
    for (content, is_ignored) in
        [(&current[..], false), (&outdated, true), (&altered, true), (&current[..current.len() - 5], true), (b"", true)]
    {
        std::fs::write(machine.path(CACHE), content).unwrap();
        let Outcome { output, messages, .. } = machine.run("export users");
        assert!(output.contains("Lovelace") && messages.contains(IGNORED) == is_ignored, "{output} {messages}");
    }
}

#[test]
fn the_cache_of_a_copy_that_went_another_way_is_ignored() {
    let machine = Machine::new();
    let import = |name: &str, data: &str| {
        machine.write("staff.csv", &format!("username,last name\nada,{name}\n"));
        machine.ok(&format!("import staff.csv --data {data}"));
    };
    import("Byron", "rolebook-data");
    let copied =
        std::process::Command::new("cp").args(["-R", "rolebook-data", "copy"]).current_dir(machine.path("")).status();
    assert!(copied.unwrap().success());
    import("King", "copy");
    import("Lovelace", "rolebook-data");
    std::fs::copy(machine.path(&CACHE.replace("rolebook-data", "copy")), machine.path(CACHE)).unwrap();
    let Outcome { output, messages, .. } = machine.run("export users");
    assert!(output.contains("Lovelace") && messages.contains(IGNORED), "{output} {messages}");
}
