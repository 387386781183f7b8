//! Logging out, which takes effect in the browser at once and on the server when it can be reached.

use api::Nothing;
use api::session::LOG_OUT_COOKIE;
use leptos::prelude::*;
use serde_json::Value;

use super::state::Session;
use crate::platform::storage::keys::{IDENTITY, LOGGING_OUT};
use crate::platform::{broadcast, browser, locks};

impl Session {
    /// Deletes everything that this browser has stored for the user, and logs out all its windows. The server learns
    /// of it with this browser's next request, whichever page makes that.
    pub async fn log_out(self) {
        let user_store = self.user_store();
        browser::set_cookie(LOG_OUT_COOKIE, Some("1"));
        self.last_write.set_value(None);
        let uuid = self.identity.get_untracked().map(|identity| identity.uuid);
        self.local_db.put(LOGGING_OUT.to_owned(), uuid.map_or(Value::Bool(true), Value::from).to_string()).await;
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
        // The person's UUID, or `true` if that is not known.
        let Some(leaver) = self.local_db.get::<Value>(LOGGING_OUT).await else { return };
        // The server removes the cookie when it completes the log-out. Anyone may have signed in on its page since.
        let is_complete = leaver.is_string() && !browser::has_cookie(LOG_OUT_COOKIE);
        if is_complete || self.read(api::session::sign_out(Nothing {})).await.is_ok() {
            browser::set_cookie(LOG_OUT_COOKIE, None);
            self.local_db.remove(LOGGING_OUT).await;
        }
    }
}
