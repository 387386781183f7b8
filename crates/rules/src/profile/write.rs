//! What people change about themselves. The service has already asked for their password where that is needed.

use model::check::Checker;
use model::mail::{LinkPurpose, Topic};
use model::records::contact::name_key;
use model::records::*;
use model::{Problem, Result};

use super::checks::Own;
use crate::Transaction;
use crate::transaction::{SignInChange, next_version};

impl Transaction {
    fn put_own(&mut self, own: &Own, person: Person, details: PersonDetails) -> Result {
        self.check_source_fields_unchanged(&person, &details)?;
        let version = person.version + Version::from(details != person.details);
        self.put_without_new_conflict(own, Person { version, details, ..person })
    }

    pub fn update_own(&mut self, version: Version, details: OwnDetails) -> Result {
        let ((own, person), details) = (self.myself()?, self.checked(details)?);
        next_version(person.version, version, false)?;
        let details = details.onto(person.details.clone());
        self.check_names_remain(&person.details, &details)?;
        self.put_own(&own, person, details)
    }

    pub fn change_own_username(&mut self, username: String) -> Result {
        let (own, person) = self.myself()?;
        let mut details = PersonDetails { username, ..person.details.clone() };
        let mut checker = Checker::new(self.configuration(), self.now);
        // A username with an `@` could take someone's address from them, or reveal whether that address is known.
        checker.report_if(name_key(&details.username).contains('@'), "username", Problem::UsernameLikeAddress);
        checker.report_if(
            details.username.trim().is_empty() && details.email.is_empty(),
            "username",
            Problem::Required,
        );
        details.check_sign_in_names(&mut checker);
        checker.finish()?;
        self.check_names_and_tenant(&details, Some(person.lmid))?;
        if details != person.details {
            self.mail(&person, Topic::SignInChanged);
            self.change_sign_in(&own, SignInChange::EndLinks);
        }
        self.put_own(&own, person, details)
    }

    /// The address takes effect once it is confirmed. If it belongs to someone else, only that person is told, by mail.
    pub fn enter_own_address(&mut self, mut address: String) -> Result {
        let (own, person) = self.myself()?;
        let mut checker = Checker::new(self.configuration(), self.now);
        check_own_address(&mut address, &mut checker);
        checker.report_if(address == person.details.email, "email", Problem::SameAddress);
        checker.finish()?;
        self.check_source_fields_unchanged(
            &person,
            &PersonDetails { email: address.clone(), ..person.details.clone() },
        )?;

        let details = PersonDetails { unvalidated_email: address.clone(), ..person.details.clone() };
        let changed = Person { version: person.version + 1, details, ..person.clone() };
        match self.owner_of(&address).filter(|owner| owner.lmid != person.lmid) {
            Some(owner) => self.mail(&owner, Topic::AddressInUse),
            None => self.mail(&changed, Topic::Link(LinkPurpose::NewAddress)),
        }
        self.mail(&person, Topic::NewAddressEntered { address });
        self.put(&own, changed)
    }

    /// Takes back an address that has not been confirmed. Its link then stops working.
    pub fn cancel_own_address(&mut self) -> Result {
        let (own, person) = self.myself()?;
        let details = PersonDetails { unvalidated_email: String::new(), ..person.details.clone() };
        if details != person.details {
            self.change_sign_in(&own, SignInChange::EndLinks);
        }
        self.put_own(&own, person, details)
    }

    /// Mails a link with which someone without a password confirms a sensitive change.
    pub fn ask_for_confirmation(&mut self) -> Result {
        let (_, person) = self.myself_without_profile()?;
        Problem::NoAddress.when(person.details.email.is_empty())?;
        self.mail(&person, Topic::Link(LinkPurpose::Confirmation));
        Ok(())
    }

    /// `session` is the hash of the session that stays signed in.
    pub fn change_own_password(&mut self, hash: Secret, session: Option<Secret>) -> Result {
        let (own, person) = self.myself()?;
        self.mail(&person, Topic::SignInChanged);
        self.change_sign_in(&own, SignInChange::EndOtherSessions { kept: session });
        self.store_password(&own, person, hash)
    }

    /// Replaces a password that someone else has set. It needs no role, since the actor cannot sign in before.
    pub fn replace_temporary_password(&mut self, hash: Secret) -> Result {
        let (own, person) = self.myself_without_profile()?;
        Problem::WrongCredentials.unless(person.must_change_password)?;
        self.mail(&person, Topic::SignInChanged);
        self.store_password(&own, person, hash)
    }

    /// Asks the administrators who may erase the actor to do so, or withdraws that request.
    pub fn ask_for_erasure(&mut self, wanted: bool) -> Result {
        let (own, person) = self.myself()?;
        if person.erasure_requested_at.is_some() == wanted {
            return Ok(());
        }
        let topic = Topic::ErasureRequested { by: person.lmid, name: person.details.display_name() };
        for administrator in self.administrators(|view| {
            wanted && view.person(person.lmid).is_ok_and(|entry| view.may_answer_erasure_request(entry).is_ok())
        }) {
            self.mail(&administrator, topic.clone());
        }
        self.put(&own, Person { erasure_requested_at: wanted.then_some(self.now), ..person })
    }
}
