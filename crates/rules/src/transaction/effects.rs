//! What a commit stores besides records. Secrets are passed as effects, so that they never enter a record or the
//! history.

use model::Result;
use model::history::FieldChange;
use model::mail::{Mail, Topic};
use model::records::*;
use model::review_items::Sheet;

use super::Transaction;
use crate::access::proofs::{ControlsSignIn, Managed, MayPut, Unrestricted, demand};

#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    SignIn(Lmid, SignInChange),
    /// Ends the person's sessions, their mailed links, their application passwords and the tokens that they made.
    EndAllSessions(Lmid),
    /// Removes every way to sign in as a person who is gone.
    EndAccount(Lmid),
    /// Removes all that is stored of the person outside the directory, and their values from the history.
    Erase(Lmid),
    Source(SourceId, SourceChange),
    Client(ClientId, ClientChange),
    /// Stores or removes a tenant's logo, in Base64.
    Logo(TenantId, Option<String>),
    /// Stores or removes the secret of a target or a webhook.
    ConnectionSecret(Key, Option<Secret>),
    /// Removes all that is stored for a target or a webhook outside the directory.
    ForgetConnection(Key),
    /// Replaces the key ring whose version is one lower. `rotation` is the history entry, which the first keys do not
    /// have.
    ReplaceKeys {
        ring: KeyRing,
        rotation: Option<FieldChange>,
    },
    Send(Mail),
    /// Stores some items of a review. `former_reviewers` had items in the sheet before.
    StoreSheet {
        sheet: Sheet,
        former_reviewers: Vec<Option<Lmid>>,
    },
}

/// Passwords, tokens and recovery codes appear here only as their hashes.
#[derive(Clone, Debug, PartialEq)]
pub enum SignInChange {
    StorePassword(Secret),
    StoreToken(NewToken),
    RevokeToken(Secret),
    /// Their application passwords go too.
    RevokeAllTokens,
    StoreApplicationPassword {
        hash: Secret,
        name: String,
    },
    RevokeApplicationPassword(Secret),
    /// Lets the person sign in with their password for a while, even where passwords are switched off.
    AllowPasswordUntil {
        until: Instant,
    },
    StoreSecondFactor(SecondFactor),
    StoreRecoveryCodes(Vec<Secret>),
    ClearSecondFactor,
    StorePasskey(NewPasskey),
    RemovePasskey(String),
    /// Ends their mailed links, their sign-ins to applications, and every session but the one with this hash.
    EndOtherSessions {
        kept: Option<Secret>,
    },
    EndLinks,
    EndConfirmationLinks,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SourceChange {
    StoreToken {
        hash: Secret,
        name: String,
    },
    RevokeToken(Secret),
    /// Removes its tokens and the reports of its runs.
    Forget,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ClientChange {
    StoreSecret(Secret),
    /// Removes its secret, and ends every sign-in to it.
    Reset,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct NewToken {
    pub hash: Secret,
    /// A token from the command line has no end, and need not have a name.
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

/// It holds only a public key.
#[derive(Clone, Debug, PartialEq)]
pub struct NewPasskey {
    pub id: String,
    pub name: String,
    /// What is needed to check its signatures, as JSON.
    pub content: String,
}

impl Transaction {
    pub(crate) fn change_sign_in(&mut self, proof: &dyn ControlsSignIn, change: SignInChange) {
        self.effects.push(Effect::SignIn(proof.person(), change));
    }

    pub(crate) fn shut_out(&mut self, proof: &dyn MayPut<Person>, person: &Person) -> Result {
        self.add_effect(proof, person, Effect::EndAllSessions(person.lmid))
    }

    pub(crate) fn change_source(&mut self, proof: &Managed<Source>, source: &Source, change: SourceChange) -> Result {
        self.add_effect(proof, source, Effect::Source(source.id, change))
    }

    pub(crate) fn change_client(&mut self, proof: &Managed<Client>, client: &Client, change: ClientChange) -> Result {
        self.add_effect(proof, client, Effect::Client(client.id, change))
    }

    pub(crate) fn store_logo(&mut self, proof: &Managed<Tenant>, tenant: &Tenant, logo: Option<String>) -> Result {
        self.add_effect(proof, tenant, Effect::Logo(tenant.id, logo))
    }

    pub(crate) fn set_connection_secret<T: Keyed>(
        &mut self,
        proof: &dyn MayPut<T>,
        record: &T,
        secret: Option<Secret>,
    ) -> Result {
        self.add_effect(proof, record, Effect::ConnectionSecret(record.key(), secret))
    }

    pub(crate) fn replace_keys(&mut self, _: &Unrestricted, ring: KeyRing, rotation: Option<FieldChange>) {
        self.effects.push(Effect::ReplaceKeys { ring, rotation });
    }

    /// The sheet must have been read after this transaction began. The history entry advances the revision, so that two
    /// changes to one sheet cannot both be committed.
    pub(crate) fn put_sheet(
        &mut self,
        proof: &dyn MayPut<Review>,
        review: &Review,
        before: Option<&Sheet>,
        mut sheet: Sheet,
    ) -> Result {
        for item in sheet.items.iter_mut().filter(|item| item.has_text()) {
            if item.person.is_some_and(|lmid| self.directory.successor_of(lmid).is_none()) {
                item.erase_text();
            }
        }
        if before == Some(&sheet) {
            return Ok(());
        }
        if self.changes.last().is_none_or(|change| change.key != review.key()) {
            self.log(model::history::Action::Progressed, review);
        }
        let former_reviewers = before.into_iter().flat_map(|before| before.tallies().into_keys()).collect();
        self.add_effect(proof, review, Effect::StoreSheet { sheet, former_reviewers })
    }

    /// Does nothing for someone without an address.
    pub(crate) fn mail(&mut self, person: &Person, topic: Topic) {
        self.effects.extend(Mail::to(person, topic).map(Effect::Send));
    }

    fn add_effect<T: Keyed>(&mut self, proof: &dyn MayPut<T>, record: &T, effect: Effect) -> Result {
        demand(proof.covers(record, &self.directory), record).map(|()| self.effects.push(effect))
    }
}
