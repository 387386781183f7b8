//! The part of the organization tree that a role applies to.

use std::collections::BTreeSet;

use model::records::{AssignmentDetails, BuiltIn, Person, UnitId};

use crate::Directory;

#[derive(Clone, Debug, PartialEq)]
pub enum Scope {
    /// Every unit and person, in a unit or not.
    Everything,
    Subtrees(BTreeSet<UnitId>),
}

impl Scope {
    pub(super) const NOTHING: Self = Self::Subtrees(BTreeSet::new());

    /// The scope that an assignment's parameter names.
    pub(crate) fn given_by(role: BuiltIn, details: &AssignmentDetails) -> Self {
        let roots: BTreeSet<UnitId> = details.scope().collect();
        if roots.is_empty() && role.has_optional_scope() { Self::Everything } else { Self::Subtrees(roots) }
    }

    pub(super) fn add(&mut self, other: &Self) {
        match (&mut *self, other) {
            (Self::Subtrees(roots), Self::Subtrees(more)) => roots.extend(more.iter().cloned()),
            _ => *self = Self::Everything,
        }
    }

    pub(crate) fn has_unit(&self, directory: &Directory, id: &UnitId) -> bool {
        match self {
            Self::Everything => true,
            Self::Subtrees(roots) => directory.tree.lineage(id).any(|unit| roots.contains(&unit.id)),
        }
    }

    pub(crate) fn has_person(&self, directory: &Directory, person: &Person) -> bool {
        *self == Self::Everything || person.units.iter().any(|unit| self.has_unit(directory, unit))
    }

    pub(crate) fn includes(&self, directory: &Directory, other: &Self) -> bool {
        match other {
            Self::Everything => *self == Self::Everything,
            Self::Subtrees(roots) => roots.iter().all(|root| self.has_unit(directory, root)),
        }
    }
}
