//! The binary itself, on RocksDB.

use crate::support::*;

#[test]
fn what_is_imported_can_be_exported_and_no_cell_is_a_formula() {
    let machine = Machine::new();
    machine.write(
        "staff.ldif",
        "dn: uid=ada,ou=Sales,dc=test\nuid: ada\nsn: =1+1\nbirthDate: 31.03.1990\n\ndn: cn=Nameless\nsn: Nameless\n",
    );
    let imported = machine.run("import staff.ldif --json");
    let rejected = json!([{"line": 6, "reason": "The entry has no sign-in name: neither `uid` nor `mail`."}]);
    assert_eq!(imported.status, 3, "{}", imported.messages);
    assert_eq!(
        imported.output.parse::<Value>().unwrap(),
        json!({"created": 1, "updated": 0, "unchanged": 0, "disabled": 0, "rejected": rejected})
    );

    let ada: Value = machine.run("export users --format jsonl").output.lines().last().unwrap().parse().unwrap();
    let expected = json!({"last_name": "=1+1", "birth_date": "1990-03-31", "source": "staff", "units": ["002000001"], "security_class": 10});
    assert_eq!(merged(ada.clone(), expected), ada);
    assert!(machine.run("export users").output.contains(",'=1+1,"));
    assert!(machine.run("export units").output.starts_with("id,name,type,parent,"));

    assert_eq!(machine.run("export units").messages, "");

    let rows = |line: &str| machine.run(&format!("export {line} --format jsonl")).output.lines().count();
    assert_eq!(rows("users --filter EQUAL(source='staff')"), 1);
    assert_eq!(rows("assignments --filter EQUAL(source='staff')"), 2);
    assert_eq!(rows("history --filter EQUAL(source='staff')"), 3);
    assert_eq!(rows("units --filter EQUAL(type='company')"), 1);
    let wrong = machine.run("export users --filter EQUAL(surname='x')");
    assert_eq!((wrong.status, wrong.output.as_str()), (2, ""));
    assert!(wrong.messages.contains("Column 7"), "{}", wrong.messages);
}

#[test]
fn failures_have_their_exit_status_and_name_their_cause() {
    let machine = Machine::new();
    machine.write("table.ldif", "name,room\nAda,12\n");
    machine.write("empty.csv", "");
    machine.write("good.ldif", "dn: uid=ada\nuid: ada\n");
    for (line, status, cause) in [
        ("import missing.ldif", 1, "cannot read missing.ldif"),
        ("import table.ldif", 1, "No column is a key"),
        ("import empty.csv", 1, "The file is empty"),
        ("token create --source LM_REGISTRATION", 1, "takes no imports or tokens"),
        ("token create", 2, "--source"),
        ("import good.ldif --source lm_registration", 1, "takes no imports"),
        ("token create --user nobody", 1, "Nobody signs in as “nobody”"),
        ("import good.ldif --map uid=shoe_size", 2, "`shoe_size` is no field"),
        ("serve --session-hours 0", 2, "session_hours"),
        ("serve --smtp-url smtp://user:secret@mail.example.org", 2, "unencrypted"),
        ("serve --smtp-url mail.example.org", 2, "smtp_url: write"),
        ("serve --policy-file missing.txt", 2, "policy_file: missing.txt"),
        ("export everything", 2, "everything"),
        ("serve --trusted-proxies proxy.example.org", 2, "trusted_proxies: `proxy.example.org`"),
        ("verify --database postgres://localhost", 2, "database: write ws://"),
        ("verify --database ws://127.0.0.1:1 --database-user root", 2, "needed together"),
        ("export units --data good.ldif", 1, "cannot use the data directory good.ldif"),
        ("backup kept.gz --data mistyped", 1, "no data here"),
        ("backup good.ldif", 1, "exists and is no backup"),
        ("restore good.ldif", 1, "no Rolebook backup"),
        ("verify --data mistyped", 1, "no data here"),
        ("backup -", 2, "not to standard output"),
        ("verify --data what?", 2, "must not contain `?`"),
        ("verify --log warning", 2, "log: `warning` is not"),
        ("verify --database-user root", 2, "database: it is needed"),
    ] {
        let outcome = machine.run(line);
        assert_eq!((outcome.status, outcome.output.as_str()), (status, ""), "{line}");
        assert!(outcome.messages.contains(cause), "{line}: {}", outcome.messages);
    }
}

#[test]
fn a_flag_beats_a_variable_which_beats_the_file() {
    let machine = Machine::new();
    machine.write("rolebook.toml", "data = 'from-file'");
    let token = machine.run("token create --user admin").output;
    assert!(token.starts_with("rolebook_") && token.lines().count() == 1, "{token}");
    for (line, variable) in [("export units", "from-variable"), ("export units --data from-flag", "unused")] {
        assert!(machine.command(line).env("ROLEBOOK_DATA", variable).output().unwrap().status.success());
    }
    let exists = |name| machine.path(name).exists();
    assert_eq!(["from-file", "from-variable", "from-flag", "unused"].map(exists), [true, true, true, false]);
}

#[test]
fn an_export_reads_back_to_the_same_people() {
    let machine = Machine::new();
    machine.write("staff.csv", STAFF);
    machine.write("odd.csv", "username,last name,mobile,note\nodd,'t Hooft,+49 171 1234567,\"=1+1\n'x\"\n");
    for line in ["import staff.csv", "import odd.csv"] {
        assert_eq!(machine.run(line).status, 0);
    }
    let people = |data: &str, with_units: bool| {
        let rows = machine.run(&format!("export users --format jsonl --data {data}")).output;
        let own = json!({"lmid": 0, "uuid": 0, "source": 0, "source_key": 0});
        let same = |row: &str| {
            merged(merged(row.parse().unwrap(), own.clone()), if with_units { json!({}) } else { json!({"units": 0}) })
        };
        rows.lines().map(same).collect::<Vec<Value>>()
    };
    machine.write("units.csv", &machine.run("export units").output);
    machine.write("users.csv", &machine.run("export users").output);
    machine.write("users.jsonl", &machine.run("export users --format jsonl").output);
    for line in ["import units.csv --data tree", "import users.csv --data tree", "import users.jsonl --data bare"] {
        let outcome = machine.run(line);
        assert_eq!(outcome.status, 0, "{line}: {}{}", outcome.output, outcome.messages);
    }
    assert_eq!(people("tree", true), people("rolebook-data", true));
    assert_eq!(people("bare", false), people("rolebook-data", false));
    for line in ["import users.csv --source staff", "import users.csv --data tree", "import users.jsonl --data bare"] {
        assert_eq!(machine.run(line).output, "0 created, 0 updated, 6 unchanged, 0 disabled, 0 rejected\n", "{line}");
    }
}
