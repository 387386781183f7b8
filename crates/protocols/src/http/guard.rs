//! Defences against other sites: CSRF checks on requests, and security headers on responses.

use axum::extract::State;
use axum::http::header::{AsHeaderName, CONTENT_TYPE, HOST, ORIGIN};
use axum::http::{HeaderMap, HeaderValue};
use axum::response::Response;
use model::{Problem, Result};

use super::Site;

const SECURITY_HEADERS: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; img-src 'self'; font-src 'self'; \
         connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("x-frame-options", "DENY"),
    ("referrer-policy", "same-origin"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
];

pub fn header(headers: &HeaderMap, name: impl AsHeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

/// Refuses a request from another origin. Browsers send `Origin` with every POST, so a request without it comes from a
/// program, which cannot be tricked into sending someone else's cookie.
pub fn check_origin(site: &Site, headers: &HeaderMap) -> Result {
    Problem::ForeignOrigin.when(header(headers, "sec-fetch-site").is_some_and(|relation| relation != "same-origin"))?;
    let Some(origin) = headers.get(ORIGIN) else { return Ok(()) };
    let origin = origin.to_str().unwrap_or_default();
    Problem::ForeignOrigin.unless(match &site.public_url {
        Some(url) => origin == url.origin().ascii_serialization(),
        None => origin
            .split_once("://")
            .is_some_and(|(_, host)| header(headers, HOST).is_some_and(|own| own.eq_ignore_ascii_case(host))),
    })
}

/// Requires JSON. A form on another site cannot send this type, and a script there would need a CORS preflight.
pub fn check_content_type(headers: &HeaderMap) -> Result {
    let essence = header(headers, CONTENT_TYPE).and_then(|value| value.split(';').next());
    Problem::NotJson.unless(essence.is_some_and(|essence| essence.trim().eq_ignore_ascii_case("application/json")))
}

pub async fn add_security_headers(State(site): State<Site>, mut response: Response) -> Response {
    let transport = site.is_secure().then_some(("strict-transport-security", "max-age=31536000"));
    for (name, value) in SECURITY_HEADERS.into_iter().chain(transport) {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}
