//! Adding and removing passkeys. A passkey is a whole sign-in, and counts as a second factor.

use model::history::Action;
use model::mail::Topic;
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::access::proofs::ControlsSignIn;
use crate::transaction::{NewPasskey, SignInChange};

impl Transaction {
    pub fn add_own_passkey(&mut self, passkey: NewPasskey, session: Option<Secret>) -> Result {
        let (own, person) = self.myself_without_profile()?;
        self.mail(&person, Topic::SignInChanged);
        // Those began with a password alone, which is no longer enough.
        if !person.has_any_second_factor() {
            self.change_sign_in(&own, SignInChange::EndOtherSessions { kept: session });
        }
        self.store_passkey(&own, person, passkey)
    }

    pub(crate) fn store_passkey(
        &mut self,
        proof: &impl ControlsSignIn,
        mut person: Person,
        passkey: NewPasskey,
    ) -> Result {
        let CredentialName { name } = self.checked(CredentialName { name: passkey.name })?;
        Problem::PasskeyRefused.when(person.passkeys.contains(&passkey.id))?;
        Problem::TooMany { limit: TOKEN_COUNT_LIMIT }.when(person.passkeys.len() >= TOKEN_COUNT_LIMIT)?;
        person.passkeys.push(passkey.id.clone());
        self.change_sign_in(proof, SignInChange::StorePasskey(NewPasskey { name, ..passkey }));
        self.put_as(Action::PasskeyAdded, proof, person)
    }

    pub fn remove_own_passkey(&mut self, id: &str, session: Option<Secret>) -> Result {
        let (own, mut person) = self.myself()?;
        Problem::NotFound.unless(person.passkeys.iter().any(|known| known == id))?;
        person.passkeys.retain(|known| known != id);
        Problem::MustKeepSecondFactor.when(self.must_keep_second_factor() && !person.has_any_second_factor())?;
        let has_other_way = person.link.is_some() || self.password_source_name(person.lmid).is_some();
        Problem::LastPasskey.unless(person.has_credentials() || has_other_way)?;
        self.change_sign_in(&own, SignInChange::RemovePasskey(id.to_owned()));
        // The device may be lost, and signed in.
        self.change_sign_in(&own, SignInChange::EndOtherSessions { kept: session });
        self.mail(&person, Topic::SignInChanged);
        self.put_as(Action::PasskeyRemoved, &own, person)
    }
}
