//! What `rolebook import` tells the person who runs it.

use crate::support::*;

#[test]
fn a_dry_run_creates_no_data_and_names_a_status_word_that_no_row_has() {
    let machine = Machine::new();
    machine
        .write("staff.csv", "Login,Last name,Status\nida,Brandt,Active\nomar,Reyes,Terminated\nlena,Falk,Seconded\n");
    let mistyped = machine.run("import staff.csv --dry-run --value Secnded=active");
    assert!(mistyped.messages.contains("No row has the status “Secnded”"), "{mistyped:?}");
    assert_eq!(std::fs::read_dir(machine.path("")).unwrap().count(), 1);

    let imported = machine.run("import staff.csv --value seconded=active");
    assert_eq!(imported.output, "3 created (1 of them disabled), 0 updated, 0 unchanged, 0 disabled, 0 rejected\n");
    assert!(!imported.messages.contains("No row has"), "{imported:?}");
}

#[test]
fn a_table_of_units_counts_units_and_says_that_a_level_comes_too_late() {
    let machine = Machine::new();
    machine.write("units.csv", "Code,Name,Parent\nG,Larch Group,\n10,Larch Ltd,G\n");
    let first = machine.run("import units.csv --top-level corporation");
    assert_eq!(first.output, "Units: 2 created, 0 updated, 0 rejected\n");
    assert!(!first.messages.contains("--top-level"), "{first:?}");
    let again = machine.run("import units.csv --top-level company --json");
    assert!(again.messages.contains("did not get the chosen level (--top-level)"), "{again:?}");
    let people = json!({"created": 0, "updated": 0, "unchanged": 0, "disabled": 0, "rejected": []});
    assert_eq!(again.output.parse::<Value>().unwrap(), people);
}
