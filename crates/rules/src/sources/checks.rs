//! Who may create, change and delete a source, and import into it.

use model::records::*;
use model::{Permission, Problem, Result};

use crate::View;
use crate::access::proofs::{Definition, Protected};

impl Definition for Source {
    const TO_CREATE: Permission = Permission::System;
}

impl Protected for Source {
    type Stored = Self;

    fn check_change(&self, view: &View) -> Result {
        view.require(Permission::System)?;
        Problem::SourceTakesNoImports { source: self.details.name.clone() }.when(self.id == SourceId::REGISTRATION)
    }

    fn check_deletion(&self, view: &View) -> Result {
        self.check_change(view)?;
        Problem::SourceHasPeople.when(view.directory.people.supplied_by(self.id).next().is_some())?;
        Problem::NamedByFilter.when(view.directory.is_named_by_definition(&Key::new(Kind::Source, self.id)))
    }
}

impl View {
    /// A SCIM source takes no files, because a file import would treat everyone whom the SCIM client created as a
    /// leaver.
    pub fn may_import_into(&self, source: &Source) -> Result {
        self.may_manage(source)?;
        Problem::SourceTakesNoFiles { source: source.details.name.clone() }
            .when(source.details.source_kind == SourceKind::Scim)
    }
}
