//! What the role shop offers to the actor, and what they have asked for.

use std::collections::BTreeMap;

use model::records::*;
use model::{Permission, Result};

use crate::View;

/// A role that the actor is offered. Only [`View::shop`] makes one.
pub struct ShopEntry<'a> {
    role: &'a Role,
    offer: Offer,
}

impl<'a> ShopEntry<'a> {
    pub fn role(&self) -> &'a Role {
        self.role
    }

    pub fn offer(&self) -> Offer {
        self.offer
    }
}

impl View {
    pub fn own_requests(&self) -> Result<Vec<(&RoleRequest, &Role)>> {
        let requests = self.directory.requests_of(self.own()?.person.lmid);
        Ok(requests.filter_map(|request| Some((request, &**self.directory.roles.get(&request.role)?))).collect())
    }

    /// The roles that the catalogues of the actor's units offer to their class. Someone in no unit gets their tenant's
    /// catalogue.
    pub fn shop(&self) -> Result<Vec<ShopEntry<'_>>> {
        let (directory, entry) = (&self.directory, self.own()?);
        let of_units =
            entry.person.units.iter().flat_map(|unit| directory.catalogues_at(unit)).map(|(catalogue, _)| catalogue);
        let tenant = entry.person.details.tenant.filter(|_| entry.person.units.is_empty());
        let of_tenant = tenant.and_then(|id| directory.catalogues.get(&directory.tenants.get(&id)?.details.catalogue?));

        let mut entries: BTreeMap<RoleId, ShopEntry<'_>> = BTreeMap::new();
        for Catalogue { details, .. } in of_units.chain(of_tenant.map(|catalogue| &**catalogue)) {
            let roles = details.roles.iter().filter_map(|id| Some((&**directory.roles.get(id)?, details.offer(*id)?)));
            for (role, offer) in
                roles.filter(|(role, _)| directory.can_receive(entry, role, false, self.now, None).is_ok())
            {
                // A catalogue manager could mark any role as self-service, so they have to ask for it instead.
                let could_mark = self.allows(Permission::Catalogues) && !self.rights.is_super();
                let offer = if role.needs_values() || could_mark { Offer::OnRequest } else { offer };
                let known = entries.entry(role.id).or_insert(ShopEntry { role, offer });
                known.offer = known.offer.max(offer);
            }
        }
        Ok(entries.into_values().collect())
    }
}
