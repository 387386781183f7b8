//! The `rolebook` binary: commands, settings and the embedded web app. The library exists for the binary's tests.

pub mod cli;
mod web_app;

use axum::Router;
use axum::routing::get;
use protocols::Site;

/// Every protocol, and the web app at all other paths.
pub fn router(site: Site) -> Router {
    protocols::router(Site { assets_folder: web_app::folder, ..site }, get(web_app::serve))
}
