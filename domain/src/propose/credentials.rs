//! Passwords and tokens. Their hashes travel as effects, and so never enter a record or the history.

use super::Proposal;
use crate::history::Action;
use crate::model::*;
use crate::{Decision, Language, Permission, Principal, Problem, View};

/// What a commit does besides writing records.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    StorePassword {
        person: Lmid,
        hash: Secret,
    },
    StoreToken {
        person: Lmid,
        hash: Secret,
    },
    RevokeTokens(Lmid),
    EndSessions(Lmid),
    /// Tells the address that a person had until now that their way of signing in was changed.
    TellOfSignInChange {
        person: Lmid,
        address: String,
        name: String,
        language: Language,
    },
}

impl Proposal {
    pub fn set_password(&mut self, lmid: Lmid, hash: Secret) -> Decision {
        let entry = self.person(lmid)?;
        self.may_set_password(entry)?;
        let person = Person::clone(&entry.person);
        self.tell_of_sign_in_change(&person);
        self.effects.push(Effect::EndSessions(lmid));
        self.store_password(person, hash);
        Ok(())
    }

    pub fn create_token(&mut self, lmid: Lmid, hash: Secret) -> Decision {
        self.require(Permission::System)?;
        let person = Person::clone(&self.person(lmid)?.person);
        Problem::CannotSignIn.when(View::new(self.directory.clone(), Principal::Person(lmid), self.now).is_err())?;
        self.effects.push(Effect::StoreToken { person: lmid, hash });
        self.note(Action::TokenCreated, person.clone(), person);
        Ok(())
    }

    pub fn revoke_tokens(&mut self, lmid: Lmid) -> Decision {
        self.require(Permission::System)?;
        let person = Person::clone(&self.person(lmid)?.person);
        self.effects.push(Effect::RevokeTokens(lmid));
        self.note(Action::TokensRevoked, person.clone(), person);
        Ok(())
    }

    pub(super) fn store_password(&mut self, person: Person, hash: Secret) {
        self.effects.push(Effect::StorePassword { person: person.lmid, hash });
        self.note(Action::PasswordSet, person.clone(), Person { has_password: true, ..person });
    }

    pub(super) fn tell_of_sign_in_change(&mut self, before: &Person) {
        let details = &before.details;
        if !details.email.is_empty() {
            self.effects.push(Effect::TellOfSignInChange {
                person: before.lmid,
                address: details.email.clone(),
                name: details.display_name(),
                language: details.language.unwrap_or_default(),
            });
        }
    }
}
