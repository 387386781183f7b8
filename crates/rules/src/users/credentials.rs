//! What administrators and help desks do to a person's password, second factor and sessions.

use model::history::Action;
use model::mail::{LinkPurpose, Topic};
use model::records::*;
use model::{Problem, Result};

use crate::Transaction;
use crate::access::proofs::ControlsSignIn;
use crate::directory::Entry;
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

    /// Makes the person replace the password that the actor has just given them, before they can sign in with one.
    pub fn demand_new_password(&mut self, lmid: Lmid) -> Result {
        let entry = self.person(lmid)?;
        let editable = self.may_change_sign_in(entry)?;
        self.put(&editable, Person { must_change_password: true, ..Person::clone(&entry.person) })
    }

    /// Records the unlocking. The failed sign-ins are stored outside the directory, so the service forgets them.
    pub fn unlock(&mut self, lmid: Lmid) -> Result {
        let entry = self.person_to_help(lmid)?.clone();
        self.may_help(&entry)?;
        self.log(Action::Unlocked, &entry);
        Ok(())
    }

    pub fn end_sessions(&mut self, lmid: Lmid) -> Result {
        let entry = self.person_to_help(lmid)?.clone();
        self.shut_out(&self.may_help(&entry)?, &entry.person)?;
        self.log(Action::SessionsEnded, &entry);
        Ok(())
    }

    pub fn send_password_link(&mut self, lmid: Lmid) -> Result {
        let entry = self.person_to_help(lmid)?.clone();
        self.may_send_password_link(&entry)?;
        self.mail(&entry.person, Topic::Link(LinkPurpose::PasswordReset));
        self.log(Action::PasswordLinkSent, &entry);
        Ok(())
    }

    /// For someone who is yet to start, the invitation waits until their first day.
    pub fn invite(&mut self, lmid: Lmid) -> Result {
        let entry = self.person_to_help(lmid)?;
        let editable = self.may_invite(entry)?;
        let person = Person::clone(&entry.person);
        if !self.directory.is_active(&person, self.now) {
            return self.put(&editable, Person { invitation_due: true, ..person });
        }
        self.change_sign_in(&editable, SignInChange::EndLinks);
        self.mail(&person, Topic::Link(LinkPurpose::Invitation));
        self.put_as(Action::Invited, &editable, Person { invitation_due: false, ..person })
    }

    /// Sends the invitations that have waited for a first day. One that is of no use by now is dropped.
    pub fn send_due_invitations(&mut self, people: &[Lmid], takes_passwords: bool) -> Result {
        let proof = self.unrestricted()?;
        for lmid in people {
            let is_due = |entry: &&Entry| entry.person.invitation_due && self.directory.can_sign_in(entry, self.now);
            let Some(entry) = self.directory.people.get(*lmid).filter(is_due) else { continue };
            if takes_passwords && self.may_invite(entry).is_ok() {
                self.invite(*lmid)?;
            } else {
                self.put(&proof, Person { invitation_due: false, ..Person::clone(&entry.person) })?;
            }
        }
        Ok(())
    }

    /// Removes their authenticator app and all their passkeys.
    pub fn clear_second_factor(&mut self, lmid: Lmid) -> Result {
        let entry = self.person_to_help(lmid)?;
        let editable = self.may_clear_second_factor(entry)?;
        let mut person = Person::clone(&entry.person);
        Problem::NoSecondFactor.unless(person.has_any_second_factor())?;
        for id in std::mem::take(&mut person.passkeys) {
            self.change_sign_in(&editable, SignInChange::RemovePasskey(id));
        }
        self.drop_second_factor(&editable, person.clone())?;
        self.shut_out(&editable, &person)
    }

    pub(crate) fn drop_second_factor(&mut self, proof: &impl ControlsSignIn, person: Person) -> Result {
        self.change_sign_in(proof, SignInChange::ClearSecondFactor);
        self.change_sign_in(proof, SignInChange::EndLinks);
        self.mail(&person, Topic::SignInChanged);
        self.put_as(Action::SecondFactorCleared, proof, Person { has_second_factor: false, ..person })
    }

    pub(crate) fn store_password(&mut self, proof: &impl ControlsSignIn, person: Person, hash: Secret) -> Result {
        // A source may deliver hashes all the same. They count once the directory no longer checks.
        if self.acting_source().is_err() {
            self.keeps_own_password(person.lmid)?;
        }
        self.change_sign_in(proof, SignInChange::StorePassword(hash));
        self.put_as(Action::PasswordSet, proof, Person { has_password: true, must_change_password: false, ..person })
    }
}
