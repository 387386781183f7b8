//! Finding out who is signed in: at start, after a sign-in, and when that may have changed.

use api::Nothing;
use api::session::Identity;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::state::Session;
use crate::platform::storage::keys::{IDENTITY, LOGGING_OUT};
use crate::platform::storage::response_cache;
use crate::platform::{broadcast, language};

impl Session {
    pub async fn start(self) {
        self.local_db.open().await;
        self.finish_logging_out().await;
        if self.local_db.get::<bool>(LOGGING_OUT).await.is_some() {
            return;
        }
        match self.read(api::session::current(Nothing {})).await {
            Ok(Some(identity)) => self.accept_identity(identity).await,
            Ok(None) => self.forget_previous_user().await,
            Err(_) => self.local_db.get(IDENTITY).await.into_iter().for_each(|identity| self.set_identity(identity)),
        }
    }

    pub async fn accept_identity(self, identity: Identity) {
        if self.local_db.get::<Identity>(IDENTITY).await.is_some_and(|earlier| earlier.uuid != identity.uuid) {
            self.forget_previous_user().await;
        }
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

    /// Clears the previous user's cached responses. Their drafts and queue stay stored until they sign in again.
    async fn forget_previous_user(self) {
        let Some(earlier) = self.local_db.get::<Identity>(IDENTITY).await else { return };
        self.local_db.set_owner(Some(&earlier.uuid));
        let user_store = self.user_store();
        self.local_db.set_owner(None);
        response_cache::clear_except_drafted(user_store).await;
        self.local_db.remove(IDENTITY).await;
    }

    /// Logs out when any window logs this user out. Checks the session again when someone signs in, and when this
    /// window gets the focus.
    pub fn follow_other_windows(self) {
        broadcast::listen(&self.user_store().scoped_key(LOGGING_OUT), move || spawn_local(self.clear_user_data()));
        broadcast::listen(IDENTITY, move || self.refresh());
        let listener = window_event_listener(leptos::ev::focus, move |_| self.refresh());
        on_cleanup(move || listener.remove());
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
