//! Logging out, which takes effect in the browser at once and on the server when it can be reached.

use api::Nothing;
use leptos::prelude::*;

use super::state::Session;
use crate::platform::storage::keys::{IDENTITY, LOGGING_OUT};
use crate::platform::{broadcast, browser, locks};

impl Session {
    /// Deletes everything that this browser has stored for the user, and logs out all its windows. The server is told
    /// as soon as it can be reached.
    pub async fn log_out(self) {
        let user_store = self.user_store();
        self.local_db.put(LOGGING_OUT.to_owned(), true.to_string()).await;
        broadcast::send(&user_store.scoped_key(LOGGING_OUT));
        self.clear_user_data().await;
        self.finish_logging_out().await;
    }

    pub(super) async fn clear_user_data(self) {
        let user_store = self.user_store();
        self.local_db.set_owner(None);
        user_store.clear("").await;
        self.local_db.remove(IDENTITY).await;
        browser::reset_url();
        self.identity.set(None);
    }

    /// Sends a log-out that has not reached the server yet. A sign-in must wait for this, or the old log-out could end
    /// the new session.
    pub async fn finish_logging_out(self) {
        let _lock = locks::acquire(LOGGING_OUT, locks::Wait::Forever).await;
        if self.local_db.get::<bool>(LOGGING_OUT).await.is_some()
            && self.read(api::session::sign_out(Nothing {})).await.is_ok()
        {
            self.local_db.remove(LOGGING_OUT).await;
        }
    }
}
