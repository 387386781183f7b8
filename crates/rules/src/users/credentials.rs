//! What administrators do to a person's password and second factor.

use model::history::Action;
use model::mail::{LinkPurpose, Topic};
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::access::proofs::ControlsSignIn;
use crate::transaction::SignInChange;

impl Transaction {
    pub fn set_password(&mut self, lmid: Lmid, hash: Secret) -> Result {
        let entry = self.person(lmid)?;
        let editable = self.may_set_password(entry)?;
        let person = Person::clone(&entry.person);
        self.mail(&person, Topic::SignInChanged);
        self.shut_out(&editable, &person)?;
        self.store_password(&editable, person, hash)
    }

    pub fn invite(&mut self, lmid: Lmid) -> Result {
        let entry = self.person(lmid)?;
        let editable = self.may_invite(entry)?;
        let person = Person::clone(&entry.person);
        self.change_sign_in(&editable, SignInChange::EndLinks);
        self.mail(&person, Topic::Link(LinkPurpose::Invitation));
        self.log(Action::Invited, &person);
        Ok(())
    }

    pub fn clear_second_factor(&mut self, lmid: Lmid) -> Result {
        let entry = self.person(lmid)?;
        let editable = self.may_set_password(entry)?;
        let person = Person::clone(&entry.person);
        self.drop_second_factor(&editable, person.clone())?;
        self.shut_out(&editable, &person)
    }

    pub(crate) fn drop_second_factor(&mut self, proof: &impl ControlsSignIn, person: Person) -> Result {
        Problem::NoSecondFactor.unless(person.has_second_factor)?;
        self.change_sign_in(proof, SignInChange::ClearSecondFactor);
        self.change_sign_in(proof, SignInChange::EndLinks);
        self.mail(&person, Topic::SignInChanged);
        self.put_as(Action::SecondFactorCleared, proof, Person { has_second_factor: false, ..person })
    }

    pub(crate) fn store_password(&mut self, proof: &impl ControlsSignIn, person: Person, hash: Secret) -> Result {
        self.change_sign_in(proof, SignInChange::StorePassword(hash));
        self.put_as(Action::PasswordSet, proof, Person { has_password: true, ..person })
    }
}
