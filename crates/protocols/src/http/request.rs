//! What every protocol reads from a request, and the JSON answer to a refusal.

use std::net::SocketAddr;
use std::time::Duration;

use api::ApiError;
use axum::Json;
use axum::body::{Body, Bytes, to_bytes};
use axum::http::header::{ACCEPT_LANGUAGE, AUTHORIZATION, USER_AGENT, WWW_AUTHENTICATE};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use http_body_util::LengthLimitError;
use model::{Language, Problem, RefusalKind, Result};
use services::{Credential, RequestContext};

use super::guard::header;
use super::{Site, cookie};

pub const BODY_PATIENCE: Duration = Duration::from_secs(30);

pub fn language_of(headers: &HeaderMap) -> Language {
    header(headers, ACCEPT_LANGUAGE).and_then(Language::from_tags).unwrap_or_default()
}

pub fn context(site: &Site, peer: SocketAddr, headers: &HeaderMap) -> RequestContext {
    RequestContext::new(
        site.node.clone(),
        credential(site, headers),
        peer.ip(),
        language_of(headers),
        header(headers, USER_AGENT).unwrap_or_default(),
    )
}

pub async fn whole_body(body: Body, limit: usize, patience: Duration) -> Result<Bytes> {
    let body = tokio::time::timeout(patience, to_bytes(body, limit)).await;
    let body = body.map_err(|_| Problem::MalformedRequest { detail: "the body did not arrive in time".to_owned() })?;
    body.map_err(|error| match error.into_inner().is::<LengthLimitError>() {
        true => Problem::RequestTooLarge { kilobytes: limit / 1024 }.into(),
        false => Problem::MalformedRequest { detail: "the body broke off".to_owned() }.into(),
    })
}

/// The `Authorization` header takes precedence over the cookie, so that a bad one never falls back on a session.
///
/// The exception is a browser behind a proxy that asks for a password. It adds that proxy's header to every request.
pub fn credential(site: &Site, headers: &HeaderMap) -> Credential {
    match header(headers, AUTHORIZATION).and_then(|value| value.split_once(' ')) {
        Some((scheme, token)) if scheme.eq_ignore_ascii_case("bearer") => {
            Credential::Bearer(token.trim().to_owned().into())
        }
        _ if headers.contains_key(AUTHORIZATION) && !headers.contains_key("sec-fetch-site") => Credential::Nothing,
        _ => cookie::read(site, headers).map_or(Credential::Nothing, Credential::Cookie),
    }
}

pub fn failure(mut error: ApiError, path: &str, language: Language) -> Response {
    let status = match error.kind {
        RefusalKind::Invalid => StatusCode::BAD_REQUEST,
        RefusalKind::Unauthenticated => {
            return (StatusCode::UNAUTHORIZED, [(WWW_AUTHENTICATE, "Bearer")], Json(error)).into_response();
        }
        RefusalKind::Forbidden => StatusCode::FORBIDDEN,
        RefusalKind::NotFound => StatusCode::NOT_FOUND,
        RefusalKind::Conflict | RefusalKind::Stale => StatusCode::CONFLICT,
        RefusalKind::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
        RefusalKind::Throttled => StatusCode::TOO_MANY_REQUESTS,
        RefusalKind::Unavailable => {
            // Log the cause instead of returning it, since it may quote stored data.
            tracing::error!(path, "{}", error.message);
            error = ApiError::new(&Problem::ServerFailed.into(), language);
            StatusCode::SERVICE_UNAVAILABLE
        }
    };
    (status, Json(error)).into_response()
}
