//! The organization tree. Every call needs a user-administration role, and is limited to that role's scope.

use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::{ById, Link, Reason, RoleShift, Save};

area! {
    Organizations;
    "organizations/search" fn search(UnitSearch) -> Page<UnitRow>;
    /// One level of the tree, by name.
    "organizations/children" fn children(Branch) -> Page<UnitRow>;
    "organizations/get" fn get(ById<UnitId>) -> UnitView;
    /// The next free ID at a place in the tree.
    "organizations/propose-id" fn propose_id(Placement) -> ProposedId;
    /// A corporation, or a tenant, needs IMS_USER_ADMIN.
    "organizations/create" fn create(NewUnit) -> UnitView;
    "organizations/update" fn update(Save<UnitId, UnitDetails>) -> UnitView;
    "organizations/lock" fn lock(ById<UnitId>) -> ();
    "organizations/unlock" fn unlock(ById<UnitId>) -> ();
    "organizations/delete" fn delete(ById<UnitId>) -> ();
    /// What a move would do. It changes nothing.
    "organizations/preview-move" fn preview_move(UnitMove) -> ReorganizationPreview;
    /// Moves a company or a unit with all below it. Both parents must be in scope.
    "organizations/move" fn move_unit(UnitMove) -> ();
    /// What a merge would do. It changes nothing.
    "organizations/preview-merge" fn preview_merge(UnitMerge) -> ReorganizationPreview;
    /// Takes the members and sub-units into another organization, and deletes the emptied one. If an assignment or a filter
    /// names it, it is locked instead.
    "organizations/merge" fn merge(UnitMerge) -> ();
}

search_request! {
    UnitSearch ordered by UnitOrder {
        level: Option<Level>,
        locked: Option<bool>,
        /// Their own, or an inherited one.
        tenant: Option<TenantId>,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum UnitOrder {
    #[default]
    Name,
    Id,
    Level,
    Members,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Branch {
    /// Without one, the topmost units in scope.
    pub parent: Option<UnitId>,
    pub offset: usize,
    pub limit: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct UnitRow {
    pub id: UnitId,
    pub name: String,
    pub level: Level,
    /// The ancestors in scope, from the top down.
    pub path: Vec<Link>,
    /// By hand, or because it is outside its validity.
    pub locked: bool,
    pub members: usize,
    pub children: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct UnitView {
    pub unit: UnitRow,
    pub version: Version,
    pub details: UnitDetails,
    pub locked_by_hand: bool,
    /// The unit's own key in the table from which it was imported.
    pub code: Option<String>,
    pub manager: Option<Link>,
    /// The unit has a manager who is outside the caller's scope.
    pub manager_hidden: bool,
    /// Its own, or else its nearest ancestor's.
    pub tenant: Option<Link>,
    pub catalogues: Vec<AppliedCatalogue>,
    /// Its corporation uses catalogues, so delegated administrators grant nothing that none offers.
    pub held_to_catalogues: bool,
    pub cannot_delete: Option<Reason>,
    pub cannot_move: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct AppliedCatalogue {
    pub id: CatalogueId,
    pub name: String,
    pub catalogue_type: CatalogueType,
    pub inherited: bool,
    /// Where it is attached, if the caller may know of that unit.
    pub attached_to: Option<Link>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ProposedId {
    pub id: UnitId,
    pub pattern: IdPattern,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct NewUnit {
    pub placement: Placement,
    pub details: UnitDetails,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct UnitMove {
    pub id: UnitId,
    pub parent: UnitId,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct UnitMerge {
    pub id: UnitId,
    pub into: UnitId,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ReorganizationPreview {
    /// The members of the organization and of those below it.
    pub people: usize,
    pub sub_units: usize,
    pub roles: Vec<RoleShift>,
    /// The delegated administrators in the caller's scope who gain or lose people.
    pub administrators: Vec<ScopeShift>,
    /// For a merge: why the emptied organization is locked and not deleted.
    pub stays_because: Option<Reason>,
    /// The source that delivers the organization, and whose next file can put it back.
    pub source: Option<Link>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ScopeShift {
    pub administrator: Link,
    pub gains: usize,
    pub loses: usize,
}
