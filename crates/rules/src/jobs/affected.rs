//! Finding the people whose access may have changed, because of a commit or because a date has passed.
//!
//! The result may include people for whom nothing changed, but never misses anyone who is affected.

use std::collections::BTreeSet;

use model::history::{Action, Change};
use model::records::{Instant, Kind, Lmid};
use model::{Permission, Result};

use crate::{ChangeSet, View};

#[derive(Clone, Debug, PartialEq)]
pub enum Affected {
    /// The set may be empty.
    People(BTreeSet<Lmid>),
    Everyone,
}

impl ChangeSet {
    pub fn affected(&self) -> Affected {
        let mut people = BTreeSet::new();
        for change in self.changes().iter().filter(|change| change.before != change.after) {
            if affects_everyone(change) {
                return Affected::Everyone;
            }
            people.extend(change.person.filter(|_| change.key.kind != Kind::RoleRequest));
        }
        Affected::People(people)
    }
}

fn affects_everyone(change: &Change) -> bool {
    match change.key.kind {
        Kind::Person | Kind::Assignment | Kind::RoleRequest => false,
        // A catalogue limits future grants only.
        Kind::Catalogue => false,
        Kind::Target | Kind::Webhook | Kind::Review => false,
        // The other actions come from the job that applies the change to people, so they need no further job.
        Kind::BusinessRole => matches!(change.action, Action::Created | Action::Changed),
        // These have no holders or members when they are created or deleted.
        Kind::Role | Kind::Application | Kind::Unit | Kind::Client | Kind::Tenant | Kind::Source => {
            change.action.is_edit()
        }
    }
}

impl View {
    /// The people for whom a date has passed after `since`, up to and including now.
    pub fn affected_by_dates(&self, since: Instant) -> Result<Affected> {
        self.require(Permission::System)?;
        // After the clock was set back, dates before `since` may have been saved and never seen.
        if self.now < since || self.dates_for_everyone().any(|date| since < date && date <= self.now) {
            return Ok(Affected::Everyone);
        }
        let passed = self.directory.people.dates_after(since).take_while(|(date, _)| *date <= self.now);
        let turned = self.directory.people.turning_days_after(self.directory.day_of(since));
        let turned = turned.take_while(|(day, _)| *day <= self.today()).map(|(_, lmid)| lmid);
        Ok(Affected::People(passed.map(|(_, lmid)| lmid).chain(turned).collect()))
    }

    /// The next instant at which [`View::affected_by_dates`] will find someone.
    pub fn next_date(&self) -> Option<Instant> {
        let of_people = self.directory.people.dates_after(self.now).next().map(|(date, _)| date);
        let next_day = self.directory.people.turning_days_after(self.today()).next();
        let of_people = of_people.into_iter().chain(next_day.map(|(day, _)| self.directory.start_of(day)));
        self.dates_for_everyone().filter(|date| *date > self.now).chain(of_people).min()
    }

    /// The start dates of the roles in business roles, before which those cannot grant them, and the dates of partners.
    fn dates_for_everyone(&self) -> impl Iterator<Item = Instant> {
        let partners =
            self.directory.tree.partners().flat_map(|unit| [unit.details.valid_from, unit.details.valid_until]);
        self.directory.members().map(|(_, role)| role.details.valid_from).chain(partners).flatten()
    }
}
