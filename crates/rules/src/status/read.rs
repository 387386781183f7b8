//! The numbers of the status screen.

use model::overview::{Attention, Totals};
use model::records::*;
use model::search::Terms;
use model::{Permission, Result};

use super::Census;
use crate::View;

impl View {
    /// With a census that is recent enough, it counts only the people who have changed since.
    pub fn totals(&self, census: Option<&Census>) -> Result<Totals> {
        self.require(Permission::AllPeople)?;
        let directory = &self.directory;
        let counts = census.and_then(|census| census.carried_forward_to(self));
        Ok(Totals {
            organizations: directory.tree.all().count(),
            tenants: directory.tenants.len(),
            sources: directory.sources.len(),
            applications: directory.applications.len(),
            roles: directory.roles.values().filter(|role| self.sees_role(role)).count(),
            business_roles: self.business_roles(&Terms::default())?.len(),
            catalogues: directory.catalogues.len(),
            open_requests: self.requests()?.iter().filter(|case| case.request.state == RequestState::Open).count(),
            ..counts.unwrap_or_else(|| self.count(directory.people.all_prefetched()))
        })
    }

    /// Whether a password alone signs in some super administrator.
    pub fn has_super_without_second_factor(&self) -> Result<bool> {
        self.require(Permission::System)?;
        let (directory, now) = (&self.directory, self.now);
        let role = BuiltIn::SuperAdmin.id();
        Ok(directory.people.holders(role).any(|entry| {
            let is_super =
                directory.can_sign_in(entry, now) && directory.in_force(entry, now).any(|(_, held)| held.id == role);
            is_super && entry.person.has_credentials() && !entry.person.has_any_second_factor()
        }))
    }

    /// How many people in scope need each kind of attention.
    pub fn attention_counts<const N: usize>(&self, kinds: [Attention; N]) -> [(Attention, usize); N] {
        let mut counts = kinds.map(|kind| (kind, 0));
        for entry in self.people_in_scope() {
            counts
                .iter_mut()
                .for_each(|(kind, count)| *count += usize::from(self.needs_attention(*kind, entry, |_| true)));
        }
        counts
    }

    /// Whether the directory has more of this kind than it starts with.
    pub fn has_own(&self, kind: Kind) -> Result<bool> {
        self.require(Permission::System)?;
        let built_in = match kind {
            Kind::Person | Kind::Application | Kind::Source => 1,
            Kind::Role => BuiltIn::ALL.len(),
            _ => 0,
        };
        Ok(self.directory.records(kind).nth(built_in).is_some())
    }

    /// How many objects there are of each kind.
    pub fn sizes(&self) -> Result<Vec<(Kind, usize)>> {
        self.require(Permission::AllPeople)?;
        Ok(Kind::ALL.iter().map(|kind| (*kind, self.directory.records(*kind).count())).collect())
    }

    pub fn revision(&self) -> u64 {
        self.directory.counters.revision
    }
}
