//! HTTPS, ldaps and StartTLS on the real binary, with OpenLDAP's own client.

use std::process::Command;

use crate::support::*;
use crate::targets::authority::Authority;

#[tokio::test]
async fn both_protocols_use_the_certificate_and_take_a_renewed_one_without_a_restart() {
    let (machine, first) = (Machine::new(), Authority::new());
    let [trusted, ..] = first.write_to(&machine.path(""));
    let mut command = machine
        .command("serve --listen 127.0.0.1:0 --ldap-listen 127.0.0.1:0 --tls-cert certificate.pem --tls-key key.pem");
    command.env("ROLEBOOK_ADMIN_PASSWORD", PASSWORD);
    let server = machine.start(command);
    let address = server.greeting.split_once("ldaps://").unwrap().1.split_once(',').unwrap().0;
    let sign_in = async |authority: &Authority| {
        let settings = rustls::ClientConfig::clone(&authority.client_settings());
        let client = reqwest::Client::builder().no_proxy().use_preconfigured_tls(settings).build().unwrap();
        let request = client.post(format!("{}/api/session/sign-in", server.url)).header("origin", &server.url);
        let body = json!({"name": "admin", "password": PASSWORD}).to_string();
        request.header("content-type", "application/json").body(body).send().await
    };
    let who_am_i = |how: &str| {
        let login = ["-x", "-D", "UID=Admin, ou=people, dc=rolebook", "-w", PASSWORD];
        let ended = Command::new("ldapwhoami")
            .env("LDAPTLS_CACERT", &trusted)
            .args(how.split(' '))
            .args(login)
            .output()
            .unwrap();
        assert_eq!(String::from_utf8_lossy(&ended.stdout), "dn:uid=admin,ou=people,dc=rolebook\n", "{ended:?}");
    };
    assert!(sign_in(&first).await.unwrap().headers()["set-cookie"].to_str().unwrap().contains("Secure"));
    who_am_i(&format!("-H ldaps://{address}"));
    who_am_i(&format!("-ZZ -H ldap://{address}"));

    let second = Authority::new();
    machine.write("certificate.pem", &second.certificate);
    assert_eq!(sign_in(&first).await.unwrap().status(), 200);
    second.write_to(&machine.path(""));
    assert!(sign_in(&first).await.is_err() && sign_in(&second).await.is_ok());
    who_am_i(&format!("-H ldaps://{address}"));
}

#[test]
fn wrong_files_and_ldap_without_tls_stop_the_start_with_their_cause() {
    let machine = Machine::new();
    Authority::new().write_to(&machine.path(""));
    for (files, cause) in [
        ("missing.pem key.pem", "tls_cert: cannot read missing.pem"),
        ("key.pem key.pem", "holds no certificate"),
        ("certificate.pem certificate.pem", "holds no private key"),
        ("authority.pem key.pem", "does not fit"),
    ] {
        machine.fails(&format!("serve --listen 127.0.0.1:0 --tls-cert {}", files.replace(' ', " --tls-key ")), cause);
    }
    let outcome = machine.run("verify --ldap-listen 192.0.2.1:389");
    assert!(outcome.status == 2 && outcome.messages.contains("need TLS"), "{outcome:?}");
    assert!(!machine.path("rolebook-data").exists());
}
