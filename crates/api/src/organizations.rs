//! The organization tree. Changing it needs a user-administration role. Every call is limited to the caller's scope.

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
    /// The people in scope whose role names this organization or one above it.
    "organizations/administrators" fn administrators(ById<UnitId>) -> Vec<AdministratorRow>;
    /// Who would gain and lose which role by `organizations/set-partner`. It changes nothing.
    "organizations/preview-partner" fn preview_partner(PartnerChange) -> ReorganizationPreview;
    /// Makes an organization a partner, changes its mail domains, or makes it an ordinary one again. The caller must
    /// administer its parent.
    "organizations/set-partner" fn set_partner(PartnerChange) -> ();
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
    #[serde(default)]
    pub is_partner: bool,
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
    pub cannot_edit: Option<Reason>,
    pub partner: Option<Partner>,
    /// The nearest partner above it.
    pub partner_above: Option<Link>,
    pub cannot_set_partner: Option<Reason>,
    #[serde(default)]
    pub cannot_appoint: Option<Reason>,
    /// Concerns the lock and the validity.
    pub cannot_set_terms: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct PartnerChange {
    pub id: UnitId,
    pub partner: Option<Partner>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct AdministratorRow {
    pub person: Link,
    pub role: Link,
    /// The organization that their role names. Absent if it is above the caller's scope.
    pub unit: Option<Link>,
    pub valid_until: Option<Instant>,
    pub state: AssignmentState,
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
