//! A review of 500,000 assignments, among 100,000 people.

use std::path::Path;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use crate::lifecycle::{PEOPLE, file};
use crate::reports::grant_to_everyone;
use crate::rolebook::Installation;
use crate::row;
use crate::timing::{timed, wait_until};

const ROLES: usize = 5;
const ITEMS: usize = ROLES * PEOPLE;
const REVIEWERS: usize = 20;
const PAGE: usize = 100;

pub fn measure(rolebook: &Installation, folder: &Path) -> Result<()> {
    let path = folder.join("people.csv");
    std::fs::write(&path, file(PEOPLE, 0))?;
    rolebook.import(&path)?;
    let token = rolebook.run(&["token", "create", "--user", "admin"])?;
    let reviewers_token = rolebook.run(&["token", "create", "--user", "u0"])?;
    let server = rolebook.serve(&[])?;
    grant_to_everyone(&server.client(&token), ROLES)?;
    server.process.stop()?;

    // A server that has worked before has freed memory, which would hide what the review takes.
    let server = rolebook.serve(&[])?;
    let (admin, reviewer) = (server.client(&token), server.client(&reviewers_token));
    let lmid = |number: usize| {
        admin.part("users/search", &json!({"query": format!("EQUAL(username='u{number}')")}), "/items/0/lmid")
    };
    let reviewers: Vec<Value> = (0..REVIEWERS).map(lmid).collect::<Result<_>>()?;
    let application = admin.part("applications/search", &json!({"text": "erp"}), "/items/0/id")?;
    let order = json!({"details": {"name": "All", "applications": [application], "reviewers": reviewers, "ends_on": "2099-12-31"}});

    let before = server.process.reset_peak()?;
    let (seconds, id) = timed(|| {
        let id = admin.part("reviews/create", &order, "/id")?;
        wait_until(|| Ok(admin.part("reviews/search", &json!({"state": "starting"}), "/total")? == 0))?;
        Ok(id)
    })?;
    let (peak, afterwards) = (server.process.memory("VmHWM")? - before, server.process.memory("VmRSS")? - before);
    let total = admin.part("reviews/get", &json!({"id": id}), "/tally/total")?;
    ensure!(total == ITEMS, "the review has {total} items");
    let own = format!("{seconds:.1} s, at most {peak:.0} MB more, and {afterwards:.0} MB more afterwards");
    row(&format!("Starting a review of {ITEMS} assignments"), own, format!("{before:.0} MB before"), f64::NAN);

    let page = |number: usize| json!({"id": id, "state": "open", "offset": number * PAGE % (ITEMS / REVIEWERS), "limit": PAGE});
    let work = format!("A page of {PAGE} of a reviewer's {} items, with hints", ITEMS / REVIEWERS);
    row(&work, reviewer.times("reviews/items", page)?, "", f64::NAN);
    row("What waits for that reviewer", reviewer.times("decisions/waiting", |_| json!({}))?, "", f64::NAN);
    let first = reviewer.part("reviews/items", &page(0), "/items")?;
    let ids: Vec<&Value> = first.as_array().into_iter().flatten().filter_map(|item| item.get("id")).collect();
    let (seconds, _) = reviewer.timed_call("reviews/decide", &json!({"items": ids, "decision": "revoke"}))?;
    row(&format!("Revoking {} items at once", ids.len()), format!("{:.0} ms", seconds * 1000.0), "", f64::NAN);
    row("The review's progress", admin.times("reviews/get", |_| json!({"id": id}))?, "", f64::NAN);
    let (seconds, bytes) = timed(|| admin.discard("reviews/evidence", &json!({"id": id})))?;
    row(&format!("The evidence, as CSV of {} MB", bytes / 1_000_000), format!("{seconds:.1} s"), "", f64::NAN);
    server.process.stop()
}
