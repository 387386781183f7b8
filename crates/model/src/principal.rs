//! Who performs an action, and the permissions that they can have.

use serde::{Deserialize, Serialize};

use crate::records::{Lmid, SourceId};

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
}

impl Permission {
    pub const ALL: [Self; 16] = [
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
    ];

    /// The roles that give this permission, as listed in the error message when it is missing.
    pub fn roles(self) -> &'static str {
        match self {
            Self::People => "ORG_USER_ADMIN, COMPANY_USER_ADMIN, CORPORATE_USER_ADMIN, IMS_USER_ADMIN",
            Self::AllPeople => "IMS_USER_ADMIN",
            Self::CreateWithPassword => "CREATEUSERWITHPASSWORD",
            Self::SetPassword => "RESETPASSWORD",
            Self::Applications => "APPLICATION_ADMIN",
            Self::Roles => "ROLE_ADMIN",
            Self::Catalogues => "CATALOGUE_MANAGER",
            Self::GrantFromCatalogues => "CATALOGUE_ROLE_ASSIGNER",
            Self::EntityBrowser => "ENTITYBROWSER",
            Self::Lookup => {
                "ORG_USER_ADMIN, COMPANY_USER_ADMIN, CORPORATE_USER_ADMIN, IMS_USER_ADMIN, APPLICATION_ADMIN, ROLE_ADMIN, \
                 CATALOGUE_MANAGER, CATALOGUE_ROLE_ASSIGNER, CLIENT_ADMIN, AUDIT_READER"
            }
            Self::History | Self::WholeHistory => "AUDIT_READER",
            Self::System => "SUPERADMIN",
            Self::Requests => {
                "ORG_USER_ADMIN, COMPANY_USER_ADMIN, CORPORATE_USER_ADMIN, IMS_USER_ADMIN, CATALOGUE_ROLE_ASSIGNER"
            }
            Self::Clients => "CLIENT_ADMIN",
            Self::Profile => "MYPROFIL_USER",
        }
    }
}
