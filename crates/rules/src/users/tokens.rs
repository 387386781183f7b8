//! Creating and revoking a person's bearer tokens.

use model::history::Action;
use model::records::*;
use model::{Permission, Problem, Result};

use crate::Transaction;
use crate::transaction::{Effect, NewToken};

impl Transaction {
    pub fn create_token(&mut self, lmid: Lmid, hash: Secret) -> Result {
        self.require(Permission::System)?;
        let entry = self.person(lmid)?;
        Problem::CannotSignIn.unless(self.directory.can_sign_in(entry, self.now))?;
        let person = Person::clone(&entry.person);
        self.store_token(person, NewToken { hash, ..NewToken::default() });
        Ok(())
    }

    pub(crate) fn store_token(&mut self, person: Person, token: NewToken) {
        self.effects.push(Effect::StoreToken { person: person.lmid, token });
        self.note(Action::TokenCreated, person.clone(), person);
    }

    pub fn revoke_tokens(&mut self, lmid: Lmid) -> Result {
        self.require(Permission::System)?;
        let person = Person::clone(&self.person(lmid)?.person);
        self.effects.push(Effect::RevokeTokens(lmid));
        self.note(Action::TokensRevoked, person.clone(), person);
        Ok(())
    }
}
