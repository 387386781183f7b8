//! What a person held, or who held a role, on an earlier date. For a later date, it is a forecast.

use api::history::{Holding, HoldingSearch};
use serde_json::json;

use crate::ui::prelude::*;

/// A card that looks up the assignments of a person or a role on a date that the user chooses.
pub fn past_card(of: Key) -> AnyView {
    if !use_session().allows(Permission::History) {
        return ().into_any();
    }
    let of_role = of.kind == Kind::Role;
    let form = Form::checked_by(&json!({"at": null}), |_, _| ()).without_change_marks();
    let at = Memo::new(move |_| form.get::<Option<Instant>>("at").filter(|_| !form.has_invalid_input()));
    let holdings = move |at: Instant| {
        let columns = move || {
            let mut columns = super::list::columns(
                |holding: &Holding| Some(&holding.assignment).filter(|_| !holding.erased),
                move || at,
                |_| None,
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
        .tool(view! { <div class="inline-field">{form.field("at").label(text::as_of()).moment()}</div> })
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
