//! How long other saves wait while much is taken away at once. Deleting costs the database more than adding does.

use std::path::Path;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use crate::rolebook::{Client, Installation};
use crate::stalls::beside_saves;
use crate::timing::wait_until;

const PEOPLE: usize = 3000;
const BULK: usize = 200;
const FIRST_LMID: usize = 1_000_002;

fn file(people: usize) -> String {
    (0..people).fold("username,last name\n".to_owned(), |rows, number| rows + &format!("u{number},Sample\n"))
}

pub fn measure(rolebook: &Installation, folder: &Path) -> Result<()> {
    let path = folder.join("people.csv");
    std::fs::write(&path, file(PEOPLE))?;
    rolebook.import(&path)?;
    let token = rolebook.run(&["token", "create", "--user", "admin"])?;
    let server = rolebook.serve(&[])?;
    let admin = server.client(&token);
    let application =
        admin.part("applications/create", &json!({"details": {"name": "ERP", "technical_name": "erp"}}), "/id")?;
    let details = json!({"name": "Staff", "technical_name": "staff", "application": application});
    let role = admin.part("roles/create", &json!({"details": details}), "/role/id")?;
    bulk(&admin, &role)?;
    business_role(&admin, &role)?;
    undo(&admin)?;
    server.process.stop()
}

fn wait_for_holders(admin: &Client, role: &Value, count: usize) -> Result<()> {
    wait_until(|| Ok(admin.part("roles/get", &json!({"id": role}), "/holders")? == count))
}

fn bulk(admin: &Client, role: &Value) -> Result<()> {
    let people = Vec::from_iter(FIRST_LMID..FIRST_LMID + BULK);
    let apply = |action: Value| admin.call("bulk/apply", &json!({"people": people, "action": action})).map(drop);
    apply(json!({"grant": {"role": role}}))?;
    wait_for_holders(admin, role, BULK)?;
    beside_saves(&format!("Withdrawing a role from {BULK} people"), admin, || {
        apply(json!({"withdraw": {"role": role}}))
    })?;
    wait_for_holders(admin, role, 0)
}

fn business_role(admin: &Client, role: &Value) -> Result<()> {
    let details = json!({"name": "Staff", "filter": "EQUAL(lastName='Sample')", "roles": [{"role": role}]});
    let id = admin.part("business-roles/change", &json!({"change": {"create": {"details": details}}}), "/id")?;
    wait_for_holders(admin, role, PEOPLE)?;
    beside_saves(&format!("Deleting a business role of {PEOPLE} people"), admin, || {
        admin.call("business-roles/change", &json!({"change": {"delete": {"id": id}}}))?;
        wait_for_holders(admin, role, 0)
    })
}

fn undo(admin: &Client) -> Result<()> {
    let source = admin.part("sources/search", &json!({"text": "people"}), "/items/0/id")?;
    let runs = json!({"source": source});
    admin.upload("apply", &source, &file(2 * PEOPLE))?;
    wait_until(|| Ok(admin.part("sources/runs", &runs, "/items/0/state")? != "running"))?;
    let run = admin.part("sources/runs", &runs, "/items/0/id")?;
    let progress = |pointer: &str| admin.part("undo/progress", &json!({"id": run}), pointer);
    beside_saves(&format!("Undoing an import that added {PEOPLE} people"), admin, || {
        admin.call("undo/apply", &json!({"target": {"run": run}}))?;
        wait_until(|| Ok(progress("/state")? != "running"))
    })?;
    let changes = progress("/result/changes")?;
    ensure!(changes == PEOPLE, "the undo made {changes} changes");
    Ok(())
}
