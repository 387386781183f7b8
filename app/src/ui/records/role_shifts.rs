//! Who would gain and lose which role, in a preview.

use api::{RoleShift, SomePeople};

use crate::platform::prelude::*;
use crate::ui::widgets::{joined, muted};

/// Each number opens the list of its people.
pub fn role_shifts(shifts: &[RoleShift]) -> AnyView {
    if shifts.is_empty() {
        return view! { <p>{text::no_role_shifts()}</p> }.into_any();
    }
    let opened: RwSignal<Option<(String, SomePeople)>> = RwSignal::new(None);
    let figure = |(label, people, is_loss): (String, &SomePeople, bool)| {
        let (count, own) = (people.count, StoredValue::new((label.clone(), people.clone())));
        let is_open = move || opened.with(|opened| opened.as_ref() == Some(&own.get_value()));
        view! {
            <button type="button" class="figure" class:urgent=is_loss aria-pressed=move || is_open().to_string()
                on:click=move |_| opened.set((!is_open()).then(|| own.get_value()))>
                <strong>{locale::number(count)}</strong>" "{label}
            </button>
        }
    };
    let losses = shifts.iter().map(|shift| (text::count_losing(&shift.role.name), &shift.losing, true));
    let gains = shifts.iter().map(|shift| (text::count_gaining(&shift.role.name), &shift.gaining, false));
    let figures = losses.chain(gains).filter(|(_, people, _)| people.count > 0).map(figure).collect_view();
    let people = move || {
        let (label, SomePeople { count, people }) = opened.get()?;
        let rest = (count > people.len()).then(|| (" ", muted(text::first_of(people.len(), count))));
        let names = joined(people.into_iter().map(|person| person.name.into_any()), ", ");
        Some(view! { <p class="scrolling padded" role="group" aria-label=label tabindex=0>{names}{rest}</p> })
    };
    view! { <div class="stack report"><div class="figures effects">{figures}</div>{people}</div> }.into_any()
}
