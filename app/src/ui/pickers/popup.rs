//! The list below a picker's input.

use api::pickers::ChoiceSearch;
use model::search::Terms;

use super::options::PickerOption;
use super::state::PickerState;
use crate::platform::prelude::*;
use crate::ui::server_data::ServerData;
use crate::ui::widgets::{Tone, detail, highlighted, pill};

pub(super) fn choices(state: PickerState) -> AnyView {
    let text = browser::debounced(Signal::derive(move || state.query()));
    let data = ServerData::reading(move |reader| {
        let search = ChoiceSearch { subject: state.subject.get(), text: text.get() };
        async move { Ok((search.text.clone(), reader.choices(search).await?)) }
    });
    let popup = NodeRef::<leptos::html::Div>::new();
    state.offered.set(None);
    // The memo ignores a repeated response, which would reset the highlight while the user moves it with the keys.
    let answer = Memo::new(move |_| data.get());
    effect(move || {
        let Some((text, (page, _))) = answer.get() else { return };
        let terms = Terms::parse(&text).unwrap_or_default();
        let commands =
            state.commands.get_value().into_iter().filter(|command| terms.found_among([command.words.as_str()]));
        let entries: Vec<PickerOption> = commands
            .map(PickerOption::Command)
            .chain(page.items.into_iter().map(Box::new).map(PickerOption::Object))
            .collect();
        // An exact name comes first even if it cannot be chosen, so that Enter never takes another entry in its place.
        let rank = |(_, entry): &(usize, &PickerOption)| (!entry.is_called(&text), entry.disabled_reason().is_some());
        state.active.set(entries.iter().enumerate().min_by_key(rank).map_or(0, |(position, _)| position));
        state.offered.set(Some((text, entries)));
        if let Some(popup) = popup.get_untracked() {
            browser::next_tick(move || browser::scroll_into_view(&popup));
        }
        if state.enter_waits.try_update_value(std::mem::take) == Some(true) {
            untrack(|| state.enter());
        }
    });
    let is_empty = move || state.offered.with(|offered| offered.as_ref().is_none_or(|(_, entries)| entries.is_empty()));
    let remark = data.show(move |answer| {
        let remark = move || match answer.get() {
            (_, (_, true)) => Some(text::seen_earlier()),
            _ if is_empty() => Some(text::nothing_matches()),
            (_, (page, false)) => {
                (page.total > page.items.len()).then(|| text::more_matches(page.total - page.items.len()))
            }
        };
        live(move || remark().map(|remark| view! { <p class="remark" role="status">{remark}</p> }))
    });
    // Pressing the mouse must not take the focus from the input, which would close the list.
    view! {
        <div class="popup" node_ref=popup on:mousedown=|event| event.prevent_default()>
            <div role="listbox" id=format!("{}-list", state.id.get_value()) aria-label=text::choices() tabindex=-1 hidden=is_empty>
                {live(move || state.offered.get().map(|(text, entries)| options(state, &text, &entries)))}
            </div>
            {remark}
        </div>
    }
    .into_any()
}

fn options(state: PickerState, text: &str, entries: &[PickerOption]) -> AnyView {
    let (terms, subject) = (Terms::parse(text).unwrap_or_default(), state.subject.get_untracked());
    let numbered: Vec<(usize, &PickerOption)> = entries.iter().enumerate().collect();
    let group = |members: &[(usize, &PickerOption)]| {
        let options = members.iter().map(|(position, entry)| option(state, &terms, *position, entry)).collect_view();
        match members.first().and_then(|(_, entry)| entry.group(&subject)) {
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

fn option(state: PickerState, terms: &Terms, position: usize, entry: &PickerOption) -> AnyView {
    let taken = entry.clone();
    let name = match entry {
        PickerOption::Object(choice) => &choice.link.name,
        PickerOption::Command(command) => &command.name,
    };
    view! {
        <div
            role="option"
            id=state.option_id(position)
            aria-selected=move || (state.active.get() == position).to_string()
            aria-disabled=entry.disabled_reason().map(|_| "true")
            on:mousemove=move |_| state.active.set(position)
            on:click=move |_| state.select(taken.clone())
        >
            <div>
                <span class="name">{highlighted(terms, name)}</span>
                {entry.choice().map(|choice| detail(highlighted(terms, &choice.detail)))}
                {entry.disabled_reason().map(|reason| view! { <small class="detail reason">{reason.message.clone()}</small> })}
            </div>
            {entry.choice().and_then(|choice| choice.role.as_ref()).map(|role| pill(Tone::Neutral, text::class(role.details.class)))}
        </div>
    }
    .into_any()
}
