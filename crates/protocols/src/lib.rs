//! What listens: the API, OpenID Connect, SCIM and the health checks, all on one port, and the LDAP service.

mod api;
mod http;
mod ldap;
mod monitoring;
mod oidc;
mod scim;
mod tls;

use axum::routing::{MethodRouter, any, get, post};
use axum::{Json, Router};
pub use http::Site;
use http::{guard, observe, pending_log_out, runtime_routing};
pub use ldap::LdapService;
pub use tls::Tls;

/// The router needs `ConnectInfo<SocketAddr>` on each request. `web_app` handles every path that no protocol does.
pub fn router(site: Site, web_app: MethodRouter) -> Router {
    Router::new()
        .route(::api::openapi::PATH, get(async || Json(::api::openapi::document())))
        .route("/api/{*function}", post(api::call))
        .route(::api::imports::PREVIEW_PATH, post(api::upload::call))
        .route(::api::imports::APPLY_PATH, post(api::upload::call))
        .route(::api::reports::DOWNLOAD_PATH, post(api::download::call))
        .route(::api::reviews::EVIDENCE_PATH, post(api::download::call))
        .route("/scim/v2", any(scim::call))
        .route("/scim/v2/", any(scim::call))
        .route("/scim/v2/{*resource}", any(scim::call))
        .merge(oidc::routes())
        .route("/healthz", get("ok\n"))
        .route("/readyz", get(monitoring::readiness))
        .route("/metrics", get(monitoring::metrics))
        .fallback_service(web_app.layer(axum::middleware::from_fn_with_state(site.clone(), oidc::sign_in_first)))
        .layer(axum::middleware::from_fn_with_state(site.clone(), pending_log_out::complete))
        .layer(axum::middleware::from_fn_with_state(site.clone(), runtime_routing::choose))
        .layer(axum::middleware::map_response_with_state(site.clone(), guard::add_security_headers))
        .layer(axum::middleware::from_fn_with_state(site.clone(), observe::around))
        .with_state(site)
}
