//! What a source does to its people, and what an import prepares for it.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{NewPerson, Proposal};
use crate::check::Checker;
use crate::directory::Entry;
use crate::history::differences;
use crate::model::*;
use crate::{Decision, Permission, Principal, Problem};

/// One person as a source describes them. Fields with a value count as delivered.
#[derive(Clone, Debug)]
pub struct Delivery {
    pub key: String,
    /// Used if the person is new.
    pub uuid: String,
    pub details: PersonDetails,
    pub unit: Option<UnitId>,
    pub enabled: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delivered {
    Created,
    Updated,
    Unchanged,
    Disabled,
}

impl Proposal {
    /// The source of that name, created if need be.
    pub fn ensure_source(&mut self, name: &str) -> Decision<Source> {
        self.require(Permission::System)?;
        let mut name = name.to_owned();
        let mut checker = Checker::new(self.configuration(), self.now);
        checker.required_line("source", &mut name, UNIT_TEXT_LIMIT);
        checker.finish()?;
        if let Ok(source) = self.source_named(&name) {
            Problem::SourceTakesNoImports { source: source.name.clone() }.when(source.id == SourceId::REGISTRATION)?;
            return Ok(source.clone());
        }
        let source =
            Source { id: SourceId(self.next_id()), version: 1, name, class: Class::DELEGATED_ADMIN, home: None };
        self.put(source.clone());
        Ok(source)
    }

    pub fn set_home(&mut self, source: Source, home: &UnitId) -> Decision {
        self.require(Permission::System)?;
        let home = Some(self.unit(home)?.id.clone());
        self.put(Source { home, ..source });
        Ok(())
    }

    /// The unit that an earlier import made for this key, or else a new one below `parent`.
    pub fn ensure_unit(
        &mut self,
        origin: ImportedFrom,
        parent: Option<&UnitId>,
        details: UnitDetails,
    ) -> Decision<UnitId> {
        self.require(Permission::System)?;
        if let Some(unit) = self.directory.tree.imported(&origin) {
            return Ok(unit.id.clone());
        }
        let level = Level::below(parent.map(|parent| self.unit(parent)).transpose()?.map(|parent| parent.level));
        self.place_unit(Placement { level, parent: parent.cloned(), id: None }, details, Some(origin))
    }

    pub fn deliver(&mut self, mut delivery: Delivery) -> Decision<Delivered> {
        let source = self.acting_source()?;
        let mut checker = Checker::new(self.configuration(), self.now);
        delivery.details.check_as_delivered(&mut checker);
        checker.finish()?;
        let delivered = differences(to_json(&PersonDetails::default()), to_json(&delivery.details));
        let fields: BTreeSet<String> = delivered.into_iter().map(|change| change.field).collect();
        let supply = Supply { key: delivery.key.clone(), fields, unit: delivery.unit.clone(), left: false };

        match self.directory.people.supplied(source, &delivery.key).cloned() {
            Some(entry) => {
                let (key, enabled) = (delivery.key.clone(), delivery.enabled);
                let outcome = self.attempt(|proposal| proposal.redeliver(&entry, delivery, supply));
                // Whatever became of the rest of their data, a leaver is disabled.
                if !enabled && self.disable_leaver(&key)? { Ok(Delivered::Disabled) } else { outcome }
            }
            None => {
                let is_own =
                    |lmid: &Lmid| self.directory.people.get(*lmid).is_some_and(|entry| entry.person.source == source);
                if let Some(lmid) =
                    delivery.details.sign_in_names().filter_map(|(_, name)| self.directory.account(name)).find(is_own)
                {
                    return Err(Problem::KeyChanged { lmid }.into());
                }
                self.fits_directory(&delivery.details, None)?;
                delivery.unit.iter().try_for_each(|unit| self.takes_members(unit))?;
                let units = delivery.unit.into_iter().collect();
                let new = NewPerson { uuid: delivery.uuid, details: delivery.details, units, password_hash: None };
                self.attempt(|proposal| Ok(proposal.admit(new, source, Some(supply))))?;
                if !delivery.enabled {
                    self.disable_leaver(&delivery.key)?;
                }
                Ok(Delivered::Created)
            }
        }
    }

    fn redeliver(&mut self, entry: &Entry, delivery: Delivery, mut supply: Supply) -> Decision<Delivered> {
        let before = &*entry.person;
        let supplied = before.supply.clone().unwrap_or_default();
        let returns = delivery.enabled && supplied.left;
        supply.left = supplied.left && !returns;

        let mut after = before.clone();
        let details = overlay(&before.details, &delivery.details, supplied.fields.union(&supply.fields))?;
        if supply.unit != supplied.unit {
            after.units.retain(|unit| Some(unit) != supplied.unit.as_ref());
            for unit in supply.unit.iter().filter(|unit| !before.units.contains(*unit)) {
                self.takes_members(unit)?;
                after.units.insert(unit.clone());
            }
        }
        after.supply = Some(supply);
        if after == *before && details == before.details {
            return Ok(Delivered::Unchanged);
        }
        self.may_manage(entry)?;
        if returns {
            self.may_enable(entry)?;
            after.status = Status::Active;
        }
        let revised = self.revise(after, details)?;
        self.put(revised);
        Ok(Delivered::Updated)
    }

    /// Disables one of the source's people, whatever their class. False if they were not active.
    pub fn disable_leaver(&mut self, key: &str) -> Decision<bool> {
        let entry = self.directory.people.supplied(self.acting_source()?, key).ok_or(Problem::NotFound)?;
        let person = Person::clone(&entry.person);
        if person.status == Status::Disabled {
            return Ok(false);
        }
        self.attempt(|proposal| {
            proposal.put_status(person, Status::Disabled, true);
            Ok(true)
        })
    }

    fn acting_source(&self) -> Decision<SourceId> {
        match self.principal {
            Principal::Source(source) => Ok(source),
            _ => Err(Problem::NotFound.into()),
        }
    }

    fn takes_members(&self, unit: &UnitId) -> Decision {
        let unit = self.directory.tree.get(unit).ok_or_else(|| Problem::UnknownReference.at("unit"))?;
        self.may_take_members(unit).map_err(|refusal| refusal.at("unit"))
    }
}

fn to_json(details: &PersonDetails) -> Value {
    serde_json::to_value(details).unwrap_or_default()
}

/// `stored`, with the named fields as they are in `delivered`.
fn overlay<'a>(
    stored: &PersonDetails,
    delivered: &PersonDetails,
    fields: impl Iterator<Item = &'a String>,
) -> Decision<PersonDetails> {
    let mut extensions = stored.extensions.clone();
    let (mut merged, delivered_json) = (to_json(stored), to_json(delivered));
    for field in fields {
        if let Some(name) = field.strip_prefix("extensions.") {
            extensions.retain(|stored, _| stored.to_lowercase() != name.to_lowercase());
        } else if let (Some(slot), Some(value)) = (merged.get_mut(field), delivered_json.get(field)) {
            *slot = value.clone();
        }
    }
    extensions.extend(delivered.extensions.clone());
    let merged: PersonDetails =
        serde_json::from_value(merged).map_err(|error| Problem::MalformedRequest { detail: error.to_string() })?;
    Ok(PersonDetails { extensions, ..merged })
}
