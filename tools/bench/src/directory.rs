//! Benchmarks that depend on the directory's size, compared with slapd where it can do the same.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use crate::people::{Directory, PEOPLE_PER_UNIT, SUFFIX, Shape};
use crate::rolebook::{Client, Installation, Server};
use crate::row;
use crate::slapd::Slapd;
use crate::timing::{Times, timed, wait_until};

/// Searches that range from matching everyone to matching nobody, both partly typed and complete.
const SEARCHES: [&str; 9] = ["", "m", "mu", "mul", "muller", "anna mul", "strom", "kesshausen", "qzx"];
/// The representative search, used where another figure is compared with a search.
const USUAL_SEARCH: &str = "muller";
const SEARCH_PAUSE: Duration = Duration::from_millis(20);
const FIRST_LMID: usize = 1_000_002;
const ROLES: usize = 30;
const EVERYONE: &str = "EQUAL(source='people')";
/// The most entries to load with `ldapadd`. It syncs each one, so more could take an hour.
const LDAPADD_LIMIT: usize = 100_000;

pub fn measure(rolebook: &Installation, folder: &Path, size: usize) -> Result<()> {
    let directory = Directory::generate(size, size / PEOPLE_PER_UNIT, Shape::Bushy);
    let (own_file, their_file) = (folder.join("people.ldif"), folder.join("slapd.ldif"));
    std::fs::write(&own_file, directory.ldif(false)?)?;
    std::fs::write(&their_file, directory.ldif(true)?)?;
    let is_added = size <= LDAPADD_LIMIT;
    let slapd = Slapd::start(folder, (!is_added).then_some(&their_file))?;
    let their_rate = if is_added { size as f64 / timed(|| slapd.add(&their_file))?.0 } else { f64::NAN };
    let import_rate = size as f64 / timed(|| rolebook.import(&own_file))?.0;
    let beside = if is_added { format!("ldapadd: {their_rate:.0}/s") } else { String::new() };
    row("Import", format!("{import_rate:.0} people/s"), beside, import_rate / their_rate);
    restore(rolebook, folder, size as f64 / import_rate)?;

    let (token, server) = (rolebook.run(&["token", "create", "--user", "admin"])?, rolebook.serve(&[])?);
    let admin = server.client(&token);
    let common_role = grant_by_rule(&server, &admin, size, import_rate)?;
    appoint_delegate(&admin)?;
    server.settle(&admin)?;
    server.process.stop()?;

    let delegate_token = rolebook.run(&["token", "create", "--user", "u0"])?;
    let (ready, server) = timed(|| rolebook.serve(&[]))?;
    row("Time to ready", format!("{ready:.2} s"), "", f64::NAN);
    let (admin, delegate) = (server.client(&token), server.client(&delegate_token));
    server.settle(&admin)?;
    compare_searches("global", &admin, &slapd, SUFFIX)?;
    compare_searches("delegated", &delegate, &slapd, directory.units.first().context("no units")?)?;
    small_calls(&admin, size)?;
    row(
        "Resident memory",
        server.process.resident_memory()?,
        format!("slapd: {}", slapd.process.resident_memory()?),
        f64::NAN,
    );

    row("The status", admin.times("status/get", |_| json!({}))?, "", f64::NAN);
    let source = admin.part("sources/create", &json!({"details": {"name": "more"}}), "/id")?;
    let more: String =
        (0..size / 10).map(|number| format!("dn: uid=more{number}\nuid: more{number}\nsn: More\n\n")).collect();
    let import = || {
        admin.upload("apply", &source, &more)?;
        wait_until(|| Ok(admin.part("sources/runs", &json!({"source": source}), "/items/0/state")? == "done"))
    };
    beside_searches("an import", &admin, import)?;
    row("Resident memory after it", server.process.resident_memory()?, "", f64::NAN);

    drop(server);
    let (ready, server) = timed(|| rolebook.serve(&[]))?;
    row("Time to ready after a kill, with that import's people", format!("{ready:.2} s"), "", f64::NAN);

    let (admin, delegate) = (server.client(&token), server.client(&delegate_token));
    server.settle(&admin)?;
    crate::history::measure(&admin, &delegate, &common_role, size)?;
    row("Resident memory with the history's index and texts", server.process.resident_memory()?, "", f64::NAN);

    let erasures =
        (1..=9).map(|number| Ok(admin.timed_call("users/erase", &json!({"id": FIRST_LMID + size / 2 + number}))?.0));
    row("An erasure", Times::of(erasures.collect::<Result<_>>()?), "", f64::NAN);
    let erase = || admin.call("users/erase", &json!({"id": FIRST_LMID + size / 2})).map(drop);
    crate::stalls::beside_saves("Erasing one person", &admin, erase)?;
    server.process.stop()
}

fn restore(rolebook: &Installation, folder: &Path, import_seconds: f64) -> Result<()> {
    let copy = Installation { binary: rolebook.binary.clone(), data: folder.join("restored") };
    let file = folder.join("backup.gz").to_string_lossy().into_owned();
    row("Backup", format!("{:.1} s", timed(|| rolebook.run(&["backup", &file]))?.0), "", f64::NAN);
    let seconds = timed(|| copy.run(&["restore", &file]))?.0;
    row("Restore", format!("{seconds:.1} s"), format!("the import: {import_seconds:.1} s"), import_seconds / seconds);
    Ok(std::fs::remove_dir_all(copy.data)?)
}

/// Measures the pickers, which are the only calls that depend on the tree's shape.
pub fn measure_shape(rolebook: &Installation, folder: &Path, shape: Shape, units: usize) -> Result<()> {
    let file = folder.join("people.ldif");
    std::fs::write(&file, Directory::generate(units, units, shape).ldif(false)?)?;
    rolebook.import(&file)?;
    let token = rolebook.run(&["token", "create", "--user", "admin"])?;
    small_calls(&rolebook.serve(&[])?.client(&token), units)
}

/// Gives everyone three roles besides the two of every new person, and times and returns the last.
fn grant_by_rule(server: &Server, admin: &Client, size: usize, import_rate: f64) -> Result<Value> {
    let application =
        admin.part("applications/create", &json!({"details": {"name": "ERP", "technical_name": "erp"}}), "/id")?;
    let role = |number: usize| {
        let details = json!({"name": format!("Role {number}"), "technical_name": format!("role{number}"), "application": application});
        Ok(json!({"role": admin.part("roles/create", &json!({"details": details}), "/role/id")?}))
    };
    let roles: Vec<Value> = (0..ROLES).map(role).collect::<Result<_>>()?;
    let change = |name: &str, roles: Option<&[Value]>| json!({"create": {"details": {"name": name, "filter": EVERYONE, "roles": roles}}});
    let apply = |change: &Value| {
        let id = admin.part("business-roles/change", &json!({"change": change}), "/id")?;
        wait_until(|| Ok(admin.part("business-roles/get", &json!({"id": id}), "/percent_applied")?.is_null()))
    };
    apply(&change("Basics", roles.get(..2)))?;
    server.settle(admin)?;

    let everyone = change("Everyone", roles.get(2..3));
    ensure!(admin.part("business-roles/preview", &everyone, "/gaining")? == size, "the preview misses people");
    let preview = admin.times("business-roles/preview", |_| everyone.clone())?;
    for (name, search) in [("by its filter", json!({"query": EVERYONE})), ("by a name", json!({"text": USUAL_SEARCH}))]
    {
        let search = admin.times("users/search", |_| search.clone())?;
        row(
            "Business role: preview",
            &preview,
            format!("a search {name}: {search}"),
            preview.median() / search.median(),
        );
    }
    let rate = size as f64 / beside_searches("that job", admin, || apply(&everyone))?;
    row(
        "Business role: applying",
        format!("{rate:.0} people/s"),
        format!("the import: {import_rate:.0}/s"),
        rate / import_rate,
    );
    roles.get(2).and_then(|role| role.get("role")).cloned().context("no role")
}

/// Measures searches while `work` runs, and returns how many seconds `work` took.
fn beside_searches(what: &str, client: &Client, work: impl FnOnce() -> Result<()> + Send) -> Result<f64> {
    let paced = || {
        std::thread::sleep(SEARCH_PAUSE);
        Ok(client.search(USUAL_SEARCH)?.0)
    };
    let idle = Times::of((0..200).map(|_| paced()).collect::<Result<_>>()?);
    std::thread::scope(|scope| {
        let worker = scope.spawn(|| timed(work));
        let busy = Times::of(std::iter::from_fn(|| (!worker.is_finished()).then(paced)).collect::<Result<_>>()?);
        row(
            &format!("Searches during {what}, by p99"),
            &busy,
            format!("idle: {idle}"),
            busy.percentile(99) / idle.percentile(99),
        );
        Ok(worker.join().ok().context("the work panicked")??.0)
    })
}

/// The first person administers and audits their own unit, which is one of the ten at the top.
fn appoint_delegate(admin: &Client) -> Result<()> {
    let unit = admin.part("users/get", &json!({"id": FIRST_LMID}), "/units/0/id")?;
    for (name, parameters) in
        [("ORG_ADMIN", json!({})), ("ORG_USER_ADMIN", json!({"OUID": [unit]})), ("AUDIT_READER", json!({}))]
    {
        let search = json!({"kind": "role", "query": format!("EQUAL(technicalName='{name}')")});
        let role: u32 = admin.part("browser/search", &search, "/items/0/id")?.as_str().unwrap_or_default().parse()?;
        admin.call(
            "assignments/grant",
            &json!({"person": FIRST_LMID, "role": role, "details": {"parameters": parameters}}),
        )?;
    }
    Ok(())
}

fn compare_searches(who: &str, client: &Client, slapd: &Slapd, base: &str) -> Result<()> {
    let mut logarithms = 0.0;
    for text in SEARCHES {
        let (own, their) = (client.search(text)?.1, slapd.search(base, text)?.1);
        ensure!(own == their, "the answers to {text:?} differ: {own:?} and {their:?}");
        let (own, total) = (Times::measure(|_| Ok(client.search(text)?.0))?, their.total);
        let their = Times::measure(|_| Ok(slapd.search(base, text)?.0))?;
        logarithms += (their.median() / own.median()).ln();
        row(
            &format!("Search, {who}: {text:?}, {total} found"),
            &own,
            format!("slapd: {their}"),
            their.median() / own.median(),
        );
    }
    row(&format!("Search, {who}: geometric mean"), "", "slapd", (logarithms / SEARCHES.len() as f64).exp());
    Ok(())
}

fn small_calls(admin: &Client, size: usize) -> Result<()> {
    let empty = admin.times("pickers/roles", |_| json!({"ids": []}))?;
    let someone = |number: usize| FIRST_LMID + number * 7919 % size;
    for (name, times) in [
        ("Unit picker, opening", admin.times("pickers/choices", |_| json!({"subject": {"units_to_join": null}}))?),
        (
            "Unit picker, typing",
            admin.times("pickers/choices", |_| json!({"subject": {"units_to_join": null}, "text": "team 12"}))?,
        ),
        ("Role picker", admin.times("pickers/choices", |number| json!({"subject": {"roles_for": someone(number)}}))?),
        ("Opening a person", admin.times("users/get", |number| json!({"id": someone(number)}))?),
    ] {
        row(name, &times, format!("an empty call: {empty}"), times.median() / empty.median());
    }
    Ok(())
}
