//! What can be done without signing in: registering, asking for a link, and using one.

use model::history::Action;
use model::mail::{LinkPurpose, Topic};
use model::records::*;
use model::{Principal, Problem, Result};

use crate::transaction::Effect;
use crate::users::NewPerson;
use crate::{Transaction, View};

/// A link that the service has found among those that are neither used nor expired.
#[derive(Clone, Debug)]
pub struct MailedLink {
    pub purpose: LinkPurpose,
    pub address: String,
}

#[derive(Clone, Debug)]
pub struct Redemption {
    pub password_hash: Option<Secret>,
    /// The version that the person accepts.
    pub policy: String,
}

impl View {
    /// Everything about a registration that does not depend on whose address it is.
    pub fn checked_registration(&self, registration: Registration) -> Result<Registration> {
        let registration = model::Check::checked(registration, self.configuration(), self.now)?;
        let is_open = self.open_tenants().any(|tenant| Some(tenant.id) == registration.tenant);
        if is_open { Ok(registration) } else { Err(Problem::RegistrationClosed.at("tenant")) }
    }

    /// A first password comes with the policy, by whichever link. Registering has asked for it already.
    pub fn asks_for_policy(&self, link: &MailedLink) -> Result<bool> {
        let sets_password = matches!(link.purpose, LinkPurpose::Invitation | LinkPurpose::PasswordReset);
        Ok(sets_password && !self.link_holder(link)?.has_password)
    }

    /// The person for whom a link still holds.
    pub fn link_holder(&self, link: &MailedLink) -> Result<&Person> {
        let Principal::LinkHolder(lmid) = self.principal else { return Err(Problem::LinkInvalid.into()) };
        let entry = self.directory.people.get(lmid).ok_or(Problem::LinkInvalid)?;
        let person = &entry.person;
        let holds = match link.purpose {
            LinkPurpose::Registration => {
                person.status == Status::PendingConfirmation
                    && self.open_tenants().any(|tenant| Some(tenant.id) == person.details.tenant)
            }
            LinkPurpose::Invitation if person.has_password => false,
            _ => self.directory.can_sign_in(entry, self.now),
        };
        Problem::LinkInvalid.unless(holds && link.purpose.address(&person.details) == link.address).map(|()| &**person)
    }
}

impl Transaction {
    /// The password is chosen on confirming, so that nobody can set one for another's address.
    pub fn register(&mut self, uuid: String, registration: Registration) -> Result {
        let Registration { tenant, email, details, policy } = self.checked_registration(registration)?;
        if let Some(owner) = self.owner_of(&email) {
            self.mail(&owner, Topic::AddressInUse);
            // The numbers of a person and their two first roles are used up, or a later one would tell what happened.
            let counters = &mut self.view.directory.counters;
            (counters.next_lmid, counters.next_id) = (counters.next_lmid + 1, counters.next_id + 2);
            self.note(Action::AddressEntered, owner.clone(), owner);
            return Ok(());
        }
        let details = details.onto(PersonDetails { tenant, unvalidated_email: email, ..PersonDetails::default() });
        let lmid =
            self.insert_person(NewPerson { uuid, details, ..NewPerson::default() }, SourceId::REGISTRATION, None);
        let person = Person::clone(&self.directory.people.get(lmid).ok_or(Problem::NotFound)?.person);
        self.mail(&person, Topic::Link(LinkPurpose::Registration));
        self.put(self.accepting(person, policy));
        Ok(())
    }

    fn accepting(&self, person: Person, policy: String) -> Person {
        if policy.is_empty() { person } else { Person { policy, policy_accepted_at: Some(self.now), ..person } }
    }

    /// Does nothing for a name that is unknown, or whose owner could not sign in or has no address.
    pub fn ask_for_reset(&mut self, sign_in_name: &str) -> Result {
        let entry = self.directory.account(sign_in_name).and_then(|lmid| self.directory.people.get(lmid));
        let entry =
            entry.filter(|entry| self.directory.can_sign_in(entry, self.now) && !entry.person.details.email.is_empty());
        if let Some(person) = entry.map(|entry| Person::clone(&entry.person)) {
            self.mail(&person, Topic::Link(LinkPurpose::PasswordReset));
            self.note(Action::ResetAsked, person.clone(), person);
        }
        Ok(())
    }

    /// People register twice when mail is slow, and the spare record would outlive their erasure.
    fn remove_other_registrations(&mut self, person: &Person) {
        let (directory, address) = (self.directory.clone(), contact::name_key(&person.details.email));
        let is_spare = |other: &Person| {
            other.status == Status::PendingConfirmation
                && other.lmid != person.lmid
                && contact::name_key(&other.details.unvalidated_email) == address
        };
        for entry in directory.people.in_name_order().filter(|entry| is_spare(&entry.person)) {
            self.remove_person(entry);
        }
    }

    /// Uses the link up, and every other of the person.
    pub fn redeem(&mut self, link: &MailedLink, Redemption { password_hash, policy }: Redemption) -> Result {
        let before = self.link_holder(link)?.clone();
        let mut person = self.accepting(before.clone(), policy);
        if matches!(link.purpose, LinkPurpose::Registration | LinkPurpose::NewAddress) {
            person.details.email = std::mem::take(&mut person.details.unvalidated_email);
            self.is_not_supplied(&before, &person.details)?;
            self.fits_directory(&person.details, Some(person.lmid)).map_err(|refusal| refusal.problem)?;
            (person.status, person.version) = (Status::Active, person.version + 1);
            self.remove_other_registrations(&person);
        }
        self.put_without_new_conflict(person.clone())?;
        if link.purpose != LinkPurpose::Invitation {
            self.mail(&before, Topic::SignInChanged);
        }
        if link.purpose == LinkPurpose::NewAddress {
            self.effects.push(Effect::EndLinks(person.lmid));
            return Ok(());
        }
        self.effects.push(Effect::ShutOut(person.lmid));
        // As it is once business roles have followed.
        let settled = Person::clone(&self.directory.people.get(person.lmid).ok_or(Problem::LinkInvalid)?.person);
        self.store_password(settled, password_hash.ok_or_else(|| Problem::Required.at("password"))?);
        Ok(())
    }
}
