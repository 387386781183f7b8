//! People. Every call needs a user-administration role, and reaches only its scope.

use std::collections::BTreeSet;

use domain::access::PeopleOrder;
use domain::model::*;
use domain::paging::Page;
use serde::{Deserialize, Serialize};

use crate::assignments::AssignmentView;
use crate::organizations::UnitRow;
use crate::{ById, Link, Reason, Save};

area! {
    Users via signed_in;
    "users/search" fn search(UserSearch) -> Page<UserRow>;
    "users/get" fn get(ById<Lmid>) -> UserView;
    /// A password needs CREATEUSERWITHPASSWORD.
    "users/create" fn create(NewUser) -> UserView;
    "users/update" fn update(Save<Lmid, PersonDetails>) -> UserView;
    "users/disable" fn disable(ById<Lmid>) -> ();
    "users/enable" fn enable(ById<Lmid>) -> ();
    /// Needs RESETPASSWORD. Ends the person's sessions.
    "users/set-password" fn set_password(NewPassword) -> ();
    /// Also picks up a person who is in no unit.
    "users/add-membership" fn add_membership(Membership) -> ();
    "users/remove-membership" fn remove_membership(Membership) -> ();
}

search_request! {
    UserSearch ordered by PeopleOrder {
        status: Option<Status>,
        /// Direct members of this unit.
        unit: Option<UnitId>,
        without_unit: bool,
        role: Option<RoleId>,
        application: Option<ApplicationId>,
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct UserRow {
    pub lmid: Lmid,
    pub name: String,
    pub first_name: String,
    pub last_name: String,
    pub username: String,
    pub email: String,
    pub status: Status,
    pub security_class: Class,
    pub units: Vec<Link>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct UserView {
    pub lmid: Lmid,
    pub uuid: String,
    pub version: Version,
    pub name: String,
    pub details: PersonDetails,
    pub status: Status,
    pub security_class: Class,
    pub source: String,
    /// The fields that only the source can change.
    pub source_fields: BTreeSet<String>,
    pub has_password: bool,
    pub tenant: Option<Link>,
    pub units: Vec<UnitRow>,
    pub assignments: Vec<AssignmentView>,
    pub cannot_edit: Option<Reason>,
    pub cannot_change_sign_in: Option<Reason>,
    pub cannot_enable: Option<Reason>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct NewUser {
    pub details: PersonDetails,
    pub units: BTreeSet<UnitId>,
    pub password: Option<Secret>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NewPassword {
    pub id: Lmid,
    pub password: Secret,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Membership {
    pub person: Lmid,
    pub unit: UnitId,
}
