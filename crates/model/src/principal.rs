//! Who performs an action, and the permissions that they can have.

use serde::{Deserialize, Serialize};

use crate::records::{BuiltIn, Lmid, SourceId};
use crate::{Language, Problem};

/// Who performs an action.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", tag = "kind", content = "id")]
pub enum Principal {
    Person(Lmid),
    /// A file import or a SCIM client. It has access only to its source's people.
    Source(SourceId),
    /// Whoever runs a command on the server's machine: a super administrator.
    Operator,
    /// Someone who has not signed in.
    #[serde(rename = "visitor")]
    Anonymous,
    /// Someone who has opened a link that was mailed to this person.
    LinkHolder(Lmid),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Permission {
    /// Users and organizations, within the scope.
    People,
    /// Creating corporations, setting a unit's tenant, and the status.
    AllPeople,
    CreateWithPassword,
    SetPassword,
    Applications,
    /// Roles and business roles.
    Roles,
    Catalogues,
    /// Granting the roles of the catalogues that the actor is an assigner of.
    GrantFromCatalogues,
    EntityBrowser,
    /// The names of applications, roles and tenants, which the pickers of several screens need.
    Lookup,
    /// The history of the people and units in scope.
    History,
    WholeHistory,
    /// Tenants, sources, tag roles and tokens.
    System,
    /// Deciding on what people ask for in the role shop.
    Requests,
    /// The sign-on clients that the actor administers.
    Clients,
    /// MyProfile.
    Profile,
    /// Unlocking people, ending their sessions, and mailing them a password link or an invitation.
    HelpDesk,
    /// Starting, reassigning and closing access reviews.
    Reviews,
}

impl Permission {
    pub const ALL: [Self; 18] = [
        Self::People,
        Self::AllPeople,
        Self::CreateWithPassword,
        Self::SetPassword,
        Self::Applications,
        Self::Roles,
        Self::Catalogues,
        Self::GrantFromCatalogues,
        Self::EntityBrowser,
        Self::Lookup,
        Self::History,
        Self::WholeHistory,
        Self::System,
        Self::Requests,
        Self::Clients,
        Self::Profile,
        Self::HelpDesk,
        Self::Reviews,
    ];

    /// The roles that give this permission.
    fn roles(self) -> &'static [BuiltIn] {
        use BuiltIn::*;
        match self {
            Self::People => &[OrgUserAdmin, CompanyUserAdmin, CorporateUserAdmin, ImsUserAdmin],
            Self::AllPeople => &[ImsUserAdmin],
            Self::CreateWithPassword => &[CreateUserWithPassword],
            Self::SetPassword => &[ResetPassword],
            Self::Applications => &[ApplicationAdmin],
            Self::Roles => &[RoleAdmin],
            Self::Catalogues => &[CatalogueManager],
            Self::GrantFromCatalogues => &[CatalogueRoleAssigner],
            Self::EntityBrowser => &[EntityBrowser],
            Self::Lookup => &[
                OrgUserAdmin,
                CompanyUserAdmin,
                CorporateUserAdmin,
                ImsUserAdmin,
                ApplicationAdmin,
                RoleAdmin,
                CatalogueManager,
                CatalogueRoleAssigner,
                ClientAdmin,
                AuditReader,
                UserReader,
                HelpDesk,
                ReviewManager,
            ],
            Self::Reviews => &[ReviewManager],
            Self::History | Self::WholeHistory => &[AuditReader],
            Self::System => &[SuperAdmin],
            Self::Requests => {
                &[OrgUserAdmin, CompanyUserAdmin, CorporateUserAdmin, ImsUserAdmin, CatalogueRoleAssigner]
            }
            Self::Clients => &[ClientAdmin],
            Self::Profile => &[MyProfileUser],
            Self::HelpDesk => &[HelpDesk, OrgUserAdmin, CompanyUserAdmin, CorporateUserAdmin, ImsUserAdmin],
        }
    }

    /// The refusal for someone who lacks this permission. It lists the roles by the names that the screens show.
    pub fn missing(self) -> Problem {
        let [english, german] = [Language::English, Language::German]
            .map(|language| self.roles().iter().map(|role| role.words(language).0).collect::<Vec<&str>>().join(", "));
        Problem::MissingRight { english, german }
    }
}
