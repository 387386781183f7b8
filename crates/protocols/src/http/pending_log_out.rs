//! Completes a log-out that was made without a connection.
//!
//! A script cannot remove the session cookie, so the app sets another cookie instead. The next request from that browser
//! ends the session before anything else happens, even if it comes from an application's sign-on.

use std::net::SocketAddr;

use api::session::Sessions;
use api::{ApiError, Nothing};
use axum::extract::{ConnectInfo, Request, State};
use axum::http::header::SET_COOKIE;
use axum::middleware::Next;
use axum::response::Response;

use super::request::{context, failure, language_of};
use super::{Site, cookie};

pub async fn complete(
    State(site): State<Site>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Request,
    next: Next,
) -> Response {
    if !cookie::asks_to_log_out(&site, request.headers()) {
        return next.run(request).await;
    }
    let (context, language) = (context(&site, peer, request.headers()), language_of(request.headers()));
    if let Err(refusal) = context.sign_out(Nothing {}).await {
        return failure(ApiError::new(&refusal, language), request.uri().path(), language);
    }
    let mut response = next.run(request).await;
    if let Some(cookie) = cookie::without_log_out(&site) {
        response.headers_mut().append(SET_COOKIE, cookie);
    }
    response
}
