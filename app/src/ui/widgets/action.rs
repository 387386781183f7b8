//! An action that the user can trigger, shown as a button, a link or an icon.

use super::basics::icon;
use crate::platform::prelude::*;
use crate::ui::overlay::use_overlay;

pub struct Action {
    label: Signal<String>,
    run: Callback<()>,
    class: &'static str,
    /// Present for the action that saves a form: whether the form is being sent.
    saving: Option<RwSignal<bool>>,
    idle: Signal<bool>,
    disabled_reason: Signal<Option<Reason>>,
    is_for_readers: bool,
}

pub fn action(label: impl Into<Signal<String>>, run: impl Fn() + Send + Sync + 'static) -> Action {
    Action::new(label.into(), Box::new(run))
}

impl Action {
    fn new(label: Signal<String>, run: Box<dyn Fn() + Send + Sync>) -> Self {
        Self {
            label,
            run: Callback::new(move |()| run()),
            class: "",
            saving: None,
            idle: false.into(),
            disabled_reason: Signal::stored(None),
            is_for_readers: false,
        }
    }

    pub fn primary(self) -> Self {
        Self { class: "primary", ..self }
    }

    pub fn dangerous(self) -> Self {
        Self { class: "danger", ..self }
    }

    /// Keeps the action on a read-only screen.
    pub fn for_readers(self) -> Self {
        Self { is_for_readers: true, ..self }
    }

    pub fn is_offered(&self) -> bool {
        self.is_for_readers || !super::read_only::is_read_only()
    }

    /// Makes this the action of Ctrl+S. `busy` says whether the form is being sent.
    pub fn saves(self, busy: RwSignal<bool>) -> Self {
        Self { saving: Some(busy), ..self.primary() }
    }

    /// Disables the action without an explanation, for when there is nothing to do.
    pub fn disabled_while(self, idle: Signal<bool>) -> Self {
        Self { idle, ..self }
    }

    /// Disables the action while there is a reason. It can still be focused and pressed, and then shows that reason.
    pub fn disabled_by(self, disabled_reason: impl Fn() -> Option<Reason> + Send + Sync + 'static) -> Self {
        Self { disabled_reason: Signal::derive(disabled_reason), ..self }
    }

    pub fn as_button(&self) -> AnyView {
        let shortcut = self.saving.map(|_| view! { <kbd aria-hidden="true">{text::control_key("S")}</kbd> });
        self.render("button", false, (self.label, shortcut).into_any())
    }

    /// A button and, while it is disabled, the reason below it.
    pub fn as_button_with_reason(&self) -> AnyView {
        let disabled_reason = self.disabled_reason;
        (self.as_button(), move || disabled_reason.get().map(|reason| view! { <p class="note">{reason.message}</p> }))
            .into_any()
    }

    pub fn as_link(&self, symbol: icondata_core::Icon) -> AnyView {
        self.render("text-button", false, (icon(symbol), self.label).into_any())
    }

    pub fn as_icon(&self, symbol: icondata_core::Icon) -> AnyView {
        self.render("icon-button", true, icon(symbol))
    }

    fn render(&self, shape: &str, wordless: bool, content: AnyView) -> AnyView {
        if !self.is_offered() {
            return ().into_any();
        }
        let Self { label, run, class, saving, idle, disabled_reason, .. } = *self;
        let overlay = use_overlay();
        let press = move |_| match disabled_reason.get() {
            Some(reason) => overlay.show_error(reason.message),
            None if idle.get() => {}
            None => run.run(()),
        };
        view! {
            <button
                type="button"
                class=format!("{shape} {class}")
                aria-label=move || wordless.then(|| label.get())
                title=move || disabled_reason.get().map(|reason| reason.message).or_else(|| wordless.then(|| label.get()))
                aria-disabled=move || (idle.get() || disabled_reason.with(Option::is_some)).then_some("true")
                aria-busy=move || saving.map(|busy| busy.get().to_string())
                aria-keyshortcuts=saving.map(|_| "Control+S")
                on:click=press
            >
                {content}
            </button>
        }
        .into_any()
    }
}
