//! Routes each request to one of two runtimes. A long computation would keep its thread from accepting the next
//! request, so only quick requests, such as the searches made on each keystroke, run on the threads that hold the
//! connections. The rest run on the background runtime.

use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use tokio::task::JoinSet;
use tracing::Instrument;

use super::Site;

const QUICK: [&str; 6] =
    ["/api/pickers/", "/api/users/search", "/api/users/get", "/oauth/introspect", "/assets/", "/healthz"];

pub async fn choose(State(site): State<Site>, request: Request, next: Next) -> Response {
    if QUICK.iter().any(|start| request.uri().path().starts_with(start)) {
        return next.run(request).await;
    }
    // Dropping the `JoinSet` aborts the task, for example when the client disconnects.
    let mut work = JoinSet::new();
    work.spawn_on(next.run(request).in_current_span(), &site.node.background());
    work.join_next().await.and_then(Result::ok).unwrap_or_else(|| StatusCode::SERVICE_UNAVAILABLE.into_response())
}
