//! The caller's own data. Every call needs MYPROFIL_USER, and none takes the id of a person.

use std::collections::BTreeSet;

use chrono::NaiveDate;
use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::users::Activity;
use crate::{ExposedSecret, Nothing, Reason};

area! {
    Profiles;

    "profile/get" fn get(Nothing) -> ProfileView;
    /// The applications that the caller can open, by name.
    "profile/applications" fn applications(Nothing) -> Vec<OwnApplication>;
    /// The people whose manager the caller is, with their application roles.
    "profile/team" fn team(TeamSearch) -> Page<TeamMember>;
    "profile/update" fn update(OwnSave) -> ProfileView;
    "profile/change-username" fn change_username(UsernameChange) -> ();
    /// Sends a link to the new address, which counts once that is used.
    "profile/change-email" fn change_email(EmailChange) -> ();
    /// Takes back a new address that has not been confirmed.
    "profile/cancel-email" fn cancel_email(Nothing) -> ();
    /// Ends the caller's other sessions.
    "profile/change-password" fn change_password(PasswordChange) -> ();
    /// Everything that is stored about the caller, but for secrets.
    "profile/download" fn download(Nothing) -> serde_json::Value;
    "profile/ask-for-erasure" fn ask_for_erasure(Confirmed) -> ();
    "profile/cancel-erasure" fn cancel_erasure(Nothing) -> ();
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ProfileView {
    pub lmid: Lmid,
    pub version: Version,
    pub greeting: String,
    pub details: OwnDetails,
    pub username: String,
    pub email: String,
    pub unvalidated_email: String,
    pub source: String,
    /// The fields that only the source can change.
    pub source_fields: BTreeSet<String>,
    /// Each as the names from its corporation down.
    pub units: Vec<Vec<String>>,
    pub roles: Vec<OwnRole>,
    pub erasure_requested_at: Option<Instant>,
    /// The name of their manager.
    pub manager: Option<String>,
    pub last_day: Option<NaiveDate>,
}

search_request! {
    TeamSearch ordered by TeamOrder {}
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum TeamOrder {
    #[default]
    Name,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct TeamMember {
    pub lmid: Lmid,
    pub name: String,
    pub email: String,
    pub activity: Activity,
    pub roles: Vec<TeamRole>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct TeamRole {
    pub role: RoleCard,
    pub valid_until: Option<Instant>,
    pub state: AssignmentState,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RoleCard {
    pub id: RoleId,
    pub name: String,
    pub description: String,
    pub application: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct OwnRole {
    pub id: AssignmentId,
    pub role: RoleCard,
    pub origin: OwnOrigin,
    /// With names in place of ids.
    pub parameters: Parameters,
    pub valid_from: Option<Instant>,
    pub valid_until: Option<Instant>,
    #[serde(rename = "force")]
    pub state: AssignmentState,
    pub cannot_give_back: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case", tag = "kind", content = "name")]
pub enum OwnOrigin {
    System,
    Administrator,
    BusinessRole(String),
    Source(String),
    Booked,
    Approved,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct OwnSave {
    pub version: Version,
    pub details: OwnDetails,
}

/// For a change that needs nothing but the password again.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Confirmed {
    pub current_password: ExposedSecret,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct UsernameChange {
    pub current_password: ExposedSecret,
    pub username: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct EmailChange {
    pub current_password: ExposedSecret,
    pub email: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct PasswordChange {
    pub current_password: ExposedSecret,
    pub password: ExposedSecret,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct OwnApplication {
    pub name: String,
    pub url: String,
}
