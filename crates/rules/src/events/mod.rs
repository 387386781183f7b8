//! The events of the feed: those of a commit, and those that follow from comparing what is in force with what was told.

use std::collections::BTreeSet;
use std::ops::Range;

use model::events::{Event, EventData, EventType};
use model::history::{Action, Change};
use model::records::*;
use model::{Permission, Result};
use serde::{Deserialize, Serialize};

use crate::{ChangeSet, Directory, View};

/// What the feed last told about a person.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Announced {
    pub is_active: bool,
    pub roles: BTreeSet<RoleId>,
}

impl ChangeSet {
    pub fn events(&self, now: Instant) -> Vec<Event> {
        let event = |change: &Change| {
            let (event_type, data) = describe(change, self.directory())?;
            Some(Event::new(event_type, now, data))
        };
        self.changes().iter().filter_map(event).collect()
    }
}

fn describe(change: &Change, directory: &Directory) -> Option<(EventType, EventData)> {
    use EventType::*;
    let mut data = directory.role_event(change.person, change.role());
    let [created, changed, deleted] = match change.after.as_ref().or(change.before.as_ref())? {
        Record::Person(_) => [PersonCreated, PersonChanged, PersonDeleted],
        Record::Unit(unit) => {
            data.unit = Some(unit.id.clone());
            [UnitCreated, UnitChanged, UnitDeleted]
        }
        Record::Assignment(assignment) => {
            data.assignment = Some(assignment.id);
            [AssignmentCreated, AssignmentChanged, AssignmentDeleted]
        }
        _ => return None,
    };
    match (&change.before, &change.after) {
        (None, _) => Some((created, data)),
        (_, None) => Some((deleted, data)),
        // The end of an assignment is told as its role going out of force.
        _ if change.action == Action::Expired => None,
        _ => {
            let names = change.fields().into_iter().map(|changed| changed.field);
            data.fields = names.filter(|name| !name.starts_with("supply.")).collect();
            (!data.fields.is_empty()).then_some((changed, data))
        }
    }
}

impl Directory {
    fn role_event(&self, person: Option<Lmid>, role: Option<RoleId>) -> EventData {
        let role_name = role.and_then(|id| self.roles.get(&id)).map(|role| self.full_name(role));
        EventData { person, role, role_name, ..EventData::default() }
    }
}

impl View {
    /// Every LMID that has been given out.
    pub fn lmids(&self) -> Range<u32> {
        Lmid::FIRST_ADMINISTRATOR.0..self.directory.counters.next_lmid
    }

    /// Brings what was told about a person up to date, and returns the events that tell of it.
    pub fn announce(&self, lmid: Lmid, told: &mut Announced) -> Result<Vec<Event>> {
        self.require(Permission::System)?;
        let directory = &self.directory;
        let current = directory.people.get(lmid).map_or_else(Announced::default, |entry| Announced {
            is_active: directory.is_active(&entry.person, self.now),
            roles: directory.in_force(entry, self.now).map(|(_, role)| role.id).collect(),
        });
        let mut events = Vec::new();
        let mut tell = |event_type: EventType, role: Option<RoleId>| {
            events.push(Event::new(event_type, self.now, directory.role_event(Some(lmid), role)));
        };
        if current.is_active != told.is_active {
            tell(if current.is_active { EventType::PersonActivated } else { EventType::PersonDeactivated }, None);
        }
        told.roles.difference(&current.roles).for_each(|role| tell(EventType::RoleOutOfForce, Some(*role)));
        current.roles.difference(&told.roles).for_each(|role| tell(EventType::RoleInForce, Some(*role)));
        *told = current;
        Ok(events)
    }
}
