//! Access reviews. Managing one needs REVIEW_MANAGER; a reviewer needs no role to list and decide their own items.

use chrono::NaiveDate;
use model::paging::Page;
use model::records::*;
use model::review_items::*;
use serde::{Deserialize, Serialize};

use crate::{ById, Link, New, Reason};

/// Takes `{"id"}`, and answers with the evidence as CSV.
pub const EVIDENCE_PATH: &str = "/api/reviews/evidence";

area! {
    Reviews;

    "reviews/search" fn search(ReviewSearch) -> Page<ReviewView>;
    "reviews/get" fn get(ById<ReviewId>) -> ReviewView;
    /// How many items each reviewer would get.
    "reviews/preview" fn preview(New<ReviewDetails>) -> ReviewPreview;
    /// Starts a review. One of more than 1,000 items is `starting` until a job has stored them.
    "reviews/create" fn create(New<ReviewDetails>) -> ReviewView;
    /// Starts a review of the direct roles of someone who has moved, by their manager. Needs the right to decide on them.
    "reviews/send-to-manager" fn send_to_manager(ById<Lmid>) -> ();
    /// All items for a review manager or an auditor, and their own for anyone else.
    "reviews/items" fn items(ItemSearch) -> Page<ItemView>;
    /// Decides up to 100 items: all of them, or none.
    "reviews/decide" fn decide(ItemDecision) -> ();
    /// Each reviewer's progress, those with the most open items first.
    "reviews/reviewers" fn reviewers(ReviewerSearch) -> Page<ReviewerRow>;
    /// Gives open items to another reviewer, apart from those about that reviewer. Answers with their number.
    "reviews/reassign" fn reassign(Reassignment) -> usize;
    /// Mails those with open items. Nobody gets more than one reminder a day.
    "reviews/remind" fn remind(ById<ReviewId>) -> ();
    "reviews/extend" fn extend(NewLastDay) -> ();
    /// Ends a review early, or confirms the end of one that is held.
    "reviews/close" fn close(Closure) -> ();
    "reviews/stop-repeating" fn stop_repeating(ById<ReviewId>) -> ();
}

search_request! {
    ReviewSearch ordered by ReviewOrder {
        state: Option<ReviewState>,
    }
}

search_request! {
    ReviewerSearch ordered by ReviewOrder {
        id: ReviewId,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum ReviewOrder {
    /// The newest review first, or the reviewer with the most open items.
    #[default]
    Urgency,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ReviewView {
    pub id: ReviewId,
    pub details: ReviewDetails,
    /// The people in the details, and the objects with the names that they had at the start.
    pub names: Vec<Link>,
    pub state: ReviewState,
    /// Absent if it was started by a command.
    pub started_by: Option<Link>,
    pub started_at: Instant,
    /// It leaves out the roles above this class.
    pub class_limit: Option<Class>,
    pub next_on: Option<NaiveDate>,
    pub ended_at: Option<Instant>,
    pub ended_by: Option<Link>,
    pub is_cancelled: bool,
    pub closed_at: Option<Instant>,
    pub tally: Tally,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ReviewPreview {
    pub items: usize,
    /// The hundred with the most items.
    pub reviewers: Page<ReviewerRow>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ReviewerRow {
    /// Absent for the items that any review manager decides.
    pub reviewer: Option<Link>,
    pub tally: Tally,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct ItemSearch {
    pub id: ReviewId,
    pub state: Option<ItemFilter>,
    /// Only those that the caller has to decide, even if they manage reviews.
    pub own: bool,
    pub reviewer: Option<Lmid>,
    pub offset: usize,
    pub limit: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema), schemars(rename = "ReviewItem"))]
pub struct ItemView {
    pub id: ItemId,
    /// Absent for an account that belongs to nobody in Rolebook.
    pub person: Option<Link>,
    pub units: Vec<String>,
    /// With the name that it had at the start. Absent for an unknown account.
    pub role: Option<Link>,
    pub application: String,
    /// What the role allows.
    pub description: String,
    pub risk: Option<Risk>,
    pub parameters: Parameters,
    pub valid_until: Option<Instant>,
    /// How the person came by it, in words.
    pub origin: String,
    pub granted_at: Option<Instant>,
    /// The reason or ticket of the grant. Like the hints, it is given only while the review takes decisions.
    pub grant_reason: String,
    /// The name at the target of an unknown account or member.
    pub account: Option<String>,
    pub hints: Vec<Hint>,
    pub reviewer: Option<Link>,
    pub verdict: Option<VerdictView>,
    pub cannot_decide: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema), schemars(rename = "ReviewHint"))]
#[serde(rename_all = "snake_case")]
pub enum Hint {
    /// No sign-in to the application through Rolebook for 90 days.
    Unused,
    Unusual,
    Conflict(String),
    Exception {
        until: Instant,
        reason: String,
    },
    RevokedBefore(Instant),
    /// The assignment has been withdrawn since the start.
    Gone,
    PersonNotActive,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct VerdictView {
    /// Absent if the review was cancelled first.
    pub decision: Option<Decision>,
    /// Nobody answered, so the review's end has decided.
    pub is_unanswered: bool,
    pub by: Option<Link>,
    pub on_behalf_of: Option<Link>,
    pub at: Instant,
    pub reason: String,
    /// For a revocation: when the access was gone everywhere.
    pub gone_at: Option<Instant>,
    /// Why it is not gone.
    pub obstacle: Option<String>,
    pub targets: Vec<Confirmation>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct ItemDecision {
    pub items: Vec<ItemId>,
    pub decision: Decision,
    #[serde(default)]
    pub reason: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Reassignment {
    pub id: ReviewId,
    /// Without these, all that `from` has open.
    #[serde(default)]
    pub items: Vec<ItemId>,
    /// `null` stands for the items that any review manager decides.
    pub from: Option<Lmid>,
    pub to: Lmid,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct NewLastDay {
    pub id: ReviewId,
    pub ends_on: NaiveDate,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Closure {
    pub id: ReviewId,
    /// The number of unanswered items that the caller confirms. Needed if those are more than five and more than a tenth.
    pub unanswered: Option<usize>,
    /// Leaves the unanswered items undecided, and stops the review from repeating.
    #[serde(default)]
    pub cancel: bool,
}
