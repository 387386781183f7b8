//! What a browser gets before it has signed in: the sign-in page in place of the web app, and the tenants' logos.

use std::net::SocketAddr;

use axum::extract::{ConnectInfo, Path, Request, State};
use axum::http::header::{ACCEPT, CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE};
use axum::http::{Method, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use model::records::TenantId;

use super::sign_on;
use crate::http::guard::header;
use crate::http::request::context;
use crate::http::{Site, cookie};

/// The pages of the web app that need no session, and the paths that are no pages of it.
const OPEN: [&str; 9] = [
    "/setup",
    "/profile/register",
    "/profile/forgot",
    "/profile/link",
    "/assets/",
    "/oauth/",
    "/scim/",
    "/sign-on/",
    "/.well-known/",
];
/// An SVG can hold scripts, which would run if someone opened it by itself.
const LOGO_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; sandbox";

/// A browser whose session has ended gets the app, which first locks what it has stored and then comes here.
pub async fn sign_in_first(site: State<Site>, peer: ConnectInfo<SocketAddr>, request: Request, app: Next) -> Response {
    let is_page = request.method() == Method::GET
        && header(request.headers(), ACCEPT).is_some_and(|it| it.starts_with("text/html"));
    let is_open = OPEN.iter().any(|start| request.uri().path().starts_with(start));
    if is_page && !is_open && cookie::read(&site, request.headers()).is_none() {
        sign_on::call(site, peer, request).await
    } else {
        app.run(request).await
    }
}

pub async fn logo(
    State(site): State<Site>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    Path(id): Path<u32>,
    request: Request,
) -> Response {
    match context(&site, peer, request.headers()).logo(TenantId(id)).await {
        Ok(Some((media_type, bytes))) => (
            [(CONTENT_TYPE, media_type), (CONTENT_SECURITY_POLICY, LOGO_POLICY), (CACHE_CONTROL, "max-age=3600")],
            bytes,
        )
            .into_response(),
        Ok(None) => StatusCode::NOT_FOUND.into_response(),
        Err(_) => StatusCode::SERVICE_UNAVAILABLE.into_response(),
    }
}
