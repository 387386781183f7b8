//! Who may create, change, move and delete a unit.

use model::records::*;
use model::{Permission, Problem, Result};

use crate::access::proofs::{MayPut, Protected};
use crate::{Directory, View};

impl Protected for Unit {
    type Stored = Self;

    fn check_change(&self, view: &View) -> Result {
        view.unit(&self.id)?;
        Problem::ReadOnly.unless(view.administers_unit(&self.id))
    }

    fn check_deletion(&self, view: &View) -> Result {
        self.check_change(view).and(view.may_set_terms(self))?;
        Problem::UnitLocked.when(self.counts_as_locked(view.now))?;
        Problem::UnitHasChildren.when(view.child_count(self) > 0)?;
        Problem::UnitHasMembers.when(view.member_count(self) > 0)?;
        view.check_unreferenced(EntityType::Unit, &self.id)
    }
}

/// The actor may create a unit below this parent, with an ID of this pattern.
pub struct Placeable {
    parent: Option<UnitId>,
    pub pattern: IdPattern,
}

impl MayPut<Unit> for Placeable {
    fn covers(&self, unit: &Unit, directory: &Directory) -> bool {
        unit.parent == self.parent && directory.lacks(unit)
    }
}

/// The actor may put this unit below this parent, as far as the tree is concerned.
pub struct Movable {
    unit: UnitId,
    parent: UnitId,
}

impl MayPut<Unit> for Movable {
    fn covers(&self, unit: &Unit, _: &Directory) -> bool {
        unit.id == self.unit && unit.parent.as_ref() == Some(&self.parent)
    }
}

impl View {
    /// Whether the actor may move this unit somewhere.
    pub fn may_move_away(&self, unit: &Unit) -> Result {
        let parent = unit.parent.as_ref().ok_or(Problem::CorporationCannotMove)?;
        Problem::ParentOutsideScope.unless(self.administers_unit(parent))?;
        self.is_free_to_leave(unit)
    }

    pub fn may_move_unit(&self, unit: &Unit, parent: &Unit) -> Result<Movable> {
        self.unit(&unit.id).and(self.may_move_away(unit))?;
        self.unit(&parent.id).and_then(|_| self.fits_below(unit, parent)).map_err(|refusal| refusal.at("parent"))
    }

    /// A source moves its own units, whatever its scope.
    pub(crate) fn may_move_as_source(&self, unit: &Unit, parent: &Unit) -> Result<Movable> {
        Problem::UnitIdTaken.unless(self.is_source_of_unit(unit))?;
        Problem::UnitCannotMove.unless(Level::below(Some(parent.level)) == unit.level)?;
        self.is_free_to_leave(unit)?;
        self.fits_below(unit, parent)
    }

    /// Whether the members and sub-units of a unit can go to another.
    pub fn may_merge_unit(&self, unit: &Unit, into: &Unit) -> Result {
        Problem::UnitLocked.when(self.unit(&unit.id)?.counts_as_locked(self.now))?;
        self.may_set_terms(unit)?;
        let takes_it = |into: &Unit| {
            Problem::MovesIntoItself.when(self.directory.tree.is_within(&into.id, &unit.id))?;
            Problem::WrongParent.unless(Level::below(Some(unit.level)) == Level::below(Some(into.level)))?;
            self.may_take_members(into)
        };
        self.unit(&into.id).and_then(takes_it).map_err(|refusal| refusal.at("into"))
    }

    fn is_free_to_leave(&self, unit: &Unit) -> Result {
        let parent = unit.parent.as_ref().and_then(|parent| self.directory.tree.get(parent));
        Problem::UnitLocked.when(unit.counts_as_locked(self.now))?;
        Problem::ParentLocked.when(parent.is_some_and(|parent| parent.counts_as_locked(self.now)))
    }

    fn fits_below(&self, unit: &Unit, parent: &Unit) -> Result<Movable> {
        let tree = &self.directory.tree;
        Problem::AlreadyThere.when(unit.parent.as_ref() == Some(&parent.id))?;
        Problem::MovesIntoItself.when(tree.is_within(&parent.id, &unit.id))?;
        Problem::WrongParent.unless(Level::below(Some(parent.level)) == unit.level)?;
        Problem::UnitLocked.when(parent.counts_as_locked(self.now))?;
        Ok(Movable { unit: unit.id.clone(), parent: parent.id.clone() })
    }

    pub fn may_create_unit(&self, level: Level, parent: Option<&UnitId>) -> Result<Placeable> {
        self.require(if parent.is_some() { Permission::People } else { Permission::AllPeople })?;
        let parent = parent.map(|id| self.unit(id)).transpose().map_err(|refusal| refusal.at("parent"))?;
        if Level::below(parent.map(|parent| parent.level)) != level {
            return Err(Problem::WrongParent.at("parent"));
        }
        Ok(Placeable { parent: parent.map(|parent| parent.id.clone()), pattern: self.pattern_below(parent)? })
    }
}
