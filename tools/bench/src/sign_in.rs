//! LDAP look-ups beside slapd's, and tokens for a machine, with 100,000 people.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use ldap3::{LdapConn, Scope};
use serde_json::{Value, json};

use crate::people::SUFFIX;
use crate::rolebook::Installation;
use crate::row;
use crate::slapd::Slapd;
use crate::targets::{PEOPLE, entry, import_people};
use crate::timing::timed;

const CONNECTIONS: usize = 8;
const DURATION: Duration = Duration::from_secs(5);
const ATTRIBUTES: [&str; 6] = ["uid", "cn", "givenName", "sn", "mail", "memberOf"];

pub fn measure(rolebook: &Installation, folder: &Path) -> Result<()> {
    import_people(rolebook, folder)?;
    let token = rolebook.run(&["token", "create", "--user", "admin"])?;
    let server = rolebook.serve(&["--ldap-listen", "127.0.0.1:0"])?;
    let admin = server.client(&token);
    let create = |area: &str, details: Value| admin.call(&format!("{area}/create"), &json!({"details": details}));
    let text = |value: &Value, pointer: &str| {
        value.pointer(pointer).and_then(Value::as_str).map(str::to_owned).with_context(|| format!("no {pointer}"))
    };
    let tenant = create("tenants", json!({"name": "All", "admits_others": true}))?;
    let application = create("applications", json!({"name": "ERP", "technical_name": "erp"}))?;
    let client =
        create("clients", json!({"name": "ERP", "tenant": tenant.get("id"), "application": application.get("id")}))?;
    let by_id = json!({"id": client.get("id")});
    let secret = text(&admin.call("clients/new-secret", &by_id)?, "")?;
    let role =
        create("roles", json!({"name": "Read", "technical_name": "read", "application": application.get("id")}))?;
    let machine = admin.part("clients/create-machine", &by_id, "/machine")?;
    admin.call("assignments/grant", &json!({"person": machine, "role": role.pointer("/role/id")}))?;
    server.process.wait_until_idle()?;

    let (url, login) = (text(&client, "/ldap/url")?, text(&client, "/ldap/bind_name")?);
    let connect = || {
        let mut connection = LdapConn::new(&url)?;
        connection.simple_bind(&login, &secret)?.success()?;
        Ok(connection)
    };
    let own = rate(connect, |connection, number| look_up(connection, "dc=rolebook", number))?;
    let (seconds, count) =
        timed(|| Ok(connect()?.search("dc=rolebook", Scope::Subtree, "(sn=Sample*)", ATTRIBUTES)?.success()?.0.len()))?;
    ensure!(count == PEOPLE, "the search found {count}");
    let file = folder.join("people.ldif");
    std::fs::write(
        &file,
        format!("dn: {SUFFIX}\nobjectClass: domain\ndc: example\n\n") + &(0..PEOPLE).map(entry).collect::<String>(),
    )?;
    let slapd = Slapd::start(folder, Some(&file))?;
    let beside = rate(|| slapd.connect(), |connection, number| look_up(connection, SUFFIX, number))?;
    row("LDAP look-ups by uid, beside slapd", format!("{own:.0}/s"), format!("{beside:.0}/s"), own / beside);
    row("Listing everyone by LDAP", format!("{seconds:.1} s"), "", f64::NAN);

    let login = format!("client_id={}&client_secret={secret}", text(&client, "/public_id")?);
    let grant = format!("{login}&grant_type=client_credentials");
    let introspection = format!("{login}&token={}", text(&admin.oauth("token", &grant)?, "/access_token")?);
    for (work, endpoint, form, field) in [
        ("Client-credentials grants", "token", grant, "access_token"),
        ("Introspections", "introspect", introspection, "roles"),
    ] {
        let per_second = rate(
            || Ok(server.client("")),
            |client, _| client.oauth(endpoint, &form)?.get(field).map(drop).with_context(|| format!("no {field}")),
        )?;
        row(work, format!("{per_second:.0}/s"), "", f64::NAN);
    }
    server.process.stop()
}

fn look_up(connection: &mut LdapConn, base: &str, number: usize) -> Result<()> {
    // A prime spreads the numbers over all people.
    let filter = format!("(&(objectClass=inetOrgPerson)(uid=u{}))", number * 7919 % PEOPLE);
    let (entries, _) = connection.search(base, Scope::Subtree, &filter, ATTRIBUTES)?.success()?;
    ensure!(entries.len() == 1, "{filter} found {}", entries.len());
    Ok(())
}

/// How many requests several connections complete in a second, each sending one after another.
fn rate<Connection>(
    connect: impl Fn() -> Result<Connection> + Sync,
    request: impl Fn(&mut Connection, usize) -> Result<()> + Sync,
) -> Result<f64> {
    let started = Instant::now();
    let work = |first: usize| {
        let (mut connection, mut count) = (connect()?, 0);
        while started.elapsed() < DURATION {
            request(&mut connection, first + count * CONNECTIONS)?;
            count += 1;
        }
        Ok(count)
    };
    let counts: Result<Vec<usize>> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..CONNECTIONS).map(|first| scope.spawn(move || work(first))).collect();
        threads.into_iter().map(|thread| thread.join().map_err(|_| anyhow!("a thread failed"))?).collect()
    });
    Ok(counts?.iter().sum::<usize>() as f64 / started.elapsed().as_secs_f64())
}
