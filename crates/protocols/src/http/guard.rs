//! Defences against other sites: what requests must show, and what every answer says.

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

/// Browsers name the origin of every POST. A request without one comes from a program, which has no
/// cookie but the one that it was given.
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

/// A form on another site cannot send this type, and a script there would need our consent.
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
