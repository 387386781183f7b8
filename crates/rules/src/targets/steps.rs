//! What has to happen to an account, judging by what is due and what the target last confirmed.

use std::collections::BTreeSet;

use chrono::TimeDelta;
use model::accounts::{Attributes, StoredAccount, WantedAccount};
use model::records::{Instant, MappedAttribute, RoleId};

use super::values::numbered;
use super::{Demand, DueAccount};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Nothing,
    /// Finds or creates the account.
    Create,
    Update,
    /// Also for an account that may have been created, and is no longer due.
    Disable,
    Delete,
}

impl Demand {
    pub fn step(&self, stored: &StoredAccount, due: Option<&DueAccount>) -> Step {
        let is_unsettled = stored.in_doubt
            || stored.epoch != self.target.epoch
            || !stored.doubtful_groups.is_empty()
            || !stored.former_references.is_empty();
        match (due, &stored.handle) {
            (Some(_), None) => Step::Create,
            (Some(due), Some(_)) if is_unsettled || due.groups != stored.groups || self.differs(stored, due) => {
                Step::Update
            }
            (Some(_), Some(_)) => Step::Nothing,
            (None, None) if !stored.in_doubt => Step::Nothing,
            (None, Some(_)) if self.deletion_of(stored).is_some_and(|at| at <= self.now) => Step::Delete,
            (None, _) if is_unsettled || stored.enabled || !stored.groups.is_empty() => Step::Disable,
            (None, _) => Step::Nothing,
        }
    }

    /// When an account that is not due will be deleted. One that Rolebook did not make never is.
    pub fn deletion_of(&self, stored: &StoredAccount) -> Option<Instant> {
        let after_days = || Some(stored.disabled_at? + TimeDelta::days(self.details().delete_after_days?.into()));
        if stored.is_erased { Some(self.now) } else { after_days().filter(|_| !stored.enabled) }
            .filter(|_| stored.made_here)
    }

    /// Whether the step would take something away.
    pub fn is_removal(stored: &StoredAccount, due: Option<&DueAccount>) -> bool {
        let kept = |role: &RoleId| due.is_some_and(|due| due.groups.contains(role));
        (stored.is_enabled() && due.is_none()) || !stored.groups.iter().all(kept)
    }

    /// Whether the account's own attributes, place or state have to change.
    pub fn differs(&self, stored: &StoredAccount, due: &DueAccount) -> bool {
        let wanted = self.wanted(stored, Some(due));
        !stored.enabled
            || wanted.place.is_some_and(|place| place != stored.place)
            || wanted.attributes.iter().any(|(attribute, value)| stored.value(attribute) != value)
    }

    /// The unique attributes for which a free value has to be found.
    pub fn needing_numbers(&self, stored: &StoredAccount, due: &DueAccount) -> BTreeSet<String> {
        let values = self.values(stored, due);
        let is_new = |row: &&MappedAttribute| {
            let is_changed = |value: &String| stored.handle.is_none() || stored.value(&row.attribute) != value;
            row.unique && values.get(&row.attribute).is_some_and(|value| !value.is_empty() && is_changed(value))
        };
        self.details().mapping.iter().filter(is_new).map(|row| row.attribute.clone()).collect()
    }

    /// An account that is not due keeps its attributes.
    pub fn wanted(&self, stored: &StoredAccount, due: Option<&DueAccount>) -> WantedAccount {
        let follows_units = self.details().follows_units && self.details().is_directory();
        WantedAccount {
            attributes: due.map(|due| self.values(stored, due)).unwrap_or_default(),
            place: due.filter(|_| follows_units).map(|due| due.place.clone()),
            enabled: due.is_some(),
            made_here: stored.made_here,
            keeps_disabled: stored.enabled && self.is_leading_entry(stored),
        }
    }

    fn values(&self, stored: &StoredAccount, due: &DueAccount) -> Attributes {
        let kind = self.details().kind;
        let value = |row: &MappedAttribute| {
            let number = stored.numbers.get(&row.attribute).copied().filter(|_| row.unique).unwrap_or(1);
            let value = numbered(kind, &row.attribute, due.values.get(&row.attribute)?, number);
            // An account keeps its name if the template no longer gives one.
            let is_nameless = value.is_empty() && kind.naming_attributes().contains(&row.attribute.as_str());
            (!is_nameless).then(|| (row.attribute.clone(), value))
        };
        self.details()
            .mapping
            .iter()
            .filter(|row| !row.at_creation || stored.handle.is_none())
            .filter_map(value)
            .collect()
    }
}
