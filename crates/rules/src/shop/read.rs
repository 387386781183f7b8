//! What the role shop offers to the actor and to their reports, and what they have asked for.

use std::collections::BTreeMap;

use model::records::*;
use model::{Permission, Principal, Problem, Result};

use super::Product;
use crate::View;
use crate::directory::Entry;

/// Something that a person is offered. Only this file makes one.
pub struct ShopEntry<'a> {
    product: Product<'a>,
    offer: Offer,
}

impl<'a> ShopEntry<'a> {
    pub fn product(&self) -> Product<'a> {
        self.product
    }

    pub fn offer(&self) -> Offer {
        self.offer
    }
}

impl View {
    /// The requests for the actor, and those that they have made for others. The newest comes first.
    pub fn own_requests(&self) -> Result<Vec<(&RoleRequest, Product<'_>)>> {
        let own = self.own()?.person.lmid;
        let requests =
            self.directory.requests.values().rev().filter(|it| it.person == own || it.requested_by == Some(own));
        Ok(requests.filter_map(|request| Some((&**request, self.directory.product(request.product()?)?))).collect())
    }

    /// The actor, or one of their reports.
    pub fn recipient(&self, person: Option<Lmid>) -> Result<&Entry> {
        let own = self.own()?;
        let Some(lmid) = person.filter(|lmid| *lmid != own.person.lmid) else { return Ok(own) };
        let is_report = |entry: &&Entry| {
            self.manager_of(&entry.person) == Some(own.person.lmid)
                && !self.directory.is_leaver(&entry.person, self.now)
        };
        self.directory.people.get(lmid).filter(is_report).ok_or_else(|| Problem::NotFound.into())
    }

    pub fn shop(&self) -> Result<Vec<ShopEntry<'_>>> {
        Ok(self.offers_to(self.own()?))
    }

    /// What the catalogues of a person's units offer to their class. Someone in no unit gets their tenant's catalogue.
    pub fn offers_to(&self, entry: &Entry) -> Vec<ShopEntry<'_>> {
        let directory = &self.directory;
        let of_units =
            entry.person.units.iter().flat_map(|unit| directory.catalogues_at(unit)).map(|(catalogue, _)| catalogue);
        let tenant = entry.person.details.tenant.filter(|_| entry.person.units.is_empty());
        let of_tenant = tenant.and_then(|id| directory.catalogues.get(&directory.tenants.get(&id)?.details.catalogue?));
        // A catalogue manager could mark any role as self-service, so they have to ask for it instead.
        let could_mark = |view: &Self| view.allows(Permission::Catalogues) && !view.rights.is_super();
        let recipient = Self::new(directory.clone(), Principal::Person(entry.person.lmid), self.now);
        let could_mark = could_mark(self) || recipient.is_ok_and(|view| could_mark(&view));

        let mut entries: BTreeMap<ProductId, ShopEntry<'_>> = BTreeMap::new();
        for Catalogue { details, .. } in of_units.chain(of_tenant.map(|catalogue| &**catalogue)) {
            let roles = details.roles.iter().filter_map(|id| Some((ProductId::Role(*id), details.offer(*id)?)));
            let sets = details.business_roles.iter().map(|id| (ProductId::BusinessRole(*id), Offer::OnRequest));
            let products = roles.chain(sets).filter_map(|(id, offer)| Some((directory.product(id)?, offer)));
            for (product, offer) in products.filter(|(product, _)| self.can_be_given(entry, *product).is_ok()) {
                // Nor may such a mark get round the stages that a role names itself.
                let needs_decision = could_mark
                    || product.role().is_some_and(Role::needs_values)
                    || !product.own_policy().stages.is_empty();
                let offer = if needs_decision { Offer::OnRequest } else { offer };
                let known = entries.entry(product.id()).or_insert(ShopEntry { product, offer });
                known.offer = known.offer.max(offer);
            }
        }
        entries.into_values().collect()
    }
}
