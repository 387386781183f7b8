//! Checking a person's bind to the LDAP service.

use std::sync::Arc;

use model::history::Action;
use model::records::{Client, Lmid, Secret};
use model::{Problem, Result};

use super::RequestContext;
use super::password_check::PasswordCheck;
use super::throttle::Throttle;
use crate::runtime::Node;
use crate::secrets::digest;

/// What a person has bound with, by its stored hash.
#[derive(Clone)]
pub(crate) enum BindProof {
    ApplicationPassword(Secret),
    /// A password that a source's directory checks has no hash.
    Password(Option<Secret>),
}

impl BindProof {
    pub async fn still_holds(&self, node: &Node, person: Lmid) -> Result<bool> {
        Ok(match self {
            Self::ApplicationPassword(hash) => node.store.application_password(hash).await?.is_some(),
            Self::Password(hash) => {
                node.store.password_hash(person).await?.as_ref().map(Secret::expose)
                    == hash.as_ref().map(Secret::expose)
            }
        })
    }
}

impl RequestContext {
    /// `client` has bound on the same connection before. The person then has to be one who may sign in to it.
    pub(crate) async fn bind_person(
        &self,
        name: &str,
        password: &Secret,
        client: Option<&Arc<Client>>,
    ) -> Result<(Lmid, BindProof)> {
        let (node, directory) = (&self.node, self.node.directory().await?);
        let account = directory.account(name);
        let audience = account.and_then(|lmid| directory.audience_of_person(lmid, client.cloned(), node.now()));
        let person = audience.zip(account).and_then(|(audience, lmid)| Some(audience.person(lmid)?.person.clone()));

        // An application password cannot be guessed, so it works even while guesses are turned away.
        let hash = digest(password.expose().trim());
        let stored = node.store.application_password(&hash).await?;
        if let Some(lmid) = stored.map(|it| it.person).filter(|lmid| person.as_ref().is_some_and(|it| it.lmid == *lmid))
        {
            self.record_sign_in_of_program(lmid, client.map(Arc::as_ref)).await?;
            return Ok((lmid, BindProof::ApplicationPassword(hash)));
        }

        let person = person.filter(|person| node.options.password_sign_in && !person.has_any_second_factor());
        let throttle = Throttle::new(node, [name], account, self.address).for_ldap(client.is_some());
        let check = PasswordCheck::begin(node, person.as_ref().map(|person| person.lmid)).await?;
        throttle.admit(self.record(Action::SignInThrottled, account)).await?;
        let is_right = check.accepts(node, password, &throttle).await? & !throttle.is_account_locked().await?;
        let Some(person) =
            person.filter(|person| is_right && (!person.must_change_password || check.is_by_directory()))
        else {
            return self.fail(&throttle, account, Problem::WrongCredentials.into()).await;
        };
        let hash = match check.is_by_directory() {
            true => node.store.password_hash(person.lmid).await?,
            false => check.upgraded_hash(node, password).await?,
        };
        drop(check);
        throttle.count_success().await?;
        self.record_sign_in_of_program(person.lmid, client.map(Arc::as_ref)).await?;
        Ok((person.lmid, BindProof::Password(hash)))
    }
}
