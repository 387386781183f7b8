//! The session cookie.

use axum::http::header::COOKIE;
use axum::http::{HeaderMap, HeaderValue};
use domain::model::Secret;

use super::Site;
use crate::service::SessionChange;

/// Browsers accept the prefix only over TLS, and then let no other host set the cookie.
fn name(site: &Site) -> &'static str {
    if site.is_secure() { "__Host-rolebook" } else { "rolebook" }
}

pub fn read(site: &Site, headers: &HeaderMap) -> Option<Secret> {
    // Bytes, since another application's cookie on this host need not be ASCII.
    let mut pairs = headers.get_all(COOKIE).iter().flat_map(|value| value.as_bytes().split(|byte| *byte == b';'));
    let value = pairs.find_map(|pair| pair.trim_ascii().strip_prefix(name(site).as_bytes())?.strip_prefix(b"="))?;
    Some(String::from_utf8_lossy(value).into_owned().into())
}

pub fn for_change(site: &Site, change: &SessionChange) -> Option<HeaderValue> {
    let (value, expiry) = match change {
        SessionChange::Started(token) => (token.expose(), ""),
        SessionChange::Ended => ("", "; Max-Age=0"),
    };
    let secure = if site.is_secure() { "; Secure" } else { "" };
    HeaderValue::try_from(format!("{}={value}; Path=/; HttpOnly; SameSite=Lax{secure}{expiry}", name(site))).ok()
}
