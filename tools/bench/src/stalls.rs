//! How long costly requests take, and how long they hold up other people's saves.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use serde_json::{Value, json};

use crate::rolebook::{Client, Installation};
use crate::row;
use crate::timing::{Times, timed};

const MEMBERS: usize = 19_000;
const GROUPS: usize = 1000;
const BULK: usize = 200;
const FIRST_LMID: usize = 1_000_002;
const SAVE_PAUSE: Duration = Duration::from_millis(20);

/// Times `work`, and meanwhile keeps saving a tenant, to find the longest wait.
pub fn beside_saves(what: &str, admin: &Client, work: impl FnOnce() -> Result<()> + Send) -> Result<()> {
    let tenant = admin.part("tenants/create", &json!({"details": {"name": what}}), "/id")?;
    std::thread::scope(|scope| {
        let (work, mut seconds) = (scope.spawn(|| timed(work)), Vec::new());
        while seconds.is_empty() || !work.is_finished() {
            let details = json!({"name": what, "description": seconds.len().to_string()});
            seconds.push(
                admin
                    .timed_call(
                        "tenants/update",
                        &json!({"id": tenant, "version": seconds.len() + 1, "details": details}),
                    )?
                    .0,
            );
            std::thread::sleep(SAVE_PAUSE);
        }
        let (took, ()) = work.join().map_err(|_| anyhow!("{what} panicked"))??;
        row(
            what,
            format!("{took:.3} s"),
            format!("the slowest other save: {:.0} ms", Times::of(seconds).percentile(100)),
            f64::NAN,
        );
        Ok(())
    })
}

pub fn measure(rolebook: &Installation, folder: &Path) -> Result<()> {
    let file = folder.join("people.csv");
    std::fs::write(
        &file,
        (0..BULK).fold("username,last name\n".to_owned(), |rows, number| rows + &format!("bulk{number},Bulk\n")),
    )?;
    rolebook.import(&file)?;
    let (token, scim_token) = (
        rolebook.run(&["token", "create", "--user", "admin"])?,
        rolebook.run(&["token", "create", "--source", "feed"])?,
    );
    let server = rolebook.serve(&[])?;
    let admin = server.client(&token);
    patterns(&admin)?;
    many_groups(&admin)?;
    large_group(&admin, &server.client(&scim_token))?;
    server.process.stop()
}

fn patterns(admin: &Client) -> Result<()> {
    let application =
        admin.part("applications/create", &json!({"details": {"name": "ERP", "technical_name": "erp"}}), "/id")?;
    for (number, pattern) in ["", r"\w{3,40}", r"\w{1,255}"].into_iter().enumerate() {
        let details = json!({
            "name": pattern.to_owned() + "role", "technical_name": format!("role{number}"), "application": application,
            "parameters": [{"name": "P", "format_pattern": pattern}],
        });
        let role = admin.part("roles/create", &json!({"details": details}), "/role/id")?;
        let action = json!({"grant": {"role": role, "details": {"parameters": {"P": ["value"]}}}});
        let order = json!({"people": Vec::from_iter(FIRST_LMID..FIRST_LMID + BULK), "action": action});
        beside_saves(&format!("A grant to {BULK} people, with the pattern `{pattern}`"), admin, || {
            admin.call("bulk/apply", &order).map(drop)
        })?;
    }
    Ok(())
}

fn many_groups(admin: &Client) -> Result<()> {
    let source = admin.part("sources/create", &json!({"details": {"name": "groups"}}), "/id")?;
    let group =
        |number: usize| format!("dn: cn=g{number}\nobjectClass: groupOfNames\ncn: g{number}\nmember: uid=ada\n\n");
    let file = "dn: uid=ada\nobjectClass: inetOrgPerson\nuid: ada\nsn: Sample\n\n".to_owned()
        + &(0..GROUPS).map(group).collect::<String>();
    beside_saves(&format!("Previewing one person in {GROUPS} groups"), admin, || {
        admin.upload("preview", &source, &file).map(drop)
    })
}

fn large_group(admin: &Client, scim: &Client) -> Result<()> {
    let create = |number: usize| {
        Ok(json!({"value": scim.scim("POST", "Users", &json!({"userName": format!("user{number}")}))?.get("id")}))
    };
    let (mut members, mut group) = (Value::Null, Value::Null);
    beside_saves(&format!("Creating {MEMBERS} SCIM users, one after the other"), admin, || {
        members = (0..MEMBERS).map(create).collect::<Result<Value>>()?;
        Ok(())
    })?;
    beside_saves(&format!("Creating a SCIM group of {MEMBERS}"), admin, || {
        group = scim.scim("POST", "Groups", &json!({"displayName": "Everyone", "members": members}))?;
        Ok(())
    })?;
    let path = format!("Groups/{}", group.get("id").and_then(Value::as_str).context("no id")?);
    let next_user = std::cell::Cell::new(MEMBERS);
    for (name, query) in
        [("with the group in the answer", ""), ("without its members in the answer", "?excludedAttributes=members")]
    {
        let times = Times::measure(|_| {
            let number = next_user.replace(next_user.get() + 1);
            let user = scim.scim("POST", "Users", &json!({"userName": format!("user{number}")}))?;
            let patch = json!({"Operations": [{"op": "add", "path": "members", "value": [{"value": user.get("id")}]}]});
            Ok(scim.timed_scim("PATCH", &format!("{path}{query}"), &patch)?.0)
        })?;
        row(&format!("Adding one member to that group, {name}"), times, "", f64::NAN);
    }
    beside_saves("Deleting that group", admin, || scim.scim("DELETE", &path, &Value::Null).map(drop))
}
