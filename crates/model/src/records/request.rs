use serde::{Deserialize, Serialize};

use super::{
    AssignmentDetails, BusinessRoleId, Deciders, Instant, Key, Kind, Lmid, Parameters, RequestId, RoleId, Validity,
    Version,
};
use crate::check::{Checker, DESCRIPTION_LIMIT};
use crate::{Check, Problem};

pub const OPEN_REQUEST_LIMIT: usize = 20;

/// A person's request in the role shop. A request for a self-service role is granted at once.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RoleRequest {
    pub id: RequestId,
    pub person: Lmid,
    /// Either this or `business_role` is set.
    pub role: Option<RoleId>,
    #[serde(default)]
    pub business_role: Option<BusinessRoleId>,
    /// Their manager, if it was not the person who asked.
    #[serde(default)]
    pub requested_by: Option<Lmid>,
    /// Counts the decisions, so that one can be refused if another came first.
    #[serde(default)]
    pub version: Version,
    pub details: RequestDetails,
    /// One for each stage of the policy that has been passed.
    #[serde(default)]
    pub approvals: Vec<StageApproval>,
    /// When it reached its present stage, if that was after it was made.
    #[serde(default)]
    pub waiting_since: Option<Instant>,
    #[serde(default)]
    pub reminded_at: Option<Instant>,
    pub state: RequestState,
    pub decided_by: Option<Lmid>,
    /// Whose deputy `decided_by` was.
    #[serde(default)]
    pub decided_for: Option<Lmid>,
    /// The last approver who has changed the parameters, or chosen a later end.
    #[serde(default)]
    pub changed_by: Option<Lmid>,
    /// What the last decider told the person.
    pub answer: String,
    pub created_at: Instant,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StageApproval {
    pub stage: Deciders,
    pub by: Option<Lmid>,
    /// Whose deputy `by` was.
    pub on_behalf_of: Option<Lmid>,
    pub at: Instant,
    pub comment: String,
    /// The version of the business role that was approved.
    #[serde(default)]
    pub business_role_version: Option<Version>,
}

/// What the shop can offer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case", tag = "kind", content = "id")]
pub enum ProductId {
    Role(RoleId),
    BusinessRole(BusinessRoleId),
}

impl ProductId {
    pub fn key(self) -> Key {
        match self {
            Self::Role(id) => Key::new(Kind::Role, id),
            Self::BusinessRole(id) => Key::new(Kind::BusinessRole, id),
        }
    }
}

impl RoleRequest {
    pub fn product(&self) -> Option<ProductId> {
        self.role.map(ProductId::Role).or(self.business_role.map(ProductId::BusinessRole))
    }

    pub fn waits_since(&self) -> Instant {
        self.waiting_since.unwrap_or(self.created_at)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum RequestState {
    #[default]
    Open,
    Booked,
    Approved,
    Declined,
    Cancelled,
    /// Nobody has decided in time. That happens only under a policy.
    Lapsed,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct RequestDetails {
    pub reason: String,
    pub valid_until: Option<Instant>,
    pub parameters: Parameters,
}

impl RequestDetails {
    pub fn terms(&self) -> AssignmentDetails {
        let Self { valid_until, parameters, .. } = self.clone();
        AssignmentDetails { valid_until, parameters, ..AssignmentDetails::default() }
    }

    /// A reason is required only if someone has to approve the request.
    pub fn check_for(&mut self, offer: Offer, checker: &mut Checker<'_>) {
        self.check(checker);
        checker.report_if(offer == Offer::OnRequest && self.reason.is_empty(), "reason", Problem::Required);
    }
}

impl Check for RequestDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.paragraph("reason", &mut self.reason, DESCRIPTION_LIMIT);
        let validity = Validity { from: None, until: self.valid_until };
        checker.validity(validity);
        checker.report_if(validity.has_ended(checker.now), "valid_until", Problem::AlreadyEnded);
    }
}

/// How a catalogue's role can be had in the shop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Offer {
    OnRequest,
    SelfService,
}
