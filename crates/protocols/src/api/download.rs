//! The routes that stream a report, or a review's evidence, as a file.

use std::net::SocketAddr;

use api::reviews::EVIDENCE_PATH;
use api::{ApiError, ById, PERSON_HEADER};
use axum::body::Body;
use axum::extract::{ConnectInfo, Request, State};
use axum::http::header::{CACHE_CONTROL, CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use model::{Language, Problem, Refusal, Result};
use services::ReportStream;

use super::BODY_LIMIT;
use crate::http::request::{BODY_PATIENCE, context, failure, language_of, whole_body};
use crate::http::{Site, guard};

pub async fn call(State(site): State<Site>, ConnectInfo(peer): ConnectInfo<SocketAddr>, request: Request) -> Response {
    let (mut language, path) = (language_of(request.headers()), request.uri().path().to_owned());
    let response = match begin(&site, peer, request, &mut language).await {
        Ok(report) => as_response(report),
        Err(refusal) => failure(ApiError::new(&refusal, language), &path, language),
    };
    ([(CACHE_CONTROL, "no-store")], response).into_response()
}

async fn begin(site: &Site, peer: SocketAddr, request: Request, language: &mut Language) -> Result<ReportStream> {
    let (parts, body) = request.into_parts();
    guard::check_origin(site, &parts.headers).and(guard::check_content_type(&parts.headers))?;
    let caller = context(site, peer, &parts.headers).authenticate(guard::header(&parts.headers, PERSON_HEADER)).await?;
    let service = caller.ok_or(Problem::NotSignedIn)?;
    *language = service.language();
    let body = whole_body(body, BODY_LIMIT, BODY_PATIENCE).await?;
    let malformed = |error: serde_json::Error| Problem::MalformedRequest { detail: error.to_string() };
    if parts.uri.path() == EVIDENCE_PATH {
        let ById { id } = serde_json::from_slice(&body).map_err(malformed)?;
        return service.download_evidence(id).await;
    }
    service.download_report(serde_json::from_slice(&body).map_err(malformed)?).await
}

/// A failure breaks the connection off, so that half a report cannot pass for a whole one.
fn as_response(report: ReportStream) -> Response {
    let name = format!("attachment; filename=\"{}\"", report.file_name);
    let headers = [(CONTENT_TYPE, report.content_type.to_owned()), (CONTENT_DISPOSITION, name)];
    let chunks = futures_util::stream::try_unfold(report, async |mut report| {
        Ok::<_, Refusal>(report.next().await?.map(|chunk| (chunk, report)))
    });
    (headers, Body::from_stream(chunks)).into_response()
}
