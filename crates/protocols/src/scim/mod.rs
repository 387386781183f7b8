//! The routes of SCIM 2.0.

use std::net::SocketAddr;

use axum::extract::{ConnectInfo, Request, State};
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE, ETAG, IF_MATCH, IF_NONE_MATCH, LOCATION, WWW_AUTHENTICATE};
use axum::http::request::Parts;
use axum::http::{HeaderValue, Method, StatusCode};
use axum::response::{IntoResponse, Response};
use formats::scim::{
    Error, Listing, ResourceType, ScimResult, Selection, discovery, has_version, list_response, patched,
    patched_members, replaced,
};
use serde_json::Value;
use services::Scim;

use crate::http::Site;
use crate::http::guard::header;
use crate::http::request::{BODY_PATIENCE, context, whole_body};

const ROOT: &str = "/scim/v2";
/// Enough for a group of 20,000 members.
const BODY_LIMIT: usize = 4 << 20;

pub async fn call(State(site): State<Site>, ConnectInfo(peer): ConnectInfo<SocketAddr>, request: Request) -> Response {
    let mut response = answer(&site, peer, request).await.unwrap_or_else(|mut error| {
        if error.status == 503 {
            // Log the cause instead of returning it, since it may quote stored data.
            tracing::error!(path = ROOT, "{}", error.detail);
            error.detail = model::Problem::ServerFailed.message(model::Language::English);
        }
        let challenge = (error.status == 401).then_some([(WWW_AUTHENTICATE, "Bearer")]);
        (StatusCode::from_u16(error.status).unwrap_or(StatusCode::BAD_REQUEST), challenge, json(&error.body()))
            .into_response()
    });
    response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}

fn json(body: &Value) -> Response {
    ([(CONTENT_TYPE, "application/scim+json")], body.to_string()).into_response()
}

async fn answer(site: &Site, peer: SocketAddr, request: Request) -> ScimResult<Response> {
    let (parts, body) = request.into_parts();
    let scim = context(site, peer, &parts.headers).scim(site.origin(&parts.headers) + ROOT).await?;
    let body = whole_body(body, BODY_LIMIT, BODY_PATIENCE).await?;
    let body = || {
        serde_json::from_slice::<Value>(body.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&body))
            .map_err(|error| Error::bad("invalidSyntax", format!("The body is not JSON: {error}")))
    };
    let query: Value = url::form_urlencoded::parse(parts.uri.query().unwrap_or_default().as_bytes())
        .map(|(name, value)| (name, Value::from(value.into_owned())))
        .collect();
    let path = parts
        .uri
        .path()
        .strip_prefix(ROOT)
        .unwrap_or_default()
        .trim_matches('/')
        .replace("%3A", ":")
        .replace("%3a", ":");
    let (endpoint, id) = path.split_once('/').map_or((path.as_str(), None), |(endpoint, id)| (endpoint, Some(id)));
    let Some(resource_type) =
        ResourceType::ALL.into_iter().find(|known| endpoint.eq_ignore_ascii_case(&format!("{}s", known.name())))
    else {
        return match (endpoint, &parts.method) {
            (".search", &Method::POST) => search(&scim, &ResourceType::ALL, &body()?).await,
            ("", &Method::GET) => search(&scim, &ResourceType::ALL, &query).await,
            _ => describe(&scim, &parts, endpoint, id),
        };
    };
    let (selection, expected) = (Selection::new(resource_type, &query), header(&parts.headers, IF_MATCH));
    let resource = match (&parts.method, id) {
        (&Method::GET, None) => return search(&scim, &[resource_type], &query).await,
        (&Method::POST, Some(".search")) => return search(&scim, &[resource_type], &body()?).await,
        (&Method::DELETE, Some(id)) => {
            return scim.delete(resource_type, id, expected).await.map(|()| StatusCode::NO_CONTENT.into_response());
        }
        (&Method::GET, Some(id)) => scim.get(resource_type, id, &selection).await?,
        (&Method::POST, None) | (&Method::PUT, Some(_)) => {
            let sent = body()?;
            scim.write(
                resource_type,
                id,
                expected,
                &|present| replaced(resource_type, present, &sent),
                None,
                &selection,
            )
            .await?
        }
        (&Method::PATCH, Some(_)) => {
            let sent = body()?;
            let edit = |present: &Value| patched(resource_type, present, &sent);
            scim.write(resource_type, id, expected, &edit, patched_members(&sent).as_deref(), &selection).await?
        }
        _ => return Err(not_allowed()),
    };
    Ok(one(&parts, resource, &selection))
}

fn not_allowed() -> Error {
    Error::new(405, "This endpoint does not take that method.")
}

fn one(parts: &Parts, resource: Value, selection: &Selection) -> Response {
    let meta = |name: &str| HeaderValue::try_from(resource.get("meta")?.get(name)?.as_str()?).ok();
    let headers = [(ETAG, meta("version")), (LOCATION, meta("location"))];
    let mut response = match parts.method {
        Method::GET if header(&parts.headers, IF_NONE_MATCH).is_some_and(|tags| has_version(&resource, tags)) => {
            StatusCode::NOT_MODIFIED.into_response()
        }
        Method::POST => (StatusCode::CREATED, json(&selection.applied_to(resource))).into_response(),
        _ => json(&selection.applied_to(resource)),
    };
    response.headers_mut().extend(headers.into_iter().filter_map(|(name, value)| Some((name, value?))));
    response
}

/// Searches the resource types one after the other, and skips any type for which the filter is invalid.
async fn search(scim: &Scim, resource_types: &[ResourceType], parameters: &Value) -> ScimResult<Response> {
    let listings: Vec<ScimResult<Listing>> =
        resource_types.iter().map(|resource_type| Listing::new(*resource_type, parameters)).collect();
    if let Some(Err(error)) = listings.first().filter(|_| listings.iter().all(Result::is_err)) {
        return Err(error.clone());
    }
    let (mut total, mut start, mut resources) = (0, 1, Vec::new());
    for (resource_type, mut listing) in
        resource_types.iter().zip(listings).filter_map(|(resource_type, listing)| Some((*resource_type, listing.ok()?)))
    {
        start = listing.start;
        (listing.start, listing.count) = (start.saturating_sub(total).max(1), listing.count - resources.len());
        let ((found, page), selection) =
            (scim.list(resource_type, &listing).await?, Selection::new(resource_type, parameters));
        total += found;
        resources.extend(page.into_iter().map(|resource| selection.applied_to(resource)));
    }
    Ok(json(&list_response(total, start, resources)))
}

fn describe(scim: &Scim, parts: &Parts, endpoint: &str, id: Option<&str>) -> ScimResult<Response> {
    let missing = || Error::new(404, "There is no such endpoint or resource.");
    let all = match (endpoint, id) {
        ("ServiceProviderConfig", None) => vec![discovery::service_provider_config(&scim.base)],
        ("ResourceTypes", _) => discovery::resource_types(&scim.base),
        ("Schemas", _) => discovery::schemas(&scim.base),
        ("Bulk" | "Me", _) => return Err(Error::new(501, format!("/{endpoint} is not supported."))),
        _ => return Err(missing()),
    };
    match id {
        _ if parts.method != Method::GET => Err(not_allowed()),
        None if endpoint != "ServiceProviderConfig" => Ok(json(&list_response(all.len(), 1, all))),
        _ => all.iter().find(|resource| resource.get("id").and_then(Value::as_str) == id).map(json).ok_or_else(missing),
    }
}
