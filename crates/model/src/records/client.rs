use serde::{Deserialize, Serialize};

use super::{ApplicationId, ClientId, TenantId, Version};
use crate::check::{Checker, NAME_LIMIT};
use crate::{Check, Problem};

pub const URI_COUNT_LIMIT: usize = 20;
pub const URI_LIMIT: usize = 500;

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
                    !is_safe_target(uri),
                    field,
                    Problem::NotARedirectUri { uri: uri.chars().take(URI_LIMIT).collect() },
                );
            }
        }
        checker.report_if(self.redirect_uris.is_empty(), "redirect_uris", Problem::Required);
    }
}

/// Whether RFC 9700 and RFC 8252 allow this redirect URI: it uses TLS, the loopback host, or an app's own scheme.
pub fn is_safe_target(uri: &str) -> bool {
    let is_plain = uri.bytes().all(|byte| byte.is_ascii_graphic() && !b"#*\\\"<>".contains(&byte));
    let Some((scheme, rest)) = uri.split_once(':').filter(|_| is_plain) else { return false };
    let authority = rest.strip_prefix("//").and_then(|rest| rest.split(['/', '?']).next()).unwrap_or_default();
    let host =
        authority.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(authority, |(host, _)| host);
    match scheme {
        "https" => !host.is_empty() && !host.contains('@'),
        "http" => ["localhost", "127.0.0.1", "[::1]"].contains(&host),
        _ => {
            scheme.contains('.')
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
    fn a_code_goes_only_where_it_cannot_be_overheard() {
        for uri in [
            "https://erp.example.org/callback?a=b",
            "http://localhost:3000/",
            "http://[::1]/x",
            "org.example.app:/done",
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
