//! Catalogues. Every call but the last needs CATALOGUE_MANAGER.

use model::paging::Page;
use model::records::*;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value};

use crate::{ById, Link, Reason, Save};

area! {
    Catalogues;
    "catalogues/search" fn search(CatalogueSearch) -> Page<CatalogueView>;
    "catalogues/get" fn get(ById<CatalogueId>) -> CatalogueView;
    "catalogues/create" fn create(NewCatalogue) -> CatalogueView;
    "catalogues/update" fn update(Save<CatalogueId, CatalogueEdit>) -> CatalogueView;
    "catalogues/delete" fn delete(ById<CatalogueId>) -> ();
    "catalogues/attach" fn attach(Attachment) -> ();
    "catalogues/detach" fn detach(Attachment) -> ();
    /// The people to whom a CATALOGUE_ROLE_ASSIGNER can grant, through `assignments/grant`.
    "catalogues/grantees" fn grantees(GranteeSearch) -> Page<Grantee>;
}

search_request! {
    CatalogueSearch ordered by CatalogueOrder {
        catalogue_type: Option<CatalogueType>,
    }
}

search_request! {
    GranteeSearch ordered by CatalogueOrder {}
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum CatalogueOrder {
    #[default]
    Name,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct CatalogueView {
    pub id: CatalogueId,
    pub version: Version,
    /// Without the roles above the caller's class.
    pub details: CatalogueDetails,
    pub units: Vec<AttachedUnit>,
    pub cannot_delete: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct AttachedUnit {
    pub unit: Link,
    pub path: Vec<Link>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct NewCatalogue {
    pub details: CatalogueDetails,
    /// A unit to attach it to in the same step.
    pub unit: Option<UnitId>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Attachment {
    pub catalogue: CatalogueId,
    pub unit: UnitId,
}

/// No more of a person than it takes to find them, and to see what the catalogue has given them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Grantee {
    pub lmid: Lmid,
    pub name: String,
    pub sign_in_name: String,
    pub units: Vec<String>,
    pub roles: Vec<String>,
    pub cannot_grant: Option<Reason>,
}

/// A catalogue's details. Its business roles stay as they are if they are left out.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(transparent)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct CatalogueEdit {
    details: CatalogueDetails,
    #[serde(skip)]
    omits_business_roles: bool,
}

impl CatalogueEdit {
    pub fn onto(&self, stored: &CatalogueDetails) -> CatalogueDetails {
        let business_roles = if self.omits_business_roles { stored } else { &self.details }.business_roles.clone();
        CatalogueDetails { business_roles, ..self.details.clone() }
    }
}

impl From<CatalogueDetails> for CatalogueEdit {
    fn from(details: CatalogueDetails) -> Self {
        Self { details, omits_business_roles: false }
    }
}

impl<'de> Deserialize<'de> for CatalogueEdit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fields: Map<String, Value> = Map::deserialize(deserializer)?;
        let omits_business_roles = !fields.contains_key("business_roles");
        Ok(Self { details: crate::details_from(fields).map_err(D::Error::custom)?, omits_business_roles })
    }
}
