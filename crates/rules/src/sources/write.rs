//! Defining sources, and their tokens.

use model::history::Action;
use model::records::*;
use model::{Permission, Problem, Result};

use crate::Transaction;
use crate::transaction::{Effect, next_version, unique};

impl Transaction {
    pub fn create_source(&mut self, details: SourceDetails) -> Result<SourceId> {
        let details = self.checked_source(details, None)?;
        let id = SourceId(self.next_id());
        self.put(Source { id, version: 1, details, application: None });
        Ok(id)
    }

    /// The source of that name, created as one of this kind if need be.
    pub fn ensure_source(&mut self, name: &str, source_kind: SourceKind) -> Result<Source> {
        let id = match self.source_named(name) {
            Ok(source) => source.id,
            Err(_) => {
                self.create_source(SourceDetails { name: name.to_owned(), source_kind, ..SourceDetails::default() })?
            }
        };
        self.source(id).cloned()
    }

    pub fn update_source(&mut self, id: SourceId, version: Version, details: SourceDetails) -> Result {
        let source = self.source(id)?.clone();
        self.may_edit_source(&source)?;
        let details = self.checked_source(details, Some(id))?;
        let version = next_version(source.version, version, details != source.details)?;
        if let Some(home) = source.details.home.clone().filter(|home| details.home.as_ref() != Some(home)) {
            let has_units = self.directory.tree.children(Some(&home)).any(|unit| is_from(unit, id));
            Problem::SourceHasOtherHome { home }.when(has_units).map_err(|refusal| refusal.at("home"))?;
        }
        self.put_renaming("source", &source.details.name.clone(), Source { version, details, ..source })
    }

    fn checked_source(&self, details: SourceDetails, own: Option<SourceId>) -> Result<SourceDetails> {
        self.require(Permission::System)?;
        let details = self.checked(details)?;
        if let Some(id) = details.home.clone().filter(|home| self.unit(home).is_err()) {
            return Err(Problem::UnknownUnit { id }.at("home"));
        }
        let others = self.directory.sources.values().filter(|other| Some(other.id) != own);
        unique("name", &details.name, others.map(|other| &other.details.name))?;
        Ok(details)
    }

    pub(crate) fn put_home(&mut self, source: Source, home: Option<UnitId>) {
        self.put(Source { version: source.version + 1, details: SourceDetails { home, ..source.details }, ..source });
    }

    /// Its units and its application stay, as ordinary ones.
    pub fn delete_source(&mut self, id: SourceId) -> Result {
        let (source, directory) = (self.source(id)?.clone(), self.directory.clone());
        self.may_delete_source(&source)?;
        for unit in directory.tree.all().filter(|unit| is_from(unit, id)) {
            self.put(Unit { imported: None, ..unit.clone() });
        }
        self.effects.push(Effect::ForgetSource(id));
        self.delete(source);
        Ok(())
    }

    pub fn create_source_token(&mut self, id: SourceId, hash: Secret) -> Result {
        self.note_on_source(id, Action::TokenCreated, Effect::StoreSourceToken { source: id, hash })
    }

    /// The service has found the hash among the source's own.
    pub fn revoke_source_token(&mut self, id: SourceId, hash: Secret) -> Result {
        self.note_on_source(id, Action::TokensRevoked, Effect::RevokeSourceToken { hash })
    }

    fn note_on_source(&mut self, id: SourceId, action: Action, effect: Effect) -> Result {
        let source = self.source(id)?.clone();
        self.may_edit_source(&source)?;
        self.effects.push(effect);
        self.note(action, source.clone(), source);
        Ok(())
    }
}

fn is_from(unit: &Unit, source: SourceId) -> bool {
    unit.imported.as_ref().is_some_and(|origin| origin.source == source)
}
