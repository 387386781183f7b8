//! Creating and revoking a person's bearer tokens.

use model::check::{Checker, NAME_LIMIT};
use model::history::Action;
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::access::proofs::ControlsSignIn;
use crate::transaction::{NewToken, SignInChange};

impl Transaction {
    pub fn create_token(&mut self, lmid: Lmid, hash: Secret, name: &str) -> Result {
        let editable = self.may_manage_tokens(lmid)?;
        let entry = self.person(lmid)?;
        Problem::CannotSignIn.unless(self.directory.can_sign_in(entry, self.now))?;
        let person = Person::clone(&entry.person);
        self.store_token(
            &editable,
            &person,
            NewToken { hash, name: self.checked_token_name(name)?, valid_until: None },
        );
        Ok(())
    }

    pub(crate) fn checked_token_name(&self, name: &str) -> Result<String> {
        let (mut name, mut checker) = (name.to_owned(), Checker::new(self.configuration(), self.now));
        checker.line("name", &mut name, NAME_LIMIT);
        checker.finish().map(|()| name)
    }

    pub(crate) fn store_token(&mut self, proof: &dyn ControlsSignIn, person: &Person, token: NewToken) {
        self.change_sign_in(proof, SignInChange::StoreToken(token));
        self.log(Action::TokenCreated, person);
    }

    pub fn revoke_tokens(&mut self, lmid: Lmid) -> Result {
        let editable = self.may_manage_tokens(lmid)?;
        let person = Person::clone(&self.person(lmid)?.person);
        self.change_sign_in(&editable, SignInChange::RevokeAllTokens);
        self.log(Action::TokensRevoked, &person);
        Ok(())
    }
}
