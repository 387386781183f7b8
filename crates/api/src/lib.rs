//! The server functions and their wire types: one module and one backend trait per area.

#[macro_use]
mod area;
mod common;
mod error;
mod request;
mod secret;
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
pub mod decisions;
pub mod definitions;
pub mod events;
pub mod exceptions;
pub mod help_desk;
pub mod history;
pub mod home;
pub mod imports;
#[cfg(feature = "ssr")]
pub mod openapi;
pub mod organizations;
pub mod passkeys;
pub mod pickers;
pub mod policies;
pub mod profile;
pub mod queries;
pub mod reports;
pub mod requests;
pub mod reviews;
pub mod roles;
pub mod security;
pub mod session;
pub mod shop;
pub mod sources;
pub mod status;
pub mod targets;
pub mod tenants;
pub mod undo;
pub mod upcoming;
pub mod users;
pub mod webhooks;

pub use common::*;
pub use error::{ApiError, ApiResult, FieldError, Reason};
pub use request::*;
pub use secret::ExposedSecret;
#[cfg(feature = "ssr")]
pub use served::Call;

areas! {
    anyone: account::Accounts, session::Sessions;
    signed_in:
        applications::Applications,
        assignments::Assignments,
        browser::Browser,
        bulk::Bulk,
        business_roles::BusinessRoles,
        catalogues::Catalogues,
        clients::Clients,
        decisions::Decisions,
        definitions::Definitions,
        events::Events,
        exceptions::Exceptions,
        help_desk::HelpDesk,
        history::History,
        home::Home,
        organizations::Organizations,
        pickers::Pickers,
        policies::Policies,
        profile::Profiles,
        queries::Queries,
        reports::Reports,
        requests::Requests,
        reviews::Reviews,
        roles::Roles,
        security::Security,
        shop::Shop,
        sources::Sources,
        status::Statuses,
        targets::Targets,
        tenants::Tenants,
        undo::Undo,
        upcoming::Upcoming,
        users::Users,
        webhooks::Webhooks;
}

/// Reads details whose fields all have a default. The error names the field, which a buffered value would not.
fn details_from<T: serde::de::DeserializeOwned>(
    fields: serde_json::Map<String, serde_json::Value>,
) -> Result<T, String> {
    serde_json::from_value(fields.clone().into()).map_err(|cause| {
        let is_wrong =
            |(name, value): &(&String, _)| serde_json::from_value::<T>(serde_json::json!({*name: value})).is_err();
        fields.iter().find(is_wrong).map_or_else(|| cause.to_string(), |(name, _)| format!("{name}: {cause}"))
    })
}
