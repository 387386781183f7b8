//! Deciding on requests, stage by stage, and all that waits for the caller's decision.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::requests::RequestSearch;
use crate::{Link, Nothing, Reason};

area! {
    Decisions;

    /// Needs MYPROFIL_USER.
    "decisions/waiting" fn waiting(Nothing) -> Waiting;
    /// Like `requests/search`, with the stages of each request, and with the requests for business roles.
    "decisions/search" fn search(RequestSearch) -> Page<RequestView>;
    /// Approves or declines the present stage. Answers `open` if a further stage follows.
    "decisions/decide" fn decide(StageDecision) -> RequestState;
    /// Names the caller's deputy, or with `null` ends that.
    "decisions/name-deputy" fn name_deputy(DeputyChange) -> ();
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Waiting {
    /// The hundred oldest.
    pub requests: Page<RequestView>,
    pub reviews: Vec<ReviewTask>,
    pub deputy: Option<OwnDeputy>,
    /// The names of the people whose deputy the caller is now.
    pub represented: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ReviewTask {
    pub id: ReviewId,
    pub name: String,
    pub ends_on: Option<NaiveDate>,
    pub unanswered: model::review_items::Decision,
    /// The items that wait for the caller.
    pub open: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct OwnDeputy {
    pub name: String,
    pub details: Deputy,
}

/// A role or a business role, for someone who asks for it or decides on it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ProductView {
    pub id: ProductId,
    pub name: String,
    pub description: String,
    pub application: String,
    /// For a business role, the names of its roles.
    pub roles: Vec<String>,
    pub risk: Option<Risk>,
    pub validity_days: Option<u32>,
    pub parameters: Vec<ParameterDefinition>,
    /// For each parameter that names an object, those that anyone can choose.
    pub choices: BTreeMap<String, Vec<Link>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RequestView {
    pub id: RequestId,
    pub version: Version,
    pub product: ProductView,
    pub person: Link,
    /// The name of the manager who asked, unless the person did.
    pub requested_by: Option<String>,
    /// The name of the last approver who has changed the parameters, or chosen a later end.
    pub changed_by: Option<String>,
    pub details: RequestDetails,
    /// The parameters, with names in place of IDs.
    pub values: Parameters,
    pub state: RequestState,
    pub stages: Vec<StageView>,
    /// The dates that were granted, which may differ from those asked for. Absent once that is withdrawn.
    pub granted: Option<AssignmentDetails>,
    pub answer: String,
    pub created_at: Instant,
    /// For an open request: what a decider needs to know.
    pub background: Option<Background>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Background {
    pub units: Vec<String>,
    /// The roles that the person holds already, as `application: role`.
    pub holds: Vec<String>,
    /// Whose deputy the caller is in this.
    pub on_behalf_of: Option<String>,
    /// What segregation of duties has against it, for the dates that were asked for.
    pub conflict: Option<Reason>,
    pub cannot_approve: Option<Reason>,
    pub cannot_decline: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct StageView {
    pub deciders: Deciders,
    pub state: StageState,
    /// Who has decided it, or the first few who have it now. Empty while the administrators have it.
    pub people: Vec<String>,
    pub on_behalf_of: Option<String>,
    pub at: Option<Instant>,
    pub comment: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum StageState {
    Approved,
    Declined,
    Waiting,
    Later,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct StageDecision {
    pub id: RequestId,
    /// If given, the decision is refused when someone else has decided since.
    pub version: Option<Version>,
    pub approve: bool,
    /// Without these, what was asked for. Other parameters or a later end send the request back to its first stage.
    pub details: Option<AssignmentDetails>,
    #[serde(default)]
    pub answer: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct DeputyChange {
    pub deputy: Option<Deputy>,
}
