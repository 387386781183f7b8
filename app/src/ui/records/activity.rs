//! Whether a person is active, why not, and until or since when.

use api::users::Activity;

use crate::platform::prelude::*;
use crate::ui::widgets::{Tone, pill};

/// `status` counts where the browser has stored a response from before there were reasons.
pub fn status_pill(status: Status, activity: Activity) -> AnyView {
    let tone = match (status, activity.inactive_reason) {
        (Status::Active, _) => Tone::Good,
        (_, Some(InactiveReason::NotStarted)) => Tone::Info,
        (Status::PendingConfirmation, _) | (_, Some(InactiveReason::Absent)) => Tone::Warning,
        (Status::Disabled, _) => Tone::Danger,
    };
    pill(tone, activity.inactive_reason.map_or_else(|| text::status(status), text::inactive_reason))
}

pub fn activity_day(Activity { inactive_reason, day }: Activity) -> Option<String> {
    let day = time::calendar_date(day?);
    Some(match inactive_reason {
        Some(InactiveReason::NotStarted) => text::from_day(&day),
        Some(InactiveReason::Left) => text::last_day_was(&day),
        _ => text::until_day(&day),
    })
}
