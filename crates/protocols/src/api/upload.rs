//! The two routes that take a file.

use std::net::SocketAddr;
use std::time::Duration;

use api::imports::{APPLY_PATH, CONTENT_TYPE, Order, UPLOAD_LIMIT};
use api::{ApiError, PERSON_HEADER};
use axum::Json;
use axum::extract::{ConnectInfo, Request, State};
use axum::http::header::{self, CACHE_CONTROL, CONTENT_LENGTH};
use axum::response::{IntoResponse, Response};
use model::{Language, Problem, Result};
use services::Idempotency;

use crate::http::request::{context, failure, language_of, whole_body};
use crate::http::{Site, guard};

const TIMEOUT: Duration = Duration::from_secs(600);
/// The maximum size of the JSON line before the file.
const ORDER_LIMIT: usize = 256 * 1024;

pub async fn call(State(site): State<Site>, ConnectInfo(peer): ConnectInfo<SocketAddr>, request: Request) -> Response {
    let (mut language, path) = (language_of(request.headers()), request.uri().path().to_owned());
    let outcome = answer(&site, peer, request, &mut language).await;
    (
        [(CACHE_CONTROL, "no-store")],
        outcome.unwrap_or_else(|refusal| failure(ApiError::new(&refusal, language), &path, language)),
    )
        .into_response()
}

async fn answer(site: &Site, peer: SocketAddr, request: Request, language: &mut Language) -> Result<Response> {
    let (parts, body) = request.into_parts();
    let malformed = |detail: String| Problem::MalformedRequest { detail };
    guard::check_origin(site, &parts.headers)?;
    // This prevents CSRF: as with JSON, a form on another site cannot send this content type.
    malformed(format!("its Content-Type must be {CONTENT_TYPE}"))
        .unless(guard::header(&parts.headers, header::CONTENT_TYPE) == Some(CONTENT_TYPE))?;
    let service = context(site, peer, &parts.headers)
        .authenticate(guard::header(&parts.headers, PERSON_HEADER))
        .await?
        .ok_or(Problem::NotSignedIn)?;
    *language = service.language();
    service.may_upload().await?;

    let stated = guard::header(&parts.headers, CONTENT_LENGTH).and_then(|length| length.parse::<usize>().ok());
    Problem::RequestTooLarge { kilobytes: UPLOAD_LIMIT / 1024 }.when(stated > Some(UPLOAD_LIMIT + ORDER_LIMIT))?;
    let room = service.room_for_upload(stated.unwrap_or(UPLOAD_LIMIT)).await?;
    let mut file = whole_body(body, UPLOAD_LIMIT + ORDER_LIMIT, TIMEOUT).await?;
    let applies = parts.uri.path() == APPLY_PATH;
    let key = parts.headers.get(api::IDEMPOTENCY_HEADER).filter(|_| applies);
    let service =
        service.with_idempotency(key.map(|key| Idempotency::of_upload(key.as_bytes(), APPLY_PATH, &file)).transpose()?);
    let end = file
        .iter()
        .take(ORDER_LIMIT)
        .position(|byte| *byte == b'\n')
        .ok_or_else(|| malformed("it must start with one line of JSON".to_owned()))?;
    let order: Order = serde_json::from_slice(&file.split_to(end + 1)).map_err(|error| malformed(error.to_string()))?;
    // In a task of its own, so that the room stays taken if the client hangs up while the file is being read.
    let work = tokio::spawn(async move {
        let _room = room;
        Ok(match applies {
            true => Json(service.apply_upload(order, file).await?).into_response(),
            false => Json(service.preview_upload(order, file).await?).into_response(),
        })
    });
    work.await.map_err(|error| Problem::Failed { cause: error.to_string() })?
}
