//! The session cookie, and the cookie that holds a pending sign-in at the external provider.

use axum::http::header::COOKIE;
use axum::http::{HeaderMap, HeaderValue};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use model::records::Secret;
use services::LoginAttempt;
use services::SessionChange;

use super::Site;

const SESSION: &str = "rolebook";
const ATTEMPT: &str = "rolebook-attempt";
/// The largest cookie that browsers store.
const SIZE_LIMIT: usize = 4096;

/// Adds the `__Host-` prefix, which stops other hosts from setting the cookie. Browsers accept it only over TLS.
fn full_name(site: &Site, name: &str) -> String {
    format!("{}{name}=", if site.is_secure() { "__Host-" } else { "" })
}

fn find<'a>(site: &Site, name: &str, headers: &'a HeaderMap) -> Option<&'a [u8]> {
    // Parse as bytes, since another application's cookie on this host need not be ASCII.
    let mut pairs = headers.get_all(COOKIE).iter().flat_map(|value| value.as_bytes().split(|byte| *byte == b';'));
    pairs.find_map(|pair| pair.trim_ascii().strip_prefix(full_name(site, name).as_bytes()))
}

/// Builds a `Set-Cookie` value. A `value` of `None` removes the cookie.
fn set(site: &Site, name: &str, value: Option<&str>) -> Option<HeaderValue> {
    let (secure, expiry) =
        (if site.is_secure() { "; Secure" } else { "" }, if value.is_none() { "; Max-Age=0" } else { "" });
    let cookie = format!(
        "{}{}; Path=/; HttpOnly; SameSite=Lax{secure}{expiry}",
        full_name(site, name),
        value.unwrap_or_default()
    );
    HeaderValue::try_from(cookie).ok().filter(|cookie| cookie.len() <= SIZE_LIMIT)
}

pub fn read(site: &Site, headers: &HeaderMap) -> Option<Secret> {
    find(site, SESSION, headers).map(|value| String::from_utf8_lossy(value).into_owned().into())
}

pub fn for_change(site: &Site, change: &SessionChange) -> Option<HeaderValue> {
    set(site, SESSION, if let SessionChange::Started(token) = change { Some(token.expose()) } else { None })
}

pub fn read_attempt(site: &Site, headers: &HeaderMap) -> Option<LoginAttempt> {
    serde_json::from_slice(&URL_SAFE_NO_PAD.decode(find(site, ATTEMPT, headers)?).ok()?).ok()
}

pub fn for_attempt(site: &Site, attempt: Option<&LoginAttempt>) -> Option<HeaderValue> {
    let encoded = attempt.map(|attempt| URL_SAFE_NO_PAD.encode(serde_json::json!(attempt).to_string()));
    set(site, ATTEMPT, encoded.as_deref())
}
