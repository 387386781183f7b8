//! The layout of a tab: heading, cards, and the action bar.

use crate::platform::prelude::*;
use crate::ui::records::recent_history;
use crate::ui::widgets::{Action, Tone, is_read_only, pill};
use crate::ui::workspace::use_tab;

pub struct Screen {
    title: Signal<String>,
    tab_title: Option<Signal<String>>,
    badges: AnyView,
    subtitle: Option<AnyView>,
    body: AnyView,
    actions: Vec<AnyView>,
    history: Option<Key>,
}

impl Screen {
    pub fn new(title: impl Into<Signal<String>>, body: impl IntoAny) -> Self {
        Self {
            title: title.into(),
            tab_title: None,
            badges: ().into_any(),
            subtitle: None,
            body: body.into_any(),
            actions: Vec::new(),
            history: None,
        }
    }

    pub fn tab_title(self, title: Signal<String>) -> Self {
        Self { tab_title: Some(title), ..self }
    }

    pub fn badges(self, badges: impl IntoAny) -> Self {
        Self { badges: badges.into_any(), ..self }
    }

    pub fn subtitle(self, subtitle: impl IntoAny) -> Self {
        Self { subtitle: Some(subtitle.into_any()), ..self }
    }

    pub fn below(self, more: AnyView) -> Self {
        Self { body: (self.body, more).into_any(), ..self }
    }

    pub fn history(self, key: Key) -> Self {
        Self { history: Some(key), ..self }
    }

    pub fn action(mut self, action: Action) -> Self {
        self.actions.extend(action.is_offered().then(|| action.as_button_with_reason()));
        self
    }

    /// A heading for the actions that follow.
    pub fn action_heading(mut self, heading: impl Fn() -> String + Send + 'static) -> Self {
        self.actions.push(view! { <h2>{live(heading)}</h2> }.into_any());
        self
    }

    /// An action that is shown only while the condition holds.
    pub fn action_if(self, condition: impl Fn() -> bool + Send + Sync + 'static, action: Action) -> Self {
        self.action_while(Memo::new(move |_| condition()), action)
    }

    fn action_while(mut self, is_shown: Memo<bool>, action: Action) -> Self {
        if action.is_offered() {
            self.actions.push(live(move || is_shown.get().then(|| action.as_button_with_reason())));
        }
        self
    }

    pub fn view(self) -> AnyView {
        let Self { title, tab_title, badges, subtitle, body, actions, history } = self;
        let tab = use_tab();
        let read_only = (is_read_only() && history.is_some()).then(|| pill(Tone::Neutral, text::read_only_badge()));
        effect(move || {
            let title = tab_title.unwrap_or(title).get();
            tab.edit(|tab| tab.title = title);
        });
        view! {
            <div class="screen">
                <div class="content">
                    <header>
                        <div class="heading"><h1>{title.into_any()}</h1>{badges}{read_only}</div>
                        {subtitle.map(|subtitle| view! { <p class="subtitle">{subtitle}</p> })}
                    </header>
                    {body}
                </div>
                <div class="side">
                    {(!actions.is_empty()).then(|| view! {
                        <div class="actions" role="group" aria-label=text::actions()><h2>{text::actions()}</h2>{actions}</div>
                    })}
                    {history.map(recent_history)}
                </div>
            </div>
        }
        .into_any()
    }
}
