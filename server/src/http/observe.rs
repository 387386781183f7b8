//! What surrounds every request: its true sender, its id, its line in the log, and its count.

use std::net::SocketAddr;
use std::time::Instant;

use axum::extract::{ConnectInfo, MatchedPath, Request, State};
use axum::http::HeaderValue;
use axum::middleware::Next;
use axum::response::Response;
use leptos::server_fn::axum::server_fn_paths;
use tracing::Instrument;

use super::{Site, guard, proxies};

const REQUEST_ID: &str = "x-request-id";
const ID_LIMIT: usize = 64;
const WEB_APP: &str = "web app";
/// Asked for all the time, and so logged only on request.
const ROUTINE: [&str; 4] = [WEB_APP, "/healthz", "/readyz", "/metrics"];

pub async fn around(
    State(site): State<Site>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    mut request: Request,
    next: Next,
) -> Response {
    let client = proxies::client(&site.trusted_proxies, peer.ip(), request.headers());
    request.extensions_mut().insert(ConnectInfo(SocketAddr::new(client, peer.port())));
    let id = guard::header(request.headers(), REQUEST_ID)
        .filter(|id| proxies::is_trusted(&site.trusted_proxies, peer.ip()) && is_plain(id))
        .map_or_else(|| format!("{:016x}", rand::random::<u64>()), str::to_owned);
    let (method, route, started) = (request.method().clone(), route(&request), Instant::now());

    // At the level of errors, so that no filter keeps an error and drops its id.
    let span = tracing::error_span!("request", request_id = %id);
    let mut response = next.run(request).instrument(span.clone()).await;
    let (status, duration) = (response.status().as_u16(), started.elapsed());
    let milliseconds = duration.as_micros() as f64 / 1000.0;
    span.in_scope(|| match ROUTINE.contains(&route.as_str()) {
        true => tracing::debug!(%method, route, status, milliseconds, "answered"),
        false => tracing::info!(%method, route, status, milliseconds, "answered"),
    });
    site.metrics.count(route, status, duration);
    response
        .headers_mut()
        .extend(HeaderValue::try_from(id).map(|id| (axum::http::HeaderName::from_static(REQUEST_ID), id)));
    response
}

fn is_plain(id: &str) -> bool {
    (1..=ID_LIMIT).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
}

/// One of a fixed set: a path as it was sent can hold a secret or a name, and would let anyone add figures without end.
fn route(request: &Request) -> String {
    let path = request.uri().path();
    if server_fn_paths().any(|(known, _)| known == path) {
        return path.to_owned();
    }
    request.extensions().get::<MatchedPath>().map_or(WEB_APP, MatchedPath::as_str).to_owned()
}
