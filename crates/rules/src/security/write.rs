//! People's own second factor and tokens. The service has already asked for the password where that is needed.

use model::history::Action;
use model::mail::Topic;
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::transaction::{Effect, NewToken, SecondFactor};

impl Transaction {
    /// It replaces any earlier one.
    pub fn set_own_second_factor(&mut self, factor: SecondFactor, session: Option<Secret>) -> Result {
        let person = Person::clone(&self.own_account()?.person);
        self.mail(&person, Topic::SignInChanged);
        self.effects.push(Effect::EndOtherSessions { person: person.lmid, kept: session });
        self.effects.push(Effect::StoreSecondFactor { person: person.lmid, factor });
        self.note(Action::SecondFactorSet, person.clone(), Person { has_second_factor: true, ..person });
        Ok(())
    }

    pub fn remove_own_second_factor(&mut self) -> Result {
        Problem::MustKeepSecondFactor.when(self.must_keep_second_factor())?;
        self.drop_second_factor(self.myself()?)
    }

    pub fn renew_own_recovery_codes(&mut self, hashes: Vec<Secret>) -> Result {
        let person = self.myself()?;
        Problem::NoSecondFactor.unless(person.has_second_factor)?;
        self.effects.push(Effect::StoreRecoveryCodes { person: person.lmid, hashes });
        self.note(Action::RecoveryCodesRenewed, person.clone(), person);
        Ok(())
    }

    pub fn create_own_token(&mut self, hash: Secret, details: TokenDetails) -> Result {
        let (person, TokenDetails { name, valid_until }) = (self.myself()?, self.checked(details)?);
        self.store_token(person, NewToken { hash, name, valid_until });
        Ok(())
    }

    /// The service has found the hash among the person's own.
    pub fn revoke_own_token(&mut self, hash: Secret) -> Result {
        let person = self.myself()?;
        self.effects.push(Effect::RevokeToken { hash });
        self.note(Action::TokensRevoked, person.clone(), person);
        Ok(())
    }
}
