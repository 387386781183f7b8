//! Marking an organization as a partner, and holding its own administrators to the terms that were set above it.

use model::records::*;
use model::{Permission, Principal, Problem, Result};

use super::moving::about;
use crate::access::Scope;
use crate::access::proofs::Managed;
use crate::directory::Entry;
use crate::{Directory, Transaction, View};

impl View {
    /// A source is above every organization but those around its home.
    fn is_above(&self, unit: &Unit) -> bool {
        let Principal::Source(id) = self.principal else {
            return self.rights.administered == Scope::Everything
                || unit.parent.as_ref().is_some_and(|parent| self.administers_unit(parent));
        };
        let home = self.directory.sources.get(&id).and_then(|source| source.details.home.as_ref());
        home.is_none_or(|home| !self.directory.tree.is_within(home, &unit.id))
    }

    /// Whether the actor may change the unit's lock and validity, as far as its being a partner is concerned.
    pub fn may_set_terms(&self, unit: &Unit) -> Result {
        Problem::PartnerTerms.when(unit.partner.is_some() && !self.is_above(unit))
    }

    pub fn may_set_partner(&self, unit: &Unit) -> Result<Managed<Unit>> {
        let managed = self.may_manage(unit)?;
        self.may_set_terms(unit)?;
        Problem::NotAboveUnit.unless(self.is_above(unit))?;
        Problem::UnitLocked.when(unit.counts_as_locked(self.now)).map(|()| managed)
    }

    /// A catalogue manager works in every organization, except in a partner that they belong to or administer.
    pub(crate) fn may_choose_catalogues_at(&self, unit: &UnitId) -> Result {
        let is_own = |partner: &Unit| {
            let mut own_units = self.own_person().into_iter().flat_map(|person| &person.units);
            self.administers_unit(unit) || own_units.any(|own| self.directory.tree.is_within(own, &partner.id))
        };
        Problem::PartnerTerms.when(self.partners_binding(unit).any(is_own))
    }

    /// The partners around a unit whose terms bind the actor.
    pub(crate) fn partners_binding(&self, unit: &UnitId) -> impl Iterator<Item = &Unit> + use<'_> {
        self.directory.partners_at(unit).filter(|partner| !self.is_above(partner))
    }

    /// The nearest partner around the unit, if there is one.
    pub fn partner_at(&self, unit: &UnitId) -> Option<&Unit> {
        self.directory.partners_at(unit).next()
    }

    /// The person's units through which the actor reaches them, if a partner's terms bind the actor in all of those.
    fn bound_units<'a>(&self, person: &'a Person) -> Vec<&'a UnitId> {
        let counts = |unit: &&UnitId| !self.allows(Permission::People) || self.administers_unit(unit);
        let units: Vec<&UnitId> = person.units.iter().filter(counts).collect();
        if units.iter().all(|unit| self.partners_binding(unit).next().is_some()) { units } else { Vec::new() }
    }

    /// Checks a change to a person against the terms of their partners. `earlier` is the directory that `before` is from.
    pub(crate) fn keeps_partner_terms(&self, earlier: &Directory, before: Option<&Entry>, after: &Entry) -> Result {
        if !earlier.tree.has_partners() {
            return Ok(());
        }
        self.check_mail_domains(before.map(|before| &before.person.details), &after.person)?;
        let Some(before) = before.map(|entry| &*entry.person).filter(|person| earlier.is_of_partners(person)) else {
            return Ok(());
        };
        // In no organization, they would outlast the partner's end and match every filter.
        Problem::LeavesPartner.when(after.person.units.is_empty() && !self.bound_units(before).is_empty())?;
        let is_kept = |partner: &Unit| self.directory.partners_of(&after.person).any(|other| other.id == partner.id);
        let is_known = |partner: &Unit| earlier.partners_of(before).any(|other| other.id == partner.id);
        let stays = self.directory.is_of_partners(&after.person)
            && earlier.partners_of(before).all(is_kept)
            && (before.units == after.person.units || self.directory.partners_of(&after.person).all(is_known));
        // Getting out from under a partner's end is like being enabled.
        if stays { Ok(()) } else { self.has_rights_of_all(self.directory.current_and_future(after, self.now)) }
    }

    fn check_mail_domains(&self, before: Option<&PersonDetails>, person: &Person) -> Result {
        let names = |details: &PersonDetails| {
            [&details.username, &details.email, &details.unvalidated_email].map(String::clone)
        };
        let (known, units) = (before.map(names).unwrap_or_default(), self.bound_units(person));
        let new =
            SIGN_IN_FIELDS.into_iter().zip(names(&person.details)).zip(known).filter(|((_, new), old)| new != old);
        for ((field, name), _) in new {
            let objecting = |unit: &&UnitId| {
                self.partners_binding(unit).filter_map(|it| it.partner.as_ref()).find(|terms| !terms.allows(&name))
            };
            let objections: Option<Vec<&Partner>> = units.iter().map(objecting).collect();
            match objections.as_deref() {
                Some([terms, ..]) if terms.mail_domains.is_empty() => return Err(Problem::NoMailDomain.at(field)),
                Some([terms, ..]) => {
                    return Err(Problem::MailDomainNotAllowed { domains: terms.mail_domains.join(", ") }.at(field));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

impl Transaction {
    /// With `None`, the organization is an ordinary one again.
    pub fn set_partner(&mut self, id: &UnitId, partner: Option<Partner>) -> Result {
        let unit = self.unit(id)?.clone();
        let managed = self.may_set_partner(&unit)?;
        let partner = partner.map(|partner| self.checked(partner)).transpose()?;
        if partner.is_some() == unit.partner.is_some() {
            return self.put(&managed, Unit { partner, ..unit });
        }
        let adds_days = partner.is_none();
        self.put_partner_terms(&managed, Unit { partner, ..unit }, adds_days)
    }

    /// Stores a change that decides when the people of a partner are active. It needs what disabling or enabling each of
    /// them needs.
    pub(super) fn put_partner_terms(&mut self, proof: &Managed<Unit>, unit: Unit, adds_days: bool) -> Result {
        let (earlier, id) = (self.directory.clone(), unit.id.clone());
        self.attempt(|transaction| {
            transaction.put(proof, unit)?;
            let is_affected = |entry: &&Entry| {
                earlier.is_of_partners(&entry.person) || transaction.directory.is_of_partners(&entry.person)
            };
            earlier.people_within(&id).into_iter().filter(is_affected).try_for_each(|entry| {
                let is_own = transaction.is_someone_else(entry).is_err();
                let may = if adds_days { transaction.may_enable(entry) } else { transaction.may_manage(entry) };
                let checked =
                    Problem::OwnDates.when(is_own).and(may).and_then(|_| transaction.check_mover(&earlier, entry));
                checked.map_err(|refusal| about(entry, refusal))
            })
        })
    }
}
