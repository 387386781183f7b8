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
        broadcast::announce(IDENTITY);
    }

    fn adopt(self, identity: Identity) {
        language::set(identity.language);
        self.vault.hand_to(Some(&identity.uuid));
        self.identity.set(Some(identity));
        self.expired.set(false);
        self.changes.notify();
    }

    /// The last person's drafts and queue wait for their return. What they had only read goes.
    async fn put_away(self) {
        let Some(earlier) = self.vault.get::<Identity>(IDENTITY).await else { return };
        self.vault.hand_to(Some(&earlier.uuid));
        let shelf = self.shelf();
        self.vault.hand_to(None);
        response_cache::forget_all_but_drafted(shelf).await;
        self.vault.remove(IDENTITY).await;
    }

    /// Leaves when any window logs this person out, and looks again when someone signs in.
    pub fn follow_other_windows(self) {
        broadcast::listen(&self.shelf().name(LOGGING_OUT), move || spawn_local(self.leave()));
        broadcast::listen(IDENTITY, move || self.refresh());
        let listener = window_event_listener(leptos::ev::focus, move |_| self.refresh());
        on_cleanup(move || listener.remove());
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
