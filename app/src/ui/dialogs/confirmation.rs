//! Asking before an action that cannot be undone.

use std::sync::Arc;

use super::modal::{dialog_box, dialog_buttons};
use crate::platform::prelude::*;
use crate::ui::overlay::Overlay;
use crate::ui::widgets::action;

type Step<T> = Arc<dyn Fn() -> T + Send + Sync>;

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

    pub fn confirm_then(self, overlay: Overlay, proceed: impl Fn() + Send + Sync + 'static) {
        self.show(overlay, Arc::new(proceed));
    }

    fn show(self, overlay: Overlay, proceed: Step<()>) {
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
        send: impl Fn() -> Request<()> + Send + Sync + 'static,
        done: impl Fn() + Send + Sync + 'static,
    ) {
        self.show_and_send(overlay, Arc::new(send), Arc::new(done));
    }

    fn show_and_send(self, overlay: Overlay, send: Step<Request<()>>, done: Step<()>) {
        let session = overlay.session;
        self.confirm_then(overlay, move || {
            let (call, done) = (send(), done.clone());
            leptos::task::spawn_local(async move {
                session.write(call).await.map_or_else(|error| overlay.show_error(error.message), |()| done());
            });
        });
    }
}
