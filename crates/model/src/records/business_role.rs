use serde::{Deserialize, Serialize};

use super::*;
use super::{SourceId, UnitId};
use crate::check::{Checker, DESCRIPTION_LIMIT, NAME_LIMIT};
use crate::{Check, Problem};

pub const MEMBER_COUNT_LIMIT: usize = 200;

/// A set of roles, granted by hand in one step or to everyone who matches its filter.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct BusinessRole {
    pub id: BusinessRoleId,
    pub version: Version,
    pub details: BusinessRoleDetails,
    /// Who last changed which roles it grants, or to whom. The business role grants nothing to this person.
    pub author: Option<Lmid>,
    /// Roles that were removed from the business role, and that their holders keep as direct assignments.
    pub kept: Vec<Member>,
    /// The business role is deleted as soon as a job has updated its holders.
    pub deleting: bool,
    /// Present until a job has applied the latest change to everyone.
    pub progress: Option<Progress>,
    #[serde(default)]
    pub access_policy: AccessPolicy,
    #[serde(default)]
    pub policy_author: Option<PolicyAuthor>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct BusinessRoleDetails {
    pub name: String,
    pub description: String,
    pub active: bool,
    /// Empty for one that is only granted by hand.
    pub filter: String,
    pub roles: Vec<Member>,
    /// Values that a delegated administrator types may make the filter give roles which they could not grant.
    pub trusts_typed_values: bool,
    /// If there are any, the filter applies only to people in these organizations or below them.
    pub organizations: Vec<UnitId>,
    /// If there are any, the filter applies only to people of these sources.
    pub sources: Vec<SourceId>,
}

impl Default for BusinessRoleDetails {
    fn default() -> Self {
        Self {
            name: String::new(),
            description: String::new(),
            active: true,
            filter: String::new(),
            roles: Vec::new(),
            trusts_typed_values: false,
            organizations: Vec::new(),
            sources: Vec::new(),
        }
    }
}

/// One role of a business role. With other parameters it is another member.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Member {
    pub role: RoleId,
    #[serde(default)]
    pub parameters: Parameters,
}

impl Member {
    pub fn matches_assignment(&self, assignment: &Assignment) -> bool {
        self.role == assignment.role && self.parameters == assignment.details.parameters
    }

    pub fn details(&self) -> AssignmentDetails {
        AssignmentDetails { parameters: self.parameters.clone(), ..AssignmentDetails::default() }
    }
}

/// How many people the job has processed since the change was saved, and how many there are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
}

impl Progress {
    pub fn percent(self) -> usize {
        (self.done * 100).checked_div(self.total).unwrap_or(0)
    }
}

/// A business role that was granted to a person by hand. Roles that are added to it later get the same dates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ManualGrant {
    pub business_role: BusinessRoleId,
    pub valid_from: Option<Instant>,
    pub valid_until: Option<Instant>,
    pub granted_by: Origin,
}

impl ManualGrant {
    pub fn validity(&self) -> Validity {
        Validity { from: self.valid_from, until: self.valid_until }
    }
}

impl Check for BusinessRoleDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("name", &mut self.name, NAME_LIMIT);
        checker.line("description", &mut self.description, DESCRIPTION_LIMIT);
        checker.assignment_filter("filter", &mut self.filter);
        let limit = MEMBER_COUNT_LIMIT;
        for (field, count) in
            [("roles", self.roles.len()), ("organizations", self.organizations.len()), ("sources", self.sources.len())]
        {
            checker.report_if(count > limit, field, Problem::TooMany { limit });
        }
    }
}

/// `keep` leaves the roles that go with their holders, as direct assignments.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum BusinessRoleChange {
    Create {
        details: BusinessRoleDetails,
    },
    Update {
        id: BusinessRoleId,
        version: Version,
        details: BusinessRoleDetails,
        #[serde(default)]
        keep: bool,
    },
    Delete {
        id: BusinessRoleId,
        #[serde(default)]
        keep: bool,
    },
}
