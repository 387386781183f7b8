//! Reading sources.

use model::records::contact::name_key;
use model::records::*;
use model::search::Terms;
use model::{Permission, Problem, Result};

use crate::{Directory, View};

impl Directory {
    pub fn source_url(&self, id: SourceId) -> Option<&String> {
        self.sources.get(&id).map(|source| &source.details.url)
    }
}

impl View {
    pub fn sources(&self, terms: &Terms) -> Result<Vec<&Source>> {
        self.require_reading(Permission::System)?;
        let matches = |source: &&Source| terms.found_among([source.details.name.as_str(), &source.details.description]);
        Ok(self.directory.sources.values().map(|source| &**source).filter(matches).collect())
    }

    /// The ids and names of all sources, for whoever may define a business role.
    pub fn source_names(&self) -> Result<impl Iterator<Item = (SourceId, &str)>> {
        self.require_reading(Permission::Roles)?;
        Ok(self.directory.sources.values().map(|source| (source.id, source.details.name.as_str())))
    }

    pub fn source(&self, id: SourceId) -> Result<&Source> {
        self.require_reading(Permission::System)?;
        self.directory.sources.get(&id).map(|source| &**source).ok_or_else(|| Problem::NotFound.into())
    }

    pub fn source_named(&self, name: &str) -> Result<&Source> {
        let mut sources = self.sources(&Terms::default())?.into_iter();
        sources.find(|source| name_key(&source.details.name) == name_key(name)).ok_or_else(|| Problem::NotFound.into())
    }

    pub fn people_count(&self, source: &Source) -> usize {
        self.directory.people.in_name_order().filter(|entry| entry.person.has_source(source.id)).count()
    }
}
