//! The input of a picker, which follows the WAI-ARIA combobox pattern. The server filters as the user types.

use api::pickers::{Choice, Subject};

use super::options::Command;
use super::popup::choices;
use super::state::PickerState;
use crate::platform::prelude::*;
use crate::ui::widgets::icon;

#[component]
pub fn Picker(
    #[prop(into)] subject: Signal<Subject>,
    on_choose: Callback<Choice>,
    #[prop(default = browser::element_id())] id: String,
    /// For an input that no `<label>` names.
    #[prop(optional)]
    label: Option<String>,
    #[prop(optional, into)] chosen: Signal<String>,
    /// What the user has typed and then left without choosing.
    #[prop(optional, into)]
    unchosen: Signal<Option<String>>,
    /// Called with the text on each keystroke, and with `None` when Escape takes the typing back.
    #[prop(optional)]
    on_type: Option<Callback<Option<String>>>,
    #[prop(optional)] on_clear: Option<Callback<()>>,
    #[prop(optional)] commands: Vec<Command>,
    #[prop(optional)] placeholder: String,
    #[prop(optional, into)] locked: Signal<bool>,
    #[prop(optional, into)] invalid: Signal<bool>,
    /// Keeps the list open and in the page's normal flow, for a dialog that holds nothing else.
    #[prop(optional)]
    inline: bool,
) -> impl IntoView {
    let (open, typed) = (RwSignal::new(inline), RwSignal::new(None::<String>));
    let close = move || {
        if !inline {
            open.try_set(false);
            typed.try_set(None);
        }
    };
    let state = PickerState {
        id: StoredValue::new(id.clone()),
        subject,
        commands: StoredValue::new(commands),
        typed,
        offered: RwSignal::new(None),
        active: RwSignal::new(0),
        enter_waits: StoredValue::new(false),
        choose: Callback::new(move |choice| {
            close();
            on_choose.run(choice);
        }),
    };
    let is_open = Memo::new(move |_| open.get());
    let reopen = move || {
        if !locked.get() && !open.get() {
            typed.set(unchosen.get());
            open.set(true);
        }
    };
    let report = move |text: Option<String>| on_type.into_iter().for_each(|on_type| on_type.run(text.clone()));
    let on_key = move |event: web_sys::KeyboardEvent| {
        match event.key().as_str() {
            _ if locked.get() || event.is_composing() => return,
            "ArrowDown" | "ArrowUp" if !is_open.get() => reopen(),
            key @ ("ArrowDown" | "ArrowUp") => state.step(key == "ArrowDown"),
            "Enter" if is_open.get() => state.enter(),
            "Escape" if (is_open.get() || unchosen.with(Option::is_some)) && !inline => {
                report(None);
                close();
            }
            _ => return,
        }
        event.prevent_default();
    };
    let on_input = move |event: web_sys::Event| {
        typed.set(Some(event_target_value(&event)));
        report(typed.get());
        state.enter_waits.set_value(false);
        open.set(true);
    };

    let active_option = move || {
        let has_options = is_open.get()
            && state.offered.with(|offered| offered.as_ref().is_some_and(|(_, entries)| !entries.is_empty()));
        has_options.then(|| state.option_id(state.active.get()))
    };
    let select_all = |event: &web_sys::FocusEvent| event_target::<web_sys::HtmlInputElement>(event).select();
    let clearing = move || {
        let clear = on_clear.filter(|_| !locked.get() && !chosen.with(String::is_empty))?;
        Some(view! {
            <button type="button" class="icon-button" tabindex=-1 aria-label=text::clear() on:click=move |_| clear.run(())>{icon(icons::LuX)}</button>
        })
    };
    view! {
        <div class="picker" class:inline=inline>
            <input
                type="text"
                role="combobox"
                autocomplete="off"
                spellcheck="false"
                aria-autocomplete="list"
                aria-label=label
                aria-controls=format!("{id}-list")
                aria-describedby=format!("{id}-note")
                id=id
                aria-expanded=move || is_open.get().to_string()
                aria-invalid=move || invalid.get().to_string()
                aria-activedescendant=active_option
                placeholder=placeholder
                readonly=locked
                prop:value=move || typed.get().unwrap_or_else(|| chosen.get())
                on:input=on_input
                on:keydown=on_key
                on:blur=move |_| close()
                on:click=move |_| reopen()
                on:focus=move |event| select_all(&event)
            />
            {clearing}
            {live(move || is_open.get().then(|| untrack(|| choices(state))))}
        </div>
    }
}
