//! Who may create, change and delete a unit.

use model::records::*;
use model::{Permission, Problem, Result};

use crate::access::proofs::{MayPut, Protected};
use crate::{Directory, View};

impl Protected for Unit {
    type Stored = Self;

    fn check_change(&self, view: &View) -> Result {
        view.unit(&self.id).map(drop)
    }

    fn check_deletion(&self, view: &View) -> Result {
        self.check_change(view)?;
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

impl View {
    pub fn may_create_unit(&self, level: Level, parent: Option<&UnitId>) -> Result<Placeable> {
        self.require(if parent.is_some() { Permission::People } else { Permission::AllPeople })?;
        let parent = parent.map(|id| self.unit(id)).transpose().map_err(|refusal| refusal.at("parent"))?;
        if Level::below(parent.map(|parent| parent.level)) != level {
            return Err(Problem::WrongParent.at("parent"));
        }
        Ok(Placeable { parent: parent.map(|parent| parent.id.clone()), pattern: self.pattern_below(parent)? })
    }
}
