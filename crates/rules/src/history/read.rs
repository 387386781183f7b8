//! The objects that an auditor can choose from, and the directory as it was.

use model::history::PastChange;
use model::records::*;
use model::search::Terms;
use model::{Permission, Result};

use crate::View;
use crate::access::Visibility;
use crate::directory::Entry;

impl View {
    pub(super) fn audits_kind(&self, kind: Kind) -> bool {
        matches!(kind, Kind::Person | Kind::Unit) || self.allows(Permission::WholeHistory)
    }

    /// The objects whose history the actor may read, each with its name and a detail that tells it from others of that
    /// name.
    pub fn audited(&self, only: Option<Kind>, terms: &Terms) -> Result<Vec<(Key, String, String)>> {
        self.require(Permission::History)?;
        let whole = self.allows(Permission::WholeHistory);
        let kinds = Kind::ALL.iter().rev().filter(|kind| {
            !matches!(kind, Kind::Assignment | Kind::RoleRequest)
                && self.audits_kind(**kind)
                && only.is_none_or(|only| only == **kind)
        });
        let describe = |record: Record| {
            let is_reached = whole || self.visibility(&record) == Visibility::InScope;
            let detail = match &record {
                Record::Person(person) => person.details.sign_in_name().to_owned(),
                Record::Unit(unit) => unit.id.to_string(),
                Record::Role(role) => self.directory.full_name(role),
                _ => String::new(),
            };
            let (key, name) = (record.key(), self.label(&record));
            (is_reached && terms.found_among([name.as_str(), &detail, &key.id])).then_some((key, name, detail))
        };
        let candidates = |kind: &Kind| match kind {
            Kind::Person => {
                let found = self.directory.people.candidates(terms, |listed| terms.found_in(&listed.entry.haystack));
                Box::new(found.into_iter().map(|entry| Record::Person(entry.person.clone())))
            }
            _ => self.directory.records(*kind),
        };
        Ok(kinds.flat_map(candidates).filter_map(describe).collect())
    }

    /// Whether the unit that has this ID today was created after the instant.
    pub fn is_unit_newer_than(&self, key: &Key, at: Instant) -> bool {
        key.kind == Kind::Unit
            && self.directory.tree.get(&key.id.as_str().into()).is_some_and(|unit| unit.created_at > at)
    }

    /// The kind of object that a role's parameter names. `None` for an unknown parameter, and `Some(None)` for one that
    /// names no object.
    pub fn parameter_kind(&self, role: RoleId, parameter: &str) -> Option<Option<Kind>> {
        let definitions = &self.directory.roles.get(&role)?.details.parameters;
        Some(definitions.iter().find(|definition| definition.name == parameter)?.entity_type.map(EntityType::kind))
    }

    /// The directory at another instant, seen with today's rights. `changes` are those since then, newest first. For a
    /// future instant there are none, and the result is a forecast from the dates that are stored.
    pub fn rewound(&self, at: Instant, changes: impl IntoIterator<Item = PastChange>) -> Result<Self> {
        let mut rewind = self.rewind_to(at)?;
        changes.into_iter().try_for_each(|change| rewind.take_back(&change, None))?;
        Ok(rewind.finish().0)
    }

    /// A person in an earlier view, if they existed then and the actor may read their history today.
    pub fn audited_person<'a>(&self, past: &'a Self, lmid: Lmid) -> Option<&'a Entry> {
        let is_known = |entry: &Entry| {
            self.allows(Permission::WholeHistory)
                || self.visibility(&Record::Person(entry.person.clone())) >= Visibility::Named
        };
        let is_audited = self.allows(Permission::History) && self.directory.people.get(lmid).is_some_and(is_known);
        past.directory.people.get(lmid).filter(|_| is_audited)
    }
}
