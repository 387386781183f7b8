//! Reading policies, and what applies to a role once its application's default is counted.

use std::collections::BTreeSet;

use model::records::*;
use model::search::Terms;
use model::{Permission, Problem, Result};

use crate::access::Visibility;
use crate::shop::Product;
use crate::{Directory, View};

static NOBODY: BTreeSet<Lmid> = BTreeSet::new();

#[derive(Clone, Copy)]
pub struct EffectivePolicy<'a> {
    pub owners: &'a BTreeSet<Lmid>,
    pub risk: Option<Risk>,
    pub stages: &'a [Stage],
    /// Who set the owners, and who set the stages.
    pub(crate) authors: [Option<PolicyAuthor>; 2],
}

/// An application, a role or a business role.
pub struct Governed<'a> {
    pub key: Key,
    pub name: String,
    pub own: &'a AccessPolicy,
    pub application: Option<ApplicationId>,
    pub effective: EffectivePolicy<'a>,
}

impl<'a> EffectivePolicy<'a> {
    /// The levels begin with the nearest.
    fn of(levels: impl Iterator<Item = (&'a AccessPolicy, Option<PolicyAuthor>)> + Clone) -> Self {
        let owning = levels.clone().find(|(policy, _)| !policy.owners.is_empty());
        let staging = levels.clone().find(|(policy, _)| !policy.stages.is_empty());
        Self {
            owners: owning.map_or(&NOBODY, |(policy, _)| &policy.owners),
            risk: levels.into_iter().find_map(|(policy, _)| policy.risk),
            stages: staging.map_or(&[], |(policy, _)| &policy.stages),
            authors: [owning, staging].map(|level| level.and_then(|(_, author)| author)),
        }
    }
}

impl Directory {
    pub(crate) fn policy_of<'a>(&'a self, product: Product<'a>) -> EffectivePolicy<'a> {
        match product {
            Product::BusinessRole(own) => EffectivePolicy::of([(&own.access_policy, own.policy_author)].into_iter()),
            Product::Role(role) => {
                let application = role.details.application.and_then(|id| self.applications.get(&id));
                let default = application.map(|application| (&application.access_policy, application.policy_author));
                EffectivePolicy::of([(&role.access_policy, role.policy_author)].into_iter().chain(default))
            }
        }
    }
}

impl View {
    pub fn policy_of<'a>(&'a self, product: Product<'a>) -> EffectivePolicy<'a> {
        self.directory.policy_of(product)
    }

    /// Whoever can open the object or set its policy can read the policy.
    pub fn governed(&self, key: &Key) -> Result<Governed<'_>> {
        if !self.allows(Permission::AllPeople) {
            self.require_reading(if key.kind == Kind::Application {
                Permission::Applications
            } else {
                Permission::Roles
            })?;
        }
        let is_seen =
            self.directory.find(key, None).is_some_and(|record| self.visibility(&record) == Visibility::InScope);
        let of_product = |id: ProductId| {
            let product = self.directory.product(id)?;
            let application = if let Product::Role(role) = product { role.details.application } else { None };
            Some((product.own_policy(), application, self.policy_of(product)))
        };
        let found = key.id.parse().ok().filter(|_| is_seen).and_then(|id| match key.kind {
            Kind::Role => of_product(ProductId::Role(RoleId(id))),
            Kind::BusinessRole => of_product(ProductId::BusinessRole(BusinessRoleId(id))),
            Kind::Application => {
                let own = &self.directory.applications.get(&ApplicationId(id))?.access_policy;
                Some((own, None, EffectivePolicy::of([(own, None)].into_iter())))
            }
            _ => None,
        });
        let (own, application, effective) = found.ok_or(Problem::NotFound)?;
        Ok(Governed { key: key.clone(), name: self.name_of(key).unwrap_or_default(), own, application, effective })
    }

    pub fn all_governed(&self, terms: &Terms) -> Result<Vec<Governed<'_>>> {
        self.require(Permission::AllPeople)?;
        let records = [Kind::Application, Kind::Role, Kind::BusinessRole].map(|kind| self.directory.records(kind));
        let matches = |governed: &Governed<'_>| {
            let application = governed.application.and_then(|id| self.name_of(&Key::new(Kind::Application, id)));
            terms.found_among([governed.name.as_str(), &application.unwrap_or_default()])
        };
        Ok(records
            .into_iter()
            .flatten()
            .filter_map(|record| self.governed(&record.key()).ok())
            .filter(matches)
            .collect())
    }

    /// The owners and named deciders who have left, are disabled or were erased.
    pub fn gone_from(&self, policy: &AccessPolicy) -> BTreeSet<Lmid> {
        policy.people().filter(|lmid| self.directory.serving(*lmid, self.now).is_none()).collect()
    }
}
