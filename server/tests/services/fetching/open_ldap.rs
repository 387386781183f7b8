//! A real OpenLDAP as a source.

use std::collections::HashSet;

use ldap3::Mod;

use super::*;
use crate::targets::journey::Server;
use crate::targets::open_ldap::{SUFFIX, start};
use crate::targets::{create_target, mapped};

async fn add(server: &Server, name: &str, values: &[(&str, &str)]) -> String {
    let (name, mut attributes) = (format!("{name},{}", server.base), Vec::<(&str, HashSet<&str>)>::new());
    for group in values.chunk_by(|first, second| first.0 == second.0) {
        attributes.push((group[0].0, group.iter().map(|(_, value)| *value).collect()));
    }
    server.admin().await.add(&name, attributes).await.unwrap().success().unwrap();
    name
}

async fn add_person(server: &Server, name: &str, more: &[(&str, &str)]) -> String {
    let values =
        [("objectClass", "inetOrgPerson"), ("cn", "Sample Müller"), ("sn", "Müller"), ("userPassword", PASSWORD)];
    add(server, name, &[&values, more].concat()).await
}

async fn replace(server: &Server, name: &str, attribute: &str, value: &str) {
    server.admin().await.modify(name, vec![Mod::Replace(attribute, [value].into())]).await.unwrap().success().unwrap();
}

#[tokio::test]
async fn people_units_managers_and_nested_groups_follow_the_directory() {
    let slapd = start().await;
    let server = &slapd.server;
    add(server, "ou=Sales", &[("objectClass", "organizationalUnit")]).await;
    let anna = add_person(server, "uid=anna", &[]).await;
    let ben = add_person(server, "uid=ben,ou=Sales", &[("manager", &anna.to_uppercase())]).await;
    add_person(server, "uid=guest", &[("employeeType", "guest")]).await;
    let inner = add(server, "cn=inner", &[("objectClass", "groupOfNames"), ("member", &ben)]).await;
    add(server, "cn=outer", &[("objectClass", "groupOfNames"), ("member", &inner), ("member", &anna)]).await;
    let details = merged(server.details(""), json!({"people_filter": "!(employeeType=guest)"}));
    let mut source = Fetcher::of_directory(World::new().await, details, PASSWORD).await;
    assert_eq!(source.preview().await.ok()["report"]["counts"]["created"], 2);

    source.next_fetch().await;
    let (person, manager) = (source.world.find("ben").await, source.world.find("anna").await);
    assert_eq!((&person["details"]["manager"], &person["details"]["last_name"]), (&manager["lmid"], &json!("Müller")));
    assert_eq!((source.world.place_of("ben").await.pop(), source.members_of("outer").await), (Some(json!("Sales")), 2));
    let (status, entries) = (source.next_fetch().await, source.world.export(Dataset::History).await);
    assert_eq!((source.runs().await.len(), &status["succeeded_at"]), (1, &json!(source.world.now())));
    assert!(!json!(entries).to_string().contains(PASSWORD));

    server.admin().await.modifydn(&ben, "uid=benjamin", true, Some(&server.base)).await.unwrap().success().unwrap();
    replace(server, &anna, "pwdAccountLockedTime", "000001010000Z").await;
    source.next_fetch().await;
    assert_eq!(
        (source.world.find("benjamin").await["lmid"].take(), source.status_of("anna").await),
        (person["lmid"].clone(), json!("disabled"))
    );
}

#[tokio::test]
async fn a_search_that_the_server_cuts_short_makes_no_leavers_and_is_mailed_if_that_lasts() {
    let slapd = start().await;
    let (server, mut ldap) = (&slapd.server, slapd.server.admin().await);
    add_person(server, "uid=zoe", &[]).await;
    let details = merged(server.details(""), json!({"bind_name": format!("cn=reader,{SUFFIX}")}));
    let mut source = Fetcher::of_directory(World::new().await, details, PASSWORD).await;
    source.appoint_operator().await;
    source.next_fetch().await;

    // OpenLDAP gives anyone but its administrator 500 entries, even in pages.
    ldap.delete(&format!("uid=zoe,{}", server.base)).await.unwrap().success().unwrap();
    for number in 0..501 {
        let values = ["objectClass=inetOrgPerson", "cn=Sample", "sn=Sample"].map(|pair| pair.split_once('=').unwrap());
        let values = values.map(|(name, value)| (name, HashSet::from([value]))).to_vec();
        ldap.add(&format!("uid=u{number},{}", server.base), values).await.unwrap().success().unwrap();
    }
    let trouble = source.next_fetch().await["trouble"].take();
    assert!(trouble["message"].as_str().unwrap().contains("sizeLimitExceeded"), "{trouble}");
    assert_eq!((source.status_of("zoe").await, source.world.mail().await.len()), (json!("active"), 0));
    for _ in 0..3 {
        assert_eq!(source.next_fetch().await["trouble"]["since"], trouble["since"]);
    }
    assert!(source.world.only_mail().await.text.contains("keeps failing"));

    let admin = &source.world.admin;
    admin
        .edit("sources", &source.id, json!({"people_filter": "(a=b))(|(c=*)"}))
        .await
        .invalid("people_filter", "not_an_ldap_filter");
    assert_eq!(admin.edit("sources", &source.id, json!({"url": slapd.plain_url})).await.ok()["has_secret"], false);
    source.preview().await.refused(409, "source_needs_secret");
}

#[tokio::test]
async fn the_directory_checks_the_passwords_of_its_people_but_not_of_administrators() {
    let slapd = start().await;
    let anna = add_person(&slapd.server, "uid=anna", &[("mail", "anna@example.org")]).await;
    add_person(&slapd.server, "uid=ben", &[]).await;
    let mut source = Fetcher::of_directory(World::new().await, slapd.server.details(""), PASSWORD).await;
    source.next_fetch().await;
    let (world, admin) = (&source.world, &source.world.admin);
    let status = async |name: &str, password: &str| world.stranger.try_sign_in(name, password, "").await.status;
    assert_eq!(status("anna", PASSWORD).await, 401);

    admin.edit("sources", &source.id, json!({"checks_passwords": true})).await.ok();
    world.session("anna@example.org", "").await.confirming("security/begin-second-factor", json!({})).await.ok();
    replace(&slapd.server, &anna, "userPassword", "changed in the directory").await;
    for (password, expected) in [(PASSWORD, 401), ("", 401), ("changed in the directory", 200)] {
        assert_eq!(status("anna", password).await, expected, "{password}");
    }
    let [anna, ben] =
        [world.find("anna").await, world.find("ben").await].map(|person| person["lmid"].as_u64().unwrap());
    admin.set_password(anna, "another long one").await.refused(409, "password_in_directory");
    admin.on("users/invite", anna).await.refused(409, "password_in_directory");
    assert!(!world.dump().await.contains("changed in the directory"));
    world.stranger.call("account/forgot-password", json!({"name": "anna"})).await.ok();
    world.node.finish_background_tasks().await;
    assert!(world.only_mail().await.text.contains("can be changed only there"));

    assert_eq!(status("ben", PASSWORD).await, 200);
    admin.grant(ben, OrgAdminTag).await.ok();
    assert_eq!(status("ben", PASSWORD).await, 401);
    admin.set_password(ben, "another long one").await.ok();
    drop(slapd);
    world.stranger.try_sign_in("anna", "changed in the directory", "").await.refused(409, "password_not_checkable");
    assert_eq!(status("ben", "another long one").await, 200);
}

#[tokio::test]
async fn a_directory_that_is_source_and_target_comes_to_rest() {
    let slapd = start().await;
    let server = &slapd.server;
    let anna_there = add_person(server, "uid=anna", &[("title", "Clerk")]).await;
    let mut source = Fetcher::of_directory(World::new().await, server.details(""), PASSWORD).await;
    source.next_fetch().await;
    let world = &source.world;
    let (role, anna) = (world.role("clerk", json!({})).await, world.find("anna").await["lmid"].as_u64().unwrap());
    for person in [anna, world.person("ben", &[FINANCE]).await] {
        world.admin.grant(person, role).await.ok();
    }
    let attributes = mapped(&[
        ("uid", "{username}"),
        ("cn", "{last_name}"),
        ("sn", "{last_name}"),
        ("title", "Senior {extensions.title}"),
    ]);
    let details = merged(server.details("ldap"), json!({"attributes": attributes, "follows_units": true}));
    let target = create_target(world, details, PASSWORD).await;
    world.admin.on("targets/activate", &target).await.ok();
    for _ in 0..2 {
        source.next_fetch().await;
    }
    let (runs, place) = (source.runs().await.len(), server.account("anna").await.dn);
    source.next_fetch().await;
    let account = server.account("anna").await;
    assert_eq!(
        (&account.attrs["title"][0], &account.dn, source.runs().await.len()),
        (&"Senior Clerk".into(), &place, runs)
    );
    assert_ne!(place, anna_there);
    assert_eq!(source.world.admin.on("sources/get", &source.id).await.ok()["people"], 1);
    assert_eq!((source.members_of("clerk").await, source.runs().await[0]["rejected"].take()), (2, json!(0)));

    replace(server, &place, "title", "Buyer").await;
    source.next_fetch().await;
    assert_eq!(server.account("anna").await.attrs["title"], ["Senior Buyer"]);

    // The target disables her account, which must not make her a leaver.
    source.world.admin.withdraw(anna, role).await.ok();
    for _ in 0..2 {
        source.next_fetch().await;
    }
    assert!(server.account("anna").await.dn.contains("ou=disabled"));
    assert_eq!(
        (source.status_of("anna").await, source.world.place_of("anna").await.pop()),
        (json!("active"), Some(json!("people")))
    );
}
