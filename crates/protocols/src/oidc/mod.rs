//! OpenID Connect: the endpoints for programs, and the pages that a browser passes while signing on.

mod endpoints;
mod pages;
mod sign_on;

use axum::Router;

use crate::http::Site;

pub fn routes() -> Router<Site> {
    endpoints::routes().merge(sign_on::routes())
}
