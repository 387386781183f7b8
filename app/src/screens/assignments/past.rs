//! What a person held, or who held a role, on an earlier date. For a later date, it is a forecast.

use api::history::{Holding, HoldingSearch};
use chrono::TimeDelta;
use serde_json::json;

use crate::ui::prelude::*;

/// A card that looks up the assignments of a person or a role on a date that the user chooses.
pub fn past_card(of: Key) -> AnyView {
    if !use_session().allows(Permission::History) {
        return ().into_any();
    }
    let of_role = of.kind == Kind::Role;
    let form = Form::checked_by(&json!({"at": null}), |_, _| ()).without_change_marks();
    // A date without a time means the last moment of that day, when assignments that end with the day were still valid.
    let within_day =
        |end: Instant| if time::day_starting_at(end).is_some() { end - TimeDelta::microseconds(1) } else { end };
    let at =
        Memo::new(move |_| form.get::<Option<Instant>>("at").filter(|_| !form.has_invalid_input()).map(within_day));
    let holdings = move |at: Instant| {
        let columns = move || {
            let mut columns = super::list::columns(
                |holding: &Holding| Some(&holding.assignment).filter(|_| !holding.erased),
                move || at,
            );
            if of_role {
                columns.remove(0);
                columns.insert(0, Column::new(text::field("person"), |holding: &Holding, _| holder(holding)));
            }
            columns
        };
        List::new(&HoldingSearch { of: Some(of.clone()), at, ..HoldingSearch::default() }, api::history::holdings)
            .view(columns, text::nothing_held_then)
    };
    card(if of_role { text::holders_as_of() } else { text::roles_as_of() })
        .tool(view! { <div class="inline-field">{form.field("at").label(text::as_of()).end()}</div> })
        .body(move || at.get().map(|at| (forecast(at), untrack(|| holdings(at)))))
}

fn forecast(at: Instant) -> Option<AnyView> {
    let is_later_day = time::to_local(at).date() > time::to_local(time::now()).date();
    is_later_day
        .then(|| view! { <div class="padded">{banner(Tone::Info, text::forecast_explained())}</div> }.into_any())
}

fn holder(holding: &Holding) -> AnyView {
    if !holding.erased {
        return link(&holding.person);
    }
    let name = text::erased_person(holding.person.id.parse().unwrap_or_default());
    let state = if holding.assignment.state == AssignmentState::Ended {
        text::assignment_state(AssignmentState::Ended)
    } else {
        text::had_been_granted()
    };
    (name, detail(format!("{state}. {}", text::erased_details()))).into_any()
}
