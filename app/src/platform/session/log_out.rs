//! Logging out, which takes effect in the browser at once and on the server when it can be reached.

use api::Nothing;
use leptos::prelude::*;

use super::state::Session;
use crate::platform::storage::keys::{IDENTITY, LOGGING_OUT};
use crate::platform::{broadcast, browser, locks};

impl Session {
    /// Clears all that this browser holds of the person, in every window. The server hears of it when it can.
    pub async fn log_out(self) {
        let shelf = self.shelf();
        self.vault.put(LOGGING_OUT.to_owned(), true.to_string()).await;
        broadcast::announce(&shelf.name(LOGGING_OUT));
        self.leave().await;
        self.finish_logging_out().await;
    }

    pub(super) async fn leave(self) {
        let shelf = self.shelf();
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
}
