//! What can be done without signing in: registering, asking for a link, and using one.

use model::history::Action;
use model::mail::{LinkPurpose, Topic};
use model::records::*;
use model::{Problem, Result};

use super::checks::{LinkHolder, MailedLink};
use crate::access::proofs::{ControlsSignIn, MayDelete};
use crate::transaction::{NewPasskey, SignInChange};
use crate::users::NewPerson;
use crate::{Transaction, View};

#[derive(Clone, Debug)]
pub struct Redemption {
    pub password_hash: Option<Secret>,
    /// An invitation takes this in place of a password.
    pub passkey: Option<NewPasskey>,
    /// The version of the policy that the person accepts.
    pub policy: String,
}

impl View {
    /// Whoever sets their first password must accept the policy, whichever link they use. A registration link does not
    /// ask, because the registration form already did.
    pub fn asks_for_policy(&self, link: &MailedLink) -> Result<bool> {
        let sets_password = matches!(link.purpose, LinkPurpose::Invitation | LinkPurpose::PasswordReset);
        Ok(sets_password && !self.link_holder(link)?.1.has_credentials())
    }
}

impl Transaction {
    /// The password is chosen only when the address is confirmed, so that nobody can set one for someone else's
    /// address.
    pub fn register(&mut self, uuid: String, registration: Registration) -> Result {
        let (registrable, Registration { tenant, email, details, policy }) = self.checked_registration(registration)?;
        if let Some(owner) = self.owner_of(&email) {
            self.mail(&owner, Topic::AddressInUse);
            // Use up the LMID and the two assignment IDs that a new person would get. Otherwise the numbers of a later
            // registration would reveal that this address was taken.
            let _unused = (self.next_lmid(), self.next_id(), self.next_id());
            self.log(Action::AddressEntered, &owner);
            return Ok(());
        }
        let details = details.onto(PersonDetails { tenant, unvalidated_email: email, ..PersonDetails::default() });
        let new = NewPerson { uuid, details, ..NewPerson::default() };
        let created = self.insert_person(&registrable, new, SourceId::REGISTRATION, None)?;
        let person = Person::clone(&self.directory.people.get(created.person()).ok_or(Problem::NotFound)?.person);
        self.mail(&person, Topic::Link(LinkPurpose::Registration));
        self.put(&created, self.with_accepted_policy(person, policy))
    }

    fn with_accepted_policy(&self, person: Person, policy: String) -> Person {
        if policy.is_empty() { person } else { Person { policy, policy_accepted_at: Some(self.now), ..person } }
    }

    /// Does nothing if the name is unknown, or if its owner cannot sign in or has no address.
    pub fn ask_for_reset(&mut self, sign_in_name: &str) -> Result {
        let entry = self.directory.account(sign_in_name).and_then(|lmid| self.directory.people.get(lmid));
        let entry =
            entry.filter(|entry| self.directory.can_sign_in(entry, self.now) && !entry.person.details.email.is_empty());
        if let Some(person) = entry.map(|entry| Person::clone(&entry.person)) {
            let elsewhere = self.password_source_name(person.lmid).map(|source| Topic::PasswordInDirectory { source });
            self.mail(&person, elsewhere.unwrap_or(Topic::Link(LinkPurpose::PasswordReset)));
            self.log(Action::ResetAsked, &person);
        }
        Ok(())
    }

    /// People register twice when mail is slow. The spare registration is removed, because it would still hold their
    /// data after they are erased.
    fn remove_other_registrations(&mut self, holder: &LinkHolder) -> Result {
        let directory = self.directory.clone();
        let mut spare = directory.people.in_name_order().filter(|entry| holder.covers(&entry.person, &directory));
        spare.try_for_each(|entry| self.remove_person(holder, entry))
    }

    /// Does what the link is for. A link that changes how the person signs in invalidates all their other links too.
    pub fn redeem(&mut self, link: &MailedLink, Redemption { password_hash, passkey, policy }: Redemption) -> Result {
        let (holder, before) = self.link_holder(link)?;
        let before = before.clone();
        if link.purpose == LinkPurpose::Confirmation {
            self.change_sign_in(&holder, SignInChange::EndConfirmationLinks);
            return Ok(());
        }
        let mut person = self.with_accepted_policy(before.clone(), policy);
        if matches!(link.purpose, LinkPurpose::Registration | LinkPurpose::NewAddress) {
            person.details.email = std::mem::take(&mut person.details.unvalidated_email);
            self.check_source_fields_unchanged(&before, &person.details)?;
            self.check_names_and_tenant(&person.details, Some(person.lmid)).map_err(|refusal| refusal.problem)?;
            (person.status, person.version) = (Status::Active, person.version + 1);
            self.remove_other_registrations(&holder)?;
        }
        self.put_without_new_conflict(&holder, person.clone())?;
        if link.purpose != LinkPurpose::Invitation {
            self.mail(&before, Topic::SignInChanged);
        }
        if link.purpose == LinkPurpose::NewAddress {
            self.change_sign_in(&holder, SignInChange::EndLinks);
            return Ok(());
        }
        self.shut_out(&holder, &person)?;
        // Read the person again, since applying business roles may have changed the record.
        let current = Person::clone(&self.directory.people.get(person.lmid).ok_or(Problem::LinkInvalid)?.person);
        match passkey.filter(|_| link.purpose == LinkPurpose::Invitation) {
            Some(passkey) => self.store_passkey(&holder, current, passkey),
            None => {
                self.store_password(&holder, current, password_hash.ok_or_else(|| Problem::Required.at("password"))?)
            }
        }
    }
}
