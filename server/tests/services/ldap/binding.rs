use std::time::Duration;

use ldap3::exop::WhoAmI;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use super::*;

const BEN: &str = "uid=ben,ou=people,dc=rolebook";

async fn application_password(person: &Persona) -> String {
    person
        .confirming("security/create-application-password", json!({"name": "Mail"}))
        .await
        .ok()
        .as_str()
        .unwrap()
        .to_owned()
}

#[tokio::test]
async fn a_person_binds_with_their_password_where_the_client_admits_them_and_sees_only_themselves() {
    let it = Served::new().await;
    let ldap = &mut it.client().await;
    for (name, password) in
        [(ANNA, ""), (ANNA, "wrong"), (BEN, PASSWORD), ("uid=nobody,ou=people,dc=rolebook", PASSWORD), (READ, PASSWORD)]
    {
        assert_eq!(bind(ldap, name, password).await, 49, "{name}");
        assert_eq!(search(ldap, BASE, Scope::Base, "(objectClass=*)", "").await.1, 50);
    }
    it.world.admin.grant(it.world.person("cem", &[]).await, it.read).await.ok();
    assert_eq!(bind(ldap, ANNA, PASSWORD).await, 0);
    assert_eq!(ldap.extended(WhoAmI).await.unwrap().0.val.unwrap(), format!("dn:{ANNA}").as_bytes());
    assert_eq!(names(ldap, &format!("(|(uid=*)(memberOf={READ}))")).await, ["uid=anna"]);
    assert_eq!(search(ldap, READ, Scope::Base, "(cn=*)", "").await.0[0].attrs["member"], [ANNA]);
    it.world.admin.on("users/disable", it.anna.lmid).await.ok();
    assert_eq!(search(ldap, ANNA, Scope::Base, "(objectClass=*)", "").await.1, 50);

    let ldap = &mut it.connect().await;
    assert_eq!([bind(ldap, ANNA, PASSWORD).await, bind(ldap, BEN, PASSWORD).await], [49, 0]);
    assert_eq!(names(ldap, "(|(uid=*)(objectClass=groupOfNames))").await, ["uid=ben"]);
    let client = format!("cn={},ou=clients,{BASE}", it.erp.public_id.as_str().unwrap());
    assert_eq!([bind(ldap, &client, "").await, bind(ldap, &client, "wrong").await], [49, 49]);
    let history = it.world.export(services::Dataset::History).await;
    assert!(history.iter().any(|entry| entry["action"] == "signed_on" && entry["way"] == "ldap"));
}

#[tokio::test]
async fn with_a_second_factor_only_an_application_password_binds() {
    let it = Served::new().await;
    let ldap = &mut it.connect().await;
    crate::second_factor::enrol(&it.world, &it.anna).await;
    let (first, second) = (application_password(&it.anna).await, application_password(&it.anna).await);
    assert_eq!(
        [bind(ldap, ANNA, PASSWORD).await, bind(ldap, BEN, &first).await, bind(ldap, ANNA, &first).await],
        [49, 49, 0]
    );
    assert_eq!(it.world.stranger.try_sign_in("anna", &first, "").await.body["code"], "wrong_credentials");
    assert!(!it.world.dump().await.contains(&first));

    let listed = it.anna.get("security").await["application_passwords"][0]["id"].take();
    it.anna.on("security/revoke-application-password", listed).await.ok();
    assert_eq!(bind(ldap, ANNA, &first).await + bind(ldap, ANNA, &second).await, 49);
    let open = &mut it.connect().await;
    let working = if bind(ldap, ANNA, &first).await == 0 { &first } else { &second };
    assert_eq!(bind(open, ANNA, working).await, 0);
    it.world.admin.on("users/end-sessions", it.anna.lmid).await.ok();
    assert_eq!(search(open, ANNA, Scope::Base, "(objectClass=*)", "").await.1, 50);
    assert_eq!([bind(ldap, ANNA, &first).await, bind(ldap, ANNA, &second).await], [49, 49]);
}

#[tokio::test]
async fn an_old_password_in_a_mail_program_locks_nobody_out_of_the_web() {
    let it = Served::new().await;
    let (ldap, own) = (&mut it.connect().await, application_password(&it.anna).await);
    for _ in 0..12 {
        bind(ldap, ANNA, "an old password").await;
    }
    assert_eq!([bind(ldap, ANNA, PASSWORD).await, bind(ldap, ANNA, &own).await], [49, 0]);
    it.world.stranger.try_sign_in("anna", PASSWORD, "").await.ok();
    assert!(it.world.admin.on("users/sign-in-state", it.anna.lmid).await.ok()["locked_until"].is_string());
    it.world.admin.on("users/unlock", it.anna.lmid).await.ok();
    assert_eq!(bind(ldap, ANNA, PASSWORD).await, 0);
}

/// All that the server sends until it closes the connection.
async fn last_words(address: &str, request: &[u8]) -> String {
    let (mut stream, mut answer) = (TcpStream::connect(address).await.unwrap(), Vec::new());
    stream.write_all(request).await.unwrap();
    stream.read_to_end(&mut answer).await.ok();
    String::from_utf8_lossy(&answer).into_owned()
}

#[tokio::test]
async fn a_connection_past_a_limit_is_closed() {
    let it = Served::limited(|service| LdapService { connection_limit: 1, ..service }).await;
    let _first = it.client().await;
    assert!(last_words(&it.address, b"").await.contains("too many connections"));

    let it = Served::new().await;
    assert!(last_words(&it.address, &[0x30, 0x84, 0x7F, 0, 0, 0]).await.contains("at most"));
    assert!(last_words(&it.address, b"GET / HTTP/1.1\r\n").await.contains("no LDAP request"));

    let it = Served::limited(|service| LdapService { unbound_limit: Duration::ZERO, ..service }).await;
    assert_eq!(last_words(&it.address, &[0x30]).await, "");
}
