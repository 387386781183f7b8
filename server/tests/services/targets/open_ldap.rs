//! A real OpenLDAP as a target.

use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::authority::Authority;
use super::connecting::tested;
use super::journey::{Server, from_joining_to_erasure};
use super::*;

pub const SUFFIX: &str = "dc=example,dc=org";

pub struct Slapd {
    pub server: Server,
    /// For StartTLS, or no TLS.
    pub plain_url: String,
    _running: (Process, TempDir),
}

pub async fn start() -> Slapd {
    let (folder, authority) = (TempDir::new().unwrap(), Authority::new());
    let [_, certificate, key] = authority.write_to(folder.path());
    let schemas =
        ["core", "cosine", "inetorgperson"].map(|name| format!("include /etc/ldap/schema/{name}.schema\n")).concat();
    let settings = format!(
        "{schemas}modulepath /usr/lib/ldap\nmoduleload back_mdb\nmoduleload ppolicy\n\
         attributetype ( 2.16.840.1.113730.3.1.610 NAME 'nsAccountLock' SYNTAX 1.3.6.1.4.1.1466.115.121.1.15 )\n\
         TLSCertificateFile {certificate}\nTLSCertificateKeyFile {key}\n\
         database mdb\nsuffix {SUFFIX}\nrootdn cn=admin,{SUFFIX}\nrootpw {PASSWORD:?}\ndirectory {:?}\ndbnosync\n\
         overlay ppolicy\nppolicy_default cn=policy,{SUFFIX}\n",
        folder.path()
    );
    let entries = format!(
        "dn: {SUFFIX}\nobjectClass: dcObject\nobjectClass: organization\no: Example\n\n\
         dn: ou=people,{SUFFIX}\nobjectClass: organizationalUnit\n\n\
         dn: cn=policy,{SUFFIX}\nobjectClass: device\nobjectClass: pwdPolicy\npwdAttribute: userPassword\npwdLockout: TRUE\n\n\
         dn: cn=reader,{SUFFIX}\nobjectClass: person\nsn: Reader\nuserPassword: {PASSWORD}\n"
    );
    for (name, text) in [("slapd.conf", settings), ("entries.ldif", entries)] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let program = |name: &str| {
        let mut command = Command::new(format!("/usr/sbin/{name}"));
        command.current_dir(folder.path()).args(["-f", "slapd.conf"]).stdout(Stdio::null());
        command
    };
    assert!(program("slapadd").args(["-l", "entries.ldif"]).status().unwrap().success());
    let listeners = [(); 2].map(|()| std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    let [secure, plain] = listeners.map(|listener| listener.local_addr().unwrap());
    let (url, plain_url) = (format!("ldaps://{secure}"), format!("ldap://{plain}"));
    let process = Process(program("slapd").args(["-d", "0", "-h", &format!("{url} {plain_url}")]).spawn().unwrap());
    let (base, login) = (format!("ou=people,{SUFFIX}"), format!("cn=admin,{SUFFIX}"));
    let server = Server { url, authority, base, login, password: PASSWORD.into(), name_attribute: "uid" };
    eventually("slapd answers", async || server.bind(&server.login, PASSWORD).await.is_some()).await;
    Slapd { server, plain_url, _running: (process, folder) }
}

#[tokio::test]
async fn a_leaver_is_moved_away_over_ldaps() {
    let slapd = start().await;
    from_joining_to_erasure(&slapd.server, slapd.server.details("ldap")).await;
}

#[tokio::test]
async fn a_leaver_is_locked_by_the_password_policy_over_start_tls() {
    let slapd = start().await;
    let details = merged(slapd.server.details("ldap"), json!({"url": slapd.plain_url, "disabling": "locked_time"}));
    from_joining_to_erasure(&slapd.server, details).await;
}

#[tokio::test]
async fn existing_entries_are_followed_by_their_id_and_a_group_keeps_a_member() {
    let Slapd { server, plain_url, _running } = start().await;
    let (mut ldap, old) = (server.admin().await, format!("cn=Anna Test,{}", server.base));
    let entry = |pairs: &[(&'static str, &str)]| {
        Vec::from_iter(pairs.iter().map(|(name, value)| (name.to_string(), [value.to_string()].into())))
    };
    ldap.add(&old, entry(&[("objectClass", "inetOrgPerson"), ("uid", "anna"), ("sn", "Test")]))
        .await
        .unwrap()
        .success()
        .unwrap();
    // Unlike 389 Directory Server, OpenLDAP takes nsAccountLock only with a class that allows it.
    ldap.modify(&old, vec![ldap3::Mod::Add("objectClass", ["extensibleObject"].into())])
        .await
        .unwrap()
        .success()
        .unwrap();
    let group = entry(&[("objectClass", "groupOfNames"), ("member", &old.to_uppercase())]);
    ldap.add(&format!("cn=clerk,{}", server.base), group).await.unwrap().success().unwrap();
    let details = json!({"kind": "ldap", "url": plain_url, "base": server.base, "bind_name": server.login, "disabling": "account_lock"});
    let setup = Setup::draft(World::new().await, details, PASSWORD).await;
    let anna = setup.hire_as("anna", FINANCE, json!({"first_name": "Anna"})).await;
    assert_eq!(setup.reconcile().await["counts"], json!({"matched": 1, "matched_group": 1, "membership_as_due": 1}));
    setup.activate().await;

    ldap.modifydn(&old, "cn=Someone Else", true, None).await.unwrap().success().unwrap();
    setup.world.admin.on("users/disable", anna).await.ok();
    setup.settle().await;
    assert_eq!((server.members("clerk").await, &setup.account(anna).await["state"]), (vec![], &json!("disabled")));
    assert!(server.entry("(&(cn=Someone Else)(nsAccountLock=*))").await.is_some());
}

#[tokio::test]
async fn an_entry_that_was_deleted_there_leaves_its_groups_before_its_name_is_given_out_again() {
    let Slapd { server, _running, .. } = start().await;
    let setup = Setup::draft(World::new().await, server.details("ldap"), PASSWORD).await;
    let anna = setup.hire("anna").await;
    setup.activate().await;
    server.admin().await.delete(&server.account("anna").await.dn).await.unwrap().success().unwrap();
    setup.world.admin.on("users/disable", anna).await.ok();
    setup.settle().await;
    assert_eq!((server.members("clerk").await, setup.account(anna).await), (vec![], Value::Null));
}

#[tokio::test]
async fn a_missing_entry_is_made_again_at_once_and_then_keeps_the_membership_that_seemed_unknown() {
    let Slapd { server, _running, .. } = start().await;
    let setup = Setup::draft(World::new().await, server.details("ldap"), PASSWORD).await;
    setup.hire("anna").await;
    setup.activate().await;
    server.admin().await.delete(&server.account("anna").await.dn).await.unwrap().success().unwrap();
    setup.reconcile().await;
    setup.resolve("missing", "mend").await.ok();
    setup.resolve("unknown_membership", "remove").await.refused(409, "finding_is_outdated");
    assert_eq!(server.members("clerk").await.len(), 1);
}

#[tokio::test]
async fn a_connection_test_names_each_failure_and_writes_nothing() {
    let (slapd, world) = (start().await, World::new().await);
    for (changes, secret, words) in [
        (json!({}), PASSWORD, "works"),
        (json!({}), "wrong", "credentials were not accepted"),
        (json!({"authority": ""}), PASSWORD, "certificate cannot be verified"),
        (
            json!({"url": slapd.plain_url, "authority": Authority::new().own}),
            PASSWORD,
            "certificate cannot be verified",
        ),
        (json!({"groups_base": format!("ou=typo,{SUFFIX}")}), PASSWORD, "base entry does not exist"),
        (json!({"bind_name": format!("cn=reader,{SUFFIX}")}), PASSWORD, "lacks a right"),
    ] {
        let outcome = tested(&world, merged(slapd.server.details("ldap"), changes.clone()), secret).await;
        assert!(outcome.contains(words), "{changes}: {outcome}");
    }
    assert!(slapd.server.entry("(uid=*)").await.is_none());
}
