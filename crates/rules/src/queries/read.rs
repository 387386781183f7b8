//! Parsing and running queries for one actor. A unit or role that the actor cannot see counts as unknown.

use std::collections::BTreeSet;

use model::query::{Purpose, Query, Reference, Vocabulary, parse, parse_resolving};
use model::records::*;
use model::{Permission, Result};

use crate::View;
use crate::directory::Entry;
use crate::governance::{PersonFacts, UnitFilter, Viewpoint};

impl View {
    /// Parses a query, and returns `None` for an empty text. Units and roles that the `earlier` text named may stay,
    /// even if the actor cannot see them.
    pub fn query(&self, text: &str, purpose: Purpose, earlier: &str) -> Result<Option<Query>> {
        if text.trim().is_empty() {
            return Ok(None);
        }
        let directory = &self.directory;
        let earlier = parse(earlier, &Vocabulary::new(Purpose::Search, self.configuration())).ok();
        let unlimited = matches!(purpose, Purpose::Browse(_)) && self.allows(Permission::EntityBrowser);
        let was_named =
            |test: Query| unlimited || earlier.iter().flat_map(Query::tests).any(|(known, _)| *known == test);
        let exists = |reference: Reference<'_>| match reference {
            Reference::Unit(id) => {
                let id = UnitId::from(id);
                directory.tree.get(&id).is_some() && (self.sees_unit(&id) || was_named(Query::InUnit(id)))
            }
            Reference::Role(name) => {
                let role = directory.roles.values().find(|role| directory.is_called(role, name));
                role.is_some_and(|role| self.sees_role(role) || was_named(Query::HasRole(name.to_owned())))
            }
        };
        Ok(Some(parse_resolving(text, &Vocabulary::new(purpose, self.configuration()), &exists)?))
    }

    pub(crate) fn matches_search(&self, entry: &Entry, query: &Query) -> bool {
        query.matches(&PersonFacts {
            directory: &self.directory,
            entry,
            at: self.now,
            viewpoint: Viewpoint::Search(Some(self)),
        })
    }

    /// How many of the objects that the actor sees match the query, when it is used for this purpose.
    pub fn count_matches(&self, query: &Query, purpose: Purpose) -> Result<usize> {
        self.require_reading(purpose.permission())?;
        let viewpoint = match purpose {
            Purpose::Browse(kind) => return Ok(self.browse(kind, &Default::default(), Some(query))?.len()),
            Purpose::Search | Purpose::Target => Viewpoint::Search(Some(self)),
            // A filter sees what is outside the reader's scope, and a count would give that away.
            _ if !self.allows(purpose.permission()) && !self.rights.reads_everything() => Viewpoint::Search(Some(self)),
            Purpose::Assignment | Purpose::PrivilegedAssignment => Viewpoint::Rule,
            Purpose::Segregation => Viewpoint::Segregation,
        };
        let counts = |entry: &&Entry| {
            let verdict = query.evaluate(&PersonFacts { directory: &self.directory, entry, at: self.now, viewpoint });
            verdict.unwrap_or(purpose == Purpose::Segregation)
        };
        Ok(self.people_in_scope().filter(counts).count())
    }

    /// The extensions in the query that nobody in scope has, each with the most similar name that someone has.
    pub fn unknown_extensions(&self, query: &Query) -> Vec<(String, Option<String>)> {
        let named: BTreeSet<&str> = query.attributes().filter_map(|name| name.strip_prefix("extensions.")).collect();
        if named.is_empty() {
            return Vec::new();
        }
        let known: BTreeSet<&String> = self
            .people_in_scope()
            .flat_map(|entry| entry.person.details.extensions.iter().map(|(name, _)| name))
            .collect();
        let nearest = |name: &str| {
            let distance = |other: &&&String| strsim::damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase());
            known.iter().min_by_key(distance).map(|nearest| (*nearest).clone())
        };
        let unknown =
            named.into_iter().filter(|name| known.iter().all(|other| other.to_lowercase() != name.to_lowercase()));
        unknown.map(|name| (name.to_owned(), nearest(name))).collect()
    }

    /// How a query names a role.
    pub fn full_name(&self, role: &Role) -> String {
        self.directory.full_name(role)
    }
}

impl UnitFilter for View {
    fn last_sign_in(&self, person: Lmid) -> Option<Instant> {
        Self::last_sign_in(self, person)
    }

    fn shows(&self, unit: &UnitId) -> bool {
        self.sees_unit(unit)
    }

    fn shows_person(&self, person: Lmid) -> bool {
        self.directory.people.get(person).is_some_and(|entry| self.sees_person(&entry.person))
    }
}
