//! Finding out who is signed in: at start, after a sign-in, and when that may have changed.

use api::Nothing;
use api::session::Identity;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::state::Session;
use crate::platform::browser;
use crate::platform::storage::keys::PREVIOUS_USER;
use crate::platform::storage::keys::{IDENTITY, LOGGING_OUT};
use crate::platform::storage::response_cache;
use crate::platform::{broadcast, language};

impl Session {
    pub async fn start(self) {
        self.local_db.open().await;
        self.finish_logging_out().await;
        if self.local_db.get::<serde_json::Value>(LOGGING_OUT).await.is_some() {
            return;
        }
        match self.read(api::session::current(Nothing {})).await {
            Ok(Some(identity)) => self.accept_identity(identity).await,
            Ok(None) => self.note_ended_session().await,
            Err(_) => self.local_db.get(IDENTITY).await.into_iter().for_each(|identity| self.set_identity(identity)),
        }
    }

    pub async fn accept_identity(self, identity: Identity) {
        if let Some(previous) = self.previous_user().await.filter(|previous| *previous != identity.uuid) {
            self.forget_responses_of(&previous).await;
        }
        self.local_db.remove(PREVIOUS_USER).await;
        self.local_db.remove(LOGGING_OUT).await;
        self.local_db.put(IDENTITY.to_owned(), serde_json::to_string(&identity).unwrap_or_default()).await;
        self.set_identity(identity);
        broadcast::send(IDENTITY);
    }

    fn set_identity(self, identity: Identity) {
        language::set(identity.language);
        self.local_db.set_owner(Some(&identity.uuid));
        self.identity.set(Some(identity));
        self.expired.set(false);
        self.changes.notify();
    }

    async fn previous_user(self) -> Option<String> {
        match self.local_db.get::<Identity>(IDENTITY).await {
            Some(identity) => Some(identity.uuid),
            None => self.local_db.get(PREVIOUS_USER).await,
        }
    }

    /// Keeps the workspace from opening without a connection. What its tabs have loaded stays for the user's return.
    async fn note_ended_session(self) {
        if let Some(previous) = self.previous_user().await {
            self.local_db.put(PREVIOUS_USER.to_owned(), serde_json::json!(previous).to_string()).await;
            self.local_db.remove(IDENTITY).await;
        }
    }

    /// Clears another user's cached responses. Their drafts and queue stay stored until they sign in again.
    async fn forget_responses_of(self, uuid: &str) {
        self.local_db.set_owner(Some(uuid));
        let user_store = self.user_store();
        self.local_db.set_owner(None);
        response_cache::remove_except_unsaved(user_store, |_| true).await;
    }

    /// Logs out when any window logs this user out. Checks the session again when someone signs in, and when this
    /// window gets the focus.
    pub fn follow_other_windows(self) {
        broadcast::listen(&self.user_store().scoped_key(LOGGING_OUT), move || spawn_local(self.clear_user_data()));
        broadcast::listen(IDENTITY, move || self.refresh());
        browser::on_return(move || self.refresh());
    }

    /// Suspends `refresh` until the current reactive owner is disposed of.
    pub fn pause_refresh(self) {
        self.refresh_paused.set_value(true);
        on_cleanup(move || {
            self.refresh_paused.set_value(false);
            self.refresh();
        });
    }

    /// Loads the identity again, since a user's rights and language can change while they are signed in.
    pub fn refresh(self) {
        spawn_local(async move {
            let asked_as = self.identity.get_untracked().filter(|_| self.can_send());
            let Some(known) = asked_as else { return };
            let current = self.read(api::session::current(Nothing {})).await;
            match current {
                _ if self.refresh_paused.get_value() || self.identity.get_untracked().as_ref() != Some(&known) => {}
                Ok(Some(current)) if current == known => {}
                Ok(Some(current)) if current.uuid == known.uuid => self.accept_identity(current).await,
                // Nobody is signed in any more, or someone else has signed in from another window.
                Ok(_) => self.expired.set(true),
                Err(_) => {}
            }
        });
    }
}
