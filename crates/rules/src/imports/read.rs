//! What a source sees: its own people, units and groups.

use std::collections::BTreeSet;

use model::records::*;
use model::search::fold;
use model::{Principal, Problem, Result};

use crate::View;
use crate::directory::Entry;

impl View {
    pub(crate) fn acting_source(&self) -> Result<&Source> {
        let Principal::Source(id) = self.principal else { return Err(Problem::NotFound.into()) };
        self.directory.sources.get(&id).map(|source| &**source).ok_or_else(|| Problem::NotSignedIn.into())
    }

    pub fn own_link<'a>(&self, person: &'a Person) -> Option<&'a SourceLink> {
        let Principal::Source(source) = self.principal else { return None };
        person.link_to(source)
    }

    fn is_deleted(&self, entry: &Entry) -> bool {
        self.own_link(&entry.person).is_some_and(|link| link.deleted)
    }

    /// The acting source's people in the order of their keys, without those whom it has deleted.
    pub fn supplied_people(&self) -> impl Iterator<Item = &Entry> {
        let own = self.acting_source().into_iter().flat_map(|source| self.directory.people.supplied_by(source.id));
        own.filter(|entry| !self.is_deleted(entry))
    }

    pub fn supplied(&self, key: &str) -> Option<&Entry> {
        self.directory.people.supplied(self.acting_source().ok()?.id, key).filter(|entry| !self.is_deleted(entry))
    }

    pub fn is_supplied_active(&self, key: &str) -> bool {
        self.supplied(key).is_some_and(|entry| self.inactive_reason(&entry.person).is_none())
    }

    /// A SCIM client's people have their UUID as their key, so that is tried first. People from a file need a scan.
    pub fn supplied_with_uuid(&self, uuid: &str) -> Option<&Entry> {
        let is_it = |entry: &&Entry| entry.person.uuid == uuid;
        self.supplied(uuid).filter(is_it).or_else(|| self.supplied_people().find(is_it))
    }

    pub fn supplied_signing_in_as(&self, name: &str) -> Option<&Entry> {
        let entry = self.directory.people.get(self.directory.account(name)?)?;
        (self.is_source_of(&entry.person) && !self.is_deleted(entry)).then_some(entry)
    }

    /// Whether the sign-in name belongs to anyone but the source's person with this key. A person whom the source has
    /// deleted does not count.
    pub fn is_name_taken_by_other(&self, name: &str, key: &str) -> bool {
        let owner = self.directory.account(name).and_then(|lmid| self.directory.people.get(lmid));
        owner.is_some_and(|entry| {
            let is_freed = |link: &SourceLink| link.deleted && self.principal == Principal::Source(entry.person.source);
            self.own_link(&entry.person).is_none_or(|link| !is_freed(link) && link.key != key)
        })
    }

    /// Whether a person of another source already has exactly these details, as happens when an export is imported
    /// again.
    pub fn exists_in_other_source(&self, details: &PersonDetails) -> bool {
        let owner = self.directory.account(details.sign_in_name()).and_then(|lmid| self.directory.people.get(lmid));
        owner.is_some_and(|entry| {
            // A file's managers are looked up later.
            self.principal != Principal::Source(entry.person.source)
                && entry.person.details == PersonDetails { manager: entry.person.details.manager, ..details.clone() }
        })
    }

    /// Whether the acting source has made units from departments, and has no tree.
    pub fn has_only_departments(&self) -> bool {
        let has = |prefix: &str| {
            self.acting_source().is_ok_and(|source| {
                self.directory.tree.has_imported(&ImportedFrom { source: source.id, key: prefix.to_owned() })
            })
        };
        has(super::units::OF_DEPARTMENT) && !has(TREE_KEY_PREFIX)
    }

    /// The first of the acting source's units with those above them, depth first, each with its depth.
    pub fn supplied_tree(&self, limit: usize) -> Vec<(usize, &Unit)> {
        let tree = &self.directory.tree;
        let is_own = |unit: &&Unit| self.is_source_of_unit(unit);
        let shown: BTreeSet<&UnitId> =
            tree.all().filter(is_own).flat_map(|unit| tree.lineage(&unit.id)).map(|unit| &unit.id).collect();
        let below = |parent: Option<&UnitId>, depth: usize| {
            let mut children: Vec<(usize, &Unit)> =
                tree.children(parent).filter(|unit| shown.contains(&unit.id)).map(|unit| (depth, unit)).collect();
            children.sort_by_cached_key(|(_, unit)| std::cmp::Reverse(fold(&unit.details.name)));
            children
        };
        let (mut waiting, mut rows) = (below(None, 0), Vec::new());
        while let Some((depth, unit)) = waiting.pop().filter(|_| rows.len() < limit) {
            rows.push((depth, unit));
            waiting.extend(below(Some(&unit.id), depth + 1));
        }
        rows
    }

    /// For a source, which sees no units but may put its people into any.
    pub fn has_unit(&self, id: &UnitId) -> bool {
        self.acting_source().is_ok() && self.directory.tree.get(id).is_some()
    }

    pub(crate) fn is_source_of_unit(&self, unit: &Unit) -> bool {
        unit.imported.as_ref().is_some_and(|origin| self.principal == Principal::Source(origin.source))
    }

    pub fn supplied_unit_count(&self) -> usize {
        self.directory.tree.all().filter(|unit| self.is_source_of_unit(unit) && !unit.is_generated_home()).count()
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
        let is_member = move |entry: &&Entry| {
            !self.is_deleted(entry) && self.memberships_in_groups(entry).any(|held| held.role == role)
        };
        self.directory.people.holders(role).filter(is_member)
    }

    /// Changes whenever the people do whom the acting source lists in the group.
    pub fn hash_of_members(&self, role: RoleId) -> u64 {
        self.acting_source().map_or(0, |source| self.directory.people.group_hashes.of(source.id, role))
    }

    pub fn memberships_in_groups<'a>(&self, entry: &'a Entry) -> impl Iterator<Item = &'a Assignment> + use<'a> {
        let origin = self.acting_source().ok().map(|source| Origin::Source(source.id));
        entry.assignments.iter().map(|held| &**held).filter(move |held| Some(held.origin) == origin)
    }
}
