//! What administrators do to a person's password and second factor.

use model::history::Action;
use model::mail::{LinkPurpose, Topic};
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::transaction::Effect;

impl Transaction {
    pub fn set_password(&mut self, lmid: Lmid, hash: Secret) -> Result {
        let entry = self.person(lmid)?;
        self.may_set_password(entry)?;
        let person = Person::clone(&entry.person);
        self.mail(&person, Topic::SignInChanged);
        self.effects.push(Effect::ShutOut(lmid));
        self.store_password(person, hash);
        Ok(())
    }

    pub fn invite(&mut self, lmid: Lmid) -> Result {
        let entry = self.person(lmid)?;
        self.may_invite(entry)?;
        let person = Person::clone(&entry.person);
        self.effects.push(Effect::EndLinks(lmid));
        self.mail(&person, Topic::Link(LinkPurpose::Invitation));
        self.note(Action::Invited, person.clone(), person);
        Ok(())
    }

    pub fn clear_second_factor(&mut self, lmid: Lmid) -> Result {
        let entry = self.person(lmid)?;
        self.may_set_password(entry)?;
        let person = Person::clone(&entry.person);
        self.drop_second_factor(person)?;
        self.effects.push(Effect::ShutOut(lmid));
        Ok(())
    }

    pub(crate) fn drop_second_factor(&mut self, person: Person) -> Result {
        Problem::NoSecondFactor.unless(person.has_second_factor)?;
        self.effects.extend([Effect::ClearSecondFactor(person.lmid), Effect::EndLinks(person.lmid)]);
        self.mail(&person, Topic::SignInChanged);
        self.note(Action::SecondFactorCleared, person.clone(), Person { has_second_factor: false, ..person });
        Ok(())
    }

    pub(crate) fn store_password(&mut self, person: Person, hash: Secret) {
        self.effects.push(Effect::StorePassword { person: person.lmid, hash });
        self.note(Action::PasswordSet, person.clone(), Person { has_password: true, ..person });
    }
}
