//! OpenID Connect: the endpoints that applications call, and the pages that a browser shows during sign-on.

mod endpoints;
mod pages;
mod sign_on;

use axum::Router;

use crate::http::Site;

pub fn routes() -> Router<Site> {
    endpoints::routes().merge(sign_on::routes())
}
