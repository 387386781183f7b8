//! Large numbers with a label, side by side.

use crate::platform::prelude::*;

/// A number that links to its list, if the user may open that list.
pub fn figure(count: usize, label: String, list: Option<Route>, urgent: bool) -> AnyView {
    let address = list.filter(|list| use_session().may_open(list.area)).map(|list| list.url());
    view! { <a class="figure" data-exact class:urgent=urgent href=address><strong>{locale::number(count)}</strong>" "{label}</a> }
        .into_any()
}

/// A number that is pressed to show its list below, and pressed again to hide it.
pub fn figure_choice<T: Copy + PartialEq + Send + Sync + 'static>(
    count: usize,
    label: String,
    urgent: bool,
    value: T,
    chosen: RwSignal<Option<T>>,
) -> AnyView {
    let is_chosen = move || chosen.get() == Some(value);
    view! {
        <button type="button" class="figure" class:urgent=urgent aria-pressed=move || is_chosen().to_string() on:click=move |_| chosen.set((!is_chosen()).then_some(value))>
            <strong>{locale::number(count)}</strong>" "{label}
        </button>
    }
    .into_any()
}

pub fn figures(figures: impl IntoIterator<Item = AnyView>) -> AnyView {
    view! { <div class="figures padded">{figures.into_iter().collect_view()}</div> }.into_any()
}
