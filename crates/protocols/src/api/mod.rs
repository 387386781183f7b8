//! Everything that happens around a server function: guards, authentication and status codes.

pub mod download;
pub mod upload;

use std::net::SocketAddr;
use std::sync::Arc;

use api::{ApiError, Backend, Call, IDEMPOTENCY_HEADER, PERSON_HEADER};
use axum::body::{Body, Bytes, to_bytes};
use axum::extract::{ConnectInfo, Request, State};
use axum::http::header::{CACHE_CONTROL, SET_COOKIE};
use axum::http::{HeaderValue, Method, Uri};
use axum::response::{IntoResponse, Response};
use leptos::context::provide_context;
use model::{Language, Problem, Result};
use services::Service;
use services::{Idempotency, RequestContext};

use crate::http::guard::{self, header};
use crate::http::request::{BODY_PATIENCE, context, failure, language_of, whole_body};
use crate::http::{Site, cookie};

const BODY_LIMIT: usize = 256 * 1024;

pub async fn call(State(site): State<Site>, ConnectInfo(peer): ConnectInfo<SocketAddr>, request: Request) -> Response {
    let mut language = language_of(request.headers());
    let context = Arc::new(context(&site, peer, request.headers()));
    let path = request.uri().path().to_owned();

    let outcome = match admit(&site, &context, request, &mut language).await {
        Ok((service, uri, body)) => {
            let backend = service.clone().map(|service| service as Arc<dyn Backend>);
            run_once(service.as_deref(), Call { language, public_api: context.clone(), backend }, uri, body).await
        }
        Err(refusal) => Err(ApiError::new(&refusal, language)),
    };
    let mut response = outcome.unwrap_or_else(|error| failure(error, &path, language));
    response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    if let Some(cookie) = context.session_change().and_then(|change| cookie::for_change(&site, change)) {
        response.headers_mut().insert(SET_COOKIE, cookie);
    }
    response
}

async fn admit(
    site: &Site,
    context: &Arc<RequestContext>,
    request: Request,
    language: &mut Language,
) -> Result<(Option<Arc<Service>>, Uri, Bytes)> {
    let (parts, body) = request.into_parts();
    let path = parts.uri.path();
    Problem::NotFound.unless(api::paths().any(|known| known == path))?;
    guard::check_origin(site, &parts.headers)?;
    guard::check_content_type(&parts.headers)?;

    let service = if api::is_public(path) {
        None
    } else {
        Some(context.authenticate(header(&parts.headers, PERSON_HEADER)).await?.ok_or(Problem::NotSignedIn)?)
    };
    *language = service.as_ref().map_or(*language, |service| service.language());

    let body = whole_body(body, BODY_LIMIT, BODY_PATIENCE).await?;
    let key = parts.headers.get(IDEMPOTENCY_HEADER);
    let idempotency = key.map(|key| Idempotency::new(key.as_bytes(), path, &body, context.secret())).transpose()?;
    Ok((service.map(|service| Arc::new(service.with_idempotency(idempotency))), parts.uri, body))
}

/// Runs a call, unless it repeats one that has succeeded.
async fn run_once(service: Option<&Service>, call: Call, uri: Uri, body: Bytes) -> Result<Response, ApiError> {
    let (Some(service), language) = (service, call.language) else { return run(call, uri, body).await };
    let as_response = |json: String| ([(axum::http::header::CONTENT_TYPE, "application/json")], json).into_response();
    if let Some(answer) = service.repeated_answer().await.map_err(|refusal| ApiError::new(&refusal, language))? {
        return Ok(as_response(answer));
    }
    match run(call, uri, body).await {
        // A twin of this call may have succeeded in the meantime, and caused the refusal.
        Err(error) => service.repeated_answer().await.ok().flatten().map(as_response).ok_or(error),
        outcome => outcome,
    }
}

async fn run(call: Call, uri: Uri, body: Bytes) -> Result<Response, ApiError> {
    // Drop the caller's headers, or Leptos would answer `Accept: text/html` with a redirect.
    let mut request = Request::new(Body::from(body));
    (*request.method_mut(), *request.uri_mut()) = (Method::POST, uri);
    let response = leptos_axum::handle_server_fns_with_context(move || provide_context(call.clone()), request)
        .await
        .into_response();
    if response.status().is_success() {
        return Ok(response);
    }
    // Leptos gives every error the status 500, so read our error back from the body to find the right status.
    let body = to_bytes(response.into_body(), usize::MAX).await.unwrap_or_default();
    Err(serde_json::from_slice(&body)
        .unwrap_or_else(|_| Problem::Failed { cause: String::from_utf8_lossy(&body).into_owned() }.into()))
}
