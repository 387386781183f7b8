//! The list below a picker's input.

use api::pickers::ChoiceSearch;
use domain::search::Terms;

use super::options::Offer;
use super::state::State;
use crate::platform::prelude::*;
use crate::ui::server_data::Remote;
use crate::ui::widgets::{Tone, detail, marked, pill};

pub(super) fn choices(state: State) -> AnyView {
    let text = browser::debounced(Signal::derive(move || state.query()));
    let remote = Remote::reading(move |reader| {
        let search = ChoiceSearch { subject: state.subject.get(), text: text.get() };
        async move { Ok((search.text.clone(), reader.choices(search).await?)) }
    });
    let popup = NodeRef::<leptos::html::Div>::new();
    state.offered.set(None);
    // An answer that comes again must not move the highlight from under the keys.
    let answer = Memo::new(move |_| remote.value.get());
    Effect::new(move || {
        let Some((text, (page, _))) = answer.get() else { return };
        let terms = Terms::parse(&text).unwrap_or_default();
        let functions =
            state.functions.get_value().into_iter().filter(|function| terms.found_among([function.words.as_str()]));
        let offers: Vec<Offer> =
            functions.map(Offer::Function).chain(page.items.into_iter().map(Box::new).map(Offer::Object)).collect();
        state.active.set(offers.iter().position(|offer| offer.obstacle().is_none()).unwrap_or(0));
        state.offered.set(Some((text, offers)));
        if let Some(popup) = popup.get_untracked() {
            browser::soon(move || browser::reveal(&popup));
        }
        if state.enter_waits.try_update_value(std::mem::take) == Some(true) {
            untrack(|| state.enter());
        }
    });
    let is_empty = move || state.offered.with(|offered| offered.as_ref().is_none_or(|(_, offers)| offers.is_empty()));
    let remark = remote.show(move |answer| {
        let remark = move || match answer.get() {
            (_, (_, true)) => Some(text::seen_earlier()),
            _ if is_empty() => Some(text::nothing_matches()),
            (_, (page, false)) => {
                (page.total > page.items.len()).then(|| text::more_matches(page.total - page.items.len()))
            }
        };
        (move || remark().map(|remark| view! { <p class="remark" role="status">{remark}</p> })).into_any()
    });
    // Pressing the mouse must not take the focus from the input, which would close the list.
    view! {
        <div class="popup" node_ref=popup on:mousedown=|event| event.prevent_default()>
            <div role="listbox" id=format!("{}-list", state.id.get_value()) aria-label=text::choices() tabindex=-1 hidden=is_empty>
                {move || state.offered.get().map(|(text, offers)| options(state, &text, &offers))}
            </div>
            {remark}
        </div>
    }
    .into_any()
}

fn options(state: State, text: &str, offers: &[Offer]) -> AnyView {
    let (terms, subject) = (Terms::parse(text).unwrap_or_default(), state.subject.get_untracked());
    let numbered: Vec<(usize, &Offer)> = offers.iter().enumerate().collect();
    let group = |members: &[(usize, &Offer)]| {
        let options = members.iter().map(|(position, offer)| option(state, &terms, *position, offer)).collect_view();
        match members.first().and_then(|(_, offer)| offer.group(&subject)) {
            Some((label, class)) => view! {
                <div role="group" class=class aria-label=label.clone()><p class="group" aria-hidden="true">{label.clone()}</p>{options}</div>
            }
            .into_any(),
            None => options.into_any(),
        }
    };
    numbered
        .chunk_by(|(_, first), (_, second)| first.group(&subject) == second.group(&subject))
        .map(group)
        .collect_view()
        .into_any()
}

fn option(state: State, terms: &Terms, position: usize, offer: &Offer) -> AnyView {
    let taken = offer.clone();
    let name = match offer {
        Offer::Object(choice) => &choice.link.name,
        Offer::Function(function) => &function.name,
    };
    view! {
        <div
            role="option"
            id=state.option_id(position)
            aria-selected=move || (state.active.get() == position).to_string()
            aria-disabled=offer.obstacle().map(|_| "true")
            on:mousemove=move |_| state.active.set(position)
            on:click=move |_| state.take(taken.clone())
        >
            <div>
                <span class="name">{marked(terms, name)}</span>
                {offer.choice().map(|choice| detail(marked(terms, &choice.detail)))}
                {offer.obstacle().map(|reason| view! { <small class="detail reason">{reason.message.clone()}</small> })}
            </div>
            {offer.choice().and_then(|choice| choice.role.as_ref()).map(|role| pill(Tone::Neutral, text::class(role.details.class)))}
        </div>
    }
    .into_any()
}
