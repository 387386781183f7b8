//! Active Directory as a source: a strict stand-in, and Samba.

use std::collections::HashSet;

use super::*;
use crate::targets::active_directory::{put_user, start_samba};
use crate::targets::strict_directory::{BASE, StrictDirectory, text};
use crate::targets::{create_target, mapped};

#[tokio::test]
async fn large_listings_are_paged_and_members_come_in_ranges() {
    let directory = StrictDirectory::start().await;
    let mut members: Vec<String> = (0..1600).map(|number| format!("CN=gone{number},{BASE}")).collect();
    // Only the last page has people, so that the test need not create a thousand of them.
    (0..1100).for_each(|number| _ = put_user(&directory, &format!("a{number}"), &[("objectclass", "computer")]));
    members.push(put_user(&directory, "zoe", &[("useraccountcontrol", "512"), ("accountexpires", "0")]));
    put_user(&directory, "zora", &[("useraccountcontrol", "514")]);
    directory.put(&format!("CN=Nameless,{BASE}"), &[("objectclass", "user")]);
    let group = [("objectclass", "group")].into_iter().chain(members.iter().map(|member| ("member", member.as_str())));
    directory.put(&format!("CN=everyone,{BASE}"), &group.collect::<Vec<_>>());

    let mut source = Fetcher::of_directory(World::new().await, directory.details.clone(), PASSWORD).await;
    let report = source.preview().await.ok()["report"].take();
    assert_eq!((&report["counts"]["created"], &report["rejected"][0]["line"]), (&json!(2), &json!(0)), "{report}");
    source.next_fetch().await;
    assert_eq!([source.status_of("zoe").await, source.status_of("zora").await], ["active", "disabled"]);
    assert_eq!(source.members_of("everyone").await, 1);

    directory.lock().entries.retain(|name, _| !name.contains("zoe"));
    directory.lock().pages_until_crash = Some(2);
    assert_eq!(
        (source.next_fetch().await["trouble"]["is_held"].take(), source.status_of("zoe").await),
        (json!(false), json!("active"))
    );
    assert_eq!(
        (source.next_fetch().await["trouble"].take(), source.status_of("zoe").await),
        (Value::Null, json!("disabled"))
    );
}

#[tokio::test]
async fn with_a_target_on_the_same_entries_the_directory_still_decides_who_leaves_and_returns() {
    let directory = StrictDirectory::start().await;
    put_user(&directory, "anna", &[("useraccountcontrol", "512"), ("sn", "Test")]);
    put_user(&directory, "ben", &[("useraccountcontrol", "512"), ("sn", "Other")]);
    let flags = || text(&directory.all("samaccountname", "anna")[0], "useraccountcontrol");
    let set_flags = |flags: &str| {
        let mut contents = directory.lock();
        let entry = contents.entries.values_mut().find(|entry| text(entry, "samaccountname") == "anna").unwrap();
        entry.extend(
            [("useraccountcontrol", flags), ("pwdlastset", "1")].map(|(name, it)| (name.into(), vec![it.into()])),
        );
    };
    let mut source = Fetcher::of_directory(World::new().await, directory.details.clone(), PASSWORD).await;
    source.next_fetch().await;
    let (role, anna) =
        (source.world.role("clerk", json!({})).await, source.world.find("anna").await["lmid"].as_u64().unwrap());
    source.world.admin.grant(anna, role).await.ok();
    let attributes = mapped(&[("sAMAccountName", "{username}"), ("cn", "anna Test")]);
    let target =
        create_target(&source.world, merged(directory.details.clone(), json!({"attributes": attributes})), PASSWORD)
            .await;
    source.world.admin.on("targets/activate", &target).await.ok();
    source.next_fetch().await;

    set_flags("514");
    source.world.admin.call("targets/run", json!({"id": target, "person": anna})).await.ok();
    source.world.node.run_jobs().await.unwrap();
    assert_eq!(flags(), "514");
    for _ in 0..2 {
        source.next_fetch().await;
        assert_eq!(source.status_of("anna").await, "disabled");
    }
    set_flags("512");
    source.next_fetch().await;
    assert_eq!(source.status_of("anna").await, "active");

    // She goes missing, and the target disables her entry. That it shows again is no return.
    for filter in ["sn=Other", ""] {
        let changes = json!({"people_filter": filter});
        source.world.admin.edit("sources", &source.id, changes).await.ok();
        source.world.admin.call("sources/fetch", json!({"source": source.id, "confirmed": true})).await.ok();
        source.world.node.finish_background_tasks().await;
        source.next_fetch().await;
        assert_eq!((source.status_of("anna").await, flags()), (json!("disabled"), "514".into()));
    }
}

#[tokio::test]
#[ignore = "needs Samba, root and a network namespace"]
async fn on_samba_a_person_comes_in_signs_in_with_their_password_and_leaves() {
    let (server, _running) = start_samba().await;
    let (mut ldap, password) = (server.admin().await, "Her 0wn pässword");
    let [anna, inner, outer] = ["Müller\\, Anna", "inner", "outer"].map(|name| format!("CN={name},{}", server.base));
    let encoded: Vec<u8> = format!("\"{password}\"").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let entries = [
        (
            &anna,
            vec![
                ("objectClass", "user".as_bytes()),
                ("sAMAccountName", b"anna"),
                ("unicodePwd", &encoded),
                ("userAccountControl", b"512"),
            ],
        ),
        (&inner, vec![("objectClass", "group".as_bytes()), ("member", anna.as_bytes())]),
        (&outer, vec![("objectClass", "group".as_bytes()), ("member", inner.as_bytes())]),
    ];
    for (name, values) in entries {
        let values = values.into_iter().map(|(attribute, value)| (attribute.as_bytes(), HashSet::from([value])));
        ldap.add(name, values.collect()).await.unwrap().success().unwrap();
    }
    // The whole domain, which has referrals, a computer and the primary group.
    let details = merged(server.details(""), json!({"base": "DC=ad,DC=rolebook,DC=test", "checks_passwords": true}));
    let mut source = Fetcher::of_directory(World::new().await, details, &server.password).await;
    assert_eq!(source.next_fetch().await["trouble"], Value::Null);
    assert_eq!((source.members_of("outer").await, source.runs().await[0]["rejected"].take()), (1, json!(0)));
    assert!(source.members_of("domain_users").await >= 2);
    source.world.stranger.try_sign_in("anna", "Another passw0rd", "").await.refused(401, "wrong_credentials");
    source.world.stranger.try_sign_in("anna", password, "").await.ok();
    source.next_fetch().await;
    assert_eq!(source.runs().await.len(), 1);

    ldap.modify(&anna, vec![ldap3::Mod::Replace("userAccountControl", ["514"].into())])
        .await
        .unwrap()
        .success()
        .unwrap();
    source.world.stranger.try_sign_in("anna", password, "").await.refused(401, "wrong_credentials");
    source.next_fetch().await;
    assert_eq!(source.status_of("anna").await, "disabled");
}
