//! People's own second factor, tokens and application passwords. The service has already asked for the password where
//! that is needed.

use model::history::Action;
use model::mail::Topic;
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::transaction::{NewToken, SecondFactor, SignInChange};

impl Transaction {
    /// The new second factor replaces any earlier one.
    pub fn set_own_second_factor(&mut self, factor: SecondFactor, session: Option<Secret>) -> Result {
        let (own, person) = self.myself_without_profile()?;
        self.mail(&person, Topic::SignInChanged);
        self.change_sign_in(&own, SignInChange::EndOtherSessions { kept: session });
        self.change_sign_in(&own, SignInChange::StoreSecondFactor(factor));
        self.put_as(Action::SecondFactorSet, &own, Person { has_second_factor: true, ..person })
    }

    pub fn remove_own_second_factor(&mut self) -> Result {
        let has_passkey = self.own_account()?.person.has_passkey();
        Problem::MustKeepSecondFactor.when(self.must_keep_second_factor() && !has_passkey)?;
        let (own, person) = self.myself()?;
        Problem::NoSecondFactor.unless(person.has_second_factor)?;
        self.drop_second_factor(&own, person)
    }

    pub fn renew_own_recovery_codes(&mut self, hashes: Vec<Secret>) -> Result {
        let (own, person) = self.myself()?;
        Problem::NoSecondFactor.unless(person.has_second_factor)?;
        self.change_sign_in(&own, SignInChange::StoreRecoveryCodes(hashes));
        self.log(Action::RecoveryCodesRenewed, &person);
        Ok(())
    }

    pub fn create_own_token(&mut self, hash: Secret, details: TokenDetails) -> Result {
        let ((own, person), TokenDetails { name, valid_until }) = (self.myself()?, self.checked(details)?);
        self.store_token(&own, &person, NewToken { hash, name, valid_until });
        Ok(())
    }

    /// The service has already checked that the token with this hash is the person's own.
    pub fn revoke_own_token(&mut self, hash: Secret) -> Result {
        let (own, person) = self.myself()?;
        self.change_sign_in(&own, SignInChange::RevokeToken(hash));
        self.log(Action::TokensRevoked, &person);
        Ok(())
    }

    pub fn create_own_application_password(&mut self, hash: Secret, details: CredentialName) -> Result {
        let ((own, person), CredentialName { name }) = (self.myself()?, self.checked(details)?);
        self.change_sign_in(&own, SignInChange::StoreApplicationPassword { hash, name });
        self.mail(&person, Topic::SignInChanged);
        self.log(Action::ApplicationPasswordCreated, &person);
        Ok(())
    }

    /// The service has already checked that it is the person's own.
    pub fn revoke_own_application_password(&mut self, hash: Secret) -> Result {
        let (own, person) = self.myself()?;
        self.change_sign_in(&own, SignInChange::RevokeApplicationPassword(hash));
        self.log(Action::ApplicationPasswordRevoked, &person);
        Ok(())
    }
}
