//! What a source sees: its own people, units and groups.

use model::records::*;
use model::{Principal, Problem, Result};

use crate::View;
use crate::directory::Entry;

impl View {
    pub(crate) fn acting_source(&self) -> Result<&Source> {
        let Principal::Source(id) = self.principal else { return Err(Problem::NotFound.into()) };
        self.directory.sources.get(&id).map(|source| &**source).ok_or_else(|| Problem::NotSignedIn.into())
    }

    /// The acting source's people in the order of their keys, without those whom it has deleted.
    pub fn supplied_people(&self) -> impl Iterator<Item = &Entry> {
        let own = self.acting_source().into_iter().flat_map(|source| self.directory.people.supplied_by(source.id));
        own.filter(|entry| !is_deleted(entry))
    }

    pub fn supplied(&self, key: &str) -> Option<&Entry> {
        self.directory.people.supplied(self.acting_source().ok()?.id, key).filter(|entry| !is_deleted(entry))
    }

    /// A SCIM client's people have their UUID as their key, so that is tried first. People from a file need a scan.
    pub fn supplied_with_uuid(&self, uuid: &str) -> Option<&Entry> {
        let is_it = |entry: &&Entry| entry.person.uuid == uuid;
        self.supplied(uuid).filter(is_it).or_else(|| self.supplied_people().find(is_it))
    }

    pub fn supplied_signing_in_as(&self, name: &str) -> Option<&Entry> {
        let entry = self.directory.people.get(self.directory.account(name)?)?;
        (self.principal == Principal::Source(entry.person.source) && !is_deleted(entry)).then_some(entry)
    }

    /// Whether the sign-in name belongs to anyone but the source's person with this key. A person whom the source has
    /// deleted does not count.
    pub fn is_name_taken_by_other(&self, name: &str, key: &str) -> bool {
        let owner = self.directory.account(name).and_then(|lmid| self.directory.people.get(lmid));
        owner.is_some_and(|entry| {
            let source_link =
                entry.person.source_link.as_ref().filter(|_| self.principal == Principal::Source(entry.person.source));
            source_link.is_none_or(|source_link| !source_link.deleted && source_link.key != key)
        })
    }

    /// Whether a person of another source already has exactly these details, as happens when an export is imported
    /// again.
    pub fn exists_in_other_source(&self, details: &PersonDetails) -> bool {
        let owner = self.directory.account(details.sign_in_name()).and_then(|lmid| self.directory.people.get(lmid));
        owner.is_some_and(|entry| {
            self.principal != Principal::Source(entry.person.source) && entry.person.details == *details
        })
    }

    pub fn supplied_unit_count(&self) -> usize {
        let is_own = |origin: &ImportedFrom| self.principal == Principal::Source(origin.source);
        self.directory
            .tree
            .all()
            .filter(|unit| unit.imported.as_ref().is_some_and(is_own) && !unit.is_generated_home())
            .count()
    }

    /// The roles of the acting source's application that its class lets it see.
    pub fn groups(&self) -> impl Iterator<Item = &Role> {
        let application = self.acting_source().ok().and_then(|source| source.application);
        let roles = application.into_iter().flat_map(|application| self.roles_of(application));
        roles.filter(|role| role.group.as_ref().is_none_or(|group| !group.deleted))
    }

    pub fn group(&self, id: RoleId) -> Result<&Role> {
        self.groups().find(|role| role.id == id).ok_or_else(|| Problem::NotFound.into())
    }

    /// The people whom the source itself has added to the group.
    pub fn members_of_group(&self, role: RoleId) -> impl Iterator<Item = &Entry> {
        let is_member =
            move |entry: &&Entry| !is_deleted(entry) && self.memberships_in_groups(entry).any(|held| held.role == role);
        self.directory.people.holders(role).filter(is_member)
    }

    pub fn memberships_in_groups<'a>(&self, entry: &'a Entry) -> impl Iterator<Item = &'a Assignment> + use<'a> {
        let origin = self.acting_source().ok().map(|source| Origin::Source(source.id));
        entry.assignments.iter().map(|held| &**held).filter(move |held| Some(held.origin) == origin)
    }
}

fn is_deleted(entry: &Entry) -> bool {
    entry.person.source_link.as_ref().is_some_and(|source_link| source_link.deleted)
}
