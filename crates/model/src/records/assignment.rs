use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::{
    AssignmentId, BusinessRoleId, CATALOGUE_PARAMETER, CLIENT_PARAMETER, CatalogueId, ClientId, Instant, Lmid,
    Parameters, RequestId, RoleId, SCOPE_PARAMETER, Shared, SourceId, UnitId, Validity, Version,
};

/// One reason for which a person holds a role.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Assignment {
    pub id: AssignmentId,
    pub version: Version,
    pub person: Lmid,
    pub role: RoleId,
    pub details: Shared<AssignmentDetails>,
    pub origin: Origin,
    /// Decides the order of tag roles. Editing the assignment does not change it.
    pub granted_at: Instant,
    /// The end of the assignment's validity has been recorded in the history.
    pub end_recorded: bool,
    /// The source does not list the person in this group, but in one that is nested in it.
    #[serde(default)]
    pub inherited: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case", tag = "kind", content = "id")]
pub enum Origin {
    /// One of the roles that every new person gets.
    #[default]
    System,
    /// A command on the server's machine.
    Operator,
    Person(Lmid),
    /// A business role that was granted by hand.
    BusinessRole(BusinessRoleId),
    /// A business role whose filter the person matches.
    Rule(BusinessRoleId),
    /// Booked or approved in the role shop.
    Request(RequestId),
    /// Membership in a group of a source.
    Source(SourceId),
}

/// Written by hand, since the derived code cannot read a variant without an id from a positional format.
impl<'de> Deserialize<'de> for Origin {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Tagged {
            kind: String,
            #[serde(default)]
            id: Option<u32>,
        }
        let Tagged { kind, id } = Tagged::deserialize(deserializer)?;
        Ok(match (kind.as_str(), id) {
            ("system", None) => Self::System,
            ("operator", None) => Self::Operator,
            ("person", Some(id)) => Self::Person(Lmid(id)),
            ("business_role", Some(id)) => Self::BusinessRole(BusinessRoleId(id)),
            ("rule", Some(id)) => Self::Rule(BusinessRoleId(id)),
            ("request", Some(id)) => Self::Request(RequestId(id)),
            ("source", Some(id)) => Self::Source(SourceId(id)),
            _ => return Err(D::Error::custom(format_args!("`{kind}` with the id {id:?} is no origin"))),
        })
    }
}

impl Origin {
    /// `None` for a direct assignment.
    pub fn business_role(self) -> Option<BusinessRoleId> {
        match self {
            Self::BusinessRole(id) | Self::Rule(id) => Some(id),
            Self::System | Self::Operator | Self::Person(_) | Self::Request(_) | Self::Source(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct AssignmentDetails {
    pub enabled: bool,
    pub valid_from: Option<Instant>,
    /// The first instant at which the assignment is no longer valid.
    pub valid_until: Option<Instant>,
    pub parameters: Parameters,
}

impl Default for AssignmentDetails {
    fn default() -> Self {
        Self { enabled: true, valid_from: None, valid_until: None, parameters: Parameters::new() }
    }
}

impl AssignmentDetails {
    pub fn with_parameter(name: &str, value: impl ToString) -> Self {
        Self { parameters: [(name.to_owned(), vec![value.to_string()])].into(), ..Self::default() }
    }

    pub fn validity(&self) -> Validity {
        Validity { from: self.valid_from, until: self.valid_until }
    }

    pub fn values(&self, parameter: &str) -> impl Iterator<Item = &str> {
        self.parameters.get(parameter).into_iter().flatten().map(String::as_str)
    }

    /// The subtrees that a user-administration role delegates.
    pub fn scope(&self) -> impl Iterator<Item = UnitId> {
        self.values(SCOPE_PARAMETER).map(UnitId::from)
    }

    /// The catalogues from which an assigner may grant.
    pub fn catalogues(&self) -> impl Iterator<Item = CatalogueId> {
        self.values(CATALOGUE_PARAMETER).filter_map(|id| id.parse().ok())
    }

    pub fn clients(&self) -> impl Iterator<Item = ClientId> {
        self.values(CLIENT_PARAMETER).filter_map(|id| id.parse().ok())
    }

    /// Whether the change from `before` gives more access, and so counts as a grant.
    pub fn widens(&self, before: &Self) -> bool {
        (self.enabled && !before.enabled)
            || !self.validity().is_within(before.validity())
            || self.parameters != before.parameters
    }
}

/// Whether an assignment is in force and, if not, the first reason against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
#[cfg_attr(feature = "schema", schemars(rename = "Force"))]
pub enum AssignmentState {
    InForce,
    Ended,
    SwitchedOff,
    NotStarted,
    RoleInactive,
    BusinessRoleInactive,
    /// Its business role has ceased to give it, and a job is yet to remove it.
    NoLongerGiven,
    PersonNotActive,
    ClassTooLow,
}
