//! Making passkeys and signing in with them (WebAuthn). Each has to be discoverable and to verify its user.

use api::ExposedSecret;
use api::passkeys::{Challenge, PasskeyAnswer};
use chrono::TimeDelta;
use model::history::Action;
use model::records::{Lmid, Person, Secret};
use model::{Problem, Refusal, Result};
use rules::transaction::NewPasskey;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use store::StoredPasskey;
use webauthn_rs::prelude::*;

use super::RequestContext;
use super::throttle::Rate;
use crate::runtime::Node;
use crate::secrets::{digest, digest_of_bytes, new_token};

const CHALLENGE_LIFETIME: TimeDelta = TimeDelta::minutes(5);
/// As `amr` values: the proof of a key, and the user's verification by their device.
const BY_PASSKEY: [&str; 2] = ["pop", "mfa"];

fn refused(cause: impl std::fmt::Display) -> Refusal {
    tracing::debug!("a passkey was refused: {cause}");
    Problem::PasskeyRefused.into()
}

fn parsed<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(refused)
}

/// It has the person in it, so that nobody can replace another's passkey by claiming its credential ID.
fn id_of(person: Lmid, credential: &[u8]) -> String {
    digest_of_bytes(&[&person.0.to_be_bytes(), credential].concat())
}

impl Node {
    /// A passkey is bound to the host name of the public URL. Browsers take no IP address, and no plain http.
    fn relying_party(&self) -> Result<Webauthn> {
        let url = &self.options.public_url;
        let host = url.domain().filter(|host| url.scheme() == "https" || host.rsplit('.').next() == Some("localhost"));
        let builder = host.and_then(|host| WebauthnBuilder::new(host, url).ok());
        builder.and_then(|builder| builder.rp_name("Rolebook").build().ok()).ok_or(Problem::PasskeysUnavailable.into())
    }

    pub fn has_passkeys(&self) -> bool {
        self.relying_party().is_ok()
    }

    /// Where passwords are off, everyone is meant to pass the provider, and a passkey is only a second factor.
    pub fn takes_passkey_alone(&self) -> bool {
        self.options.password_sign_in && self.has_passkeys()
    }

    async fn challenge(&self, person: Option<Lmid>, options: Value, state: impl Serialize) -> Result<Challenge> {
        let (ticket, state) = (new_token(""), json!(state).to_string());
        self.store.keep_challenge(&digest(ticket.expose()), person, &state, self.now() + CHALLENGE_LIFETIME).await?;
        Ok(Challenge { ticket: ExposedSecret(ticket), options: options.to_string() })
    }

    async fn take_challenge<State: DeserializeOwned>(
        &self,
        answer: &PasskeyAnswer,
        person: Option<Lmid>,
    ) -> Result<State> {
        let state = self.store.take_challenge(&digest(answer.ticket.expose()), person, self.now()).await?;
        parsed(&state.ok_or_else(|| refused("its challenge is unknown"))?)
    }

    pub(crate) async fn begin_new_passkey(&self, person: &Person) -> Result<Challenge> {
        let stored = self.store.passkeys_of(person.lmid).await?;
        let known =
            stored.iter().map(|it| Ok(parsed::<Passkey>(&it.content)?.cred_id().clone())).collect::<Result<_>>()?;
        let (handle, details) = (Uuid::from_u128(person.lmid.0.into()), &person.details);
        let begun = self.relying_party()?.start_passkey_registration(
            handle,
            details.sign_in_name(),
            &details.display_name(),
            Some(known),
        );
        let (request, state) = begun.map_err(refused)?;
        let mut options = json!(request.public_key);
        // The library does not ask for a discoverable key, without which nobody could sign in without a name.
        let selection = json!({"residentKey": "required", "requireResidentKey": true, "userVerification": "required"});
        options.as_object_mut().map(|options| options.insert("authenticatorSelection".to_owned(), selection));
        self.challenge(Some(person.lmid), options, state).await
    }

    /// `browser` names the passkey if the answer does not.
    pub(crate) async fn new_passkey(&self, person: Lmid, answer: &PasskeyAnswer, browser: &str) -> Result<NewPasskey> {
        let state: PasskeyRegistration = self.take_challenge(answer, Some(person)).await?;
        let passkey =
            self.relying_party()?.finish_passkey_registration(&parsed(&answer.credential)?, &state).map_err(refused)?;
        let name = [answer.name.trim(), browser].into_iter().find(|name| !name.is_empty()).unwrap_or("Passkey");
        Ok(NewPasskey {
            id: id_of(person, passkey.cred_id()),
            name: name.to_owned(),
            content: json!(passkey).to_string(),
        })
    }

    async fn check_passkey(
        &self,
        stored: &StoredPasskey,
        credential: &PublicKeyCredential,
        state: DiscoverableAuthentication,
    ) -> Result {
        let mut passkey: Passkey = parsed(&stored.content)?;
        let outcome = self.relying_party()?.finish_discoverable_authentication_v2(credential, state, &passkey);
        passkey.update_credential(&outcome.map_err(refused)?);
        Problem::PasskeyRefused.unless(self.store.use_passkey(stored, &json!(passkey).to_string(), self.now()).await?)
    }
}

impl RequestContext {
    pub(super) async fn passkey_challenge(&self) -> Result<Challenge> {
        let (request, state) = self.node.relying_party()?.start_discoverable_authentication().map_err(refused)?;
        self.node.within_network_rate(Rate::ChallengesFromNetwork, self.address).await?;
        self.node.challenge(None, json!(request.public_key), state).await
    }

    /// `first_step` is the ticket of a sign-in that waits for its second factor.
    pub async fn enter_passkey(&self, answer: &PasskeyAnswer, first_step: Option<&Secret>) -> Result {
        let waiting = match first_step {
            Some(ticket) => Some(self.waiting_session(ticket).await?),
            None => Problem::PasswordSignInOff.unless(self.node.options.password_sign_in).map(|()| None)?,
        };
        let (state, credential) = (self.node.take_challenge(answer, None).await?, parsed(&answer.credential)?);
        let (handle, id) =
            self.node.relying_party()?.identify_discoverable_authentication(&credential).map_err(refused)?;
        let person = Lmid(handle.as_u128().try_into().map_err(refused)?);
        let stored = self.node.store.passkeys_of(person).await?.into_iter().find(|it| it.id == id_of(person, id));
        let stored = stored.filter(|_| waiting.as_ref().is_none_or(|waiting| waiting.person == person));
        let checked =
            self.node.check_passkey(&stored.ok_or_else(|| refused("it is unknown"))?, &credential, state).await;
        let may_sign_in = self.view_of(Some(person)).await?.is_some();
        if let Err(refusal) = checked.and_then(|()| Problem::CannotSignIn.unless(may_sign_in)) {
            return self.record(Action::SignInFailed, Some(person)).await.and(Err(refusal));
        }
        let mut session = self.new_session(person, &BY_PASSKEY);
        if let Some(waiting) = waiting {
            self.node.store.end_session(&waiting.id).await?;
            session.1.methods.splice(..0, waiting.methods);
        }
        let session_id = session.1.id.clone();
        self.start_session(session, None).await?;
        // Whoever has removed the passkey meanwhile could not end this session yet.
        if self.node.store.passkeys_of(person).await?.iter().all(|it| it.id != id_of(person, id)) {
            self.node.store.end_session(&session_id).await?;
            return Err(refused("it was removed"));
        }
        Ok(())
    }
}
