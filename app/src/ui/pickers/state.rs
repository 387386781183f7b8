//! The state that a picker's input and its popup share.

use api::pickers::{Choice, Subject};

use super::options::{Function, Offer};
use crate::platform::prelude::*;

/// What the input and its list share.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub id: StoredValue<String>,
    pub subject: Signal<Subject>,
    pub functions: StoredValue<Vec<Function>>,
    /// Absent while the input shows the chosen object.
    pub typed: RwSignal<Option<String>>,
    /// What can be chosen, with the text that it answers.
    pub offered: RwSignal<Option<(String, Vec<Offer>)>>,
    pub active: RwSignal<usize>,
    /// Enter came before the answer to what was typed.
    pub enter_waits: StoredValue<bool>,
    pub choose: Callback<Choice>,
}

impl State {
    pub fn query(self) -> String {
        self.typed.get().unwrap_or_default()
    }

    pub fn option_id(self, position: usize) -> String {
        format!("{}-option-{position}", self.id.get_value())
    }

    pub fn step(self, forward: bool) {
        let count = self.offered.with(|offered| offered.as_ref().map_or(0, |(_, choices)| choices.len())).max(1);
        self.active.update(|active| *active = (*active + if forward { 1 } else { count - 1 }) % count);
        browser::find(&format!("#{}", self.option_id(self.active.get()))).inspect(|option| browser::reveal(option));
    }

    pub fn enter(self) {
        match self.offered.get().filter(|(text, _)| *text == self.query()) {
            Some((_, choices)) => {
                choices.into_iter().nth(self.active.get()).into_iter().for_each(|choice| self.take(choice))
            }
            None => self.enter_waits.set_value(true),
        }
    }

    pub fn take(self, offer: Offer) {
        match offer {
            Offer::Object(choice) if choice.cannot_choose.is_none() => self.choose.run(*choice),
            Offer::Object(_) => {}
            Offer::Function(function) => (function.run)(),
        }
    }
}
