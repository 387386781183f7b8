//! Reading sources.

use model::records::contact::name_key;
use model::records::*;
use model::search::Terms;
use model::{Permission, Problem, Result};

use crate::View;

impl View {
    pub fn sources(&self, terms: &Terms) -> Result<Vec<&Source>> {
        self.require(Permission::System)?;
        let matches = |source: &&Source| terms.found_among([source.details.name.as_str(), &source.details.description]);
        Ok(self.directory.sources.values().map(|source| &**source).filter(matches).collect())
    }

    pub fn source(&self, id: SourceId) -> Result<&Source> {
        self.require(Permission::System)?;
        self.directory.sources.get(&id).map(|source| &**source).ok_or_else(|| Problem::NotFound.into())
    }

    pub fn source_named(&self, name: &str) -> Result<&Source> {
        let mut sources = self.sources(&Terms::default())?.into_iter();
        sources.find(|source| name_key(&source.details.name) == name_key(name)).ok_or_else(|| Problem::NotFound.into())
    }

    pub fn people_count(&self, source: &Source) -> usize {
        self.directory.people.in_name_order().filter(|entry| entry.person.source == source.id).count()
    }

    pub fn may_edit_source(&self, source: &Source) -> Result {
        self.require(Permission::System)?;
        Problem::SourceTakesNoImports { source: source.details.name.clone() }.when(source.id == SourceId::REGISTRATION)
    }

    /// A file would take everyone whom the SCIM client made for a leaver.
    pub fn may_import_into(&self, source: &Source) -> Result {
        self.may_edit_source(source)?;
        Problem::SourceTakesNoFiles { source: source.details.name.clone() }
            .when(source.details.source_kind == SourceKind::Scim)
    }

    pub fn may_delete_source(&self, source: &Source) -> Result {
        self.may_edit_source(source)?;
        Problem::SourceHasPeople.when(self.directory.people.supplied_by(source.id).next().is_some())?;
        Problem::NamedByFilter.when(self.directory.is_named_by_definition(&Key::new(Kind::Source, source.id)))
    }
}
