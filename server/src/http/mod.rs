//! The HTTP interface: server functions, the web app and the health checks, on one port.

mod api;
mod assets;
mod cookie;
mod guard;
mod lanes;
mod metrics;
mod oauth;
mod observe;
mod pages;
mod proxies;
mod scim;
mod sign_on;
mod upload;

use std::sync::Arc;

use axum::extract::State;
use axum::http::header::HOST;
use axum::http::{HeaderMap, StatusCode};
use axum::routing::{any, get, post};
use axum::{Json, Router};
use domain::model::Secret;
use ipnet::IpNet;
use metrics::Metrics;
use url::Url;

use crate::service::Node;

#[derive(Clone)]
pub struct Site {
    pub node: Arc<Node>,
    /// Where browsers reach this server. Without it, each request's `Host` is taken for that.
    pub public_url: Option<Url>,
    pub trusted_proxies: Arc<[IpNet]>,
    pub metrics_token: Option<Secret>,
    pub metrics: Arc<Metrics>,
}

impl Site {
    pub fn new(node: Arc<Node>) -> Self {
        Self { node, public_url: None, trusted_proxies: Arc::default(), metrics_token: None, metrics: Arc::default() }
    }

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
    Router::new()
        .route(::api::openapi::PATH, get(async || Json(::api::openapi::document())))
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
        .route("/metrics", get(metrics::serve))
        .fallback_service(get(assets::serve))
        .layer(axum::middleware::from_fn_with_state(site.clone(), lanes::choose))
        .layer(axum::middleware::map_response_with_state(site.clone(), guard::add_security_headers))
        .layer(axum::middleware::from_fn_with_state(site.clone(), observe::around))
        .with_state(site)
}

async fn readiness(State(site): State<Site>) -> (StatusCode, &'static str) {
    match site.node.directory().await {
        Ok(_) => (StatusCode::OK, "ready\n"),
        Err(_) => (StatusCode::SERVICE_UNAVAILABLE, "the database does not answer\n"),
    }
}
