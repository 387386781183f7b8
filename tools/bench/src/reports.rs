//! A report of who held what on a past date, among 100,000 people.

use std::path::Path;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use crate::lifecycle::{PEOPLE, WRONG, file};
use crate::rolebook::{Client, Installation};
use crate::row;
use crate::timing::{timed, wait_until};

/// With the two that everyone has, each person holds five.
const ROLES: usize = 3;
const HOLDINGS: u64 = 500_000;

pub fn measure(rolebook: &Installation, folder: &Path) -> Result<()> {
    let path = folder.join("people.csv");
    std::fs::write(&path, file(PEOPLE, 0))?;
    rolebook.import(&path)?;
    let token = rolebook.run(&["token", "create", "--user", "admin"])?;
    let server = rolebook.serve(&[])?;
    let at = grant_to_everyone(&server.client(&token), ROLES)?;
    server.process.stop()?;
    // The report has to take these changes back.
    std::fs::write(&path, file(PEOPLE, WRONG))?;
    rolebook.import(&path)?;
    // The jobs that these changes have queued take memory of their own, so let them finish first.
    let server = rolebook.serve(&[])?;
    server.process.wait_until_idle()?;
    server.process.stop()?;

    for format in ["csv", "xlsx"] {
        // A server that has worked before has freed memory, which would hide what the report takes.
        let server = rolebook.serve(&[])?;
        let (admin, search) = (server.client(&token), json!({"kind": "holdings", "at": at}));
        server.process.wait_until_idle()?;
        let before = server.process.reset_peak()?;
        let (seconds, bytes) =
            timed(|| admin.discard("reports/download", &json!({"search": search, "format": format})))?;
        let more = server.process.memory("VmHWM")? - before;
        let rows = admin.part("reports/preview", &search, "/total")?.as_u64().unwrap_or_default();
        ensure!(rows >= HOLDINGS, "the report has only {rows} rows");
        let work = format!("{rows} holdings before {WRONG} later changes, as {format} of {} MB", bytes / 1_000_000);
        row(&work, format!("{seconds:.1} s, {more:.0} MB more"), format!("{before:.0} MB before"), f64::NAN);
        server.process.stop()?;
    }
    Ok(())
}

/// Gives everyone so many roles of the application ERP. Returns the instant at which that was done.
pub fn grant_to_everyone(admin: &Client, count: usize) -> Result<Value> {
    let application =
        admin.part("applications/create", &json!({"details": {"name": "ERP", "technical_name": "erp"}}), "/id")?;
    let role = |number: usize| {
        let details = json!({"name": format!("Role {number}"), "technical_name": format!("r{number}"), "application": application});
        Ok(json!({"role": admin.part("roles/create", &json!({"details": details}), "/role/id")?}))
    };
    let roles: Vec<Value> = (0..count).map(role).collect::<Result<_>>()?;
    let details = json!({"name": "Staff", "filter": "PRESENT(lastName)", "roles": roles});
    admin.call("business-roles/change", &json!({"change": {"create": {"details": details}}}))?;
    wait_until(|| Ok(admin.part("status/get", &json!({}), "/running_jobs")? == json!([])))?;
    admin.part("history/search", &json!({}), "/items/0/at")
}
