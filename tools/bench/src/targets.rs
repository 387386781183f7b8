//! Loading, reconciling and disabling at targets, with 100,000 people.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::{Value, json};

use crate::people::SUFFIX;
use crate::rolebook::{Client, Installation};
use crate::row;
use crate::scim_service::ScimService;
use crate::slapd::{self, Slapd};
use crate::timing::{Times, timed, wait_until};

pub const PEOPLE: usize = 100_000;
const FIRST_LMID: usize = 1_000_002;
const LEAVERS: usize = 20;
const PARALLEL_ADDS: usize = 4;
const FEED_QUIET_TIME: Duration = Duration::from_secs(2);
const IDLE_TIME: Duration = Duration::from_secs(70);

pub fn measure(rolebook: &Installation, folder: &Path) -> Result<()> {
    import_people(rolebook, folder)?;
    let token = rolebook.run(&["token", "create", "--user", "admin"])?;
    let server = rolebook.serve(&[])?;
    let (admin, service) = (server.client(&token), ScimService::start()?);
    let application = give_everyone_a_role(&admin)?;
    let search = || admin.times("users/search", |number| json!({"text": format!("sample {}", 1000 + number)}));
    let quiet = search()?;

    let details = json!({"name": "SCIM", "url": service.url, "application": application});
    let scim = admin.part("targets/create", &json!({"details": details, "secret": "token"}), "/id")?;
    let (seconds, busy) = load(&admin, &scim, search)?;
    ensure!(service.contents().users.len() == PEOPLE, "the service has another number of accounts");
    row("First load of a SCIM stand-in", format!("{:.0} accounts/s", PEOPLE as f64 / seconds), "", f64::NAN);
    row("A search during that load, beside one before it", &busy, &quiet, busy.median() / quiet.median());
    reconcile(&admin, &scim, "Reconciling it, with no differences")?;
    let requests = service.contents().requests;
    std::thread::sleep(IDLE_TIME);
    row("Requests to it in 70 idle seconds", service.contents().requests - requests, "", f64::NAN);
    row("From disabling a person until the target has it", disable(&admin, &service, 0)?, "", f64::NAN);

    let (slapd, beside) = (empty_slapd(&folder.join("target"))?, parallel_ldapadd(&folder.join("beside"))?);
    let login = format!("cn=admin,{SUFFIX}");
    let details = json!({"name": "LDAP", "kind": "ldap", "url": slapd.url, "base": SUFFIX, "bind_name": login, "application": application});
    let ldap = admin.part("targets/create", &json!({"details": details, "secret": slapd::PASSWORD}), "/id")?;
    let (seconds, delays) = load(&admin, &ldap, || disable(&admin, &service, LEAVERS))?;
    row("The same during another target’s first load", delays, "", f64::NAN);
    let rate = PEOPLE as f64 / seconds;
    row(
        "First load of slapd, beside four ldapadd",
        format!("{rate:.0} accounts/s"),
        format!("{beside:.0} entries/s"),
        rate / beside,
    );
    reconcile(&admin, &ldap, "Reconciling slapd, with no differences")?;
    row("Most memory meanwhile", format!("{:.0} MB", server.process.memory("VmHWM")?), "", f64::NAN);
    server.process.stop()
}

pub fn import_people(rolebook: &Installation, folder: &Path) -> Result<()> {
    let (path, line) =
        (folder.join("people.csv"), |number: usize| format!("u{number},Pat,Sample {number},u{number}@example.org\n"));
    std::fs::write(
        &path,
        "Username,First Name,Last Name,Email\n".to_owned() + &(0..PEOPLE).map(line).collect::<String>(),
    )?;
    rolebook.import(&path)
}

/// Returns the role's application.
fn give_everyone_a_role(admin: &Client) -> Result<Value> {
    let application =
        admin.part("applications/create", &json!({"details": {"name": "ERP", "technical_name": "erp"}}), "/id")?;
    let role = json!({"details": {"name": "Staff", "technical_name": "staff", "application": application}});
    let role = admin.part("roles/create", &role, "/role/id")?;
    let details = json!({"name": "Staff", "filter": "EQUAL(firstName='Pat')", "roles": [{"role": role}]});
    admin.call("business-roles/change", &json!({"change": {"create": {"details": details}}}))?;
    wait_until(|| Ok(admin.part("status/get", &json!({}), "/running_jobs")? == json!([])))?;
    // The feed follows the commits, and would otherwise be measured along with the load.
    let latest = || admin.part("events/list", &json!({"limit": 1}), "/latest");
    wait_until(|| {
        let before = latest()?;
        std::thread::sleep(FEED_QUIET_TIME);
        Ok(latest()? == before)
    })?;
    Ok(application)
}

/// Returns the seconds until nothing waits, and the result of what was done meanwhile.
fn load(admin: &Client, id: &Value, meanwhile: impl FnOnce() -> Result<Times>) -> Result<(f64, Times)> {
    let progress = |pointer: &str| admin.part("targets/progress", &json!({"id": id}), pointer);
    timed(|| {
        admin.call("targets/activate", &json!({"id": id}))?;
        wait_until(|| Ok(progress("/enabled_accounts")? != 0))?;
        let times = meanwhile()?;
        ensure!(!progress("/sweep_percent")?.is_null(), "the load ended too soon");
        wait_until(|| Ok(progress("/backlog/oldest")?.is_null())).map(|()| times)
    })
}

fn reconcile(admin: &Client, id: &Value, work: &str) -> Result<()> {
    let progress = |pointer: &str| admin.part("targets/progress", &json!({"id": id}), pointer);
    let (seconds, ()) = timed(|| {
        admin.call("targets/reconcile", &json!({"id": id}))?;
        wait_until(|| Ok(progress("/is_reconciling")? == false))
    })?;
    let counts = progress("/reconciliation/counts")?;
    ensure!(counts.as_object().context("no counts")?.keys().eq(["as_due", "membership_as_due"]), "it found {counts}");
    row(work, format!("{seconds:.1} s"), "", f64::NAN);
    Ok(())
}

fn disable(admin: &Client, service: &ScimService, first: usize) -> Result<Times> {
    let delay = |number: usize| {
        let started = Instant::now();
        admin.call("users/disable", &json!({"id": FIRST_LMID + number}))?;
        loop {
            std::thread::sleep(Duration::from_millis(100));
            if let Some(arrived) = service.contents().last_disabling.take() {
                return Ok((arrived - started).as_secs_f64());
            }
        }
    };
    (first..first + LEAVERS).map(delay).collect::<Result<_>>().map(Times::of)
}

fn empty_slapd(folder: &Path) -> Result<Slapd> {
    std::fs::create_dir(folder)?;
    let root = folder.join("root.ldif");
    std::fs::write(&root, format!("dn: {SUFFIX}\nobjectClass: domain\ndc: example\n"))?;
    Slapd::start(folder, Some(&root))
}

/// As LDIF.
pub fn entry(number: usize) -> String {
    format!(
        "dn: uid=u{number},{SUFFIX}\nobjectClass: inetOrgPerson\nuid: u{number}\ncn: Pat Sample {number}\ngivenName: Pat\n\
             sn: Sample {number}\nmail: u{number}@example.org\nemployeeNumber: {number}\nuserPassword: {{SSHA}}{number:040}\n\n"
    )
}

/// Adds the same accounts, without their group, and returns how many it adds a second.
fn parallel_ldapadd(folder: &Path) -> Result<f64> {
    let (slapd, file) = (empty_slapd(folder)?, |part: usize| folder.join(format!("{part}.ldif")));
    for part in 0..PARALLEL_ADDS {
        std::fs::write(file(part), (part..PEOPLE).step_by(PARALLEL_ADDS).map(entry).collect::<String>())?;
    }
    let (seconds, ()) = timed(|| {
        std::thread::scope(|scope| {
            let adds: Vec<_> = (0..PARALLEL_ADDS)
                .map(file)
                .map(|file| (file, &slapd))
                .map(|(file, slapd)| scope.spawn(move || slapd.add(&file)))
                .collect();
            adds.into_iter().try_for_each(|add| add.join().map_err(|_| anyhow!("a thread failed"))?)
        })
    })?;
    Ok(PEOPLE as f64 / seconds)
}
