//! What people change about themselves. The service has asked for their password where that is due.

use model::check::Checker;
use model::mail::{LinkPurpose, Topic};
use model::records::contact::name_key;
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::transaction::{Effect, next_version};

impl Transaction {
    pub(crate) fn myself(&self) -> Result<Person> {
        Ok(Person::clone(&self.own()?.person))
    }

    fn put_own(&mut self, person: Person, details: PersonDetails) -> Result {
        self.is_not_supplied(&person, &details)?;
        let version = person.version + Version::from(details != person.details);
        self.put_without_new_conflict(Person { version, details, ..person })
    }

    pub fn update_own(&mut self, version: Version, details: OwnDetails) -> Result {
        let (person, details) = (self.myself()?, self.checked(details)?);
        next_version(person.version, version, false)?;
        self.put_own(person.clone(), details.onto(person.details))
    }

    pub fn change_own_username(&mut self, username: String) -> Result {
        let person = self.myself()?;
        let mut details = PersonDetails { username, ..person.details.clone() };
        let mut checker = Checker::new(self.configuration(), self.now);
        // It would take someone's address from them, or tell whether that is known.
        checker.report_if(name_key(&details.username).contains('@'), "username", Problem::UsernameLikeAddress);
        checker.report_if(
            details.username.trim().is_empty() && details.email.is_empty(),
            "username",
            Problem::Required,
        );
        details.check_sign_in_names(&mut checker);
        checker.finish()?;
        self.fits_directory(&details, Some(person.lmid))?;
        if details != person.details {
            self.mail(&person, Topic::SignInChanged);
            self.effects.push(Effect::EndLinks(person.lmid));
        }
        self.put_own(person, details)
    }

    /// The address counts once it is confirmed. That it is someone else's shows nowhere but in their mail.
    pub fn enter_own_address(&mut self, mut address: String) -> Result {
        let person = self.myself()?;
        let mut checker = Checker::new(self.configuration(), self.now);
        check_own_address(&mut address, &mut checker);
        checker.report_if(address == person.details.email, "email", Problem::SameAddress);
        checker.finish()?;
        self.is_not_supplied(&person, &PersonDetails { email: address.clone(), ..person.details.clone() })?;

        let details = PersonDetails { unvalidated_email: address.clone(), ..person.details.clone() };
        let changed = Person { version: person.version + 1, details, ..person.clone() };
        match self.owner_of(&address).filter(|owner| owner.lmid != person.lmid) {
            Some(owner) => self.mail(&owner, Topic::AddressInUse),
            None => self.mail(&changed, Topic::Link(LinkPurpose::NewAddress)),
        }
        self.mail(&person, Topic::NewAddressEntered { address });
        self.put(changed);
        Ok(())
    }

    pub(crate) fn owner_of(&self, sign_in_name: &str) -> Option<Person> {
        Some(Person::clone(&self.directory.people.get(self.directory.account(sign_in_name)?)?.person))
    }

    /// `session` is the hash of the one that goes on.
    pub fn change_own_password(&mut self, hash: Secret, session: Option<Secret>) -> Result {
        let person = self.myself()?;
        self.mail(&person, Topic::SignInChanged);
        self.effects.push(Effect::EndOtherSessions { person: person.lmid, kept: session });
        self.store_password(person, hash);
        Ok(())
    }
}
