use serde::{Deserialize, Serialize};

use super::{Instant, Lmid, RequestId, RoleId, Validity};
use crate::check::{Checker, DESCRIPTION_LIMIT};
use crate::{Check, Problem};

pub const OPEN_REQUEST_LIMIT: usize = 20;

/// A person's request in the role shop. A request for a self-service role is granted at once.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RoleRequest {
    pub id: RequestId,
    pub person: Lmid,
    pub role: RoleId,
    pub details: RequestDetails,
    pub state: RequestState,
    pub decided_by: Option<Lmid>,
    /// What the administrator told the person.
    pub answer: String,
    pub created_at: Instant,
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
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct RequestDetails {
    pub reason: String,
    pub valid_until: Option<Instant>,
}

impl RequestDetails {
    /// A reason is required only if an administrator has to approve the request.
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
