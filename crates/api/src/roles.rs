//! Roles of the caller's class or lower. Changing them needs ROLE_ADMIN, and an auditor can read them.

use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::{ById, Link, New, Reason, Save};

area! {
    Roles;
    "roles/search" fn search(RoleSearch) -> Page<RoleRow>;
    "roles/get" fn get(ById<RoleId>) -> RoleView;
    /// A tag role needs SUPERADMIN.
    "roles/create" fn create(New<RoleDetails>) -> RoleView;
    "roles/update" fn update(Save<RoleId, RoleDetails>) -> RoleView;
    /// The roles that would go out of force if the update were saved.
    "roles/preview" fn preview(Save<RoleId, RoleDetails>) -> Vec<RoleLoss>;
    "roles/delete" fn delete(ById<RoleId>) -> ();
}

search_request! {
    RoleSearch ordered by RoleOrder {
        application: Option<ApplicationId>,
        active: Option<bool>,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum RoleOrder {
    #[default]
    Name,
    TechnicalName,
    Application,
    Class,
    Holders,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RoleSummary {
    pub id: RoleId,
    /// `application:role`
    pub full_name: String,
    pub details: RoleDetails,
    pub application: Option<Link>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RoleRow {
    pub role: RoleSummary,
    /// People in the caller's scope who hold the role by an assignment that has not ended, in force or not.
    pub holders: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RoleView {
    pub role: RoleSummary,
    pub version: Version,
    pub holders: usize,
    /// The roles whose segregation filters exclude the holders of this one.
    #[serde(default)]
    pub excluded_by: Vec<Link>,
    pub cannot_edit: Option<Reason>,
    /// Concerns the class, the technical name and the application.
    pub cannot_redefine: Option<Reason>,
    /// Concerns the segregation filter, which most built-in roles take too.
    pub cannot_segregate: Option<Reason>,
    pub cannot_delete: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RoleLoss {
    pub role: String,
    /// How many people in the caller's scope would lose it.
    pub people: usize,
}
