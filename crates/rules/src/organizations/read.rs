//! Reading the organization tree within the actor's scope.

use model::records::*;
use model::search::Terms;
use model::{Permission, Problem, Result};

use crate::View;
use crate::access::Scope;
use crate::access::scope_filter::ScopeFilter;

impl View {
    pub(crate) fn sees_unit(&self, id: &UnitId) -> bool {
        self.rights.scope.has_unit(&self.directory, id)
    }

    pub(crate) fn administers_unit(&self, id: &UnitId) -> bool {
        self.rights.administered.has_unit(&self.directory, id)
    }

    pub fn unit(&self, id: &UnitId) -> Result<&Unit> {
        self.require_reading(Permission::People)?;
        let unit = self.directory.tree.get(id).filter(|_| self.sees_unit(id));
        unit.map(|unit| &**unit).ok_or_else(|| Problem::NotFound.into())
    }

    /// The units whose name or ID matches, in the order of their names.
    pub fn units(&self, terms: &Terms) -> Result<Vec<&Unit>> {
        self.require_reading(Permission::People)?;
        let (mut units, mut scope) = (self.directory.tree.matching(terms), ScopeFilter::of(self));
        units.retain(|unit| scope.sees_unit(&unit.id));
        Ok(units)
    }

    /// The units below a parent; without one, the topmost units that the actor sees.
    pub fn children(&self, parent: Option<&UnitId>) -> Result<Vec<&Unit>> {
        self.require_reading(Permission::People)?;
        Ok(match (parent, &self.rights.scope) {
            (Some(parent), _) => self.directory.tree.children(Some(&self.unit(parent)?.id)).collect(),
            (None, Scope::Everything) => self.directory.tree.children(None).collect(),
            (None, Scope::Subtrees(roots)) => roots
                .iter()
                .filter_map(|root| self.unit(root).ok())
                .filter(|unit| unit.parent.as_ref().is_none_or(|parent| !self.sees_unit(parent)))
                .collect(),
        })
    }

    /// The ancestors that the actor may know of, from the top down.
    pub fn ancestors(&self, unit: &Unit) -> Vec<&Unit> {
        let mut ancestors: Vec<&Unit> = self.directory.tree.lineage(&unit.id).skip(1).collect();
        ancestors.reverse();
        let hidden = ancestors
            .iter()
            .take_while(|ancestor| !self.can_name_unit(&ancestor.id) && !self.allows(Permission::Catalogues))
            .count();
        ancestors.split_off(hidden)
    }

    pub fn child_count(&self, unit: &Unit) -> usize {
        self.directory.tree.child_ids(Some(&unit.id)).count()
    }

    pub fn member_count(&self, unit: &Unit) -> usize {
        self.directory.people.member_count(&unit.id)
    }

    pub fn effective_tenant(&self, unit: &Unit) -> Option<TenantId> {
        self.directory.tree.tenant(&unit.id)
    }

    pub(crate) fn pattern_below(&self, parent: Option<&Unit>) -> Result<IdPattern> {
        let level = Level::below(parent.map(|parent| parent.level));
        let ancestors: Vec<&Unit> =
            parent.into_iter().flat_map(|parent| self.directory.tree.lineage(&parent.id)).collect();
        if ancestors.len() >= DEPTH_LIMIT {
            return Err(Problem::TreeTooDeep { limit: DEPTH_LIMIT }.at("parent"));
        }
        Ok(self.configuration().level(level).id_pattern.below(ancestors.iter().map(|unit| (unit.level, &unit.id))))
    }

    /// Never the ID of a deleted unit, which links and other systems may still know.
    pub fn next_free_id(&self, pattern: &IdPattern) -> Result<UnitId> {
        pattern
            .candidates()
            .find(|id| self.directory.is_unused_unit_id(id))
            .ok_or_else(|| Problem::UnitIdsExhausted.at("id"))
    }
}
