//! Telling a source which of its keys belongs to a person, where it cannot find that out itself.

use model::check::Checker;
use model::records::contact::name_key;
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;

impl Transaction {
    /// The source owns nothing until it next delivers that key.
    pub fn add_source(&mut self, lmid: Lmid, source: SourceId, mut key: String) -> Result {
        let details = self.source(source).and_then(|source| self.may_manage(source).map(|_| source.details.clone()));
        let SourceDetails { name, source_kind, .. } = details.map_err(|refusal| refusal.at("source"))?;
        let entry = self.person(lmid)?;
        let (managed, person) = (self.may_manage(entry)?, Person::clone(&entry.person));
        // A SCIM client knows a person by their UUID, which it finds by searching for their username.
        if source_kind == SourceKind::Scim {
            key.clone_from(&person.uuid);
        }
        let mut checker = Checker::new(self.configuration(), self.now);
        checker.required_line("key", &mut key, SIGN_IN_NAME_LIMIT);
        checker.finish()?;
        let key = name_key(&key);
        let is_taken = self.directory.people.supplied(source, &key).is_some_and(|other| other.person.lmid != lmid);
        Problem::SourceKeyTaken.when(is_taken).map_err(|refusal| refusal.at("key"))?;
        let earlier = person.link_to(source).cloned();
        let is_delivered =
            earlier.as_ref().is_some_and(|link| link.key != key && !link.left && !link.fields.is_empty());
        Problem::HasSource { source: name }.when(is_delivered)?;
        let linked =
            self.directory.with_link(person, source, SourceLink { key, deleted: false, ..earlier.unwrap_or_default() });
        self.attempt(|transaction| transaction.put(&managed, linked))
    }
}
