//! People. Changing them needs a user-administration role, and readers, help desks and auditors can read them. Every call is
//! limited to the caller's scope.

mod edit;
mod lifecycle;

use std::collections::BTreeSet;

use chrono::NaiveDate;
pub use edit::PersonEdit;
pub use lifecycle::*;

use model::overview::{Attention, PeopleOrder};
use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::assignments::{AssignmentView, Author};
use crate::organizations::UnitRow;
use crate::roles::RoleSummary;
use crate::{ById, Csv, ExposedSecret, Link, Reason, Save, WithReason};

area! {
    Users;
    "users/search" fn search(UserSearch) -> Page<UserRow>;
    /// Every page of a search.
    "users/export" fn export(UserSearch) -> Csv;
    "users/get" fn get(ById<Lmid>) -> UserView;
    /// A password needs CREATEUSERWITHPASSWORD.
    "users/create" fn create(NewUser) -> UserView;
    /// The dates and the manager stay as they are if the details leave them out.
    "users/update" fn update(Save<Lmid, PersonEdit>) -> UserView;
    "users/disable" fn disable(WithReason<Lmid>) -> ();
    "users/enable" fn enable(WithReason<Lmid>) -> ();
    /// Needs RESETPASSWORD. Ends the person's sessions.
    "users/set-password" fn set_password(NewPassword) -> ();
    /// Mails a link with which the person chooses their first password. Before their first day, it waits for that day.
    "users/invite" fn invite(ById<Lmid>) -> ();
    /// Needs RESETPASSWORD or HELP_DESK. Ends the person's sessions.
    "users/clear-second-factor" fn clear_second_factor(ById<Lmid>) -> ();
    /// Links the person to their account at the provider. Needs RESETPASSWORD.
    "users/link" fn link(AccountLink) -> ();
    /// Removes the link to their account at the provider. Needs RESETPASSWORD, and ends their sessions.
    "users/unlink" fn unlink(ById<Lmid>) -> ();
    /// Removes the person, and their data from the history. It cannot be undone.
    "users/erase" fn erase(ById<Lmid>) -> ();
    /// Closes the person's request to be erased, and mails them the reason.
    "users/decline-erasure" fn decline_erasure(WithReason<Lmid>) -> ();
    /// Keeps anyone from erasing the person. Needs SUPERADMIN.
    "users/hold" fn hold(WithReason<Lmid>) -> ();
    "users/lift-hold" fn lift_hold(WithReason<Lmid>) -> ();
    /// Moves everything of the duplicate to the person, and deletes it. Needs the right to change how both sign in.
    "users/merge" fn merge(Merge) -> ();
    /// Tells a source which of its keys is this person. Needs SUPERADMIN.
    "users/add-source" fn add_source(SourceOfPerson) -> ();
    /// Removes an extension from all people and from the history, and answers how many people had it. Needs SUPERADMIN.
    "users/purge-extension" fn purge_extension(ExtensionName) -> usize;
    /// Also picks up a person who is in no unit.
    "users/add-membership" fn add_membership(Membership) -> ();
    "users/remove-membership" fn remove_membership(Membership) -> ();
    /// Takes the person from one organization to another, and opens a check of their direct roles.
    "users/move" fn move_person(PersonMove) -> ();
    /// Keeps or withdraws direct roles after a move or a return. Those that it does not name stay open.
    "users/decide-roles" fn decide_roles(RoleDecisions) -> ();
    /// Keeps the person active or inactive until a day, whatever their source says.
    "users/set-override" fn set_override(NewOverride) -> ();
    "users/end-override" fn end_override(ById<Lmid>) -> ();
}

search_request! {
    UserSearch ordered by PeopleOrder {
        status: Option<Status>,
        inactive_reason: Option<InactiveReason>,
        /// The reports of this person.
        manager: Option<Lmid>,
        /// Direct members of this unit.
        unit: Option<UnitId>,
        /// With `unit`: also the members of the units below it.
        sub_units: bool,
        without_unit: bool,
        role: Option<RoleId>,
        /// With `role` or `application`: also people whose assignment has ended.
        ended: bool,
        application: Option<ApplicationId>,
        business_role: Option<BusinessRoleId>,
        tenant: Option<TenantId>,
        source: Option<SourceId>,
        attention: Option<Attention>,
        query: String,
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct UserRow {
    pub lmid: Lmid,
    pub name: String,
    pub first_name: String,
    pub last_name: String,
    pub username: String,
    pub email: String,
    /// It is `disabled` outside the person's dates too.
    pub status: Status,
    #[serde(flatten)]
    pub activity: Activity,
    pub first_day: Option<NaiveDate>,
    pub last_day: Option<NaiveDate>,
    pub security_class: Class,
    pub units: Vec<Link>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub former_names: Vec<String>,
    /// In a search by role: the state of the person's assignment of it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub holding: Option<AssignmentState>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct UserView {
    pub lmid: Lmid,
    pub uuid: String,
    pub version: Version,
    pub name: String,
    pub details: PersonDetails,
    /// It is `disabled` outside the person's dates too.
    pub status: Status,
    #[serde(flatten)]
    pub activity: Activity,
    /// An administrator or their source has disabled them, whatever their dates.
    #[serde(default)]
    pub is_disabled: bool,
    /// The override that applies today.
    pub status_override: Option<StatusOverride>,
    pub cannot_override: Option<Reason>,
    /// Their invitation waits for their first day.
    #[serde(default)]
    pub invitation_due: bool,
    /// The one named for them, or else their unit's.
    pub manager: Option<Link>,
    /// They have a manager who is outside the caller's scope.
    #[serde(default)]
    pub manager_hidden: bool,
    /// They are named as the manager of a person or an organization.
    #[serde(default)]
    pub is_manager: bool,
    #[serde(default)]
    pub managed_units: Vec<Link>,
    pub role_check: Option<RoleCheckView>,
    pub security_class: Class,
    pub source: String,
    /// The fields that only the source can change.
    pub source_fields: BTreeSet<String>,
    /// The leading one first. Empty for a person whom no source delivers.
    #[serde(default)]
    pub sources: Vec<PersonSource>,
    pub has_password: bool,
    /// The source whose directory checks their password, if one does.
    #[serde(default)]
    pub password_source: Option<String>,
    #[serde(default)]
    pub has_second_factor: bool,
    #[serde(default)]
    pub has_passkey: bool,
    /// For a machine account: its client.
    #[serde(default)]
    pub machine_of: Option<ClientId>,
    pub link: Option<LinkedAccount>,
    pub policy_accepted_at: Option<Instant>,
    pub erasure_requested_at: Option<Instant>,
    pub tenant: Option<Link>,
    pub units: Vec<UnitRow>,
    pub assignments: Vec<AssignmentView>,
    pub business_roles: Vec<ManualGrantView>,
    /// What business roles would give, and hold back.
    pub blocked: Vec<BlockedRole>,
    #[serde(default)]
    pub segregation_exceptions: Vec<crate::exceptions::ExceptionView>,
    /// The roles that a review has revoked, and that a business role or a source would otherwise give.
    #[serde(default)]
    pub exclusions: Vec<crate::exceptions::ExclusionView>,
    pub class_floor: Option<ClassFloor>,
    pub cannot_edit: Option<Reason>,
    pub cannot_change_sign_in: Option<Reason>,
    pub cannot_enable: Option<Reason>,
    pub cannot_disable: Option<Reason>,
    /// The name of the provider through which people can sign in.
    pub provider: Option<String>,
    pub cannot_invite: Option<Reason>,
    pub cannot_erase: Option<Reason>,
    #[serde(default)]
    pub on_hold: bool,
    #[serde(default)]
    pub former_names: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[cfg_attr(feature = "ssr", schemars(rename = "HandGrantView"))]
pub struct ManualGrantView {
    pub id: BusinessRoleId,
    pub name: String,
    pub valid_from: Option<Instant>,
    pub valid_until: Option<Instant>,
    pub granted_by: Author,
    pub cannot_withdraw: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct BlockedRole {
    pub role: RoleSummary,
    pub business_role: Option<Link>,
    pub reason: Reason,
}

/// A class that a business role gives, and that no lower tag role takes away.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ClassFloor {
    pub class: Class,
    pub business_role: Link,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct NewUser {
    pub details: PersonDetails,
    pub units: BTreeSet<UnitId>,
    pub password: Option<ExposedSecret>,
    /// The person has to replace that password before they can sign in.
    pub must_change: bool,
    /// Invites a person who has an email address and no password.
    pub invite: bool,
    /// A source that is going to deliver the person, and their key there. Needs SUPERADMIN.
    pub source: Option<SourceId>,
    pub key: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct NewPassword {
    pub id: Lmid,
    pub password: ExposedSecret,
    /// The person has to replace it before they can sign in.
    #[serde(default)]
    pub must_change: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Membership {
    pub person: Lmid,
    pub unit: UnitId,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct AccountLink {
    pub id: Lmid,
    /// The `sub` claim of the account.
    pub subject: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct PersonSource {
    pub id: SourceId,
    pub name: String,
    pub key: String,
    /// The fields that it owns.
    pub fields: BTreeSet<String>,
    /// It has reported the person as gone.
    pub left: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Merge {
    /// The person who stays.
    pub id: Lmid,
    pub duplicate: Lmid,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct SourceOfPerson {
    pub id: Lmid,
    pub source: SourceId,
    /// Not needed for a SCIM source.
    #[serde(default)]
    pub key: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct ExtensionName {
    pub name: String,
}
