//! Self-registration, forgotten passwords, and the one-time links that are sent by mail.

use api::account::*;
use api::passkeys::Challenge;
use api::{Link, Nothing};
use async_trait::async_trait;
use model::history::Channel;
use model::mail::LinkPurpose;
use model::records::{Kind, Lmid, Registration, SIGN_IN_NAME_LIMIT, Secret, Tenant};
use model::{Principal, Problem, Result};
use rules::Transaction;
use rules::account::{MailedLink, Redemption};

use crate::runtime::{EarlierAnswer, Operation, Service};
use crate::secrets::{digest, new_uuid};
use crate::sign_in::throttle::Rate;
use crate::sign_in::{RequestContext, browser};

#[async_trait]
impl Accounts for RequestContext {
    async fn options(&self, _: Nothing) -> Result<RegistrationOptions> {
        let view = self.anonymous().view().await?;
        let link =
            |tenant: &Tenant| Link { kind: Kind::Tenant, id: tenant.id.to_string(), name: tenant.details.name.clone() };
        Ok(RegistrationOptions {
            tenants: view.open_tenants().filter(|_| self.node.options.password_sign_in).map(link).collect(),
            policy: self.node.policy.clone(),
            provider: self.node.provider_name(),
            passwords: self.takes_passwords().await?,
            passkeys: self.node.takes_passkey_alone(),
            is_test_copy: self.node.is_test_copy,
        })
    }

    async fn register(&self, registration: Registration) -> Result {
        Problem::PasswordSignInOff.unless(self.node.options.password_sign_in)?;
        let service = self.anonymous();
        let (_, mut registration) = service.view().await?.checked_registration(registration)?;
        registration.policy = self.accepted(&registration.policy)?;
        registration.details.language.get_or_insert(self.language);
        self.may_cause_mail(Rate::MailsToOne, &registration.email).await?;
        let task = async move {
            service
                .write_once(Operation::new("account/register"), |transaction| {
                    transaction.register(new_uuid(), registration.clone())
                })
                .await
        };
        self.node.background_task(task).await;
        Ok(())
    }

    async fn forgot_password(&self, Forgotten { name }: Forgotten) -> Result {
        Problem::PasswordSignInOff.unless(self.node.options.password_sign_in)?;
        match name.trim().chars().count() {
            0 => return Err(Problem::Required.at("name")),
            1..=SIGN_IN_NAME_LIMIT => self.may_cause_mail(Rate::ResetsForOne, &name).await?,
            _ => return Err(Problem::TooLong { limit: SIGN_IN_NAME_LIMIT }.at("name")),
        }
        let service = self.anonymous();
        let task = async move {
            service
                .write_once(Operation::new("account/forgot-password"), |transaction| transaction.ask_for_reset(&name))
                .await
        };
        self.node.background_task(task).await;
        Ok(())
    }

    async fn inspect_link(&self, LinkToken { token }: LinkToken) -> Result<LinkView> {
        let (service, _, link) = self.open_link(&token).await?;
        let asks = service.view().await?.asks_for_policy(&link)?;
        let (policy, offers_passkey) = (self.node.policy.clone().filter(|_| asks), self.offers_passkey(&link));
        Ok(LinkView { purpose: link.purpose, address: link.address, policy, offers_passkey })
    }

    async fn begin_invited_passkey(&self, LinkToken { token }: LinkToken) -> Result<Challenge> {
        let (service, _, link) = self.open_link(&token).await?;
        Problem::LinkInvalid.unless(self.offers_passkey(&link))?;
        self.node.begin_new_passkey(service.view().await?.link_holder(&link)?.1).await
    }

    async fn use_link(&self, LinkUse { token, password, passkey, policy }: LinkUse) -> Result {
        let (service, lmid, link) = self.open_link(&token).await?;
        let policy =
            if service.view().await?.asks_for_policy(&link)? { self.accepted(&policy)? } else { String::new() };
        let passkey = match passkey.filter(|_| self.offers_passkey(&link)) {
            Some(answer) => Some(self.node.new_passkey(lmid, &answer, &browser(&self.user_agent)).await?),
            None => None,
        };
        let password_hash = if passkey.is_some() {
            None
        } else if link.purpose.sets_password() {
            Some(self.node.hasher.hash_chosen(&password).await?)
        } else {
            let caller = self.authenticate(None).await?;
            Problem::LinkNeedsSignIn
                .unless(caller.is_some_and(|caller| caller.principal == Principal::Person(lmid)))?;
            None
        };
        let chosen = password_hash.as_ref().map(|_| &*password);
        let redemption = Redemption { password_hash, passkey, policy };
        // The commit deletes the link. If it is used twice at once, the second use fails this check.
        let still_there = || -> EarlierAnswer<'_> { Box::pin(async { self.stored_link(&token).await.map(|_| None) }) };
        let operation = Operation::on("account/use-link", Kind::Person, lmid);
        let mut redeem = |transaction: &mut Transaction| transaction.redeem(&link, redemption.clone()).map(|()| None);
        service.choosing(chosen).write_with_retry(operation, &still_there, &mut redeem).await?;

        if link.purpose == LinkPurpose::Confirmation
            && let Some(session) = self.session().await?
        {
            self.node.store.confirm_session(&session.id, self.node.now()).await?;
        } else if link.purpose.sets_password()
            && let Some(view) = self.view_of(Some(lmid)).await?
        {
            self.node.lift_lock_out(&view.own_account()?.person).await?;
        }
        Ok(())
    }
}

impl RequestContext {
    fn offers_passkey(&self, link: &MailedLink) -> bool {
        link.purpose == LinkPurpose::Invitation && self.node.takes_passkey_alone()
    }

    /// Checks that the current policy was accepted. Returns its version, or an empty string if there is no policy.
    fn accepted(&self, version: &str) -> Result<String> {
        match &self.node.policy {
            None => Ok(String::new()),
            Some(_) if version.is_empty() => Err(Problem::PolicyNotAccepted.at("policy")),
            Some(policy) if policy.version != version => Err(Problem::PolicyChanged.at("policy")),
            Some(policy) => Ok(policy.version.clone()),
        }
    }

    /// Applies the rate limits for mail. The name is counted as typed, whether or not it belongs to an account.
    async fn may_cause_mail(&self, rate: Rate, name: &str) -> Result {
        self.node.within_network_rate(Rate::MailsFromNetwork, self.address).await?;
        self.node.within_rate(rate, name).await
    }

    async fn stored_link(&self, token: &Secret) -> Result<(Lmid, MailedLink)> {
        let stored = self.node.store.link(&digest(token.expose())).await?;
        let stored = stored.filter(|link| self.node.now() < link.valid_until).ok_or(Problem::LinkInvalid)?;
        Ok((stored.person, MailedLink { purpose: stored.purpose, address: stored.address }))
    }

    async fn open_link(&self, token: &Secret) -> Result<(Service, Lmid, MailedLink)> {
        self.node.within_network_rate(Rate::LinksFromNetwork, self.address).await?;
        let (lmid, link) = self.stored_link(token).await?;
        let service = self.service(Principal::LinkHolder(lmid), Channel::Link);
        service.view().await?.link_holder(&link)?;
        Ok((service, lmid, link))
    }
}
