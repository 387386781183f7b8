//! The items of a review. They are stored in sheets, since one row for each would make a large review slow to start.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::AddAssign;

use serde::{Deserialize, Serialize};

use crate::accounts::Handle;
use crate::records::{AssignmentId, Instant, Lmid, Origin, Parameters, ReviewId, RoleId, TargetId};
use crate::{Language, Refusal};

/// This and the next are part of every stored item's ID, so they never change.
pub const ITEMS_PER_SHEET: usize = 250;
pub const ITEMS_PER_REVIEW: u64 = 10_000_000;
/// How many items one call can decide.
pub const DECISION_LIMIT: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(transparent)]
pub struct ItemId(pub u64);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct SheetId {
    pub review: ReviewId,
    pub number: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    pub id: SheetId,
    pub items: Vec<Item>,
    /// The name of each role and of its application at the start, which outlast a renaming or a deletion.
    pub roles: BTreeMap<RoleId, (String, String)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Item {
    pub person: Option<Lmid>,
    pub role: Option<RoleId>,
    pub access: Access,
    /// Without one, any review manager decides.
    pub reviewer: Option<Lmid>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub verdict: Option<Box<Verdict>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Access {
    Held {
        id: AssignmentId,
        origin: Origin,
        granted_at: Instant,
        /// The name of the business role or the source that gave it.
        #[serde(default, skip_serializing_if = "String::is_empty")]
        giver: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        approved_by: Option<Lmid>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        valid_until: Option<Instant>,
        #[serde(default, skip_serializing_if = "Parameters::is_empty")]
        parameters: Parameters,
    },
    /// An account or a membership at a target that Rolebook did not make.
    Unknown { target: TargetId, target_name: String, name: String, account: Option<Handle> },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(rename = "ReviewDecision"))]
#[serde(rename_all = "snake_case")]
pub enum Decision {
    #[default]
    Keep,
    Revoke,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Verdict {
    /// `None` if the review was cancelled first.
    pub decision: Option<Decision>,
    /// Nobody answered, so the review's end has decided.
    pub is_unanswered: bool,
    pub by: Option<Lmid>,
    /// The reviewer, if their deputy has decided.
    pub on_behalf_of: Option<Lmid>,
    pub at: Instant,
    pub reason: String,
    pub removal: Option<Removal>,
}

/// How far a revocation has taken effect.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Removal {
    /// When the access was gone everywhere.
    pub gone_at: Option<Instant>,
    /// Why it is not gone, in English and in German.
    pub obstacle: Option<(String, String)>,
    pub targets: Vec<Confirmation>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema), schemars(rename = "TargetConfirmation"))]
pub struct Confirmation {
    pub target: TargetId,
    pub name: String,
    pub confirmed_at: Option<Instant>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Tally {
    pub total: usize,
    pub open: usize,
    pub kept: usize,
    pub revoked: usize,
    /// The revocations whose access is not gone yet.
    pub unconfirmed: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum ItemFilter {
    Open,
    Kept,
    Revoked,
    Unconfirmed,
}

impl ItemId {
    pub fn sheet(self) -> SheetId {
        let review = ReviewId((self.0 / ITEMS_PER_REVIEW).try_into().unwrap_or_default());
        SheetId { review, number: (self.0 % ITEMS_PER_REVIEW / ITEMS_PER_SHEET as u64) as u32 }
    }

    pub fn position(self) -> usize {
        (self.0 % ITEMS_PER_SHEET as u64) as usize
    }
}

impl SheetId {
    pub fn item(self, position: usize) -> ItemId {
        let within = self.number as usize * ITEMS_PER_SHEET + position;
        ItemId(u64::from(self.review.0) * ITEMS_PER_REVIEW + within as u64)
    }
}

impl Sheet {
    pub fn tallies(&self) -> BTreeMap<Option<Lmid>, Tally> {
        let mut tallies: BTreeMap<Option<Lmid>, Tally> = BTreeMap::new();
        self.items.iter().for_each(|item| *tallies.entry(item.reviewer).or_default() += item.tally());
        tallies
    }

    /// The people of whom the sheet holds more than IDs, which an erasure has to remove.
    pub fn people_with_text(&self) -> BTreeSet<Lmid> {
        self.items.iter().filter(|item| item.has_text()).filter_map(|item| item.person).collect()
    }
}

impl Item {
    pub fn removal(&self) -> Option<&Removal> {
        self.verdict.as_ref()?.removal.as_ref()
    }

    pub fn tally(&self) -> Tally {
        let decision = self.verdict.as_ref().and_then(|verdict| verdict.decision);
        Tally {
            total: 1,
            open: self.verdict.is_none().into(),
            kept: (decision == Some(Decision::Keep)).into(),
            revoked: (decision == Some(Decision::Revoke)).into(),
            unconfirmed: self.removal().is_some_and(|removal| removal.gone_at.is_none()).into(),
        }
    }

    pub fn has_text(&self) -> bool {
        let in_access = match &self.access {
            Access::Held { parameters, .. } => !parameters.is_empty(),
            Access::Unknown { name, account, .. } => !name.is_empty() || account.is_some(),
        };
        in_access
            || self.verdict.as_ref().is_some_and(|verdict| !verdict.reason.is_empty())
            || self.removal().is_some_and(|removal| removal.obstacle.is_some())
    }

    pub fn erase_text(&mut self) {
        match &mut self.access {
            Access::Held { parameters, .. } => parameters.clear(),
            Access::Unknown { name, account, .. } => (*name, *account) = (String::new(), None),
        }
        if let Some(verdict) = &mut self.verdict {
            verdict.reason.clear();
            verdict.removal.iter_mut().for_each(|removal| removal.obstacle = None);
        }
    }
}

impl Removal {
    pub fn note_obstacle(&mut self, refusal: Refusal) {
        let cause = refusal.first_cause();
        self.obstacle = Some((cause.message(Language::English), cause.message(Language::German)));
    }

    pub fn obstacle_in(&self, language: Language) -> Option<&str> {
        let (english, german) = self.obstacle.as_ref()?;
        Some(if language == Language::German { german } else { english })
    }
}

impl Tally {
    pub fn count(self, filter: Option<ItemFilter>) -> usize {
        match filter {
            None => self.total,
            Some(ItemFilter::Open) => self.open,
            Some(ItemFilter::Kept) => self.kept,
            Some(ItemFilter::Revoked) => self.revoked,
            Some(ItemFilter::Unconfirmed) => self.unconfirmed,
        }
    }

    /// Whether more than five items and more than a tenth are unanswered.
    pub fn needs_confirmation(self) -> bool {
        self.open > 5 && self.open * 10 > self.total
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.total += other.total;
        self.open += other.open;
        self.kept += other.kept;
        self.revoked += other.revoked;
        self.unconfirmed += other.unconfirmed;
    }
}

impl std::iter::Sum for Tally {
    fn sum<Parts: Iterator<Item = Self>>(parts: Parts) -> Self {
        let mut sum = Self::default();
        parts.for_each(|part| sum += part);
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_names_its_sheet_and_position() {
        let sheet = SheetId { review: ReviewId(1234), number: 39_999 };
        assert_eq!(sheet.item(249), ItemId(12_349_999_999));
        assert_eq!((sheet.item(249).sheet(), sheet.item(249).position()), (sheet, 249));
    }

    #[test]
    fn five_unanswered_items_or_a_tenth_need_no_confirmation() {
        let needs = |(open, total)| Tally { open, total, ..Tally::default() }.needs_confirmation();
        assert_eq!([(5, 5), (6, 60), (6, 59)].map(needs), [false, false, true]);
    }
}
