//! What people see of themselves, whatever their scope.

use std::collections::BTreeMap;

use super::{ENDING_SOON, Permission, Principal, View};
use crate::directory::Entry;
use crate::model::*;
use crate::{Decision, Problem};

pub struct OwnHolding<'a> {
    pub assignment: &'a Assignment,
    pub role: &'a Role,
    pub force: Force,
    pub business_role: Option<&'a str>,
    pub request: Option<&'a RoleRequest>,
    /// With names in place of ids.
    pub parameters: Parameters,
}

pub struct ShopEntry<'a> {
    pub role: &'a Role,
    pub offer: Offer,
}

impl View {
    /// The actor's own entry, for MyProfile.
    pub fn own(&self) -> Decision<&Entry> {
        self.require(Permission::Profile)?;
        self.own_account()
    }

    /// For setting up a second factor, which must be open to everyone who can be required to.
    pub fn own_account(&self) -> Decision<&Entry> {
        let Principal::Person(lmid) = self.principal else { return Err(Problem::NotSignedIn.into()) };
        self.directory.people.get(lmid).ok_or_else(|| Problem::NotSignedIn.into())
    }

    pub fn must_keep_second_factor(&self) -> bool {
        self.configuration().second_factor_class.is_some_and(|least| self.rights.class >= least)
    }

    /// Each with its ancestors, from the top down.
    pub fn own_units(&self) -> Decision<Vec<Vec<&Unit>>> {
        let path = |id: &UnitId| self.directory.tree.lineage(id).collect::<Vec<_>>().into_iter().rev().collect();
        Ok(self.own()?.person.units.iter().map(path).collect())
    }

    pub fn own_holdings(&self) -> Decision<Vec<OwnHolding<'_>>> {
        let directory = &self.directory;
        let holdings = directory.forces(self.own()?, self.now).map(|(assignment, role, force)| OwnHolding {
            assignment,
            role,
            force,
            business_role: assignment
                .origin
                .business_role()
                .and_then(|id| Some(directory.business_roles.get(&id)?.details.name.as_str())),
            request: self.request_behind(assignment.origin),
            parameters: self.named_values(role, &assignment.details),
        });
        Ok(holdings.collect())
    }

    fn named_values(&self, role: &Role, details: &AssignmentDetails) -> Parameters {
        let mut parameters = details.parameters.clone();
        for definition in &role.details.parameters {
            let kind = definition.entity_type.map(EntityType::kind);
            for value in parameters.get_mut(&definition.name).into_iter().flatten() {
                if let Some(record) = kind.and_then(|kind| self.directory.find(&Key::new(kind, &value), None)) {
                    *value = self.label(&record);
                }
            }
        }
        parameters
    }

    pub fn own_requests(&self) -> Decision<Vec<(&RoleRequest, &Role)>> {
        let requests = self.directory.requests_of(self.own()?.person.lmid);
        Ok(requests.filter_map(|request| Some((request, &**self.directory.roles.get(&request.role)?))).collect())
    }

    /// What the catalogues of the actor's units offer to their class; in no unit, that of their tenant.
    pub fn shop(&self) -> Decision<Vec<ShopEntry<'_>>> {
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
    pub fn may_order(&self, role: &Role) -> Decision {
        let entry = self.own()?;
        let held = || {
            self.directory
                .unended(entry, self.now)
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
    pub fn may_give_back(&self, assignment: &Assignment) -> Decision {
        Problem::NotFromShop.unless(matches!(assignment.origin, Origin::Request(_)))?;
        Problem::SwitchedOffByAdministrator.unless(assignment.details.enabled)
    }

    /// Anyone may know these, since anyone may register there.
    pub fn open_tenants(&self) -> impl Iterator<Item = &Tenant> {
        self.directory.tenants.values().map(|tenant| &**tenant).filter(|tenant| tenant.details.self_registration)
    }
}
