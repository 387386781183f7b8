//! Logging out from the menu, the command palette or MyProfile.

use crate::platform::offline::unsaved_work;
use crate::ui::prelude::*;

/// Logs out, after asking the user if any of their windows has unsaved work.
pub fn log_out(overlay: Overlay) {
    let (session, user_store) = (overlay.session, overlay.session.user_store());
    let leave = move || leptos::task::spawn_local(session.log_out());
    leptos::task::spawn_local(async move {
        match unsaved_work(user_store).await.into_iter().collect::<Vec<_>>().join(", ").as_str() {
            "" => leave(),
            titles => Confirmation::new(text::log_out_unsaved(), text::unsaved_in(titles), text::discard_and_log_out())
                .confirm_then(overlay, leave),
        }
    });
}
