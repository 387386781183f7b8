//! Moving a large unit, and undoing an import, among 100,000 people.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use crate::rolebook::{Client, Installation};
use crate::row;
use crate::stalls::beside_saves;
use crate::timing::{Times, timed, wait_until};

pub const PEOPLE: usize = 100_000;
/// A fifth of the people are in each division.
const DIVISIONS: usize = 5;
const TEAMS: usize = 5000;
/// How many people the wrong file changes, and how many it adds.
pub const WRONG: usize = 10_000;

pub fn file(people: usize, renamed: usize) -> String {
    let line = |number: usize| {
        let (name, team) = (if number < renamed { "Wrong" } else { "Sample" }, number % TEAMS);
        format!(
            "{number},u{number},{name} {number},\"CN=u{number},OU=Team {team},OU=Division {},DC=test\"\n",
            team % DIVISIONS
        )
    };
    "Employee ID,Username,Last Name,DistinguishedName\n".to_owned() + &(0..people).map(line).collect::<String>()
}

pub fn measure(rolebook: &Installation, folder: &Path) -> Result<()> {
    let path = folder.join("people.csv");
    std::fs::write(&path, file(PEOPLE, 0))?;
    rolebook.import(&path)?;
    let token = rolebook.run(&["token", "create", "--user", "admin"])?;
    let server = rolebook.serve(&[])?;
    let admin = server.client(&token);
    undo_import(&admin)?;
    move_division(&admin)?;
    server.process.stop()
}

fn undo_import(admin: &Client) -> Result<()> {
    let source = admin.part("sources/search", &json!({"text": "people"}), "/items/0/id")?;
    let (wrong, runs) = (file(PEOPLE + WRONG, WRONG), json!({"source": source}));
    let (import, ()) = timed(|| {
        admin.upload("apply", &source, &wrong)?;
        wait_until(|| Ok(admin.part("sources/runs", &runs, "/items/0/state")? != "running"))
    })?;
    let run = admin.part("sources/runs", &runs, "/items/0/id")?;
    let order = json!({"target": {"run": run}});
    let (preview, _) = admin.timed_call("undo/preview", &order)?;
    let (undo, ()) = timed(|| {
        admin.call("undo/apply", &order)?;
        wait_until(|| Ok(admin.part("undo/progress", &json!({"id": run}), "/state")? != "running"))
    })?;
    let changes = admin.part("undo/progress", &json!({"id": run}), "/result/changes")?;
    ensure!(changes == 2 * WRONG, "the undo made {changes} changes");
    let what = format!("an import that changed {WRONG} people and added {WRONG}");
    row(&format!("Previewing the undo of {what}"), format!("{preview:.1} s"), "", f64::NAN);
    row(&format!("Undoing {what}"), format!("{undo:.1} s"), format!("the import: {import:.1} s"), undo / import);
    Ok(())
}

/// One business role gives a role where the division is, and another where it goes.
fn move_division(admin: &Client) -> Result<()> {
    let division = |number: usize| {
        let found = admin.part("organizations/search", &json!({"text": "Division"}), "/items")?;
        let mut units = found.as_array().into_iter().flatten();
        let unit = units.find(|unit| unit.get("name") == Some(&json!(format!("Division {number}"))));
        unit.and_then(|unit| unit.get("id")).cloned().context("no such division")
    };
    let (moved, old, new) = (division(0)?, division(1)?, division(2)?);
    admin.call("organizations/move", &json!({"id": moved, "parent": old}))?;
    let application =
        admin.part("applications/create", &json!({"details": {"name": "ERP", "technical_name": "erp"}}), "/id")?;
    for (name, unit) in [("old", &old), ("new", &new)] {
        let details = json!({"name": name, "technical_name": name, "application": application});
        let role = admin.part("roles/create", &json!({"details": details}), "/role/id")?;
        let filter = format!("IN_UNIT('{}')", unit.as_str().context("no id")?);
        let details = json!({"name": name, "filter": filter, "roles": [{"role": role}]});
        let id = admin.part("business-roles/change", &json!({"change": {"create": {"details": details}}}), "/id")?;
        wait_until(|| {
            Ok(admin.call("business-roles/get", &json!({"id": id}))?.get("progress").is_none_or(Value::is_null))
        })?;
    }

    let order = json!({"id": moved, "parent": new});
    let people = admin.part("organizations/preview-move", &order, "/people")?;
    let times = Times::of(
        (0..5).map(|_| Ok(admin.timed_call("organizations/preview-move", &order)?.0)).collect::<Result<Vec<f64>>>()?,
    );
    let what = format!("a unit with {people} people, who each lose a role and gain one");
    row(&format!("Previewing the move of {what}"), format!("{:.0} ms", times.percentile(50)), "", f64::NAN);
    beside_saves("Moving that unit", admin, || admin.call("organizations/move", &order).map(drop))
}
