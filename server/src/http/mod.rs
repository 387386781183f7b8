//! The HTTP interface: server functions, the web app and the health checks, on one port.

mod api;
mod assets;
mod cookie;
mod guard;
mod oauth;
mod pages;
mod scim;
mod sign_on;
mod upload;

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::http::header::HOST;
use axum::http::{HeaderMap, StatusCode};
use axum::routing::{any, get, post};
use tower_http::compression::CompressionLayer;
use url::Url;

use crate::service::Node;

#[derive(Clone)]
pub struct Site {
    pub node: Arc<Node>,
    /// Where browsers reach this server. Without it, each request's `Host` is taken for that.
    pub public_url: Option<Url>,
}

impl Site {
    /// Without a closing slash.
    fn origin(&self, headers: &HeaderMap) -> String {
        let asked = || format!("http://{}", guard::header(headers, HOST).unwrap_or("localhost"));
        self.public_url.as_ref().map_or_else(asked, |url| url.origin().ascii_serialization())
    }

    fn is_secure(&self) -> bool {
        self.public_url.as_ref().is_some_and(|url| url.scheme() == "https")
    }
}

/// The router needs `ConnectInfo<SocketAddr>` on each request.
pub fn router(site: Site) -> Router {
    // An unoptimised build would take longer to compress its web app than to send it.
    let compression = CompressionLayer::new().gzip(!cfg!(debug_assertions));
    Router::new()
        .route("/api/{*function}", post(api::call))
        .route(::api::imports::PREVIEW_PATH, post(upload::call))
        .route(::api::imports::APPLY_PATH, post(upload::call))
        .route("/scim/v2", any(scim::call))
        .route("/scim/v2/", any(scim::call))
        .route("/scim/v2/{*resource}", any(scim::call))
        .merge(oauth::routes())
        .merge(sign_on::routes())
        .route("/healthz", get("ok\n"))
        .route("/readyz", get(readiness))
        // Answers of the API stay uncompressed, as their length would tell of their content.
        .fallback_service(get(assets::serve).layer(compression))
        .layer(axum::middleware::map_response_with_state(site.clone(), guard::add_security_headers))
        .with_state(site)
}

async fn readiness(State(site): State<Site>) -> (StatusCode, &'static str) {
    match site.node.directory().await {
        Ok(_) => (StatusCode::OK, "ready\n"),
        Err(_) => (StatusCode::SERVICE_UNAVAILABLE, "the database does not answer\n"),
    }
}
