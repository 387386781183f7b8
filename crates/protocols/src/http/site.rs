//! What all handlers share.

use std::sync::Arc;

use axum::http::HeaderMap;
use axum::http::header::HOST;
use ipnet::IpNet;
use model::records::Secret;
use services::Node;
use url::Url;

use super::guard;
use super::request_metrics::Metrics;

#[derive(Clone)]
pub struct Site {
    pub node: Arc<Node>,
    /// The URL at which browsers reach this server. Without it, each request's `Host` header is used.
    pub public_url: Option<Url>,
    /// This server speaks TLS itself.
    pub has_tls: bool,
    pub trusted_proxies: Arc<[IpNet]>,
    pub metrics_token: Option<Secret>,
    pub metrics: Arc<Metrics>,
    /// The path below which the web app's style sheet and icon are served. The sign-on pages use them too.
    pub assets_folder: fn() -> Option<String>,
}

impl Site {
    pub fn new(node: Arc<Node>) -> Self {
        Self {
            node,
            public_url: None,
            has_tls: false,
            trusted_proxies: Arc::default(),
            metrics_token: None,
            metrics: Arc::default(),
            assets_folder: || None,
        }
    }

    /// The server's origin, without a trailing slash.
    pub(crate) fn origin(&self, headers: &HeaderMap) -> String {
        let scheme = if self.has_tls { "https" } else { "http" };
        let asked = || format!("{scheme}://{}", guard::header(headers, HOST).unwrap_or("localhost"));
        self.public_url.as_ref().map_or_else(asked, |url| url.origin().ascii_serialization())
    }

    pub(crate) fn is_secure(&self) -> bool {
        self.public_url.as_ref().map_or(self.has_tls, |url| url.scheme() == "https")
    }
}
