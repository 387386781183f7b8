//! Middleware for every request: finds the client's address, assigns a request id, logs the request and counts it.

use std::net::SocketAddr;
use std::time::Instant;

use axum::extract::{ConnectInfo, MatchedPath, Request, State};
use axum::http::{HeaderName, HeaderValue, Method};
use axum::middleware::Next;
use axum::response::Response;
use tracing::{Instrument, Span};

use super::{Site, guard, proxies};

const REQUEST_ID: &str = "x-request-id";
const ID_LIMIT: usize = 64;
/// The status that is logged when the client disconnects, as in nginx.
const HUNG_UP: u16 = 499;
const WEB_APP: &str = "web app";
/// These routes are requested all the time, so the default log level leaves them out.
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
    // The span has the error level, so that any log filter that keeps an error also keeps its request id.
    let span = tracing::error_span!("request", request_id = %id);
    let (method, route) = (request.method().clone(), route(&request));
    let mut line = Line { site: &site, span: span.clone(), method, route, started: Instant::now(), status: HUNG_UP };
    let mut response = next.run(request).instrument(span).await;
    line.status = response.status().as_u16();
    response.headers_mut().extend(HeaderValue::try_from(id).map(|id| (HeaderName::from_static(REQUEST_ID), id)));
    response
}

/// The request's log line. It is written on drop, so that a request is logged even if the client disconnects.
struct Line<'a> {
    site: &'a Site,
    span: Span,
    method: Method,
    route: String,
    started: Instant,
    status: u16,
}

impl Drop for Line<'_> {
    fn drop(&mut self) {
        let (Self { method, route, status, .. }, duration) = (&*self, self.started.elapsed());
        let milliseconds = duration.as_micros() as f64 / 1000.0;
        self.span.in_scope(|| match ROUTINE.contains(&route.as_str()) {
            true => tracing::debug!(%method, route, status, milliseconds, "answered"),
            false => tracing::info!(%method, route, status, milliseconds, "answered"),
        });
        self.site.metrics.count(route.clone(), *status, duration);
    }
}

fn is_plain(id: &str) -> bool {
    (1..=ID_LIMIT).contains(&id.len()) && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
}

/// The route's name for logs and metrics, from a fixed set. The raw path could hold a secret or a name, and would let
/// anyone create unlimited metric series.
fn route(request: &Request) -> String {
    let path = request.uri().path();
    if api::paths().any(|known| known == path) {
        return path.to_owned();
    }
    request.extensions().get::<MatchedPath>().map_or(WEB_APP, MatchedPath::as_str).to_owned()
}
