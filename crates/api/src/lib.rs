//! The server functions and their wire types: one module and one backend trait per area.

#[macro_use]
mod area;
mod common;
mod error;
mod request;
#[cfg(feature = "ssr")]
mod served;

pub mod account;
pub mod applications;
pub mod assignments;
pub mod browser;
pub mod bulk;
pub mod business_roles;
pub mod catalogues;
pub mod clients;
pub mod history;
pub mod imports;
#[cfg(feature = "ssr")]
pub mod openapi;
pub mod organizations;
pub mod pickers;
pub mod profile;
pub mod queries;
pub mod requests;
pub mod roles;
pub mod security;
pub mod session;
pub mod shop;
pub mod sources;
pub mod status;
pub mod tenants;
pub mod users;

pub use common::*;
pub use error::{ApiError, ApiResult, FieldError, Reason};
pub use request::*;
#[cfg(feature = "ssr")]
pub use served::Call;

/// Everything that a signed-in caller can reach.
pub trait Backend:
    applications::Applications
    + assignments::Assignments
    + browser::Browser
    + bulk::Bulk
    + business_roles::BusinessRoles
    + catalogues::Catalogues
    + clients::Clients
    + history::History
    + organizations::Organizations
    + pickers::Pickers
    + profile::Profiles
    + queries::Queries
    + requests::Requests
    + security::Security
    + shop::Shop
    + roles::Roles
    + sources::Sources
    + status::Statuses
    + tenants::Tenants
    + users::Users
{
}

/// What can be reached without signing in.
pub trait PublicApi: account::Accounts + session::Sessions {}
