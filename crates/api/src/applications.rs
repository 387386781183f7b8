//! Applications. Every call needs APPLICATION_ADMIN.

use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::{ById, New, Reason, Save};

area! {
    Applications;
    "applications/search" fn search(ApplicationSearch) -> Page<ApplicationView>;
    "applications/get" fn get(ById<ApplicationId>) -> ApplicationView;
    "applications/create" fn create(New<ApplicationDetails>) -> ApplicationView;
    "applications/update" fn update(Save<ApplicationId, ApplicationDetails>) -> ApplicationView;
    "applications/delete" fn delete(ById<ApplicationId>) -> ();
}

search_request! {
    ApplicationSearch ordered by ApplicationOrder {}
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum ApplicationOrder {
    #[default]
    Name,
    TechnicalName,
    Roles,
    Holders,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ApplicationView {
    pub id: ApplicationId,
    pub version: Version,
    pub details: ApplicationDetails,
    pub roles: usize,
    /// People in the caller's scope who hold any of its roles.
    pub holders: usize,
    pub cannot_edit: Option<Reason>,
    pub cannot_delete: Option<Reason>,
}
