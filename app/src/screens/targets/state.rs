//! Where a target stands: its state, and whether its form is saved.

use crate::ui::prelude::*;

pub fn state_pill(state: TargetState) -> AnyView {
    let tone = match state {
        TargetState::Draft => Tone::Neutral,
        TargetState::Active => Tone::Good,
        TargetState::Paused => Tone::Warning,
    };
    pill(tone, text::target_state(state))
}

/// Testing, previewing and switching on all use what is saved.
pub fn unless_saved(form: Form) -> Option<Reason> {
    form.is_dirty().then(|| Reason::local(text::save_target_first()))
}
