//! The OpenID Connect endpoints that applications call. None reads a cookie, so any origin may call them.

use std::net::SocketAddr;

use axum::extract::{ConnectInfo, Request, State};
use axum::http::header::*;
use axum::http::{HeaderMap, Method, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::json;
use services::{ClientCredentials, OauthError, Parameters, paths};

use crate::http::Site;
use crate::http::guard::header;
use crate::http::request::{BODY_PATIENCE, context, whole_body};

pub const FORM_LIMIT: usize = 64 * 1024;

pub fn routes() -> Router<Site> {
    let reading = [paths::DISCOVERY, paths::KEYS].map(|path| (path, get(call)));
    let posting = [paths::TOKEN, paths::INTROSPECT, paths::REVOKE].map(|path| (path, post(call)));
    let all = reading.into_iter().chain(posting).chain([(paths::USERINFO, get(call).post(call))]);
    all.fold(Router::new(), |router, (path, methods)| router.route(path, methods.options(call)))
}

async fn call(State(site): State<Site>, ConnectInfo(peer): ConnectInfo<SocketAddr>, request: Request) -> Response {
    let headers = [
        (CACHE_CONTROL, "no-store"),
        (PRAGMA, "no-cache"),
        (ACCESS_CONTROL_ALLOW_ORIGIN, "*"),
        (ACCESS_CONTROL_ALLOW_HEADERS, "authorization, content-type"),
        (ACCESS_CONTROL_EXPOSE_HEADERS, "www-authenticate"),
    ];
    (headers, answer(&site, peer, request).await.unwrap_or_else(failure)).into_response()
}

async fn answer(site: &Site, peer: SocketAddr, request: Request) -> Result<Response, OauthError> {
    let (parts, body) = request.into_parts();
    let body = whole_body(body, FORM_LIMIT, BODY_PATIENCE)
        .await
        .map_err(|refusal| OauthError::new("invalid_request", &refusal.to_string()))?;
    let (context, form, basic) =
        (context(site, peer, &parts.headers), Parameters::parse(&body), basic_credentials(&parts.headers));
    let answer = match parts.uri.path() {
        _ if parts.method == Method::OPTIONS => return Ok(StatusCode::NO_CONTENT.into_response()),
        paths::DISCOVERY => site.node.discovery(),
        paths::KEYS => json!(site.node.key_set().await?),
        paths::TOKEN => context.exchange(basic.as_ref(), &form).await?,
        paths::INTROSPECT => context.introspect(basic.as_ref(), &form).await?,
        paths::REVOKE => return context.revoke(basic.as_ref(), &form).await.map(IntoResponse::into_response),
        _ => match credentials(&parts.headers, "bearer").or(form.get("access_token")) {
            Some(token) => context.user_info(token).await?,
            None => return Ok((StatusCode::UNAUTHORIZED, [(WWW_AUTHENTICATE, "Bearer")]).into_response()),
        },
    };
    Ok(Json(answer).into_response())
}

fn credentials<'a>(headers: &'a HeaderMap, wanted: &str) -> Option<&'a str> {
    header(headers, AUTHORIZATION)?
        .split_once(' ')
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case(wanted))
        .map(|(_, rest)| rest.trim())
}

/// The client ID and the secret are each form-encoded before they are joined (RFC 6749, 2.3.1).
fn basic_credentials(headers: &HeaderMap) -> Option<ClientCredentials> {
    let pair = String::from_utf8(STANDARD.decode(credentials(headers, "basic")?).ok()?).ok()?;
    let decoded =
        |part: &str| Parameters::parse(format!("part={part}").as_bytes()).get("part").unwrap_or_default().to_owned();
    pair.split_once(':').map(|(id, secret)| ClientCredentials { id: decoded(id), secret: decoded(secret).into() })
}

fn failure(OauthError { code, description }: OauthError) -> Response {
    let (status, challenge) = match code {
        "invalid_client" => (StatusCode::UNAUTHORIZED, Some("Basic realm=\"Rolebook\"")),
        "invalid_token" => (StatusCode::UNAUTHORIZED, Some("Bearer error=\"invalid_token\"")),
        "temporarily_unavailable" => (StatusCode::SERVICE_UNAVAILABLE, None),
        _ => (StatusCode::BAD_REQUEST, None),
    };
    (
        status,
        challenge.map(|challenge| [(WWW_AUTHENTICATE, challenge)]),
        Json(json!({"error": code, "error_description": description})),
    )
        .into_response()
}
