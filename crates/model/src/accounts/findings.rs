//! The outcome of comparing a target with what is due. For a target that is not switched on, it is the preview.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::TargetFailure;
use crate::history::FieldChange;
use crate::records::{Instant, Lmid, RoleId, Version};

/// How many findings of each kind are listed. All are counted.
pub const FINDINGS_KEPT: usize = 1000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum FindingKind {
    /// Counted, and not listed.
    AsDue,
    #[default]
    Missing,
    /// An existing account will become the person's.
    Matched,
    Question,
    Different,
    /// It is enabled, and no longer due.
    NotDue,
    Unknown,
    MissingGroup,
    /// An existing group will be taken over.
    MatchedGroup,
    /// Counted, and not listed.
    MembershipAsDue,
    MissingMembership,
    UnknownMembership,
    /// A group whose members the target does not tell.
    UnreadableGroup,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    pub kind: FindingKind,
    pub person: Option<Lmid>,
    pub role: Option<RoleId>,
    /// The name of the account or the group.
    pub name: String,
    /// The account's ID and reference at the target.
    pub account: Option<super::Handle>,
    /// `before` is what the target has, and `after` what is due.
    pub differences: Vec<FieldChange>,
    pub is_resolved: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Reconciliation {
    /// Tells its findings from those of another run.
    pub run: u32,
    pub started_at: Instant,
    pub finished_at: Option<Instant>,
    /// The version of the target that was compared.
    pub version: Version,
    pub is_preview: bool,
    pub accounts_read: usize,
    pub accounts_expected: usize,
    pub counts: BTreeMap<FindingKind, usize>,
    /// For how many people it ordered a correction.
    pub mended: usize,
    /// The listing did not finish, so nothing counts as missing.
    pub failure: Option<TargetFailure>,
}

impl Finding {
    pub fn new(kind: FindingKind, person: Option<Lmid>, name: &str) -> Self {
        Self {
            kind,
            person,
            role: None,
            name: name.to_owned(),
            account: None,
            differences: Vec::new(),
            is_resolved: false,
        }
    }
}
