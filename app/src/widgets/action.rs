//! Something that can be done, shown as a button, a link or an icon.

use crate::prelude::*;

pub struct Action {
    label: Signal<String>,
    run: Callback<()>,
    class: &'static str,
    form: Option<Form>,
    idle: Signal<bool>,
    obstacle: Signal<Option<Reason>>,
}

pub fn action(label: impl Into<Signal<String>>, run: impl Fn() + Send + Sync + 'static) -> Action {
    Action {
        label: label.into(),
        run: Callback::new(move |()| run()),
        class: "",
        form: None,
        idle: false.into(),
        obstacle: Signal::stored(None),
    }
}

impl Action {
    /// Opens a screen in a tab of its own.
    pub fn opening(label: String, route: Route) -> Self {
        let workspace = use_workspace();
        action(label, move || workspace.open_another(route.clone()))
    }

    pub fn primary(self) -> Self {
        Self { class: "primary", ..self }
    }

    pub fn dangerous(self) -> Self {
        Self { class: "danger", ..self }
    }

    /// Makes this what Ctrl+S does.
    pub fn saves(self, form: Form) -> Self {
        Self { form: Some(form), ..self.primary() }
    }

    /// There is nothing to do, which needs no explanation.
    pub fn idle_while(self, idle: Signal<bool>) -> Self {
        Self { idle, ..self }
    }

    /// A blocked action can still be focused and pressed, and then says why it does nothing.
    pub fn unless(self, obstacle: impl Fn() -> Option<Reason> + Send + Sync + 'static) -> Self {
        Self { obstacle: Signal::derive(obstacle), ..self }
    }

    pub fn as_button(&self) -> AnyView {
        let shortcut = self.form.map(|_| view! { <kbd aria-hidden="true">{text::control_key("S")}</kbd> });
        self.render("button", false, (self.label, shortcut).into_any())
    }

    /// A button with the reason for its being blocked below it.
    pub(super) fn explained(&self) -> AnyView {
        let obstacle = self.obstacle;
        (self.as_button(), move || obstacle.get().map(|reason| view! { <p class="note">{reason.message}</p> }))
            .into_any()
    }

    pub fn as_link(&self, symbol: icondata_core::Icon) -> AnyView {
        self.render("text-button", false, (icon(symbol), self.label).into_any())
    }

    pub fn as_icon(&self, symbol: icondata_core::Icon) -> AnyView {
        self.render("icon-button", true, icon(symbol))
    }

    fn render(&self, shape: &str, wordless: bool, content: AnyView) -> AnyView {
        let Self { label, run, class, form, idle, obstacle } = *self;
        let overlay = use_overlay();
        let press = move |_| match obstacle.get() {
            Some(reason) => overlay.warn(reason.message),
            None if idle.get() => {}
            None => run.run(()),
        };
        view! {
            <button
                type="button"
                class=format!("{shape} {class}")
                aria-label=move || wordless.then(|| label.get())
                title=move || obstacle.get().map(|reason| reason.message).or_else(|| wordless.then(|| label.get()))
                aria-disabled=move || (idle.get() || obstacle.with(Option::is_some)).then_some("true")
                aria-busy=move || form.map(|form| form.busy.get().to_string())
                aria-keyshortcuts=form.map(|_| "Control+S")
                on:click=press
            >
                {content}
            </button>
        }
        .into_any()
    }
}
