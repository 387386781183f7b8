//! The connection to an LDAP server, and what its result codes mean.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use ldap3::controls::{Control, ControlType, PagedResults};
use ldap3::{
    Ldap, LdapConnAsync, LdapConnSettings, LdapError, LdapResult, ResultEntry, Scope, SearchEntry, SearchResult,
    StdStream,
};
use model::accounts::{FailureKind, TargetFailure};
use model::records::Secret;
use tokio::net::TcpStream;
use tokio::sync::Mutex;
use tokio::time::{Instant, timeout};
use url::Url;

use crate::network::{self, ANSWER_TIMEOUT, CONNECT_TIMEOUT, Outcome};

/// A firewall may have dropped a connection that was idle for longer, and a request on it would only time out.
const IDLE_LIMIT: Duration = Duration::from_secs(60);
/// OpenLDAP's default size limit. Active Directory's is 1,000.
const PAGE_SIZE: i32 = 500;

pub(crate) mod code {
    pub const NO_SUCH_VALUE: u32 = 16;
    pub const CONSTRAINT: u32 = 19;
    pub const VALUE_EXISTS: u32 = 20;
    pub const NO_SUCH_ENTRY: u32 = 32;
    pub const UNWILLING: u32 = 53;
    pub const CLASS_VIOLATION: u32 = 65;
    pub const ENTRY_EXISTS: u32 = 68;
}

#[derive(Clone)]
pub(crate) struct Login {
    pub url: String,
    pub authority: String,
    /// Allows a connection without TLS beyond the loopback address.
    pub allows_plain: bool,
    /// Demands TLS on the loopback address too.
    pub needs_tls: bool,
    pub name: String,
    pub password: Secret,
}

pub(crate) struct Session {
    login: Login,
    url: Url,
    /// One connection carries all requests at once. The instant is that of its last use.
    connection: Mutex<Option<(Ldap, Instant)>>,
}

/// An entry, with its attribute names in lower case.
pub(crate) struct Entry {
    pub name: String,
    pub attributes: HashMap<String, Vec<Vec<u8>>>,
}

impl Entry {
    fn of(found: SearchEntry) -> Self {
        let texts =
            found.attrs.into_iter().map(|(name, texts)| (name, texts.into_iter().map(String::into_bytes).collect()));
        let attributes = texts.chain(found.bin_attrs).map(|(name, values)| (name.to_ascii_lowercase(), values));
        Self { name: found.dn, attributes: attributes.collect() }
    }

    /// The entry that came back with the answer to a change, if the directory knows RFC 4527's post-read control.
    pub fn after(result: &LdapResult) -> Option<Self> {
        let Control(_, control) =
            result.ctrls.iter().find(|control| matches!(control.0, Some(ControlType::PostReadResp)))?;
        let (_, tag) = ldap3::asn1::parse_tag(control.val.as_ref()?).ok()?;
        Some(Self::of(SearchEntry::construct(ResultEntry::new(tag))))
    }

    pub fn bytes(&self, attribute: &str) -> &[Vec<u8>] {
        self.attributes.get(&attribute.to_ascii_lowercase()).map_or(&[], Vec::as_slice)
    }

    pub fn texts(&self, attribute: &str) -> Vec<String> {
        self.bytes(attribute).iter().map(|value| String::from_utf8_lossy(value).into_owned()).collect()
    }

    pub fn text(&self, attribute: &str) -> String {
        self.texts(attribute).into_iter().next().unwrap_or_default()
    }
}

/// The filter for the entry with this `objectGUID`, which is given in hexadecimal digits.
pub(crate) fn guid_filter(id: &str) -> String {
    let pairs = id.as_bytes().chunks(2).map(|pair| format!("\\{}", String::from_utf8_lossy(pair)));
    format!("(objectGUID={})", pairs.collect::<String>())
}

pub(crate) fn failure_of(result: &LdapResult) -> TargetFailure {
    let kind = match result.rc {
        7 | 8 | 13 | 48 | 49 => FailureKind::Credentials,
        50 => FailureKind::MissingRight,
        code::NO_SUCH_ENTRY => FailureKind::Gone,
        code::ENTRY_EXISTS => FailureKind::Taken,
        51 | 52 => FailureKind::Busy,
        1 | 3 | 80 => FailureKind::Uncertain,
        _ => FailureKind::Refused,
    };
    kind.with(result)
}

/// Success, or one of the codes that mean that there was nothing to do.
pub(crate) fn accept(result: LdapResult, also: &[u32]) -> Outcome<()> {
    if result.rc == 0 || also.contains(&result.rc) { Ok(()) } else { Err(failure_of(&result)) }
}

impl Session {
    pub fn new(login: Login) -> Outcome<Self> {
        let url = login.url.parse().map_err(|error| FailureKind::Unreachable.with(error))?;
        Ok(Self { login, url, connection: Mutex::default() })
    }

    async fn open(&self) -> Outcome<Ldap> {
        let unreachable = |error: &(dyn std::error::Error + 'static)| network::failure(error, FailureKind::Unreachable);
        let port = self.url.port().unwrap_or(if self.url.scheme() == "ldaps" { 636 } else { 389 });
        let addresses = network::resolve(self.url.host_str().unwrap_or_default(), port, false).await;
        let addresses = addresses.map_err(|error| unreachable(&*error))?;
        let stream = TcpStream::connect(addresses.as_slice()).await.map_err(|error| unreachable(&error))?;
        let is_local = addresses.iter().all(|address| network::is_allowed(address.ip(), true));
        // Whoever names an authority expects TLS.
        let may_be_plain =
            (is_local || self.login.allows_plain) && !self.login.needs_tls && self.login.authority.is_empty();
        let stream = stream.set_nodelay(true).and_then(|()| stream.into_std()).map_err(|error| unreachable(&error))?;
        let settings = LdapConnSettings::new()
            .set_config(Arc::new(network::tls(&self.login.authority)?))
            .set_starttls(!may_be_plain)
            .set_std_stream(StdStream::Tcp(stream));
        let opened = LdapConnAsync::from_url_with_settings(settings, &self.url).await;
        let (connection, mut ldap) = opened.map_err(|error| match error {
            LdapError::LdapResult { result } => FailureKind::BarredAddress.with(format!("no StartTLS: {result}")),
            other => unreachable(&other),
        })?;
        tokio::spawn(connection.drive());
        let bound = ldap.simple_bind(&self.login.name, self.login.password.expose()).await;
        match bound.map_err(|error| network::failure(&error, FailureKind::WrongAddress))? {
            result if result.rc == 0 => Ok(ldap),
            result if failure_of(&result).kind == FailureKind::Busy => Err(failure_of(&result)),
            result => Err(FailureKind::Credentials.with(result)),
        }
    }

    /// Runs one request on the connection, which is opened if need be.
    pub async fn run<T, Request>(&self, request: impl FnOnce(Ldap) -> Request) -> Outcome<T>
    where
        Request: Future<Output = Result<T, LdapError>>,
    {
        let mut kept = self.connection.lock().await;
        let usable =
            kept.take().and_then(|(mut ldap, used)| (!ldap.is_closed() && used.elapsed() < IDLE_LIMIT).then_some(ldap));
        let ldap = match usable {
            Some(ldap) => ldap,
            None => timeout(CONNECT_TIMEOUT, self.open())
                .await
                .map_err(|_| FailureKind::Unreachable.with("timed out"))??,
        };
        *kept = Some((ldap.clone(), Instant::now()));
        drop(kept);
        let failure = match timeout(ANSWER_TIMEOUT, request(ldap)).await {
            Ok(Ok(answer)) => return Ok(answer),
            Ok(Err(error)) => network::failure(&error, FailureKind::Uncertain),
            Err(_) => FailureKind::Uncertain.with("timed out"),
        };
        *self.connection.lock().await = None;
        Err(failure)
    }

    /// `None` if there is no such entry.
    pub async fn entry(&self, name: &str, attributes: &[String]) -> Outcome<Option<Entry>> {
        let search =
            |mut ldap: Ldap| async move { ldap.search(name, Scope::Base, "(objectClass=*)", attributes).await };
        let SearchResult(entries, result) = self.run(search).await?;
        accept(result, &[code::NO_SUCH_ENTRY])?;
        Ok(entries.into_iter().next().map(|entry| Entry::of(SearchEntry::construct(entry))))
    }

    /// One page of a search below `base`, and the cookie for the next. Referrals are left out.
    pub async fn page(
        &self,
        base: &str,
        filter: &str,
        attributes: &[String],
        cookie: Option<Vec<u8>>,
    ) -> Outcome<(Vec<Entry>, Option<Vec<u8>>)> {
        let search = |mut ldap: Ldap| async move {
            if let Some(cookie) = cookie {
                ldap.with_controls(PagedResults { size: PAGE_SIZE, cookie });
            }
            ldap.search(base, Scope::Subtree, filter, attributes).await
        };
        let SearchResult(entries, result) = self.run(search).await?;
        if result.rc == code::NO_SUCH_ENTRY {
            return Err(FailureKind::MissingBase.with(base));
        }
        let cookie = result.ctrls.iter().find_map(|control| match control {
            Control(Some(ControlType::PagedResults), raw) => Some(raw.parse::<PagedResults>().cookie),
            _ => None,
        });
        accept(result, &[])?;
        let entries = entries.into_iter().map(|entry| Entry::of(SearchEntry::construct(entry)));
        Ok((entries.collect(), cookie.filter(|cookie| !cookie.is_empty())))
    }

    /// For a search with few results. It is not paged, since OpenLDAP keeps one paged search for each connection.
    pub async fn search(&self, base: &str, filter: &str, attributes: &[String]) -> Outcome<Vec<Entry>> {
        self.page(base, filter, attributes, None).await.map(|(entries, _)| entries)
    }

    /// Another connection to the same server.
    pub fn another(&self) -> Outcome<Self> {
        Self::new(self.login.clone())
    }

    /// All of a group's members. Active Directory answers with `member;range=0-1499` for a large group, and the last
    /// range ends in `*`.
    pub async fn members(&self, group: &Entry) -> Outcome<Vec<String>> {
        let (mut members, mut later) = (group.texts("member"), None);
        loop {
            let entry = later.as_ref().unwrap_or(group);
            let Some(range) = entry.attributes.keys().find(|name| name.starts_with("member;range=")) else { break };
            let known = members.len();
            members.extend(entry.texts(range));
            if range.ends_with('*') || members.len() == known {
                break;
            }
            let next = self.entry(&group.name, &[format!("member;range={}-*", members.len())]).await?;
            later = Some(next.ok_or_else(|| FailureKind::Uncertain.with("the group went while it was read"))?);
        }
        members.retain(|member| !member.is_empty());
        Ok(members)
    }
}
