use ldap3::adapters::PagedResults;
use ldap3::controls::RawControl;
use ldap3::{Mod, SearchOptions};

use super::*;

#[tokio::test]
async fn a_client_sees_who_may_sign_in_to_it_and_a_withdrawal_counts_at_its_next_operation() {
    let it = Served::new().await;
    let ldap = &mut it.client().await;
    assert_eq!(names(ldap, "(objectClass=*)").await, [BASE, "ou=people", "ou=groups", "cn=read", "uid=anna"]);
    let (number, group_number) = (it.anna.lmid, 1_000_000 + it.read.0);
    for (filter, found) in [
        ("(&(objectClass=inetOrgPerson)(|(uid=ANNA@example.org)(mail=ANNA@example.org)))", "uid=anna"),
        ("(uid=anna@example.org)", ""),
        ("(uid=ben)", ""),
        ("(memberOf=CN=Read, ou=groups,dc=rolebook)", "uid=anna"),
        (&format!("(&(uidNumber={number})(objectclass=posixAccount)(uid=*)(!(uidNumber=0)))"), "uid=anna"),
        (&format!("(&(gidNumber={group_number})(objectClass=posixGroup))"), "cn=read"),
        (&format!("(member={ANNA})"), "cn=read"),
        ("(memberUid=anna)", "cn=read"),
        ("(|(sudoUser=anna)(uid=a*n*))", "uid=anna"),
        ("(!(sudoUser=anna))", ""),
    ] {
        assert_eq!(names(ldap, filter).await.concat(), found, "{filter}");
    }
    let (found, _) = search(ldap, ANNA, Scope::Base, "(ou=finance)", "memberOf uidNumber homeDirectory +").await;
    let uuid = it.world.admin.user(number).await["uuid"].take();
    let expected = json!({
        "memberOf": [READ], "uidNumber": [number.to_string()], "homeDirectory": ["/home/anna"], "entryUUID": [uuid], "entryDN": [ANNA],
        "createTimestamp": ["20300301090000Z"], "modifyTimestamp": ["20300301090000Z"], "subschemaSubentry": ["cn=Subschema"],
    });
    assert_eq!(json!(found[0].attrs), expected);
    assert_eq!(search(ldap, READ, Scope::Base, "(cn=read)", "").await.0[0].attrs["member"], [ANNA]);
    assert_eq!(search(ldap, BASE, Scope::OneLevel, "(objectClass=*)", "").await.0.len(), 2);
    assert!(ldap.compare(READ, "member", ANNA).await.unwrap().equal().unwrap());

    it.world.admin.withdraw(number, it.read).await.ok();
    assert_eq!(names(ldap, "(|(uid=anna)(memberUid=anna))").await, [""; 0]);
    for base in [ANNA, "uid=ben,ou=people,dc=rolebook", "ou=none,dc=rolebook", "dc=other"] {
        assert_eq!(search(ldap, base, Scope::Base, "(objectClass=*)", "").await.1, 32, "{base}");
    }
    it.world.admin.on("clients/new-secret", &it.erp.id).await.ok();
    assert_eq!(search(ldap, BASE, Scope::Base, "(objectClass=*)", "").await.1, 50);
}

#[tokio::test]
async fn a_search_by_the_time_of_change_misses_no_change() {
    let it = Served::new().await;
    let (ldap, write) = (&mut it.client().await, it.world.role("write", json!({})).await);
    it.world.admin.grant_with(it.anna.lmid, write, json!({"valid_from": it.world.in_days(2)})).await.ok();
    assert_eq!(names(ldap, "(modifyTimestamp>=20300301000000Z)").await.len(), 6);
    it.world.pass(TimeDelta::days(1));
    assert_eq!(names(ldap, "(modifyTimestamp>=20300302000000Z)").await, [""; 0]);
    it.world.pass(TimeDelta::days(1));
    assert_eq!(names(ldap, "(modifyTimestamp>=20300302000000Z)").await, ["cn=write", "uid=anna"]);
}

#[tokio::test]
async fn pages_and_limits_lose_nobody_and_repeat_nobody() {
    let it = Served::new().await;
    it.world.admin.edit("clients", &it.erp.id, json!({"requires_role": false})).await.ok();
    it.world.import(crate::targets::many(0..12)).await;
    let ldap = &mut it.client().await;
    let whole = search(ldap, BASE, Scope::Subtree, "(objectClass=*)", "1.1").await.0;
    assert_eq!(whole.len(), 19);
    for size in [1, 4, 19] {
        let pages = PagedResults::new(size);
        let mut stream =
            ldap.streaming_search_with(pages, BASE, Scope::Subtree, "(objectClass=*)", ["1.1"]).await.unwrap();
        let mut paged = Vec::new();
        while let Some(entry) = stream.next().await.unwrap() {
            paged.push(SearchEntry::construct(entry).dn);
        }
        assert!(paged.iter().eq(whole.iter().map(|entry| &entry.dn)) && stream.finish().await.rc == 0, "{paged:?}");
    }
    for (limit, code) in [(11, 4), (12, 0)] {
        ldap.with_search_options(SearchOptions::new().sizelimit(limit));
        let (found, outcome) = search(ldap, BASE, Scope::Subtree, "(sn=Many)", "1.1").await;
        assert_eq!((found.len(), outcome), (limit as usize, code));
    }
}

#[tokio::test]
async fn a_stranger_reads_what_the_server_is_and_nobody_writes() {
    let it = Served::new().await;
    let ldap = &mut it.connect().await;
    let root = search(ldap, "", Scope::Base, "(objectClass=*)", "+").await.0.remove(0).attrs;
    assert_eq!(root["namingContexts"], [BASE]);
    let schema =
        search(ldap, &root["subschemaSubentry"][0], Scope::Base, "(objectClass=subschema)", "attributeTypes").await.0;
    assert!(schema[0].attrs["attributeTypes"].iter().any(|line| line.contains("'memberOf'")));
    assert_eq!(search(ldap, BASE, Scope::Subtree, "(uid=anna)", "").await.1, 50);
    assert_eq!(ldap.compare(READ, "member", ANNA).await.unwrap().0.rc, 50);

    let ldap = &mut it.client().await;
    assert_eq!(ldap.delete(ANNA).await.unwrap().rc, 53);
    assert_eq!(ldap.modify(ANNA, vec![Mod::Replace("sn", ["Other"].into())]).await.unwrap().rc, 53);
    for (crit, code) in [(true, 12), (false, 0)] {
        ldap.with_controls(RawControl { ctype: "1.2.3.4".into(), crit, val: None });
        assert_eq!(search(ldap, ANNA, Scope::Base, "(uid=*)", "").await.1, code);
    }
}

#[tokio::test]
async fn a_name_that_a_host_has_itself_or_cannot_use_is_no_posix_account() {
    let it = Served::new().await;
    for name in ["root", "a,b+c"] {
        it.world.admin.grant(it.world.person(name, &[]).await, it.read).await.ok();
    }
    let ldap = &mut it.client().await;
    assert_eq!(names(ldap, "(|(objectClass=posixAccount)(memberUid=root))").await, ["uid=anna"]);
    let group = search(ldap, READ, Scope::Base, "(cn=*)", "").await.0.remove(0).attrs;
    assert_eq!((group["member"].len(), group["memberUid"].len()), (3, 1));
    assert_eq!(search(ldap, &group["member"][2], Scope::Base, "(uid=*)", "uid").await.0[0].attrs["uid"], ["a,b+c"]);
}
