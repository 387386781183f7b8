//! Asking before an action that cannot be undone.

use super::modal::{dialog_box, dialog_buttons};
use crate::platform::prelude::*;
use crate::ui::overlay::Overlay;
use crate::ui::widgets::action;

/// A dialog that asks the user to confirm an action, and explains its consequence.
pub struct Confirmation {
    title: String,
    consequence: String,
    verb: String,
}

impl Confirmation {
    pub fn new(title: String, consequence: String, verb: String) -> Self {
        Self { title, consequence, verb }
    }

    pub fn confirm_then(self, overlay: Overlay, proceed: impl Fn() + Clone + Send + Sync + 'static) {
        overlay.show_dialog(move || {
            let proceed = proceed.clone();
            let agree = move || {
                overlay.close_dialog();
                proceed();
            };
            let content = (
                view! { <p>{self.consequence.clone()}</p> },
                dialog_buttons(action(self.verb.clone(), agree).dangerous()),
            );
            dialog_box(self.title.clone(), content)
        });
    }

    pub fn confirm_and_send(
        self,
        overlay: Overlay,
        send: impl Fn() -> Request<()> + Clone + Send + Sync + 'static,
        done: impl Fn() + Clone + Send + Sync + 'static,
    ) {
        let session = overlay.session;
        self.confirm_then(overlay, move || {
            let (call, done) = (send(), done.clone());
            leptos::task::spawn_local(async move {
                session.write(call).await.map_or_else(|error| overlay.show_error(error.message), |()| done());
            });
        });
    }
}
