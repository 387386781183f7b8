//! Tenants. Every call needs SUPERADMIN.

use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::{ById, New, Reason, Save};

area! {
    Tenants;
    "tenants/search" fn search(TenantSearch) -> Page<TenantView>;
    "tenants/get" fn get(ById<TenantId>) -> TenantView;
    "tenants/create" fn create(New<TenantDetails>) -> TenantView;
    "tenants/update" fn update(Save<TenantId, TenantDetails>) -> TenantView;
    "tenants/delete" fn delete(ById<TenantId>) -> ();
    "tenants/set-logo" fn set_logo(LogoChange) -> ();
}

/// Anyone can get a tenant's logo here, with its ID after the slash.
pub const LOGO_PATH: &str = "/sign-on/logo/";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct LogoChange {
    pub id: TenantId,
    /// A picture in Base64. Without one, the logo is removed.
    pub logo: Option<String>,
}

search_request! {
    TenantSearch ordered by TenantOrder {}
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum TenantOrder {
    #[default]
    Name,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct TenantView {
    pub id: TenantId,
    pub version: Version,
    pub details: TenantDetails,
    /// The path of its logo.
    #[serde(default)]
    pub logo: Option<String>,
    pub cannot_delete: Option<Reason>,
}
