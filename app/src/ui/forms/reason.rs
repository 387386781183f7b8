//! The reason or ticket that goes with a change.

use std::sync::Arc;

use model::check::{Checker, DESCRIPTION_LIMIT};
use serde::{Deserialize, Serialize};

use super::state::Form;
use crate::platform::prelude::*;
use crate::ui::dialogs::{dialog_box, dialog_buttons};
use crate::ui::overlay::Overlay;
use crate::ui::widgets::{action, fields};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct ReasonDraft {
    #[serde(default)]
    pub reason: String,
}

impl ReasonDraft {
    pub fn check(&mut self, is_required: bool, checker: &mut Checker<'_>) {
        if is_required {
            checker.required_line("reason", &mut self.reason, DESCRIPTION_LIMIT);
        } else {
            checker.line("reason", &mut self.reason, DESCRIPTION_LIMIT);
        }
    }
}

impl Form {
    pub fn of_reason(is_required: bool) -> Self {
        Self::checked_by(&ReasonDraft::default(), move |draft, checker| draft.check(is_required, checker))
            .without_change_marks()
    }

    pub fn reason_field(self, is_required: bool) -> AnyView {
        self.field("reason")
            .label(text::reason_or_ticket())
            .hint(text::reason_hint())
            .required_if(is_required)
            .full()
            .text()
    }
}

/// A confirmation that asks for a reason.
pub struct ReasonPrompt {
    pub title: String,
    pub consequence: String,
    pub verb: String,
    pub is_required: bool,
}

impl ReasonPrompt {
    pub fn confirm_then(self, overlay: Overlay, proceed: impl Fn(String) + Send + Sync + 'static) {
        self.show(
            overlay,
            Arc::new(move |form| {
                if let Some(ReasonDraft { reason }) = form.checked() {
                    overlay.close_dialog();
                    proceed(reason);
                }
            }),
        );
    }

    /// The dialog stays until the server has agreed.
    pub fn confirm_and_send(
        self,
        overlay: Overlay,
        send: impl Fn(String) -> Request<()> + Send + Sync + 'static,
        success: String,
    ) {
        self.show(
            overlay,
            Arc::new(move |form| {
                let success = success.clone();
                form.submit(|ReasonDraft { reason }| send(reason), move |()| overlay.finish_dialog(success));
            }),
        );
    }

    fn show(self, overlay: Overlay, submit: Arc<dyn Fn(Form) + Send + Sync>) {
        overlay.show_dialog(move || {
            let (form, submit) = (Form::of_reason(self.is_required), submit.clone());
            let proceed = Callback::new(move |()| submit(form));
            let content = view! {
                <form class="stack" novalidate on:submit=move |event| { event.prevent_default(); proceed.run(()) }>
                    {form.failure_banner()}
                    <p>{self.consequence.clone()}</p>
                    {fields(form.reason_field(self.is_required))}
                    {dialog_buttons(action(self.verb.clone(), move || proceed.run(())).dangerous())}
                </form>
            };
            dialog_box(self.title.clone(), content)
        });
    }
}
