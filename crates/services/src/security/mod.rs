//! A person's own security settings: second factor, linked account, sessions and tokens.

mod application_passwords;
mod passkeys;

use api::passkeys::{Challenge, PasskeyAnswer};
use api::profile::Confirmed;
use api::security::*;
use api::{ById, ExposedSecret, Nothing};
use async_trait::async_trait;
use chrono::TimeDelta;
use model::history::Action;
use model::records::{Key, Kind, Lmid, TOKEN_COUNT_LIMIT};
use model::{Problem, Result};
use rules::Transaction;
use rules::history::AuditScope;
use rules::transaction::SecondFactor;
use store::{HistoryEntry, HistoryFilter, Session, Token};

use crate::runtime::Service;
use crate::secrets::{digest, new_bearer_token, public_id};
use crate::sign_in::second_factor::{new_enrolment, new_recovery_codes, step_of};
use crate::sign_in::throttle::Rate;

const ENROLMENT_LIFETIME: TimeDelta = TimeDelta::minutes(15);
const LINKING_PATIENCE: TimeDelta = TimeDelta::minutes(10);
const SIGN_INS_SHOWN: usize = 10;

#[async_trait]
impl Security for Service {
    async fn get(&self, _: Nothing) -> Result<SecurityView> {
        let (view, store) = (self.view().await?, &self.node.store);
        let lmid = view.own()?.person.lmid;
        let token = |Token { id, name, created_at, valid_until, .. }: Token| TokenRow {
            id: public_id(&id),
            name,
            valid_until,
            created_at,
        };
        Ok(SecurityView {
            recovery_codes_left: store.second_factor(lmid).await?.map(|factor| factor.recovery_hashes.len()),
            must_keep_second_factor: view.must_keep_second_factor(),
            provider: self.node.provider_name(),
            is_linked: view
                .own()?
                .person
                .link
                .as_ref()
                .zip(self.node.options.login_provider.as_ref())
                .is_some_and(|(link, login_provider)| link.issuer == login_provider.provider.issuer),
            passwords: self.node.options.password_sign_in,
            sessions: self.session_rows(lmid).await?,
            tokens: self.own_tokens().await?.into_iter().map(token).collect(),
            passkeys: self.passkey_rows(lmid).await?,
            application_passwords: self.application_password_rows(lmid).await?,
            sign_ins: self.sign_in_rows(&view.own_history()?).await?,
        })
    }

    async fn begin_second_factor(&self, Confirmed { current_password }: Confirmed) -> Result<Enrolment> {
        self.confirm_password("security/begin-second-factor", &current_password).await?;
        let view = self.view().await?;
        let person = &view.own_account()?.person;
        let enrolment = new_enrolment(person.details.sign_in_name())?;
        let begin = async {
            self.node.store.begin_enrolment(person.lmid, &enrolment.key, view.now + ENROLMENT_LIFETIME).await?;
            Ok(enrolment)
        };
        self.sealing_answer().run_idempotent(begin).await
    }

    async fn confirm_by_mail(&self, _: Nothing) -> Result {
        let person = self.view().await?.own_account()?.person.clone();
        Problem::NotFound.unless(self.node.confirms_by_mail(&person, self.own_session().await?.as_ref()))?;
        self.node.within_rate(Rate::MailsByPerson, &person.lmid.to_string()).await?;
        self.write_idempotent(self.own_operation("security/confirm-by-mail"), Transaction::ask_for_confirmation).await
    }

    async fn confirm_second_factor(&self, Code { code }: Code) -> Result<Vec<ExposedSecret>> {
        let (lmid, now) = (self.view().await?.own_account()?.person.lmid, self.now());
        let key = self.node.store.enrolment_key(lmid, now).await?.ok_or(Problem::EnrolmentLapsed)?;
        let last_step = step_of(&code, &key, now)?.ok_or_else(|| Problem::WrongCode.at("code"))?;
        let (codes, recovery_hashes) = new_recovery_codes();
        let factor = SecondFactor { key, last_step, recovery_hashes };
        let operation = self.own_operation("security/confirm-second-factor");
        self.sealing_answer()
            .write_idempotent(operation, |transaction| {
                transaction.set_own_second_factor(factor.clone(), self.session.clone()).map(|()| codes.clone())
            })
            .await
    }

    async fn remove_second_factor(&self, Confirmed { current_password }: Confirmed) -> Result {
        let operation = self.confirm_for_profile("security/remove-second-factor", &current_password).await?;
        self.write_idempotent(operation, |transaction| transaction.remove_own_second_factor()).await
    }

    async fn renew_recovery_codes(&self, Confirmed { current_password }: Confirmed) -> Result<Vec<ExposedSecret>> {
        let operation = self.confirm_for_profile("security/renew-recovery-codes", &current_password).await?;
        let (codes, hashes) = new_recovery_codes();
        self.sealing_answer()
            .write_idempotent(operation, |transaction| {
                transaction.renew_own_recovery_codes(hashes.clone()).map(|()| codes.clone())
            })
            .await
    }

    async fn begin_passkey(&self, Confirmed { current_password }: Confirmed) -> Result<Challenge> {
        self.confirm_password("security/begin-passkey", &current_password).await?;
        let person = self.view().await?.own_account()?.person.clone();
        self.sealing_answer().run_idempotent(self.node.begin_new_passkey(&person)).await
    }

    async fn add_passkey(&self, answer: PasskeyAnswer) -> Result {
        self.add_own_passkey(&answer).await
    }

    async fn remove_passkey(&self, PasskeyRemoval { current_password, id }: PasskeyRemoval) -> Result {
        let operation = self.confirm_for_profile("security/remove-passkey", &current_password).await?;
        self.write_idempotent(operation, |transaction| transaction.remove_own_passkey(&id, self.session.clone())).await
    }

    async fn begin_link(&self, Confirmed { current_password }: Confirmed) -> Result {
        self.confirm_for_profile("security/begin-link", &current_password).await?;
        let session =
            self.session.as_ref().filter(|_| self.node.options.login_provider.is_some()).ok_or(Problem::NotFound)?;
        self.run_idempotent(async {
            Ok(self.node.store.allow_linking(session, Some(self.now() + LINKING_PATIENCE)).await?)
        })
        .await
    }

    async fn unlink(&self, Confirmed { current_password }: Confirmed) -> Result {
        let operation = self.confirm_for_profile("security/unlink", &current_password).await?;
        self.write_idempotent(operation, |transaction| {
            transaction.unlink_own_account(self.node.options.password_sign_in, self.session.clone())
        })
        .await
    }

    async fn end_session(&self, ById { id }: ById<String>) -> Result {
        self.run_idempotent(self.end_own_session(&id)).await
    }

    async fn create_token(&self, TokenOrder { current_password, details }: TokenOrder) -> Result<ExposedSecret> {
        let operation = self.confirm_for_profile("security/create-token", &current_password).await?;
        Problem::TooMany { limit: TOKEN_COUNT_LIMIT }.when(self.own_tokens().await?.len() >= TOKEN_COUNT_LIMIT)?;
        let token = ExposedSecret(new_bearer_token());
        self.sealing_answer()
            .write_idempotent(operation, |transaction| {
                transaction.create_own_token(digest(token.expose()), details.clone()).map(|()| token.clone())
            })
            .await
    }

    async fn revoke_token(&self, ById { id }: ById<String>) -> Result {
        let token =
            self.own_tokens().await?.into_iter().find(|token| public_id(&token.id) == id).ok_or(Problem::NotFound)?;
        self.write_idempotent(self.own_operation("security/revoke-token"), |transaction| {
            transaction.revoke_own_token(token.id.clone())
        })
        .await
    }

    async fn create_application_password(&self, order: NamedOrder) -> Result<ExposedSecret> {
        self.add_application_password(order).await
    }

    async fn revoke_application_password(&self, ById { id }: ById<String>) -> Result {
        self.remove_application_password(&id).await
    }
}

impl Service {
    pub(crate) async fn session_rows(&self, lmid: Lmid) -> Result<Vec<SessionRow>> {
        let (store, mut rows) = (&self.node.store, Vec::new());
        for session in store.sessions_of(lmid).await? {
            if self.node.is_alive(&session) || store.has_sign_ons(&session.id, self.now()).await? {
                let Session { id, browser, address, seen_at, .. } = session;
                let is_current = self.session.as_ref() == Some(&id);
                rows.push(SessionRow { id: public_id(&id), is_current, browser, address, seen_at });
            }
        }
        Ok(rows)
    }

    pub(crate) async fn sign_in_rows(&self, person: &AuditScope) -> Result<Vec<SignInRow>> {
        let row = |HistoryEntry { at, action, address, .. }: HistoryEntry| SignInRow {
            at,
            action,
            address: address.map(|address| address.to_string()),
        };
        let filter = HistoryFilter::within(person).of_sign_ins();
        Ok(self.node.store.history(&filter, true, 0, SIGN_INS_SHOWN).await?.into_iter().map(row).collect())
    }

    async fn end_own_session(&self, id: &str) -> Result {
        let lmid = self.own_lmid().await?;
        let session = self.node.store.sessions_of(lmid).await?.into_iter().find(|session| public_id(&session.id) == id);
        self.node.end_session(&session.ok_or(Problem::NotFound)?.id).await?;
        let person = Some(Key::new(Kind::Person, lmid));
        self.node
            .record_event(&HistoryEntry::of_event(Action::SignedOut, person, &self.audit_context(self.now())))
            .await
    }

    async fn own_lmid(&self) -> Result<Lmid> {
        Ok(self.view().await?.own()?.person.lmid)
    }

    async fn own_tokens(&self) -> Result<Vec<Token>> {
        let tokens = self.node.store.tokens_of(self.own_lmid().await?).await?;
        Ok(tokens.into_iter().filter(|token| token.is_valid(self.now())).collect())
    }
}
