//! The calls that sign people in and out, and that tell the app who is signed in.

use api::Nothing;
use api::passkeys::{Challenge, PasskeyAnswer};
use api::session::{Credentials, Identity, PasswordReplacement, Sessions, Setup};
use async_trait::async_trait;
use model::history::{Action, Channel};
use model::records::Lmid;
use model::{Permission, Principal, Problem, Result};
use rules::View;

use super::password::BY_PASSWORD;
use super::{RequestContext, SessionChange, SignInProgress};
use crate::present;
use crate::secrets::digest;

#[async_trait]
impl Sessions for RequestContext {
    async fn current(&self, _: Nothing) -> Result<Option<Identity>> {
        match self.authenticate(None).await? {
            Some(service) => self.identity(&service.view().await?).await.map(Some),
            None => Ok(None),
        }
    }

    async fn sign_in(&self, credentials: Credentials) -> Result<Identity> {
        match self.enter_password(&credentials).await? {
            SignInProgress::Complete => self.new_identity().await,
            SignInProgress::NeedsSecondFactor(step) if step.takes_code => Err(Problem::CodeNeeded.into()),
            SignInProgress::NeedsSecondFactor(_) => Err(Problem::PasskeyNeeded.into()),
        }
    }

    async fn begin_passkey_sign_in(&self, _: Nothing) -> Result<Challenge> {
        self.passkey_challenge().await
    }

    async fn use_passkey(&self, answer: PasskeyAnswer) -> Result<Identity> {
        self.enter_passkey(&answer, None).await?;
        self.new_identity().await
    }

    async fn replace_password(&self, replacement: PasswordReplacement) -> Result {
        self.replace_temporary_password(replacement).await
    }

    async fn sign_out(&self, _: Nothing) -> Result {
        if let Some(session) = self.session().await? {
            self.record(Action::SignedOut, Some(session.person)).await?;
        }
        self.end_request_session().await?;
        self.change.get_or_init(|| SessionChange::Ended);
        Ok(())
    }

    async fn set_up(&self, setup: Setup) -> Result<Identity> {
        let expected = self.node.store.setup_hash().await?;
        Problem::SetupLinkInvalid.unless(expected == Some(digest(setup.token.expose())))?;
        let hash = self.node.hasher.hash_chosen(&setup.password).await?;
        self.service(Principal::Operator, Channel::Browser).store_first_password(&hash).await?;
        let (session, view) = (
            self.new_session(Lmid::FIRST_ADMINISTRATOR, &[BY_PASSWORD]),
            self.view_of(Some(Lmid::FIRST_ADMINISTRATOR)).await?,
        );
        Problem::CannotSignIn.unless(view.is_some() && self.start_session(session, Some(&hash)).await?)?;
        self.identity(&view.ok_or(Problem::CannotSignIn)?).await
    }
}

impl RequestContext {
    /// Of the session that this request has started.
    async fn new_identity(&self) -> Result<Identity> {
        let view = self.view_of(self.session().await?.map(|session| session.person)).await?;
        self.identity(&view.ok_or(Problem::NotSignedIn)?).await
    }

    async fn identity(&self, view: &View) -> Result<Identity> {
        let view = &view.clone().for_reading();
        let person = view.own_person().ok_or(Problem::NotSignedIn)?;
        let is_read_only = |permission: &Permission| view.may_read(*permission) && !view.allows(*permission);
        let roots =
            if view.allows(Permission::AllPeople) { Vec::new() } else { view.children(None).unwrap_or_default() };
        Ok(Identity {
            lmid: person.lmid,
            uuid: person.uuid.clone(),
            name: person.details.display_name(),
            security_class: view.rights().class,
            permissions: Permission::ALL.into_iter().filter(|permission| view.allows(*permission)).collect(),
            read_only: Permission::ALL.into_iter().filter(is_read_only).collect(),
            needs_second_factor: view.rights().needs_second_factor,
            confirms_by_signing_in: self.node.confirms_by_signing_in(person),
            confirms_by_passkey: self.node.confirms_by_passkey(person),
            is_test_copy: self.node.is_test_copy,
            is_manager: view.is_manager(person),
            confirms_by_mail: self.node.confirms_by_mail(person, self.session().await?.as_ref()),
            scope: roots.into_iter().map(present::unit_link).collect(),
            language: self.language_of(view),
            configuration: view.configuration().clone(),
        })
    }
}
