//! Linking people to their accounts at the provider through which they sign in.

use model::check::Checker;
use model::history::Action;
use model::mail::Topic;
use model::records::contact::{is_email, name_key};
use model::records::*;
use model::{Problem, Result};

use crate::directory::Entry;
use crate::transaction::Effect;
use crate::users::NewPerson;
use crate::{Transaction, View};

/// Someone for whom the provider has vouched.
#[derive(Clone, Debug)]
pub struct FederatedLogin {
    pub account: LinkedAccount,
    /// With the username and the address that the provider names.
    pub details: PersonDetails,
    pub is_email_verified: bool,
}

/// What the deployment allows for an account that is linked to nobody.
#[derive(Clone, Copy, Debug, Default)]
pub struct FirstSignIn {
    pub links_by_email: bool,
    pub creates_people: bool,
}

impl View {
    pub fn linked_person(&self, account: &LinkedAccount) -> Option<Lmid> {
        self.directory.people.linked_to(account).map(|entry| entry.person.lmid)
    }

    /// Dormant ones count, and those that are still to come.
    fn has_administration_role(&self, entry: &Entry) -> bool {
        self.projections(entry).any(|projection| {
            self.directory.current_and_future(&projection, self.now).any(|(_, role)| role.administration().is_some())
        })
    }
}

impl Transaction {
    /// Whom an account signs in as. `uuid` is used if that is a new person.
    pub fn sign_in_federated(&mut self, login: &FederatedLogin, first: FirstSignIn, uuid: String) -> Result<Lmid> {
        if let Some(lmid) = self.linked_person(&login.account) {
            return Ok(lmid);
        }
        let address = &login.details.email;
        let Some(entry) = self.directory.account(address).and_then(|lmid| self.directory.people.get(lmid)) else {
            Problem::NotLinked.unless(first.creates_people)?;
            return self.create_from_login(login, uuid);
        };
        let person = Person::clone(&entry.person);
        // Anyone can choose a username that looks like another's address.
        let is_theirs = login.is_email_verified && name_key(&person.details.email) == name_key(address);
        let is_free = person.link.as_ref().is_none_or(|link| link.issuer != login.account.issuer);
        // One answer for each of these, which tells nothing about the person.
        Problem::NotLinked.unless(
            first.links_by_email
                && is_theirs
                && is_free
                && self.directory.can_sign_in(entry, self.now)
                && !self.has_administration_role(entry),
        )?;
        self.put_link(person.clone(), Some(login.account.clone()));
        Ok(person.lmid)
    }

    fn create_from_login(
        &mut self,
        FederatedLogin { account, details, is_email_verified }: &FederatedLogin,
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
        details.check_as_delivered(&mut checker);
        checker.finish()?;
        self.fits_directory(&details, None)?;
        let lmid =
            self.insert_person(NewPerson { uuid, details, ..NewPerson::default() }, SourceId::REGISTRATION, None);
        let person = Person::clone(&self.directory.people.get(lmid).ok_or(Problem::NotFound)?.person);
        self.note(Action::Linked, person.clone(), Person { link: Some(account.clone()), ..person });
        Ok(lmid)
    }

    pub fn link_own_account(&mut self, account: &LinkedAccount) -> Result {
        let person = self.myself()?;
        match self.linked_person(account) {
            None => self.put_link(person, Some(account.clone())),
            Some(owner) => Problem::LinkedToAnother.unless(owner == person.lmid)?,
        }
        Ok(())
    }

    /// `has_other_way` says whether a password of theirs would still let them in.
    pub fn unlink_own_account(&mut self, has_other_way: bool, session: Option<Secret>) -> Result {
        let person = self.myself()?;
        Problem::NoLink.when(person.link.is_none())?;
        Problem::OnlyWayIn.unless(has_other_way && person.has_password)?;
        self.effects.push(Effect::EndOtherSessions { person: person.lmid, kept: session });
        self.put_link(person, None);
        Ok(())
    }

    pub fn unlink(&mut self, lmid: Lmid) -> Result {
        let entry = self.person(lmid)?;
        self.may_set_password(entry)?;
        Problem::NoLink.when(entry.person.link.is_none())?;
        self.put_link(Person::clone(&entry.person), None);
        self.effects.push(Effect::ShutOut(lmid));
        Ok(())
    }

    fn put_link(&mut self, person: Person, link: Option<LinkedAccount>) {
        self.mail(&person, Topic::SignInChanged);
        self.effects.push(Effect::EndLinks(person.lmid));
        self.note(
            if link.is_some() { Action::Linked } else { Action::Unlinked },
            person.clone(),
            Person { link, ..person },
        );
    }
}
