//! The state that a picker's input and its popup share.

use api::pickers::{Choice, Subject};

use super::options::{Command, PickerOption};
use crate::platform::prelude::*;

/// What the input and its list share.
#[derive(Clone, Copy)]
pub(super) struct PickerState {
    pub id: StoredValue<String>,
    pub subject: Signal<Subject>,
    pub commands: StoredValue<Vec<Command>>,
    /// What the user has typed. `None` while the input shows the name of the chosen object.
    pub typed: RwSignal<Option<String>>,
    /// The search text of the latest response, and the options that were found for it.
    pub offered: RwSignal<Option<(String, Vec<PickerOption>)>>,
    pub active: RwSignal<usize>,
    /// The user pressed Enter before the results for their text arrived. It takes effect when they do.
    pub enter_waits: StoredValue<bool>,
    pub choose: Callback<Choice>,
}

impl PickerState {
    pub fn query(self) -> String {
        self.typed.get().unwrap_or_default()
    }

    pub fn option_id(self, position: usize) -> String {
        format!("{}-option-{position}", self.id.get_value())
    }

    pub fn step(self, forward: bool) {
        let count = self.offered.with(|offered| offered.as_ref().map_or(0, |(_, choices)| choices.len())).max(1);
        self.active.update(|active| *active = (*active + if forward { 1 } else { count - 1 }) % count);
        browser::find(&format!("#{}", self.option_id(self.active.get())))
            .inspect(|option| browser::scroll_into_view(option));
    }

    pub fn enter(self) {
        match self.offered.get().filter(|(text, _)| *text == self.query()) {
            Some((_, choices)) => {
                choices.into_iter().nth(self.active.get()).into_iter().for_each(|choice| self.select(choice))
            }
            None => self.enter_waits.set_value(true),
        }
    }

    pub fn select(self, entry: PickerOption) {
        match entry {
            PickerOption::Object(choice) if choice.cannot_choose.is_none() => self.choose.run(*choice),
            PickerOption::Object(_) => {}
            PickerOption::Command(command) => (command.run)(),
        }
    }
}
