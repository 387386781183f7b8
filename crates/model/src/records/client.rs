use serde::{Deserialize, Serialize};

use super::{ApplicationId, ClientId, Instant, TenantId, Version};
use crate::check::{Checker, NAME_LIMIT};
use crate::{Check, Problem};

pub const URI_COUNT_LIMIT: usize = 20;
pub const URI_LIMIT: usize = 500;
/// A signing key stays published for a day after it has last signed, so no token may last longer.
pub const TOKEN_MINUTES_LIMIT: u32 = 24 * 60;
pub const SIGN_IN_HOURS_LIMIT: u32 = 365 * 24;
pub const OVERLAP_HOURS_LIMIT: u32 = 30 * 24;
const CLAIM_COUNT_LIMIT: usize = 30;
/// The claims that a client can get under another name too. `lmid` is sent only then.
const NAMED_CLAIMS: &str = "sub lmid name given_name family_name preferred_username birthdate gender locale email \
    email_verified phone_number units roles groups role_parameters";
const RESERVED_CLAIMS: &str = "iss sub aud exp nbf iat jti auth_time acr amr azp nonce sid at_hash c_hash events cnf typ \
    client_id scope sign_on active token_type";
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
    /// Until when the secret before the present one works too.
    #[serde(default)]
    pub previous_secret_until: Option<Instant>,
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
    /// Where people open the application. With it, MyProfile shows a tile to all who may sign in.
    pub home_url: String,
    /// Where Rolebook posts a logout token when a sign-in ends.
    pub backchannel_logout_uri: String,
    /// Further claims, each as `NAME=VALUE`. The value is another claim, `lmid` or `extensions.NAME`.
    pub claims: Vec<String>,
}

impl ClientDetails {
    /// The name of each further claim, and where its value comes from.
    pub fn named_claims(&self) -> impl Iterator<Item = (&str, &str)> {
        self.claims.iter().filter_map(|line| split_claim(line))
    }

    fn check_claims(&mut self, checker: &mut Checker<'_>) {
        self.claims.retain(|line| !line.trim().is_empty());
        checker.report_if(
            self.claims.len() > CLAIM_COUNT_LIMIT,
            "claims",
            Problem::TooMany { limit: CLAIM_COUNT_LIMIT },
        );
        self.claims.iter_mut().for_each(|line| checker.line("claims", line, URI_LIMIT));
        let mut taken: Vec<&str> = RESERVED_CLAIMS.split(' ').collect();
        for line in &self.claims {
            let is_sound = |(name, value): &(&str, &str)| {
                let is_extension = value.strip_prefix("extensions.").is_some_and(|name| !name.is_empty());
                !name.is_empty()
                    && name.bytes().all(|byte| byte.is_ascii_graphic())
                    && (is_extension || NAMED_CLAIMS.split(' ').any(|known| known == *value))
            };
            let name = split_claim(line).filter(is_sound).map(|(name, _)| name);
            checker.report_if(
                name.is_none(),
                "claims",
                Problem::NotAClaim { line: line.chars().take(URI_LIMIT).collect() },
            );
            let Some(name) = name else { continue };
            checker.report_if(taken.contains(&name), "claims", Problem::ReservedClaim { name: name.to_owned() });
            taken.push(name);
        }
    }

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
            home_url: String::new(),
            backchannel_logout_uri: String::new(),
            claims: Vec::new(),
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
                checker.report_if(
                    !is_allowed(uri, self.allows_http),
                    field,
                    Problem::NotARedirectUri { uri: uri.chars().take(URI_LIMIT).collect() },
                );
            }
        }
        // A client with a secret may use nothing but LDAP, or sign in as a machine.
        checker.report_if(self.redirect_uris.is_empty() && !self.confidential, "redirect_uris", Problem::Required);
        for (field, uri) in
            [("home_url", &mut self.home_url), ("backchannel_logout_uri", &mut self.backchannel_logout_uri)]
        {
            checker.line(field, uri, URI_LIMIT);
            // A link for people may lead to a place within a page.
            let page = uri.split_once('#').filter(|_| field == "home_url").map_or(uri.as_str(), |(page, _)| page);
            let is_web = ["https://", "http://"].iter().any(|start| page.starts_with(start));
            let is_sound = uri.is_empty() || (is_web && is_allowed(page, self.allows_http));
            checker.report_if(!is_sound, field, Problem::NotAWebAddress);
        }
        self.check_claims(checker);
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

fn split_claim(line: &str) -> Option<(&str, &str)> {
    line.rsplit_once('=').map(|(name, value)| (name.trim(), value.trim()))
}

fn is_allowed(uri: &str, allows_http: bool) -> bool {
    let with_tls = uri.strip_prefix("http:").filter(|_| allows_http).map(|rest| format!("https:{rest}"));
    is_safe_target(with_tls.as_deref().unwrap_or(uri))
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
