//! The web app: inside the binary in a release build, and read from `dist/` otherwise.

use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE};
use axum::http::{StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use rust_embed::RustEmbed;

#[derive(RustEmbed)]
#[folder = "../dist"]
#[allow_missing = true]
struct WebApp;

/// Every path that is no file belongs to the app, which reads it itself.
pub async fn serve(uri: Uri) -> Response {
    let path = uri.path().trim_start_matches('/');
    // The folder below `assets/` is named after its content, so its files never change.
    let (name, caching) = if path.starts_with("assets/") {
        (path, "public, max-age=31536000, immutable")
    } else if path == "service-worker.js" {
        (path, "no-cache")
    } else {
        ("index.html", "no-cache")
    };
    let reserved =
        ["scim/", "oauth/", "sign-on/", ".well-known/", "metrics"].iter().any(|prefix| path.starts_with(prefix));
    match WebApp::get(name).filter(|_| !reserved && !path.contains("..")) {
        Some(file) => {
            ([(CONTENT_TYPE, file.metadata.mimetype()), (CACHE_CONTROL, caching)], file.data.clone()).into_response()
        }
        None if path.is_empty() => {
            (StatusCode::NOT_FOUND, "This build has no web app. Build it with scripts/run.\n").into_response()
        }
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

/// The folder of the present release's files, as the app's own page names it.
pub fn folder() -> Option<String> {
    let page = WebApp::get("index.html")?;
    let (_, rest) = std::str::from_utf8(&page.data).ok()?.split_once("\"/assets/")?;
    Some(format!("/assets/{}", rest.split_once('/')?.0))
}
