//! The cookies: the session, a log-out that is yet to be completed, and pending sign-ins at the external provider.

use api::session::LOG_OUT_COOKIE;
use axum::http::header::COOKIE;
use axum::http::{HeaderMap, HeaderValue};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use model::records::Secret;
use services::LoginAttempt;
use services::SessionChange;

use super::Site;

const SESSION: &str = "rolebook";
const ATTEMPT_SECONDS: u32 = 600;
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
fn set(site: &Site, name: &str, value: Option<&str>, lifetime: Option<u32>) -> Option<HeaderValue> {
    let secure = if site.is_secure() { "; Secure" } else { "" };
    let expiry = value.map_or(Some(0), |_| lifetime).map(|seconds| format!("; Max-Age={seconds}")).unwrap_or_default();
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
    set(site, SESSION, if let SessionChange::Started(token) = change { Some(token.expose()) } else { None }, None)
}

pub fn asks_to_log_out(site: &Site, headers: &HeaderMap) -> bool {
    find(site, LOG_OUT_COOKIE, headers).is_some_and(|value| !value.is_empty())
}

pub fn without_log_out(site: &Site) -> Option<HeaderValue> {
    set(site, LOG_OUT_COOKIE, None, None)
}

/// Each attempt has a cookie of its own, so that several tabs can sign in at the same time.
fn attempt_name(state: &str) -> String {
    format!("rolebook-attempt-{}", state.get(..8).unwrap_or_default())
}

pub fn read_attempt(site: &Site, headers: &HeaderMap, state: &str) -> Option<LoginAttempt> {
    serde_json::from_slice(&URL_SAFE_NO_PAD.decode(find(site, &attempt_name(state), headers)?).ok()?).ok()
}

pub fn for_attempt(site: &Site, attempt: &LoginAttempt) -> Option<HeaderValue> {
    let encoded = URL_SAFE_NO_PAD.encode(serde_json::json!(attempt).to_string());
    set(site, &attempt_name(attempt.state()), Some(&encoded), Some(ATTEMPT_SECONDS))
}

pub fn without_attempt(site: &Site, attempt: &LoginAttempt) -> Option<HeaderValue> {
    set(site, &attempt_name(attempt.state()), None, None)
}
