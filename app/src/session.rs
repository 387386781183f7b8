//! Who is signed in, whether the server can be reached, and what every answer says about both.

use api::session::Identity;
use api::{ApiError, ApiResult, IDEMPOTENCY_HEADER, Message, Nothing, PERSON_HEADER, Request};
use leptos::prelude::*;
use leptos::task::spawn_local;
use model::records::{Configuration, Level};
use model::{Permission, Problem};
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::offline::{Vault, answers, locks, transport};
use crate::{browser, text};

/// Who was last known to be signed in, for a start without a connection.
const IDENTITY: &str = "identity";
/// Present after a log-out that the server has not heard of yet.
const LOGGING_OUT: &str = "logging-out";

#[derive(Clone, Copy)]
pub struct Session {
    pub identity: RwSignal<Option<Identity>>,
    /// The server no longer knows us. The workspace stays, behind a sign-in form.
    pub expired: RwSignal<bool>,
    pub reachable: RwSignal<bool>,
    /// Fires after each write, so that whatever is shown is read again.
    pub changes: Trigger,
    pub vault: Vault,
    probing: StoredValue<bool>,
    held_still: StoredValue<bool>,
}

pub fn use_session() -> Session {
    expect_context()
}

/// An error that no server has put into the reader's language.
pub fn own_error(problem: Problem) -> ApiError {
    ApiError::new(&problem.into(), text::language())
}

pub fn decode<T: DeserializeOwned>(answer: Value) -> ApiResult<T> {
    model::json::read(&answer).ok_or_else(|| own_error(Problem::Failed { cause: text::answer_unreadable() }))
}

impl Session {
    pub fn new() -> Self {
        Self {
            identity: RwSignal::new(None),
            expired: RwSignal::new(false),
            reachable: RwSignal::new(true),
            changes: Trigger::new(),
            vault: Vault::new(),
            probing: StoredValue::new(false),
            held_still: StoredValue::new(false),
        }
    }

    pub async fn start(self) {
        self.vault.open().await;
        self.finish_logging_out().await;
        if self.vault.get::<bool>(LOGGING_OUT).await.is_some() {
            return;
        }
        match self.read(api::session::current(Nothing {})).await {
            Ok(Some(identity)) => self.begin(identity).await,
            Ok(None) => self.put_away().await,
            Err(_) => self.vault.get(IDENTITY).await.into_iter().for_each(|identity| self.adopt(identity)),
        }
    }

    pub async fn begin(self, identity: Identity) {
        if self.vault.get::<Identity>(IDENTITY).await.is_some_and(|earlier| earlier.uuid != identity.uuid) {
            self.put_away().await;
        }
        self.vault.remove(LOGGING_OUT).await;
        self.vault.put(IDENTITY.to_owned(), serde_json::to_string(&identity).unwrap_or_default()).await;
        self.adopt(identity);
        locks::announce(IDENTITY);
    }

    fn adopt(self, identity: Identity) {
        text::set_language(identity.language);
        self.vault.hand_to(Some(&identity.uuid));
        self.identity.set(Some(identity));
        self.expired.set(false);
        self.changes.notify();
    }

    /// The last person's drafts and queue wait for their return. What they had only read goes.
    async fn put_away(self) {
        let Some(earlier) = self.vault.get::<Identity>(IDENTITY).await else { return };
        self.vault.hand_to(Some(&earlier.uuid));
        let shelf = self.vault.shelf();
        self.vault.hand_to(None);
        answers::forget_all_but_drafted(shelf).await;
        self.vault.remove(IDENTITY).await;
    }

    /// Clears all that this browser holds of the person, in every window. The server hears of it when it can.
    pub async fn log_out(self) {
        let shelf = self.vault.shelf();
        self.vault.put(LOGGING_OUT.to_owned(), true.to_string()).await;
        locks::announce(&shelf.name(LOGGING_OUT));
        self.leave().await;
        self.finish_logging_out().await;
    }

    /// Leaves when any window logs this person out, and looks again when someone signs in.
    pub fn follow_other_windows(self) {
        locks::listen(&self.vault.shelf().name(LOGGING_OUT), move || spawn_local(self.leave()));
        locks::listen(IDENTITY, move || self.refresh());
        let listener = window_event_listener(leptos::ev::focus, move |_| self.refresh());
        on_cleanup(move || listener.remove());
    }

    async fn leave(self) {
        let shelf = self.vault.shelf();
        self.vault.hand_to(None);
        shelf.clear("").await;
        self.vault.remove(IDENTITY).await;
        browser::forget_address();
        self.identity.set(None);
    }

    /// A sign-in has to wait for this, or the old log-out could end the new session.
    pub async fn finish_logging_out(self) {
        let _turn = locks::acquire(LOGGING_OUT, locks::Patience::Endless).await;
        if self.vault.get::<bool>(LOGGING_OUT).await.is_some()
            && self.read(api::session::sign_out(Nothing {})).await.is_ok()
        {
            self.vault.remove(LOGGING_OUT).await;
        }
    }

    pub fn allows(self, permission: Permission) -> bool {
        self.identity.with(|identity| identity.as_ref().is_some_and(|own| own.permissions.contains(&permission)))
    }

    pub fn confirms_by_signing_in(self) -> bool {
        self.identity.with_untracked(|identity| identity.as_ref().is_some_and(|own| own.confirms_by_signing_in))
    }

    pub fn administers(self) -> bool {
        self.identity.with(|identity| {
            identity.iter().flat_map(|own| &own.permissions).any(|permission| *permission != Permission::Profile)
        })
    }

    pub fn configuration(self) -> Configuration {
        self.identity
            .with_untracked(|identity| identity.as_ref().map(|own| own.configuration.clone()))
            .unwrap_or_default()
    }

    pub fn level_name(self, level: Level) -> String {
        self.configuration().level_name(level, text::language())
    }

    pub fn is_reachable(self) -> bool {
        self.reachable.get_untracked()
    }

    /// Whether a write could get through.
    pub fn is_usable(self) -> bool {
        self.is_reachable() && !self.expired.get_untracked()
    }

    pub fn set_reachable(self, reachable: bool) {
        if self.is_reachable() != reachable {
            self.reachable.set(reachable);
            self.changes.notify();
        }
    }

    /// Looks for the server, unless it is known to be there.
    pub fn reconnect(self) {
        if self.is_reachable()
            || self.probing.try_update_value(|probing| std::mem::replace(probing, true)) != Some(false)
        {
            return;
        }
        spawn_local(async move {
            if transport::probe().await {
                self.set_reachable(true);
                self.finish_logging_out().await;
            }
            self.probing.set_value(false);
        });
    }

    pub async fn send(self, message: &Message, idempotency_key: Option<&str>) -> ApiResult<Value> {
        self.exchange(message, None, idempotency_key).await
    }

    pub async fn upload<T: DeserializeOwned>(self, request: Request<T>, file: &web_sys::File) -> ApiResult<T> {
        let outcome = self.exchange(&request.message, Some(file), None).await;
        // A browser refuses to read a file that has changed since it was chosen, and calls that a network error.
        if outcome.as_ref().is_err_and(|error| error.is(&Problem::Unreachable)) && transport::probe().await {
            self.set_reachable(true);
            return Err(own_error(Problem::Failed { cause: text::file_not_sent() }));
        }
        decode(outcome?)
    }

    async fn exchange(
        self,
        message: &Message,
        file: Option<&web_sys::File>,
        idempotency_key: Option<&str>,
    ) -> ApiResult<Value> {
        let uuid = move || self.identity.with_untracked(|identity| identity.as_ref().map(|own| own.uuid.clone()));
        let sender = uuid();
        let answer = transport::post(
            message,
            file,
            &[(PERSON_HEADER, sender.as_deref()), (IDEMPOTENCY_HEADER, idempotency_key)],
        )
        .await;
        self.set_reachable(answer.is_some());
        if matches!(&answer, Some(Err(error)) if error.is(&Problem::NotSignedIn)) && sender == uuid() {
            self.expired.set(true);
        }
        answer.unwrap_or_else(|| Err(own_error(Problem::Unreachable)))
    }

    pub async fn read<T: DeserializeOwned>(self, request: Request<T>) -> ApiResult<T> {
        decode(self.send(&request.message, None).await?)
    }

    /// For a write that cannot wait in the queue.
    pub async fn write<T: DeserializeOwned>(self, request: Request<T>, idempotency_key: &str) -> ApiResult<T> {
        decode(self.send(&request.message, Some(idempotency_key)).await.inspect(|_| self.changes.notify())?)
    }

    /// Puts refreshing off for as long as the current owner lives.
    pub fn hold_still(self) {
        self.held_still.set_value(true);
        on_cleanup(move || {
            self.held_still.set_value(false);
            self.refresh();
        });
    }

    /// Rights and language change while someone is signed in, and the workspace has to follow.
    pub fn refresh(self) {
        spawn_local(async move {
            let asked_as = self.identity.get_untracked().filter(|_| self.is_usable());
            let Some(known) = asked_as else { return };
            let current = self.read(api::session::current(Nothing {})).await;
            match current {
                _ if self.held_still.get_value() || self.identity.get_untracked().as_ref() != Some(&known) => {}
                Ok(Some(current)) if current == known => {}
                Ok(Some(current)) if current.uuid == known.uuid => self.begin(current).await,
                // Nobody, or someone else who signed in from another window.
                Ok(_) => self.expired.set(true),
                Err(_) => {}
            }
        });
    }
}
