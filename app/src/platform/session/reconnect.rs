//! Finding the server again after the connection was lost.

use leptos::prelude::*;
use leptos::task::spawn_local;

use super::state::Session;
use crate::platform::transport;

impl Session {
    /// Probes the server, unless it is known to be reachable or a probe is under way.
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
}
