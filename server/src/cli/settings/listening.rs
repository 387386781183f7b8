//! The settings of what listens: addresses, TLS and the LDAP service.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;

use model::distinguished_name;

use super::{Given, with_home};

#[derive(Clone)]
pub struct LdapSettings {
    /// Empty if the service is off.
    pub addresses: Vec<SocketAddr>,
    pub base: String,
    pub allows_plain: bool,
}

pub fn address(setting: &str, text: &str) -> Result<SocketAddr, String> {
    let first = text.trim().to_socket_addrs().ok().and_then(|mut found| found.next());
    first.ok_or(format!("{setting}: `{text}` is not like 127.0.0.1:8080"))
}

/// The files of the certificate and of the key. Only `serve` reads them.
pub fn tls_files(given: &Given) -> Result<Option<(PathBuf, PathBuf)>, String> {
    match (given.tls_cert.clone().map(with_home), given.tls_key.clone().map(with_home)) {
        (Some(_), None) | (None, Some(_)) => Err("tls_cert and tls_key are needed together".to_owned()),
        (certificate, key) => Ok(certificate.zip(key)),
    }
}

pub fn ldap(given: &Given) -> Result<LdapSettings, String> {
    let listed = given.ldap_listen.iter().flat_map(|list| list.split(',')).filter(|text| !text.trim().is_empty());
    let addresses = listed.map(|text| address("ldap_listen", text)).collect::<Result<Vec<SocketAddr>, String>>()?;
    let base = given.ldap_base.as_deref().unwrap_or("dc=rolebook").trim().to_owned();
    if distinguished_name::parse(&base).is_none_or(|parts| parts.is_empty()) {
        return Err(format!("ldap_base: `{base}` is not like dc=example,dc=org"));
    }
    let allows_plain = given.ldap_allows_plain.unwrap_or(false);
    if given.tls_cert.is_none() && !allows_plain && addresses.iter().any(|address| !address.ip().is_loopback()) {
        return Err(
            "ldap_listen: other hosts need TLS, so set tls_cert and tls_key, or else ldap_allows_plain".to_owned()
        );
    }
    Ok(LdapSettings { addresses, base, allows_plain })
}
