//! What the role shop offers to the actor, and what they have asked for.

use std::collections::BTreeMap;

use model::overview::ENDING_SOON;
use model::records::*;
use model::{Permission, Problem, Result};

use crate::View;

pub struct ShopEntry<'a> {
    pub role: &'a Role,
    pub offer: Offer,
}

impl View {
    pub fn own_requests(&self) -> Result<Vec<(&RoleRequest, &Role)>> {
        let requests = self.directory.requests_of(self.own()?.person.lmid);
        Ok(requests.filter_map(|request| Some((request, &**self.directory.roles.get(&request.role)?))).collect())
    }

    /// What the catalogues of the actor's units offer to their class; in no unit, that of their tenant.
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
                // Whoever can mark a role must not gain it by that.
                let could_mark = self.allows(Permission::Catalogues) && !self.rights.is_super();
                let offer = if role.needs_values() || could_mark { Offer::OnRequest } else { offer };
                let known = entries.entry(role.id).or_insert(ShopEntry { role, offer });
                known.offer = known.offer.max(offer);
            }
        }
        Ok(entries.into_values().collect())
    }

    /// A role that is about to end can be ordered again.
    pub fn may_order(&self, role: &Role) -> Result {
        let entry = self.own()?;
        let held = || {
            self.directory
                .current_and_future(entry, self.now)
                .filter(|(_, held)| held.id == role.id)
                .map(|(held, _)| &held.details)
        };
        Problem::SwitchedOffByAdministrator.when(held().any(|details| !details.enabled))?;
        Problem::AlreadyHeld.when(held().any(|details| !details.validity().has_ended(self.now + ENDING_SOON)))?;
        let open =
            || self.directory.requests_of(entry.person.lmid).filter(|request| request.state == RequestState::Open);
        Problem::AlreadyRequested.when(open().any(|request| request.role == role.id))?;
        Problem::TooManyOpenRequests { limit: OPEN_REQUEST_LIMIT }.when(open().count() >= OPEN_REQUEST_LIMIT)?;
        self.is_ever_free_of_conflict(entry, role)
    }

    /// Otherwise giving back and booking again would undo an administrator's switching off.
    pub fn may_give_back(&self, assignment: &Assignment) -> Result {
        Problem::NotFromShop.unless(matches!(assignment.origin, Origin::Request(_)))?;
        Problem::SwitchedOffByAdministrator.unless(assignment.details.enabled)
    }
}
