//! Linking people to their accounts at the provider through which they sign in.

use model::check::Checker;
use model::history::Action;
use model::mail::Topic;
use model::records::contact::{is_email, name_key};
use model::records::*;
use model::{Problem, Result};

use super::checks::{FederatedLogin, FirstSignIn, FirstSignInCreates};
use crate::access::proofs::ControlsSignIn;
use crate::transaction::SignInChange;
use crate::users::NewPerson;
use crate::{Transaction, View};

impl View {
    pub fn linked_person(&self, account: &LinkedAccount) -> Option<Lmid> {
        self.directory.people.linked_to(account).map(|entry| entry.person.lmid)
    }
}

impl Transaction {
    /// Returns the person that the provider's account signs in as. `uuid` is used if that person has to be created.
    pub fn sign_in_federated(&mut self, login: &FederatedLogin, first: &FirstSignIn, uuid: String) -> Result<Lmid> {
        if let Some(lmid) = self.linked_person(&login.account) {
            return Ok(lmid);
        }
        let with_address = || self.directory.people.get(self.directory.account(&login.details.email)?);
        let Some(entry) = self.named_by_claim(login, first).or_else(with_address) else {
            return self.create_from_login(&self.may_create_at_first_sign_in(login, first)?, login, uuid);
        };
        let (owner, person) = (self.may_link_at_first_sign_in(entry, login, first)?, Person::clone(&entry.person));
        self.put_link(&owner, person.clone(), Some(login.account.clone()))?;
        Ok(person.lmid)
    }

    fn create_from_login(
        &mut self,
        proof: &FirstSignInCreates,
        FederatedLogin { account, details, is_email_verified, .. }: &FederatedLogin,
        uuid: String,
    ) -> Result<Lmid> {
        let mut details = details.clone();
        let address = Some(std::mem::take(&mut details.email)).filter(|address| is_email(address)).unwrap_or_default();
        *(if *is_email_verified { &mut details.email } else { &mut details.unvalidated_email }) = address;
        if name_key(&details.username).contains('@') || self.directory.account(&details.username).is_some() {
            details.username.clear();
        }
        if details.sign_in_name().trim().is_empty() {
            details.username = format!("user-{}", self.directory.counters.next_lmid);
        }
        let mut checker = Checker::new(self.configuration(), self.now);
        details.check_for_source(&mut checker);
        checker.finish()?;
        self.check_names_and_tenant(&details, None)?;
        let new = NewPerson { uuid, details, ..NewPerson::default() };
        let created = self.insert_person(proof, new, SourceId::REGISTRATION, None)?;
        let lmid = created.person();
        let person = Person::clone(&self.directory.people.get(lmid).ok_or(Problem::NotFound)?.person);
        self.put_as(Action::Linked, &created, Person { link: Some(account.clone().into()), ..person })?;
        Ok(lmid)
    }

    pub fn link_own_account(&mut self, account: &LinkedAccount) -> Result {
        let (own, person) = self.myself()?;
        match self.linked_person(account) {
            None => self.put_link(&own, person, Some(account.clone())),
            Some(owner) => Problem::LinkedToAnother.unless(owner == person.lmid),
        }
    }

    /// `has_other_way` says whether the person could still sign in with a password, if they have one.
    pub fn unlink_own_account(&mut self, has_other_way: bool, session: Option<Secret>) -> Result {
        let (own, person) = self.myself()?;
        Problem::NoLink.when(person.link.is_none())?;
        Problem::OnlyWayIn.unless(has_other_way && person.has_password)?;
        self.change_sign_in(&own, SignInChange::EndOtherSessions { kept: session });
        self.put_link(&own, person, None)
    }

    /// Whoever has the account can then sign in as the person, so this needs the same rights as setting their password.
    pub fn link(&mut self, lmid: Lmid, mut account: LinkedAccount) -> Result {
        let entry = self.person(lmid)?;
        let (editable, person) = (self.may_set_password(entry)?, Person::clone(&entry.person));
        let mut checker = Checker::new(self.configuration(), self.now);
        checker.required_line("subject", &mut account.subject, STRING_LIMIT);
        checker.finish()?;
        match self.linked_person(&account) {
            None => {
                if person.link.is_some() {
                    self.shut_out(&editable, &person)?;
                }
                self.put_link(&editable, person, Some(account))
            }
            Some(owner) => Problem::LinkedToAnother.unless(owner == lmid).map_err(|refusal| refusal.at("subject")),
        }
    }

    pub fn unlink(&mut self, lmid: Lmid) -> Result {
        let entry = self.person(lmid)?;
        let editable = self.may_set_password(entry)?;
        Problem::NoLink.when(entry.person.link.is_none())?;
        let person = Person::clone(&entry.person);
        self.shut_out(&editable, &person)?;
        self.put_link(&editable, person, None)
    }

    fn put_link(&mut self, proof: &impl ControlsSignIn, person: Person, link: Option<LinkedAccount>) -> Result {
        self.mail(&person, Topic::SignInChanged);
        self.change_sign_in(proof, SignInChange::EndLinks);
        let action = if link.is_some() { Action::Linked } else { Action::Unlinked };
        self.put_as(action, proof, Person { link: link.map(Box::new), ..person })
    }
}
