//! Active Directory as a target: a strict stand-in, and Samba.

use std::process::{Command, Stdio};

use super::authority::Authority;
use super::journey::{Server, from_joining_to_erasure};
use super::strict_directory::{BASE, StrictDirectory, text};
use super::*;

async fn strict() -> (Setup, StrictDirectory) {
    let directory = StrictDirectory::start().await;
    (Setup::draft(World::new().await, directory.details.clone(), PASSWORD).await, directory)
}

pub fn put_user(directory: &StrictDirectory, name: &str, more: &[(&str, &str)]) -> String {
    let full_name = format!("CN={name} Test,{BASE}");
    directory.put(
        &full_name,
        &[&[("objectclass", "user"), ("samaccountname", name), ("cn", &format!("{name} Test"))], more].concat(),
    );
    full_name
}

#[tokio::test]
async fn each_of_the_three_steps_of_a_new_account_can_be_the_last_before_a_crash() {
    let (setup, directory) = strict().await;
    setup.activate().await;
    for steps in 1..=3 {
        let name = format!("person{steps}");
        let person = setup.hire(&name).await;
        directory.lock().changes_until_crash = Some(steps);
        setup.settle().await;
        assert_eq!(setup.account(person).await["state"], "failed");
        setup.settle_after(TimeDelta::seconds(2)).await;
        let [account] = &directory
            .all("sn", "Test")
            .into_iter()
            .filter(|entry| text(entry, "givenname") == name)
            .collect::<Vec<_>>()[..]
        else {
            panic!("{name} has not exactly one account")
        };
        assert_eq!([text(account, "useraccountcontrol"), text(account, "pwdlastset")], ["512", "1"]);
        assert_eq!(setup.account(person).await["state"], "enabled");
    }
}

#[tokio::test]
async fn names_fit_the_limits_and_avoid_those_of_computers_and_of_other_containers() {
    let (setup, directory) = strict().await;
    put_user(&directory, "printer", &[("objectclass", "computer")]);
    directory.put("CN=Outside,DC=ad,DC=test", &[("objectclass", "user"), ("samaccountname", "outside")]);
    put_user(&directory, "sync", &[("useraccountcontrol", "512")]);
    let long = json!({"first_name": "Anna", "last_name": "Müller".repeat(12)});
    for name in ["anna+mueller.wolfeschlegelstein", "annamueller.wolfeschlegel"] {
        setup.hire_as(name, FINANCE, long.clone()).await;
    }
    for name in ["printer", "outside", "sync"] {
        setup.hire(name).await;
    }
    setup.activate().await;
    let mut names: Vec<String> =
        directory.all("pwdlastset", "1").iter().map(|entry| text(entry, "samaccountname")).collect();
    names.sort();
    assert_eq!(names, ["annamueller.wolfesc2", "annamueller.wolfesch", "outside2", "printer2", "sync2"]);
}

#[tokio::test]
async fn large_listings_are_paged_members_come_in_ranges_and_disabling_changes_one_bit() {
    let (setup, directory) = strict().await;
    let mut members: Vec<String> = (0..1600).map(|number| put_user(&directory, &format!("u{number}"), &[])).collect();
    members.push(put_user(
        &directory,
        "anna",
        &[("useraccountcontrol", "66048"), ("accountexpires", "9223372036854775807")],
    ));
    put_user(&directory, "printer", &[("objectclass", "computer")]);
    let group = [("objectclass", "group"), ("cn", "clerk")]
        .into_iter()
        .chain(members.iter().map(|member| ("member", member.as_str())));
    directory.put(&format!("CN=clerk,{BASE}"), &group.collect::<Vec<_>>());
    let anna = setup.hire("anna").await;
    setup.activate().await;
    let counts = json!({"as_due": 1, "unknown": 1600, "membership_as_due": 1, "unknown_membership": 1600});
    assert_eq!(setup.reconcile().await["counts"], counts);

    // Someone takes her out of the group there first.
    directory
        .lock()
        .entries
        .values_mut()
        .filter_map(|entry| entry.get_mut("member"))
        .for_each(|members| drop(members.pop()));
    setup.world.admin.on("users/disable", anna).await.ok();
    setup.settle().await;
    assert_eq!(text(&directory.all("samaccountname", "anna")[0], "useraccountcontrol"), "66050");
    assert_eq!(
        (directory.all("cn", "clerk")[0]["member"].len(), &setup.account(anna).await["state"]),
        (1600, &json!("disabled"))
    );
}

/// It takes ports 389 and 636, so `scripts/test samba` runs it in a network namespace that has only loopback.
pub async fn start_samba() -> (Server, (Process, tempfile::TempDir)) {
    assert!(std::env::var_os("OWN_NETWORK").is_some(), "run this through scripts/test samba");
    let (folder, authority, password) = (tempfile::TempDir::new().unwrap(), Authority::new(), "Sample-passw0rd");
    let ([own, certificate, key], path) = (authority.write_to(folder.path()), folder.path().display());
    let settings = format!("{path}/etc/smb.conf");
    std::fs::create_dir(folder.path().join("etc")).unwrap();
    std::fs::write(&settings, "").unwrap();
    let options = format!(
        "interfaces=127.0.0.1;bind interfaces only=yes;server services=ldap;pid directory={path};ncalrpc dir={path}/rpc;\
         log file={path}/log;tls keyfile={key};tls certfile={certificate};tls cafile={own}"
    );
    let arguments = format!(
        "domain provision -s {settings} --targetdir={path} --server-role=dc --realm=AD.ROLEBOOK.TEST --domain=ROLEBOOK \
         --host-name=dc1 --host-ip=127.0.0.1 --dns-backend=NONE --adminpass={password}"
    );
    let options = options.split(';').map(|option| format!("--option={option}"));
    let provisioned = Command::new("samba-tool").args(arguments.split(' ')).args(options).output().unwrap();
    assert!(provisioned.status.success(), "{}", String::from_utf8_lossy(&provisioned.stderr));
    let mut samba = Command::new("/usr/sbin/samba");
    let process = Process(
        samba
            .args(["-s", &settings, "--foreground", "--no-process-group", "-M", "single"])
            .stdout(Stdio::null())
            .spawn()
            .unwrap(),
    );

    let (url, base, login) = (
        "ldaps://127.0.0.1".into(),
        "OU=Staff,DC=ad,DC=rolebook,DC=test".into(),
        "Administrator@ad.rolebook.test".into(),
    );
    let server = Server { url, authority, base, login, password: password.into(), name_attribute: "sAMAccountName" };
    eventually("Samba answers", async || server.bind(&server.login, password).await.is_some()).await;
    server
        .admin()
        .await
        .add(&server.base, vec![("objectClass", ["organizationalUnit"].into())])
        .await
        .unwrap()
        .success()
        .unwrap();
    (server, (process, folder))
}

#[tokio::test]
#[ignore = "needs Samba, root and a network namespace"]
async fn on_samba_a_joiner_binds_and_a_leaver_cannot() {
    let (server, _running) = start_samba().await;
    from_joining_to_erasure(&server, server.details("active_directory")).await;
}
