//! The units that a source delivers, or names as those of its people.

use std::collections::BTreeSet;

use model::records::contact::name_key;
use model::records::*;
use model::source_records::{SourceUnit, UnitPlacement};
use model::{Problem, Result};

use super::ImportOutcome;
use crate::{Transaction, View};

/// The prefix of a unit's key says how the source created it: as a row of a delivered tree, or as a person's
/// department. The keys of its home units have neither prefix.
const OF_TREE: &str = "#";
const OF_DEPARTMENT: &str = "/";

impl View {
    pub fn has_supplied(&self, source: SourceId, key: &str) -> bool {
        self.directory.people.supplied(source, key).is_some()
    }

    /// Finds a unit by trying, in order: the source's own unit with this key, the unit with this ID, and the one unit
    /// that any source has under this key.
    pub fn referenced_unit(&self, reference: &str) -> Result<&Unit> {
        let (tree, own) = (&self.directory.tree, self.acting_source()?.id);
        let of = |source: SourceId| tree.imported(&origin(source, OF_TREE, reference));
        // Skip a home unit that was created for this source. Its ID was generated, so a match is a coincidence.
        if let Some(unit) = of(own).or_else(|| tree.get(&reference.into()).filter(|unit| !unit.is_made_home_of(own))) {
            return Ok(unit);
        }
        let found =
            at_most_one(reference, self.directory.sources.keys().filter_map(|source| of(*source)).map(|unit| &**unit))?;
        found.ok_or_else(|| Problem::UnknownUnit { id: reference.into() }.into())
    }

    /// Finds a free ID by binary search, which is quick even among many thousands of units.
    fn some_free_id(&self, pattern: &IdPattern) -> Result<UnitId> {
        let is_taken = |number: u32| pattern.candidate(number).is_some_and(|id| !self.directory.is_unused_unit_id(&id));
        let (mut taken, mut free) = (0, 1);
        while is_taken(free) {
            (taken, free) = (free, free * 2);
        }
        while free - taken > 1 {
            let middle = taken.midpoint(free);
            *(if is_taken(middle) { &mut taken } else { &mut free }) = middle;
        }
        pattern.candidate(free).map_or_else(|| self.next_free_id(pattern), Ok)
    }
}

impl Transaction {
    pub fn import_unit(&mut self, record: &SourceUnit) -> Result<ImportOutcome> {
        let own = origin(self.acting_source()?.id, OF_TREE, &record.key);
        let id = record.exported.then(|| UnitId::from(record.key.as_str()));
        self.attempt(|transaction| {
            let parent = match &record.parent {
                Some(parent) => Some(transaction.referenced_unit(parent)?.id.clone()),
                None if record.exported => None,
                None => Some(transaction.home()?),
            };
            let tree = &transaction.directory.tree;
            let known = tree.imported(&own).or_else(|| tree.get(id.as_ref()?)).map(|unit| Unit::clone(unit));
            let stored = known.as_ref().map(|unit| unit.details.clone()).unwrap_or_default();
            let description = record.description.clone().unwrap_or_else(|| stored.description.clone());
            let details = transaction.checked(UnitDetails { name: record.name.clone(), description, ..stored })?;
            let Some(unit) = known else {
                return transaction.make_unit(own, parent, id, details).map(|_| ImportOutcome::Created);
            };
            if unit.parent == parent && unit.details == details {
                return Ok(ImportOutcome::Unchanged);
            }
            Problem::UnitIdTaken.unless(unit.imported == Some(own))?;
            Problem::UnitCannotMove.unless(unit.parent == parent)?;
            Problem::UnitLocked.when(unit.counts_as_locked(transaction.now))?;
            transaction.put(&transaction.as_source()?, Unit { version: unit.version + 1, details, ..unit })?;
            Ok(ImportOutcome::Updated)
        })
    }

    pub(crate) fn units_at(&mut self, placement: &UnitPlacement) -> Result<BTreeSet<UnitId>> {
        match placement {
            UnitPlacement::Home => Ok([self.home()?].into()),
            UnitPlacement::Units(references) => {
                references.iter().map(|reference| Ok(self.referenced_unit(reference)?.id.clone())).collect()
            }
            UnitPlacement::Department { path, key } => {
                let has_tree = self.directory.tree.has_imported(&origin(self.acting_source()?.id, OF_TREE, ""));
                match key.as_ref().map(|key| self.referenced_unit(key)) {
                    Some(found) if has_tree => Ok([found?.id.clone()].into()),
                    _ => Ok([self.department(path, has_tree)?].into()),
                }
            }
        }
    }

    /// Finds or creates the units of a department path. If the source has delivered a tree, that tree lists all its
    /// units, so an unknown name is refused.
    fn department(&mut self, path: &[String], has_tree: bool) -> Result<UnitId> {
        let (source, mut current, mut key) = (self.acting_source()?.id, self.home()?, String::new());
        for name in path {
            key += &format!("{}{OF_DEPARTMENT}", name.replace('/', "//"));
            let (own, tree) = (origin(source, OF_DEPARTMENT, &key), &self.directory.tree);
            let is_alone = path.len() == 1;
            let keyed =
                tree.imported(&own).or_else(|| tree.imported(&origin(source, OF_TREE, name)).filter(|_| is_alone));
            let is_child = |unit: &&Unit| unit.parent.as_ref() == Some(&current);
            let is_below = |unit: &&Unit| is_alone && tree.lineage(&unit.id).skip(1).any(|above| above.id == current);
            let found = match keyed {
                Some(unit) => Some(&**unit),
                None if tree.named(name).any(|unit| is_child(&unit)) => {
                    at_most_one(name, tree.named(name).filter(is_child))?
                }
                None => at_most_one(name, tree.named(name).filter(is_below))?,
            };
            current = match found {
                Some(unit) => unit.id.clone(),
                None if has_tree => return Err(Problem::UnknownUnitName { name: name.clone() }.into()),
                None => {
                    let details = self.checked(UnitDetails { name: name.clone(), ..UnitDetails::default() });
                    let details = details.map_err(|refusal| refusal.first_cause().at("department"))?;
                    self.make_unit(own, Some(current), None, details)?
                }
            };
        }
        Ok(current)
    }

    /// The source's home unit. If none was chosen, this creates a company in a corporation, both named after the
    /// source.
    fn home(&mut self) -> Result<UnitId> {
        let source = self.acting_source()?.clone();
        if let Some(home) = source.details.home {
            return Ok(home);
        }
        let mut home = None;
        for key in HOME_KEYS {
            let own = origin(source.id, key, "");
            let details = UnitDetails { name: source.details.name.clone(), ..UnitDetails::default() };
            let known = self.directory.tree.imported(&own).map(|unit| unit.id.clone());
            home = Some(known.map_or_else(|| self.make_unit(own, home, None, details), Ok)?);
        }
        self.put_home(&self.as_source()?, source, home.clone())?;
        home.ok_or_else(|| Problem::NotFound.into())
    }

    fn make_unit(
        &mut self,
        origin: ImportedFrom,
        parent: Option<UnitId>,
        id: Option<UnitId>,
        details: UnitDetails,
    ) -> Result<UnitId> {
        let above = parent.as_ref().and_then(|parent| self.directory.tree.get(parent)).map(|unit| &**unit);
        let (level, pattern) = (Level::below(above.map(|above| above.level)), self.pattern_below(above)?);
        let id = id.map_or_else(|| self.some_free_id(&pattern), Ok)?;
        Problem::UnitIdFormat { example: pattern.as_str().to_owned() }.unless(pattern.matches(&id))?;
        let (imported, created_at) = (Some(origin), self.now);
        let version = self.directory.first_unit_version(&id);
        let unit = Unit { id: id.clone(), version, level, parent, details, imported, created_at, ..Unit::default() };
        self.put(&self.as_source()?, unit)?;
        Ok(id)
    }
}

fn origin(source: SourceId, prefix: &str, key: &str) -> ImportedFrom {
    ImportedFrom { source, key: format!("{prefix}{}", name_key(key)) }
}

fn at_most_one<'a>(name: &str, mut candidates: impl Iterator<Item = &'a Unit>) -> Result<Option<&'a Unit>> {
    let first = candidates.next();
    Problem::AmbiguousUnit { name: name.to_owned() }.when(candidates.next().is_some()).map(|()| first)
}
