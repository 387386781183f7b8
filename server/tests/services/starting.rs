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

#[test]
fn the_cache_gives_what_the_database_does_and_is_never_there_while_serving() {
    let machine = Machine::new();
    let mut server = machine.start(machine.command("serve --demo --listen 127.0.0.1:0"));
    server.process.signal("TERM");
    assert!(server.process.0.wait().unwrap().success());

    let server = machine.serve();
    assert!(!server.log().contains(IGNORED) && !machine.path(CACHE).exists(), "{}", server.log());
    // Beside a server, a command reads the database.
    let stored = everything(&machine);
    drop(server);
    assert!(!machine.path(CACHE).exists());
    machine.export("units");
    assert!(machine.path(CACHE).exists());
    assert_eq!(everything(&machine), stored);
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
