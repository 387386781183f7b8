//! Passwords, tokens and second factors. They travel as effects, and so never enter a record or the history.

use super::Proposal;
use crate::history::Action;
use crate::mail::{LinkPurpose, Mail, Topic};
use crate::model::*;
use crate::{Decision, Permission, Problem};

/// What a commit does besides writing records.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    StorePassword {
        person: Lmid,
        hash: Secret,
    },
    StoreToken {
        person: Lmid,
        token: NewToken,
    },
    RevokeTokens(Lmid),
    RevokeToken {
        hash: Secret,
    },
    StoreSourceToken {
        source: SourceId,
        hash: Secret,
    },
    RevokeSourceToken {
        hash: Secret,
    },
    /// Removes its tokens and the reports of its runs.
    ForgetSource(SourceId),
    StoreClientSecret {
        client: ClientId,
        hash: Secret,
    },
    /// Removes its secret, and ends every sign-in to it.
    ResetClient(ClientId),
    /// Lets a person sign in with their password for a while, even where that is switched off.
    Rescue {
        person: Lmid,
        until: Instant,
    },
    StoreSecondFactor {
        person: Lmid,
        factor: SecondFactor,
    },
    StoreRecoveryCodes {
        person: Lmid,
        hashes: Vec<Secret>,
    },
    ClearSecondFactor(Lmid),
    /// Ends their sessions, their mailed links and the tokens that they made themselves.
    ShutOut(Lmid),
    /// Ends their mailed links, their sign-ins to applications, and every session but the one with this hash.
    EndOtherSessions {
        person: Lmid,
        kept: Option<Secret>,
    },
    EndLinks(Lmid),
    /// Removes all that is stored of them outside the directory, and their values from the history.
    Erase(Lmid),
    Send(Mail),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct NewToken {
    pub hash: Secret,
    /// A token from the command line has neither.
    pub name: String,
    pub valid_until: Option<Instant>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SecondFactor {
    pub key: Secret,
    /// The time step of the code that was used to set it up.
    pub last_step: u64,
    pub recovery_hashes: Vec<Secret>,
}

impl Proposal {
    pub fn set_password(&mut self, lmid: Lmid, hash: Secret) -> Decision {
        let entry = self.person(lmid)?;
        self.may_set_password(entry)?;
        let person = Person::clone(&entry.person);
        self.mail(&person, Topic::SignInChanged);
        self.effects.push(Effect::ShutOut(lmid));
        self.store_password(person, hash);
        Ok(())
    }

    pub fn invite(&mut self, lmid: Lmid) -> Decision {
        let entry = self.person(lmid)?;
        self.may_invite(entry)?;
        let person = Person::clone(&entry.person);
        self.effects.push(Effect::EndLinks(lmid));
        self.mail(&person, Topic::Link(LinkPurpose::Invitation));
        self.note(Action::Invited, person.clone(), person);
        Ok(())
    }

    pub fn clear_second_factor(&mut self, lmid: Lmid) -> Decision {
        let entry = self.person(lmid)?;
        self.may_set_password(entry)?;
        let person = Person::clone(&entry.person);
        self.drop_second_factor(person)?;
        self.effects.push(Effect::ShutOut(lmid));
        Ok(())
    }

    pub(super) fn drop_second_factor(&mut self, person: Person) -> Decision {
        Problem::NoSecondFactor.unless(person.has_second_factor)?;
        self.effects.extend([Effect::ClearSecondFactor(person.lmid), Effect::EndLinks(person.lmid)]);
        self.mail(&person, Topic::SignInChanged);
        self.note(Action::SecondFactorCleared, person.clone(), Person { has_second_factor: false, ..person });
        Ok(())
    }

    pub fn create_token(&mut self, lmid: Lmid, hash: Secret) -> Decision {
        self.require(Permission::System)?;
        let entry = self.person(lmid)?;
        Problem::CannotSignIn.unless(self.directory.can_sign_in(entry, self.now))?;
        let person = Person::clone(&entry.person);
        self.store_token(person, NewToken { hash, ..NewToken::default() });
        Ok(())
    }

    pub(super) fn store_token(&mut self, person: Person, token: NewToken) {
        self.effects.push(Effect::StoreToken { person: person.lmid, token });
        self.note(Action::TokenCreated, person.clone(), person);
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
}
