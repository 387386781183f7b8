//! Two lanes for requests. One that computes for long would keep its thread from noticing the next, so only those that
//! someone waits for with each keystroke stay on the threads that hold the connections.

use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tokio::task::JoinSet;
use tracing::Instrument;

use super::Site;

const QUICK: [&str; 5] = ["/api/pickers/", "/api/users/search", "/api/users/get", "/assets/", "/healthz"];

pub async fn choose(State(site): State<Site>, request: Request, next: Next) -> Response {
    if QUICK.iter().any(|start| request.uri().path().starts_with(start)) {
        return next.run(request).await;
    }
    // Dropping the set ends the work, as when the client hangs up.
    let mut work = JoinSet::new();
    work.spawn_on(next.run(request).in_current_span(), &site.node.background());
    work.join_next().await.and_then(Result::ok).unwrap_or_else(|| StatusCode::SERVICE_UNAVAILABLE.into_response())
}
