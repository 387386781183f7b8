//! Defining sources, and their tokens.

use model::history::Action;
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::access::proofs::MayPut;
use crate::transaction::{SourceChange, checked_secret, next_version, unique};

impl Transaction {
    pub fn create_source(&mut self, details: SourceDetails) -> Result<SourceId> {
        let creatable = self.may_create()?;
        let details = self.checked_source(details, None)?;
        let id = SourceId(self.next_id());
        self.put(&creatable, Source { id, version: 1, details, ..Source::default() })?;
        Ok(id)
    }

    /// The source with this name. If there is none, one of this kind is created.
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
        let managed = self.may_manage(&source)?;
        let details = self.checked_source(details, Some(id))?;
        let version = next_version(source.version, version, details != source.details)?;
        if let Some(home) = source.details.home.clone().filter(|home| details.home.as_ref() != Some(home)) {
            let has_units = self.directory.tree.children(Some(&home)).any(|unit| is_from(unit, id));
            Problem::SourceHasOtherHome { home }.when(has_units).map_err(|refusal| refusal.at("home"))?;
        }
        // Otherwise whoever may edit a source could have its password sent to a server of their own.
        let has_secret = source.has_secret && details.url == source.details.url;
        if has_secret != source.has_secret {
            self.set_connection_secret(&managed, &source, None)?;
        }
        let name = source.details.name.clone();
        self.put_renaming(&managed, "source", &name, Source { version, details, has_secret, ..source })
    }

    pub fn set_source_secret(&mut self, id: SourceId, secret: Secret) -> Result {
        let source = self.source(id)?.clone();
        let managed = self.may_manage(&source)?;
        let is_directory = source.details.source_kind == SourceKind::Directory;
        Problem::SourceDoesNotFetch { source: source.details.name.clone() }.unless(is_directory)?;
        self.set_connection_secret(&managed, &source, Some(checked_secret(secret)?))?;
        self.put_as(Action::SecretSet, &managed, Source { has_secret: true, ..source })
    }

    fn checked_source(&self, details: SourceDetails, own: Option<SourceId>) -> Result<SourceDetails> {
        let details = self.checked(details)?;
        if let Some(id) = details.home.clone().filter(|home| self.unit(home).is_err()) {
            return Err(Problem::UnknownUnit { id }.at("home"));
        }
        let others = self.directory.sources.values().filter(|other| Some(other.id) != own);
        unique("name", &details.name, others.map(|other| &other.details.name))?;
        Ok(details)
    }

    pub(crate) fn put_home(&mut self, proof: &dyn MayPut<Source>, source: Source, home: Option<UnitId>) -> Result {
        self.put(
            proof,
            Source { version: source.version + 1, details: SourceDetails { home, ..source.details }, ..source },
        )
    }

    /// The source's units and its application stay, as ordinary ones.
    pub fn delete_source(&mut self, id: SourceId) -> Result {
        let (source, directory) = (self.source(id)?.clone(), self.directory.clone());
        let deletable = self.may_delete(&source)?;
        let cascade = self.cascade(&deletable, &source)?;
        for unit in directory.tree.all().filter(|unit| is_from(unit, id)) {
            self.put(&cascade, Unit { imported: None, ..unit.clone() })?;
        }
        self.delete(&deletable, source)
    }

    pub fn create_source_token(&mut self, id: SourceId, hash: Secret, name: &str) -> Result {
        self.change_tokens(
            id,
            Action::TokenCreated,
            SourceChange::StoreToken { hash, name: self.checked_token_name(name)? },
        )
    }

    /// The service has already checked that the token with this hash belongs to the source.
    pub fn revoke_source_token(&mut self, id: SourceId, hash: Secret) -> Result {
        self.change_tokens(id, Action::TokensRevoked, SourceChange::RevokeToken(hash))
    }

    fn change_tokens(&mut self, id: SourceId, action: Action, change: SourceChange) -> Result {
        let source = self.source(id)?.clone();
        let managed = self.may_manage(&source)?;
        self.change_source(&managed, &source, change)?;
        self.log(action, &source);
        Ok(())
    }
}

fn is_from(unit: &Unit, source: SourceId) -> bool {
    unit.imported.as_ref().is_some_and(|origin| origin.source == source)
}
