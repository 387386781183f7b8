use serde::{Deserialize, Serialize};

use super::{ApplicationId, ClientId, TenantId, Version};
use crate::check::{Checker, NAME_LIMIT};
use crate::{Check, Problem};

pub const URI_COUNT_LIMIT: usize = 20;
pub const URI_LIMIT: usize = 500;
/// A signing key stays published for a day after it has last signed, so no token may last longer.
pub const TOKEN_MINUTES_LIMIT: u32 = 24 * 60;
pub const SIGN_IN_HOURS_LIMIT: u32 = 365 * 24;
const LOOPBACK_HOSTS: [&str; 3] = ["localhost", "127.0.0.1", "[::1]"];
/// Schemes that a browser handles itself, so that they cannot belong to an app.
const BROWSER_SCHEMES: [&str; 13] = [
    "about",
    "blob",
    "data",
    "file",
    "filesystem",
    "ftp",
    "http",
    "https",
    "javascript",
    "vbscript",
    "view-source",
    "ws",
    "wss",
];

/// An application's registration for OpenID Connect.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Client {
    pub id: ClientId,
    pub version: Version,
    /// The protocol's `client_id`.
    pub public_id: String,
    pub details: ClientDetails,
    pub has_secret: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct ClientDetails {
    pub name: String,
    pub tenant: Option<TenantId>,
    /// The one whose roles it receives.
    pub application: Option<ApplicationId>,
    /// It can keep a secret. One that runs in a browser or on a phone cannot.
    pub confidential: bool,
    pub requires_role: bool,
    pub redirect_uris: Vec<String>,
    pub post_logout_uris: Vec<String>,
    /// Its addresses may use plain http on any host, where others on the network can read codes.
    pub allows_http: bool,
    /// How long an access token and an ID token last. The default is five minutes.
    pub token_minutes: Option<u32>,
    /// How long a sign-in can be refreshed. The default is until the end of the person's session.
    pub sign_in_hours: Option<u32>,
    /// With this, tokens also have Keycloak's claims: this application's roles in `realm_access`, and the client's own
    /// in `resource_access`.
    pub realm_application: Option<ApplicationId>,
}

impl ClientDetails {
    /// Whether this is a registered redirect URI. On the loopback host any port will do, since an app takes whichever is free
    /// (RFC 8252).
    pub fn redirects_to(&self, uri: &str) -> bool {
        let is_same = |known: &String| {
            known == uri || without_loopback_port(uri).is_some_and(|parts| without_loopback_port(known) == Some(parts))
        };
        self.redirect_uris.iter().any(is_same)
    }
}

impl Default for ClientDetails {
    fn default() -> Self {
        Self {
            name: String::new(),
            tenant: None,
            application: None,
            confidential: true,
            requires_role: false,
            redirect_uris: Vec::new(),
            post_logout_uris: Vec::new(),
            allows_http: false,
            token_minutes: None,
            sign_in_hours: None,
            realm_application: None,
        }
    }
}

impl Check for ClientDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("name", &mut self.name, NAME_LIMIT);
        checker.report_if(self.tenant.is_none(), "tenant", Problem::Required);
        checker.report_if(self.application.is_none(), "application", Problem::Required);
        for (field, uris) in
            [("redirect_uris", &mut self.redirect_uris), ("post_logout_uris", &mut self.post_logout_uris)]
        {
            uris.retain(|uri| !uri.trim().is_empty());
            checker.report_if(uris.len() > URI_COUNT_LIMIT, field, Problem::TooMany { limit: URI_COUNT_LIMIT });
            for uri in uris {
                checker.line(field, uri, URI_LIMIT);
                let with_tls =
                    uri.strip_prefix("http:").filter(|_| self.allows_http).map(|rest| format!("https:{rest}"));
                checker.report_if(
                    !is_safe_target(with_tls.as_ref().unwrap_or(uri)),
                    field,
                    Problem::NotARedirectUri { uri: uri.chars().take(URI_LIMIT).collect() },
                );
            }
        }
        checker.report_if(self.redirect_uris.is_empty(), "redirect_uris", Problem::Required);
        for (field, value, most) in [
            ("token_minutes", self.token_minutes, TOKEN_MINUTES_LIMIT),
            ("sign_in_hours", self.sign_in_hours, SIGN_IN_HOURS_LIMIT),
        ] {
            checker.report_if(
                value.is_some_and(|value| !(1..=most).contains(&value)),
                field,
                Problem::OutOfRange { least: 1, most },
            );
        }
    }
}

/// Splits what follows `//` into the host without its port, and the path with the query.
fn host_and_path(text: &str) -> (&str, &str) {
    let (authority, path) = text.split_at(text.find(['/', '?']).unwrap_or(text.len()));
    let with_port = authority.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
    (with_port.map_or(authority, |(host, _)| host), path)
}

fn without_loopback_port(uri: &str) -> Option<(&str, &str)> {
    uri.strip_prefix("http://").map(host_and_path).filter(|(host, _)| LOOPBACK_HOSTS.contains(host))
}

/// Whether RFC 9700 and RFC 8252 allow this redirect URI: it uses TLS, the loopback host, or an app's own scheme.
pub fn is_safe_target(uri: &str) -> bool {
    let is_plain = uri.bytes().all(|byte| byte.is_ascii_graphic() && !b"#*\\\"<>".contains(&byte));
    let Some((scheme, rest)) = uri.split_once(':').filter(|_| is_plain) else { return false };
    let (host, _) = rest.strip_prefix("//").map(host_and_path).unwrap_or_default();
    match scheme {
        "https" => !host.is_empty() && !host.contains('@'),
        "http" => LOOPBACK_HOSTS.contains(&host),
        _ => {
            !BROWSER_SCHEMES.iter().any(|known| known.eq_ignore_ascii_case(scheme))
                && rest.starts_with('/')
                && scheme.starts_with(char::is_alphabetic)
                && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".+-".contains(&byte))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_loopback_address_may_differ_and_only_in_its_port() {
        let redirect_uris =
            ["http://127.0.0.1/done", "http://localhost:3000/", "https://erp.example.org/"].map(String::from).into();
        let details = ClientDetails { redirect_uris, ..ClientDetails::default() };
        for uri in
            ["http://127.0.0.1:49152/done", "http://localhost:4000/", "http://localhost/", "https://erp.example.org/"]
        {
            assert!(details.redirects_to(uri), "{uri}");
        }
        for uri in [
            "http://127.0.0.1:1/other",
            "http://localhost:1/done",
            "http://localhost:1@example.org/",
            "https://erp.example.org:8443/",
        ] {
            assert!(!details.redirects_to(uri), "{uri}");
        }
    }

    #[test]
    fn a_code_goes_only_where_it_cannot_be_overheard() {
        for uri in [
            "https://erp.example.org/callback?a=b",
            "http://localhost:3000/",
            "http://[::1]/x",
            "org.example.app:/done",
            "myapp://callback",
        ] {
            assert!(is_safe_target(uri), "{uri}");
        }
        for uri in [
            "http://erp.example.org/",
            "http://localhost.example.org/",
            "http://localhost:1@example.org/",
            "https://*.example.org/",
            "https://example.org/#x",
            "javascript:alert(1)",
            "JavaScript://%0aalert(1)",
            "file:///etc/passwd",
            "HTTP://erp.example.org/",
            "/callback",
            "https:///x",
            "https://a b/",
            "erp.example.org:443/x",
            "",
        ] {
            assert!(!is_safe_target(uri), "{uri}");
        }
    }
}
