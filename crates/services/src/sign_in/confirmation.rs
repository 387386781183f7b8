//! Asking for the password again before a sensitive change.

use chrono::TimeDelta;
use model::records::{Kind, Person, Secret};
use model::{Problem, Result};
use store::Session;

use super::password_check::PasswordCheck;
use super::throttle::Throttle;
use crate::runtime::{Node, Operation, Service};

/// A person who cannot confirm with a password must instead have signed in, or opened a mailed link, within this time.
const FRESH: TimeDelta = TimeDelta::minutes(10);

impl Service {
    /// Checks the password again. A wrong one counts as a failed sign-in, so a stolen session cannot keep guessing.
    pub(crate) async fn confirm_password(&self, operation: &'static str, password: &Secret) -> Result<Operation> {
        let person = self.view().await?.own_account()?.person.clone();
        let (lmid, names) = (person.lmid, person.details.sign_in_names().map(|(_, name)| name));
        let operation = Operation::on(operation, Kind::Person, lmid);
        if self.node.confirms_by_signing_in(&person) {
            let confirmed_at =
                self.own_session().await?.and_then(|session| session.authenticated_at.max(session.confirmed_at));
            return Problem::SignInAgain.unless(confirmed_at > Some(self.now() - FRESH)).map(|()| operation);
        }
        let throttle = Throttle::new(&self.node, names, Some(lmid), self.address.ok_or(Problem::NotSignedIn)?);
        let check = PasswordCheck::begin(&self.node, Some(lmid)).await?;
        throttle.admit(std::future::ready(Ok(()))).await?;
        if check.accepts(&self.node, password, &throttle).await? {
            return Ok(operation);
        }
        let refusal = Problem::WrongPassword.at("current_password");
        throttle.count_failure().await?;
        self.record_refusal(&operation, &refusal).await?;
        Err(refusal)
    }

    /// `None` for a caller with a token.
    pub(crate) async fn own_session(&self) -> Result<Option<Session>> {
        let Some(hash) = &self.session else { return Ok(None) };
        Ok(self.node.store.session(hash).await?)
    }
}

impl Node {
    /// Signing in again proves nothing with a provider that sends no `auth_time`, as Google does not.
    pub(crate) fn confirms_by_mail(&self, person: &Person, session: Option<&Session>) -> bool {
        self.confirms_by_signing_in(person)
            && !person.details.email.is_empty()
            && session.is_some_and(|session| session.authenticated_at.is_none())
    }

    pub(crate) fn confirms_by_signing_in(&self, person: &Person) -> bool {
        let has_provider = self.options.login_provider.is_some() && person.link.is_some();
        self.confirms_by_passkey(person) || (has_provider && !(person.has_password && self.options.password_sign_in))
    }

    pub(crate) fn confirms_by_passkey(&self, person: &Person) -> bool {
        person.has_passkey() && !person.has_password && self.takes_passkey_alone()
    }
}
