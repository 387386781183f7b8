//! The roles of the built-in application.

use serde::{Deserialize, Serialize};

use super::{ApplicationId, Class, EntityType, Level, ParameterDefinition, Role, RoleDetails, RoleId, ValueType};
use crate::Language;

/// The parameter that names the subtree of a delegated administrator.
pub const SCOPE_PARAMETER: &str = "OUID";
/// The parameter that names the catalogue from which an assigner grants.
pub const CATALOGUE_PARAMETER: &str = "Catalogue";

/// The parameter that names the client that someone administers.
pub const CLIENT_PARAMETER: &str = "Client";

macro_rules! built_in_roles {
    ($($variant:ident = $id:literal, $technical_name:literal, $class:literal, $name:literal, $description:literal, $german_name:literal, $german_description:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum BuiltIn {
            $($variant,)*
        }

        impl BuiltIn {
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// Stored assignments refer to these numbers, so they never change.
            pub fn id(self) -> RoleId {
                match self {
                    $(Self::$variant => RoleId($id),)*
                }
            }

            pub fn from_id(id: RoleId) -> Option<Self> {
                match id.0 {
                    $($id => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The role's name and description. The database stores the English ones.
            pub fn words(self, language: Language) -> (&'static str, &'static str) {
                match (self, language) {
                    $((Self::$variant, Language::English) => ($name, $description),)*
                    $((Self::$variant, Language::German) => ($german_name, $german_description),)*
                }
            }

            fn technical_name_and_class(self) -> (&'static str, Class) {
                match self {
                    $(Self::$variant => ($technical_name, Class($class)),)*
                }
            }
        }
    };
}

built_in_roles! {
    RegisteredUserTag = 10, "REGISTERED_USER", 10,
        "Registered user", "Lets a person sign in",
        "Registrierter Benutzer", "Erlaubt die Anmeldung";
    DelegatedAdminTag = 16, "DELEGATED_ADMIN", 20,
        "Delegated admin", "The class of those who read people and change nothing",
        "Delegierter Admin", "Die Klasse derer, die Personen einsehen und nichts ändern";
    OrgAdminTag = 11, "ORG_ADMIN", 30,
        "Org admin", "The class of a unit’s administrators",
        "Org-Admin", "Die Klasse der Administratoren einer Einheit";
    CompanyAdminTag = 12, "COMPANY_ADMIN", 40,
        "Company admin", "The class of a company’s administrators",
        "Unternehmens-Admin", "Die Klasse der Administratoren eines Unternehmens";
    CorporateAdminTag = 13, "CORPORATE_ADMIN", 50,
        "Corporate admin", "The class of a corporation’s administrators",
        "Konzern-Admin", "Die Klasse der Administratoren eines Konzerns";
    SupportTag = 14, "IMS_SUPPORT", 70,
        "Support", "The class of support staff",
        "Support", "Die Klasse des Supports";
    ImsAdminTag = 15, "IMS_ADMIN", 80,
        "System admin", "The class of those who run Rolebook",
        "System-Admin", "Die Klasse derer, die Rolebook betreiben";
    MyProfileUser = 20, "MYPROFIL_USER", 10,
        "MyProfile user", "Self-service for one’s own account",
        "MyProfile-Benutzer", "Selbstverwaltung des eigenen Kontos";
    OrgUserAdmin = 21, "ORG_USER_ADMIN", 30,
        "Unit user administration", "People and sub-units of an organizational unit",
        "Benutzerverwaltung einer Einheit", "Personen und Untereinheiten einer Organisationseinheit";
    CompanyUserAdmin = 22, "COMPANY_USER_ADMIN", 40,
        "Company user administration", "People and units of a company",
        "Benutzerverwaltung eines Unternehmens", "Personen und Einheiten eines Unternehmens";
    CorporateUserAdmin = 23, "CORPORATE_USER_ADMIN", 50,
        "Corporate user administration", "People, companies and units of a corporation",
        "Benutzerverwaltung eines Konzerns", "Personen, Unternehmen und Einheiten eines Konzerns";
    ImsUserAdmin = 24, "IMS_USER_ADMIN", 70,
        "Global user administration", "Every person and organization",
        "Globale Benutzerverwaltung", "Alle Personen und Organisationen";
    ResetPassword = 25, "RESETPASSWORD", 70,
        "Reset password", "Setting the password of a managed person",
        "Passwort zurücksetzen", "Das Passwort einer verwalteten Person setzen";
    CreateUserWithPassword = 26, "CREATEUSERWITHPASSWORD", 80,
        "Create user with password", "Giving a new person their first password",
        "Benutzer mit Passwort anlegen", "Einer neuen Person das erste Passwort geben";
    AuditReader = 27, "AUDIT_READER", 80,
        "Audit reader", "Reading the history, the reports and all that they name",
        "Historie lesen", "Einsicht in die Historie, die Berichte und alles, was sie nennen";
    ApplicationAdmin = 28, "APPLICATION_ADMIN", 80,
        "Application administration", "Defining applications",
        "Anwendungsverwaltung", "Anwendungen festlegen";
    RoleAdmin = 29, "ROLE_ADMIN", 80,
        "Role administration", "Defining roles and business roles",
        "Rollenverwaltung", "Rollen und Geschäftsrollen festlegen";
    EntityBrowser = 30, "ENTITYBROWSER", 80,
        "Entity browser", "Inspecting stored records",
        "Entitätsbrowser", "Gespeicherte Datensätze einsehen";
    ClientAdmin = 31, "CLIENT_ADMIN", 80,
        "Client administration", "Managing one sign-on client",
        "Client-Verwaltung", "Einen Anmelde-Client verwalten";
    CatalogueManager = 32, "CATALOGUE_MANAGER", 70,
        "Catalogue manager", "Defining catalogues and attaching them to organizations",
        "Katalogverwaltung", "Kataloge festlegen und Organisationen zuordnen";
    CatalogueRoleAssigner = 33, "CATALOGUE_ROLE_ASSIGNER", 30,
        "Catalogue role assigner", "Granting the roles of one catalogue",
        "Katalogrollen vergeben", "Die Rollen eines Katalogs vergeben";
    SuperAdmin = 34, "SUPERADMIN", 80,
        "Super admin", "Everything",
        "Superadmin", "Alles";
    UserReader = 35, "USER_READER", 20,
        "User reader", "Reading people and their access, in one organization or everywhere",
        "Benutzer einsehen", "Personen und ihre Zugriffe einsehen, in einer Organisation oder überall";
    HelpDesk = 36, "HELP_DESK", 30,
        "Help desk", "Reading people and helping them to sign in, in one organization or everywhere",
        "Helpdesk", "Personen einsehen und bei der Anmeldung helfen, in einer Organisation oder überall";
    ReviewManager = 37, "REVIEW_MANAGER", 70,
        "Review manager", "Starting, reassigning and closing access reviews",
        "Prüfungsverwaltung", "Zugriffsprüfungen starten, umverteilen und abschließen";
}

impl BuiltIn {
    pub fn is_tag(self) -> bool {
        self <= Self::ImsAdminTag
    }

    pub fn is_administration(self) -> bool {
        self > Self::MyProfileUser
    }

    /// Whether a super administrator may grant this role to a delegated administrator whose class is below the role's.
    pub fn is_lendable(self) -> bool {
        matches!(self, Self::ResetPassword | Self::CreateUserWithPassword | Self::AuditReader)
    }

    /// The level of the units that this role delegates.
    pub fn scope_level(self) -> Option<Level> {
        match self {
            Self::OrgUserAdmin => Some(Level::Unit),
            Self::CompanyUserAdmin => Some(Level::Company),
            Self::CorporateUserAdmin => Some(Level::Corporation),
            _ => None,
        }
    }

    /// Whether the role takes an organization of any level, and applies everywhere without one.
    pub fn has_optional_scope(self) -> bool {
        matches!(self, Self::UserReader | Self::HelpDesk)
    }

    /// Whether this role is `other`, or a wider role that covers it.
    pub fn includes(self, other: Self) -> bool {
        let ladder = Self::OrgUserAdmin..=Self::ImsUserAdmin;
        self == other
            || self == Self::SuperAdmin
            || (ladder.contains(&self) && ladder.contains(&other) && self > other)
            || (ladder.contains(&self) && matches!(other, Self::CatalogueRoleAssigner | Self::UserReader))
            || (self, other) == (Self::HelpDesk, Self::UserReader)
    }

    pub fn class(self) -> Class {
        self.technical_name_and_class().1
    }

    pub fn role(self) -> Role {
        let ((technical_name, class), (name, description)) =
            (self.technical_name_and_class(), self.words(Language::English));
        let parameter = match self {
            _ if self.scope_level().is_some() || self.has_optional_scope() => Some((SCOPE_PARAMETER, EntityType::Unit)),
            Self::ClientAdmin => Some((CLIENT_PARAMETER, EntityType::Client)),
            Self::CatalogueRoleAssigner => Some((CATALOGUE_PARAMETER, EntityType::Catalogue)),
            _ => None,
        };
        let define = |(name, entity_type): (&str, EntityType)| ParameterDefinition {
            name: name.to_owned(),
            value_type: ValueType::Entity,
            entity_type: Some(entity_type),
            mandatory: !self.has_optional_scope(),
            ..ParameterDefinition::default()
        };
        let details = RoleDetails {
            name: name.to_owned(),
            technical_name: technical_name.to_owned(),
            description: description.to_owned(),
            application: Some(ApplicationId::BUILT_IN),
            tag: self.is_tag(),
            class,
            parameters: parameter.into_iter().map(define).collect(),
            ..RoleDetails::default()
        };
        Role { id: self.id(), version: 1, details, ..Role::default() }
    }
}

/// What someone can be appointed to in an organization.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Duty {
    #[default]
    Administrator,
    HelpDesk,
    Reader,
}

impl Duty {
    /// The tag role of the class that the duty needs, and the role that gives it.
    pub fn roles(self, level: Level) -> (BuiltIn, BuiltIn) {
        match (self, level) {
            (Self::Administrator, Level::Corporation) => (BuiltIn::CorporateAdminTag, BuiltIn::CorporateUserAdmin),
            (Self::Administrator, Level::Company) => (BuiltIn::CompanyAdminTag, BuiltIn::CompanyUserAdmin),
            (Self::Administrator, Level::Unit) => (BuiltIn::OrgAdminTag, BuiltIn::OrgUserAdmin),
            (Self::HelpDesk, _) => (BuiltIn::OrgAdminTag, BuiltIn::HelpDesk),
            (Self::Reader, _) => (BuiltIn::DelegatedAdminTag, BuiltIn::UserReader),
        }
    }
}
