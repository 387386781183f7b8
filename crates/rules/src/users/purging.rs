//! Removing an extension from everyone, such as a column of secrets that an import took for ordinary data.

use model::history::Action;
use model::records::*;
use model::{Problem, Result};

use crate::{Transaction, View};

/// The actor may purge this extension, and nobody has it any more. So its values may be removed from the history.
pub struct Purged(String);

impl Purged {
    pub fn name(&self) -> &str {
        &self.0
    }
}

/// Takes a SCIM client's stored document and an extension's name. Returns the document without that extension's value,
/// or `None` if it has none.
pub type DocumentPurge = fn(&str, &str) -> Option<String>;

fn is_called(own: &str, name: &str) -> bool {
    own.to_lowercase() == name.to_lowercase()
}

impl View {
    /// The people whom a purge of this extension has yet to change.
    pub fn people_to_purge(&self, name: &str, purge_document: DocumentPurge) -> Result<Vec<Lmid>> {
        self.unrestricted()?;
        if !is_extension_name(name) {
            return Err(Problem::NotATechnicalName { allowed: "- _" }.at("name"));
        }
        let field = extension_field(name);
        let is_used = self.directory.is_used_by_filter(&field)
            || self.configuration().extensions.iter().any(|declared| is_called(&declared.name, name))
            || self.directory.sources.values().any(|source| is_called(&source.details.match_field, &field));
        Problem::ExtensionInUse.when(is_used).map_err(|refusal| refusal.at("name"))?;
        let people = self.directory.people.in_name_order().map(|entry| &entry.person);
        let having = people.filter(|person| {
            person.details.extensions.iter().any(|(own, _)| is_called(own, name))
                || person.source_links().any(|(_, link)| purge_document(&link.document, name).is_some())
        });
        Ok(having.map(|person| person.lmid).collect())
    }

    pub fn purged(&self, name: &str, purge_document: DocumentPurge) -> Result<Purged> {
        let remaining = self.people_to_purge(name, purge_document)?;
        Problem::StaleVersion.unless(remaining.is_empty()).map(|()| Purged(name.to_owned()))
    }
}

impl Transaction {
    /// Makes the sources of files that deliver the extension ignore its column from now on.
    pub fn stop_importing(&mut self, name: &str, people: &[Lmid]) -> Result {
        let (unrestricted, field, directory) = (self.unrestricted()?, extension_field(name), self.directory.clone());
        let entries = || people.iter().filter_map(|lmid| directory.people.get(*lmid));
        for source in directory.sources.values().filter(|source| source.details.source_kind.takes_files()) {
            let mut delivered =
                entries().filter_map(|entry| entry.person.link_to(source.id)).flat_map(|link| link.fields.iter());
            if !delivered.any(|own| is_called(own, &field)) {
                continue;
            }
            let mut source = Source::clone(source);
            match source.details.mapping.iter_mut().find(|mapping| is_called(&mapping.field.to_string(), &field)) {
                Some(mapping) => mapping.field = Destination::Ignore,
                // An earlier correction of the same column, such as one that makes it the last day, still wins.
                None => source.details.mapping.push(Mapping { column: name.to_owned(), field: Destination::Ignore }),
            }
            self.put(&unrestricted, Source { version: source.version + 1, ..source })?;
        }
        Ok(())
    }

    pub fn purge_extension(&mut self, name: &str, people: &[Lmid], purge_document: DocumentPurge) -> Result {
        let (unrestricted, field, directory) = (self.unrestricted()?, extension_field(name), self.directory.clone());
        for entry in people.iter().filter_map(|lmid| directory.people.get(*lmid)) {
            let mut person = Person::clone(&entry.person);
            person.details.extensions.retain(|own, _| !is_called(own, name));
            let others = person.other_sources.iter_mut().map(|other| &mut other.link);
            for link in person.source_link.iter_mut().chain(others) {
                link.fields.retain(|own| !is_called(own, &field));
                if let Some(document) = purge_document(&link.document, name) {
                    link.document = document;
                }
            }
            self.put_as(Action::Purged, &unrestricted, Person { version: person.version + 1, ..person })?;
        }
        Ok(())
    }
}
