//! Creating, editing, locking and deleting organizations.

use model::check::Checker;
use model::records::*;
use model::{Check, Permission, Problem, Result};

use crate::Transaction;
use crate::transaction::next_version;

impl Transaction {
    pub fn create_unit(&mut self, mut placement: Placement, mut details: UnitDetails) -> Result<UnitId> {
        self.require(Permission::People)?;
        let mut checker = Checker::new(self.configuration(), self.now);
        placement.check(&mut checker);
        details.check(&mut checker);
        checker.finish()?;

        let Placement { level, parent, id } = placement;
        let placeable = self.may_create_unit(level, parent.as_ref())?;
        let pattern = &placeable.pattern;
        let id = match id {
            None => self.next_free_id(pattern)?,
            Some(id) if !pattern.matches(&id) => {
                return Err(Problem::UnitIdFormat { example: pattern.as_str().to_owned() }.at("id"));
            }
            Some(id) if self.directory.tree.get(&id).is_some() => return Err(Problem::UnitIdTaken.at("id")),
            Some(id) => id,
        };
        self.may_set_references(&UnitDetails::default(), &details)?;
        let version = self.directory.first_unit_version(&id);
        self.put(
            &placeable,
            Unit { id: id.clone(), version, level, parent, details, created_at: self.now, ..Unit::default() },
        )?;
        Ok(id)
    }

    /// Creates a deleted unit again. It keeps its ID, which need not fit its parent's pattern if it had moved.
    pub(crate) fn restore_unit(&mut self, unit: Unit) -> Result {
        let placeable = self.may_create_unit(unit.level, unit.parent.as_ref())?;
        let details = self.checked(unit.details)?;
        self.may_set_references(&UnitDetails::default(), &details)?;
        let is_free = |origin: &ImportedFrom| {
            self.directory.sources.contains_key(&origin.source) && self.directory.tree.imported(origin).is_none()
        };
        let (version, imported) = (self.directory.first_unit_version(&unit.id), unit.imported.filter(is_free));
        let (id, catalogues) = (unit.id.clone(), unit.catalogues);
        self.put(&placeable, Unit { version, details, imported, catalogues: Default::default(), ..unit })?;
        catalogues.into_iter().try_for_each(|catalogue| self.attach(catalogue, &id))
    }

    pub fn update_unit(&mut self, id: &UnitId, version: Version, details: UnitDetails) -> Result {
        let unit = self.unit(id)?.clone();
        Problem::NotFound.when((1..self.directory.first_unit_version(id)).contains(&version))?;
        let mut details = self.checked(details)?;
        // Keep a manager outside the actor's scope. The actor was not shown them, so an empty field does not mean
        // removal.
        if details.manager.is_none() && unit.details.manager.is_some_and(|manager| self.person(manager).is_err()) {
            details.manager = unit.details.manager;
        }
        let version = next_version(unit.version, version, details != unit.details)?;
        let only_validity =
            UnitDetails { valid_from: details.valid_from, valid_until: details.valid_until, ..unit.details.clone() };
        Problem::UnitLocked.when(unit.counts_as_locked(self.now) && details != only_validity)?;
        self.may_set_references(&unit.details, &details)?;
        let end_recorded = unit.end_recorded && details.valid_until == unit.details.valid_until;
        let managed = self.may_manage(&unit)?;
        if unit.partner.is_none() || details.validity() == unit.details.validity() {
            return self.put(&managed, Unit { version, details, end_recorded, ..unit });
        }
        let field = if details.valid_until == unit.details.valid_until { "valid_from" } else { "valid_until" };
        self.may_set_terms(&unit).map_err(|refusal| refusal.at(field))?;
        let adds_days = !details.validity().is_within(unit.details.validity());
        self.put_partner_terms(&managed, Unit { version, details, end_recorded, ..unit }, adds_days)
    }

    fn may_set_references(&self, before: &UnitDetails, after: &UnitDetails) -> Result {
        if after.tenant != before.tenant {
            self.require(Permission::AllPeople).map_err(|refusal| refusal.at("tenant"))?;
            self.tenant_exists(after.tenant)?;
        }
        match after.manager {
            Some(manager) if after.manager != before.manager && self.person(manager).is_err() => {
                Err(Problem::UnknownReference.at("manager"))
            }
            _ => Ok(()),
        }
    }

    pub fn set_locked(&mut self, id: &UnitId, locked: bool) -> Result {
        let unit = self.unit(id)?.clone();
        self.may_set_terms(&unit)?;
        self.put(&self.may_manage(&unit)?, Unit { locked, ..unit })
    }

    pub fn delete_unit(&mut self, id: &UnitId) -> Result {
        let unit = self.unit(id)?.clone();
        let deletable = self.may_delete(&unit)?;
        let cascade = self.cascade(&deletable, &unit)?;
        // The ID can be used again, so clear it wherever it is a source's home. Otherwise the source would move into
        // the next unit with this ID.
        let with_this_home = self.directory.sources.values().filter(|source| source.details.home.as_ref() == Some(id));
        for source in with_this_home.map(|source| Source::clone(source)).collect::<Vec<_>>() {
            self.put_home(&cascade, source, None)?;
        }
        self.delete(&deletable, unit)
    }
}
