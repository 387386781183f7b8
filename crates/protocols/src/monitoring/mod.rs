//! `/readyz`, and `/metrics` for Prometheus.

use std::net::SocketAddr;

use api::ApiError;
use axum::extract::{ConnectInfo, State};
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use model::records::Kind;
use model::{Language, Problem, Result};
use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::registry::Registry;
use services::{Credential, DirectoryMetrics, Service};
use subtle::ConstantTimeEq;

use crate::http::Site;
use crate::http::request::{context, credential, failure};
use crate::http::request_metrics::{Labels, Metrics};

const FORMAT: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub async fn metrics(
    State(site): State<Site>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
) -> Response {
    match directory_metrics(&site, peer, &headers)
        .await
        .and_then(|directory_metrics| text(&site.metrics, directory_metrics))
    {
        Ok(text) => ([(CONTENT_TYPE, FORMAT), (CACHE_CONTROL, "no-store")], text).into_response(),
        Err(refusal) => failure(ApiError::new(&refusal, Language::English), "/metrics", Language::English),
    }
}

/// The `metrics_token` setting is checked without the database, so that metrics can report that the database is down.
async fn directory_metrics(site: &Site, peer: SocketAddr, headers: &HeaderMap) -> Result<Option<DirectoryMetrics>> {
    let Credential::Bearer(token) = credential(site, headers) else { return Err(Problem::NotSignedIn.into()) };
    if site.metrics_token.as_ref().is_some_and(|own| own.expose().as_bytes().ct_eq(token.expose().as_bytes()).into()) {
        return Ok(Service::operator(&site.node).directory_metrics().await.ok());
    }
    let service = context(site, peer, headers).authenticate(None).await?.ok_or(Problem::NotSignedIn)?;
    service.directory_metrics().await.map(Some)
}

fn text(metrics: &Metrics, directory_metrics: Option<DirectoryMetrics>) -> Result<String> {
    let mut registry = Registry::with_prefix("rolebook");
    registry.register("http_requests", "Requests that this node answered", metrics.requests.clone());
    registry.register("http_request_duration_seconds", "How long they took", metrics.durations.clone());
    registry.register(
        "database_up",
        "Whether the database answers",
        ConstGauge::new(i64::from(directory_metrics.is_some())),
    );
    if let Some(DirectoryMetrics { objects, revision, waiting_mail, failed_jobs, connections, last_backup, now }) =
        directory_metrics
    {
        let sizes = Family::<Labels, Gauge>::default();
        for (kind, count) in objects {
            sizes.get_or_create(&vec![("kind", kind.name().to_owned())]).set(count as i64);
        }
        registry.register("objects", "What the directory holds", sizes);
        for kind in [Kind::Target, Kind::Webhook] {
            let [backlogs, ages] = [(); 2].map(|()| Family::<Labels, Gauge>::default());
            for status in connections.iter().filter(|status| status.connection.kind == kind) {
                // The ID, since a name can change, and the encoder does not escape its quotes.
                let labels = vec![(kind.name(), status.connection.id.clone())];
                backlogs.get_or_create(&labels).set(status.backlog.total() as i64);
                ages.get_or_create(&labels).set(status.backlog.oldest.map_or(0, |oldest| (now - oldest).num_seconds()));
            }
            registry.register(format!("{}_backlog", kind.name()), "What is yet to reach it", backlogs);
            registry.register(format!("{}_oldest_seconds", kind.name()), "The age of the oldest of that", ages);
        }
        registry.register("revision", "Commits so far", ConstGauge::new(revision as i64));
        if let Some(made_at) = last_backup {
            let age = ConstGauge::new((now - made_at).num_seconds());
            registry.register("backup_age_seconds", "The age of the newest scheduled backup", age);
        }
        registry.register("mail_waiting", "Mail in the outbox", ConstGauge::new(waiting_mail as i64));
        registry.register(
            "jobs_failed",
            "Jobs whose latest run on this node failed",
            ConstGauge::new(failed_jobs as i64),
        );
    }
    let mut text = String::new();
    encode(&mut text, &registry).map_err(|error| Problem::Failed { cause: error.to_string() })?;
    Ok(text)
}

pub async fn readiness(State(site): State<Site>) -> (StatusCode, &'static str) {
    match site.node.directory().await {
        Ok(_) => (StatusCode::OK, "ready\n"),
        Err(_) => (StatusCode::SERVICE_UNAVAILABLE, "the database does not answer\n"),
    }
}
