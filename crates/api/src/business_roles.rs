//! Business roles. Defining one needs ROLE_ADMIN, and an auditor can read them. Granting one needs the rights to grant each of its roles.

use model::paging::Page;
use model::records::BusinessRoleChange;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::{ById, Link, Reason};

area! {
    BusinessRoles;
    "business-roles/search" fn search(BusinessRoleSearch) -> Page<BusinessRoleView>;
    "business-roles/get" fn get(ById<BusinessRoleId>) -> BusinessRoleView;
    /// What a change would do within the caller's scope. It changes nothing.
    "business-roles/preview" fn preview(BusinessRoleChange) -> Preview;
    "business-roles/preview-people" fn preview_people(ImpactSearch) -> Page<ImpactRow>;
    /// Creates, updates or deletes. A job then takes the change to the people.
    "business-roles/change" fn change(ConfirmedChange) -> BusinessRoleView;
    "business-roles/grant" fn grant(BusinessRoleGrant) -> ();
    "business-roles/withdraw" fn withdraw(BusinessRoleHolder) -> ();
}

search_request! {
    BusinessRoleSearch ordered by BusinessRoleOrder {
        active: Option<bool>,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum BusinessRoleOrder {
    #[default]
    Name,
    Roles,
    Holders,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct BusinessRoleView {
    pub id: BusinessRoleId,
    pub version: Version,
    pub details: BusinessRoleDetails,
    /// People in the caller's scope who have it, by hand or by its filter.
    pub holders: usize,
    /// Present while a job applies the latest change.
    pub percent_applied: Option<usize>,
    pub deleting: bool,
    pub cannot_edit: Option<Reason>,
}

/// Numbers of people. One person can count in several.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Preview {
    pub gaining: usize,
    pub losing: usize,
    pub keeping: usize,
    pub blocked: usize,
    /// Whether the caller's scope is the whole directory.
    pub complete: bool,
    pub fingerprint: String,
}

search_request! {
    ImpactSearch ordered by ImpactOrder {
        change: Option<BusinessRoleChange>,
        outcome: Option<Outcome>,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum ImpactOrder {
    #[default]
    Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Gaining,
    Losing,
    Keeping,
    Blocked,
}

/// Roles by their names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ImpactRow {
    pub person: Link,
    pub sign_in_name: String,
    pub gains: Vec<String>,
    pub losses: Vec<String>,
    pub kept: Vec<String>,
    pub blocked: Vec<(String, Reason)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct ConfirmedChange {
    pub change: BusinessRoleChange,
    /// A preview's. With it, the change is refused unless it still has exactly that effect.
    #[serde(default)]
    pub fingerprint: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct BusinessRoleGrant {
    pub person: Lmid,
    pub business_role: BusinessRoleId,
    pub valid_from: Option<Instant>,
    pub valid_until: Option<Instant>,
    #[serde(default)]
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct BusinessRoleHolder {
    pub person: Lmid,
    pub business_role: BusinessRoleId,
    #[serde(default)]
    pub reason: String,
}
