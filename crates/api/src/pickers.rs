//! The options that a picker offers. The caller needs the permission for the kind of object that is listed.

use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::roles::RoleSummary;
use crate::{Link, Reason};

area! {
    Pickers;
    "pickers/choices" fn choices(ChoiceSearch) -> Page<Choice>;
    /// What to show for a value that was chosen earlier.
    "pickers/name" fn name(Key) -> Link;
    /// The same for roles, with their definitions. One that is missing or out of sight is left out.
    "pickers/roles" fn roles(RoleIds) -> Vec<RoleSummary>;
    /// Which of these people do not exist, or are out of the caller's sight. A browser then forgets what it has stored of them.
    "pickers/missing-people" fn missing_people(People) -> Vec<Lmid>;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct ChoiceSearch {
    pub subject: Subject,
    #[serde(default)]
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    Entities(EntityType),
    UnitsOfLevel(Level),
    Sources,
    /// The units below which one of this level can be created.
    ParentsFor(Level),
    /// The units that a person, or a new one, can join.
    UnitsToJoin(Option<Lmid>),
    /// The units that this one can move to.
    NewParentsFor(UnitId),
    /// The units into which this one can be merged.
    MergeTargetsFor(UnitId),
    /// The people in scope, as the manager of this person or of a new one.
    ManagersFor(Option<Lmid>),
    /// The people in scope, as new members of a unit.
    MembersFor(UnitId),
    /// The people in no unit who can be taken into this one.
    PickUpInto(UnitId),
    /// The roles and business roles, as grants to this person.
    RolesFor(Lmid),
    RolesAndBusinessRoles,
    RolesAndApplications,
    /// The people whose roles the caller can change.
    PeopleToAppoint,
    /// The people whom the caller can name as their deputy. It needs no administration role, and nor does the next.
    Colleagues,
    OwnReports,
    /// The people, units or targets that a review can name.
    ForReview(Kind),
    BusinessRolesForCatalogue,
    BusinessRoles,
    RolesForBusinessRole,
    RolesForCatalogue,
    CataloguesFor(UnitId),
    UnitsForCatalogue(CatalogueId),
    /// Whatever the caller can read the history of, of one kind or of all.
    Audited(Option<Kind>),
    /// Whatever the caller can open.
    Anything,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Choice {
    pub link: Link,
    pub detail: String,
    /// All that a form needs to grant a role, even once the connection is gone.
    pub role: Option<RoleSummary>,
    pub cannot_choose: Option<Reason>,
}

/// The groups of a role picker, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RoleGroup {
    Application,
    Business,
    BuiltIn,
    Tag,
}

impl Choice {
    pub fn group(&self) -> Option<RoleGroup> {
        if self.link.kind == Kind::BusinessRole {
            Some(RoleGroup::Business)
        } else {
            self.role.as_ref().map(RoleGroup::of)
        }
    }
}

impl RoleGroup {
    pub fn of(role: &RoleSummary) -> Self {
        match BuiltIn::from_id(role.id) {
            _ if role.details.tag => Self::Tag,
            Some(_) => Self::BuiltIn,
            None => Self::Application,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct RoleIds {
    pub ids: Vec<RoleId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct People {
    pub people: Vec<Lmid>,
}
