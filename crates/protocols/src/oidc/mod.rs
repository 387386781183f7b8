//! OpenID Connect: the endpoints that applications call, and the pages that a browser shows during sign-on.

mod endpoints;
mod entrance;
mod pages;
mod sign_on;
mod signing_in;

use api::tenants::LOGO_PATH;
use axum::Router;
use axum::routing::get;
pub use entrance::sign_in_first;

use crate::http::Site;

pub fn routes() -> Router<Site> {
    endpoints::routes().merge(sign_on::routes()).route(&format!("{LOGO_PATH}{{tenant}}"), get(entrance::logo))
}
