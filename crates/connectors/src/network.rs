//! Connections to targets and webhooks: where they may go, whom they trust, and what their failures mean.

use std::error::Error;
use std::net::{IpAddr, SocketAddr};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use chrono::{DateTime, Utc};
use model::accounts::{FailureKind, TargetFailure};
use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use reqwest::header::{HeaderMap, RETRY_AFTER};
use reqwest::{RequestBuilder, StatusCode};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use rustls::{ClientConfig, RootCertStore};
use url::{Host, Url};

pub type Outcome<T> = Result<T, TargetFailure>;

pub(crate) const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
pub(crate) const ANSWER_TIMEOUT: Duration = Duration::from_secs(30);
const ANSWER_LIMIT: usize = 64 << 20;

static SYSTEM_AUTHORITIES: LazyLock<RootCertStore> = LazyLock::new(|| {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
    roots
});

/// Cloud providers serve a machine's own credentials on link-local addresses, and on one more in IPv6.
pub(crate) fn is_allowed(address: IpAddr, needs_loopback: bool) -> bool {
    let address = address.to_canonical();
    let is_barred = match address {
        IpAddr::V4(v4) => v4.is_link_local() || v4.is_broadcast(),
        IpAddr::V6(v6) => v6.is_unicast_link_local() || v6.segments() == [0xfd00, 0xec2, 0, 0, 0, 0, 0, 0x254],
    };
    !is_barred && !address.is_unspecified() && !address.is_multicast() && (address.is_loopback() || !needs_loopback)
}

#[derive(Debug)]
struct Barred(IpAddr);

impl std::fmt::Display for Barred {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Error for Barred {}

/// Connect only to what this returns, so that a name cannot lead elsewhere after it was checked.
pub(crate) async fn resolve(host: &str, port: u16, needs_loopback: bool) -> Result<Vec<SocketAddr>, crate::Failure> {
    let found: Vec<SocketAddr> = tokio::net::lookup_host((host.trim_matches(['[', ']']), port)).await?.collect();
    match found.iter().find(|address| !is_allowed(address.ip(), needs_loopback)) {
        Some(barred) => Err(Barred(barred.ip()).into()),
        None => Ok(found),
    }
}

struct Guard {
    needs_loopback: bool,
}

impl Resolve for Guard {
    fn resolve(&self, name: Name) -> Resolving {
        let needs_loopback = self.needs_loopback;
        Box::pin(async move { Ok(Box::new(resolve(name.as_str(), 0, needs_loopback).await?.into_iter()) as Addrs) })
    }
}

/// Trusts the system's authorities, and those in `authority`.
pub(crate) fn tls(authority: &str) -> Outcome<ClientConfig> {
    let unusable = |cause: &dyn Error| FailureKind::Certificate.with(cause);
    let mut roots = SYSTEM_AUTHORITIES.clone();
    for certificate in CertificateDer::pem_slice_iter(authority.as_bytes()) {
        roots.add(certificate.map_err(|error| unusable(&error))?).map_err(|error| unusable(&error))?;
    }
    let builder = ClientConfig::builder_with_provider(Arc::new(rustls::crypto::aws_lc_rs::default_provider()));
    let builder = builder.with_safe_default_protocol_versions().map_err(|error| unusable(&error))?;
    Ok(builder.with_root_certificates(roots).with_no_client_auth())
}

/// Judges an error by its causes, and takes the words of the deepest.
pub(crate) fn failure(error: &(dyn Error + 'static), otherwise: FailureKind) -> TargetFailure {
    let inner = error.downcast_ref::<std::io::Error>().and_then(|io| Some(io.get_ref()? as &dyn Error));
    match (error.downcast_ref::<rustls::Error>(), inner.or(error.source())) {
        _ if error.is::<Barred>() => FailureKind::BarredAddress.with(error),
        (Some(rustls::Error::InvalidCertificate(_)), _) => FailureKind::Certificate.with(error),
        (Some(rustls::Error::InvalidMessage(_)), _) => FailureKind::WrongAddress.with(error),
        (_, Some(cause)) => failure(cause, otherwise),
        (_, None) => otherwise.with(error),
    }
}

/// An HTTP client for one address. It uses no proxy, which would resolve the name without our check.
pub(crate) struct Http {
    pub client: reqwest::Client,
    pub url: Url,
}

pub(crate) struct Answer {
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Http {
    pub fn new(url: &str, authority: &str, allows_plain: bool) -> Outcome<Self> {
        let url: Url = url.parse().map_err(|error| FailureKind::Unreachable.with(error))?;
        let needs_loopback = url.scheme() != "https" && !allows_plain;
        // An address in the URL never reaches the resolver.
        let literal = match url.host() {
            Some(Host::Ipv4(address)) => Some(IpAddr::from(address)),
            Some(Host::Ipv6(address)) => Some(IpAddr::from(address)),
            _ => None,
        };
        if let Some(barred) = literal.filter(|address| !is_allowed(*address, needs_loopback)) {
            return Err(FailureKind::BarredAddress.with(barred));
        }
        let builder = reqwest::Client::builder()
            .use_preconfigured_tls(tls(authority)?)
            .dns_resolver(Arc::new(Guard { needs_loopback }))
            .no_proxy()
            .redirect(reqwest::redirect::Policy::none())
            .user_agent(concat!("Rolebook/", env!("CARGO_PKG_VERSION")))
            .connect_timeout(CONNECT_TIMEOUT)
            .timeout(ANSWER_TIMEOUT);
        Ok(Self { client: builder.build().map_err(|error| failure(&error, FailureKind::Unreachable))?, url })
    }
}

fn failed(error: reqwest::Error) -> TargetFailure {
    let kind = if error.is_connect() || error.is_builder() { FailureKind::Unreachable } else { FailureKind::Uncertain };
    failure(&error.without_url(), kind)
}

/// Leaves the answer's body unread.
pub(crate) async fn send_for_status(request: RequestBuilder) -> Outcome<Answer> {
    let response = request.send().await.map_err(failed)?;
    Ok(Answer { status: response.status(), headers: response.headers().clone(), body: Vec::new() })
}

pub(crate) async fn send(request: RequestBuilder) -> Outcome<Answer> {
    let mut response = request.send().await.map_err(failed)?;
    let mut answer = Answer { status: response.status(), headers: response.headers().clone(), body: Vec::new() };
    while let Some(chunk) = response.chunk().await.map_err(failed)? {
        answer.body.extend_from_slice(&chunk);
        if answer.body.len() > ANSWER_LIMIT {
            return Err(FailureKind::Uncertain.with(format!("the answer is larger than {} MB", ANSWER_LIMIT >> 20)));
        }
    }
    Ok(answer)
}

impl Answer {
    /// The failure that the status stands for.
    pub fn failure(&self, detail: &str, now: DateTime<Utc>) -> TargetFailure {
        let pause = self.headers.get(RETRY_AFTER).and_then(|value| retry_after(value.to_str().ok()?, now));
        let kind = match self.status.as_u16() {
            429 => FailureKind::Busy,
            503 if pause.is_some() => FailureKind::Busy,
            300..=399 => FailureKind::WrongAddress,
            401 => FailureKind::Credentials,
            403 => FailureKind::MissingRight,
            404 | 410 => FailureKind::Gone,
            409 => FailureKind::Taken,
            501 => FailureKind::Refused,
            408 | 500.. => FailureKind::Uncertain,
            _ => FailureKind::Refused,
        };
        let words = format!("HTTP {}: {detail}", self.status.as_u16());
        TargetFailure { pause, ..kind.with(words.trim_end_matches([':', ' '])) }
    }
}

fn retry_after(value: &str, now: DateTime<Utc>) -> Option<u32> {
    let until = || Some((DateTime::parse_from_rfc2822(value).ok()?.to_utc() - now).num_seconds());
    value.trim().parse::<i64>().ok().or_else(until).map(|seconds| seconds.max(0).try_into().unwrap_or(u32::MAX))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn link_local_addresses_are_barred_and_plain_ones_need_loopback() {
        let allows = |address: &str, needs_loopback| is_allowed(address.parse().unwrap(), needs_loopback);
        for address in ["169.254.169.254", "::ffff:169.254.0.1", "fe80::1", "fd00:ec2::254", "0.0.0.0", "224.0.0.1"] {
            assert!(!allows(address, false), "{address}");
        }
        for address in ["10.0.0.5", "192.0.2.1", "2001:db8::1"] {
            assert!(allows(address, false) && !allows(address, true), "{address}");
        }
        assert!(["127.0.0.1", "::1", "::ffff:127.0.0.1"].iter().all(|address| allows(address, true)));
    }

    #[test]
    fn a_pause_is_read_as_seconds_or_as_a_date() {
        let now = "2030-03-01T09:00:00Z".parse().unwrap();
        let pauses = ["120", "Fri, 01 Mar 2030 09:01:30 GMT", "Fri, 01 Mar 2030 08:00:00 GMT", "soon"];
        assert_eq!(pauses.map(|value| retry_after(value, now)), [Some(120), Some(90), Some(0), None]);
    }
}
