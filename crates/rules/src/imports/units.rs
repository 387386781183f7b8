//! The units that a source delivers, or names as those of its people.

use std::collections::BTreeSet;
use std::sync::Arc;

use model::records::contact::name_key;
use model::records::*;
use model::source_records::{SourceUnit, UnitPlacement};
use model::{Problem, Result};

use super::ImportOutcome;
use crate::{Transaction, View};

/// The prefix of a unit's key says how the source created it: as a row of a delivered tree, or as a person's
/// department. The keys of its home units have neither prefix.
const OF_TREE: &str = TREE_KEY_PREFIX;
pub(super) const OF_DEPARTMENT: &str = "/";

impl View {
    pub fn has_supplied(&self, source: SourceId, key: &str) -> bool {
        self.directory.people.supplied(source, key).is_some()
    }

    /// Finds a unit by trying, in order: the source's own unit with this key, the unit with this ID, and the one unit
    /// that another source has under this key.
    pub fn referenced_unit(&self, reference: &str) -> Result<&Unit> {
        let (tree, own) = (&self.directory.tree, self.acting_source()?);
        let of = |source: SourceId| tree.imported(&origin(source, OF_TREE, reference));
        // An import generates the IDs of its units, so a match is a coincidence unless the source was put there on purpose.
        let is_meant = |unit: &&Arc<Unit>| match &unit.imported {
            Some(made) if made.source == own.id => !unit.is_generated_home() && !self.has_tree(own.id),
            Some(_) => {
                unit.code() == Some(&name_key(reference))
                    || tree.lineage(&unit.id).any(|above| Some(&above.id) == own.details.home.as_ref())
            }
            None => true,
        };
        if let Some(unit) = of(own.id).or_else(|| tree.get(&reference.into()).filter(is_meant)) {
            return Ok(unit);
        }
        // Two trees can use the same numbers.
        let is_borrowable = !(self.has_tree(own.id) && reference.bytes().all(|byte| byte.is_ascii_digit()));
        let others = self.directory.sources.keys().filter(|_| is_borrowable).filter_map(|source| of(*source));
        at_most_one(reference, others.map(|unit| &**unit))?
            .ok_or_else(|| Problem::UnknownUnit { id: reference.into() }.into())
    }

    fn has_tree(&self, source: SourceId) -> bool {
        self.directory.tree.has_imported(&origin(source, OF_TREE, ""))
    }

    fn exported_unit(&self, id: &str) -> Result<&Unit> {
        let own = self.acting_source()?.id;
        let by_id = self.directory.tree.get(&id.into()).filter(|unit| !unit.is_made_home_of(own));
        by_id.map_or_else(|| self.referenced_unit(id), |unit| Ok(unit))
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
            let tree = &transaction.directory.tree;
            let known = tree.imported(&own).or_else(|| tree.get(id.as_ref()?)).map(|unit| Unit::clone(unit));
            let is_below_own = |unit: &&Unit| {
                let parent = unit.parent.as_ref().and_then(|parent| tree.get(parent)?.imported.as_ref());
                parent.is_some_and(|parent| parent.source == own.source && parent.key.starts_with(OF_TREE))
            };
            let parent = match (&record.parent, known.as_ref().filter(|unit| !is_below_own(unit))) {
                (Some(parent), _) if record.exported => Some(transaction.exported_unit(parent)?.id.clone()),
                (Some(parent), _) => Some(transaction.referenced_unit(parent)?.id.clone()),
                (None, _) if record.exported => None,
                // A topmost unit stays where the first import put it.
                (None, Some(root)) => root.parent.clone(),
                (None, None) => transaction.parent_of_root(record.level)?,
            };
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
            Problem::UnitLocked.when(unit.counts_as_locked(transaction.now))?;
            let revised = Unit { version: unit.version + Version::from(unit.details != details), details, ..unit };
            if revised.parent == parent {
                transaction.put(&transaction.as_source()?, revised)?;
            } else {
                let above = parent.as_ref().and_then(|parent| transaction.directory.tree.get(parent));
                let movable = transaction.may_move_as_source(&revised, above.ok_or(Problem::UnitCannotMove)?)?;
                transaction.put_moved(&movable, Unit { parent, ..revised })?;
            }
            Ok(ImportOutcome::Updated)
        })
    }

    /// A home that someone chose always holds the source's units, so the level counts only without one.
    fn parent_of_root(&mut self, level: Option<Level>) -> Result<Option<UnitId>> {
        let source = self.acting_source()?;
        let chosen = source.details.home.as_ref().and_then(|home| self.directory.tree.get(home));
        match level.filter(|_| chosen.is_none_or(|home| home.is_made_home_of(source.id))) {
            Some(Level::Corporation) => Ok(None),
            Some(Level::Company) => self.generated_home(&HOME_KEYS[..1]),
            _ => self.home().map(Some),
        }
    }

    pub(crate) fn units_at(&mut self, placement: &UnitPlacement) -> Result<BTreeSet<UnitId>> {
        match placement {
            UnitPlacement::Home => Ok([self.home()?].into()),
            UnitPlacement::Units(references) => {
                references.iter().map(|reference| Ok(self.referenced_unit(reference)?.id.clone())).collect()
            }
            UnitPlacement::Exported(ids) => ids.iter().map(|id| Ok(self.exported_unit(id)?.id.clone())).collect(),
            UnitPlacement::Department { path, key } => {
                let has_tree = self.has_tree(self.acting_source()?.id);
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
        let source = self.acting_source()?.id;
        if let Some(unit) = self.in_own_tree(source, path).filter(|_| has_tree) {
            return Ok(unit);
        }
        let (mut current, mut key) = (self.home()?, String::new());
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

    /// The only unit of the source's tree whose path ends in these names. That tree may lie outside the source's home.
    fn in_own_tree(&self, source: SourceId, path: &[String]) -> Option<UnitId> {
        let tree = &self.directory.tree;
        let is_own = |unit: &Unit| {
            unit.imported.as_ref().is_some_and(|made| made.source == source && made.key.starts_with(OF_TREE))
        };
        let ends_in_path = |unit: &Unit| {
            let names = tree.lineage(&unit.id).map(|above| name_key(&above.details.name)).take(path.len());
            names.eq(path.iter().rev().map(|name| name_key(name)))
        };
        let by_code =
            tree.imported(&origin(source, OF_TREE, path.last()?)).filter(|_| path.len() == 1).map(|unit| &**unit);
        let named = tree.named(path.last()?).filter(|unit| is_own(unit) && ends_in_path(unit));
        by_code.or_else(|| at_most_one("", named).ok()?).map(|unit| unit.id.clone())
    }

    /// The source's home unit. If none was chosen, this creates a company in a corporation, both named after the
    /// source.
    fn home(&mut self) -> Result<UnitId> {
        let source = self.acting_source()?.clone();
        if let Some(home) = source.details.home {
            return Ok(home);
        }
        let home = self.generated_home(&HOME_KEYS)?;
        self.put_home(&self.as_source()?, source, home.clone())?;
        home.ok_or_else(|| Problem::NotFound.into())
    }

    /// Finds or creates a unit named after the source for each key, one below the other, and returns the last.
    fn generated_home(&mut self, keys: &[&str]) -> Result<Option<UnitId>> {
        let (source, mut home) = (self.acting_source()?.clone(), None);
        for key in keys {
            let own = origin(source.id, key, "");
            let details = UnitDetails { name: source.details.name.clone(), ..UnitDetails::default() };
            let known = self.directory.tree.imported(&own).map(|unit| unit.id.clone());
            home = Some(known.map_or_else(|| self.make_unit(own, home, None, details), Ok)?);
        }
        Ok(home)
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
