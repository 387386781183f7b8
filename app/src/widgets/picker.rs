//! The one combobox, after the WAI-ARIA pattern. The server filters as one types.

use api::pickers::{Choice, ChoiceSearch, Subject};
use domain::paging::Page;
use domain::search::Terms;

use crate::browser;
use crate::prelude::*;

/// What the input and its list share.
#[derive(Clone, Copy)]
struct State {
    id: StoredValue<String>,
    subject: Signal<Subject>,
    /// Absent while the input shows the chosen object.
    typed: RwSignal<Option<String>>,
    /// The choices, with the text that they answer.
    offered: RwSignal<Option<(String, Vec<Choice>)>>,
    active: RwSignal<usize>,
    /// Enter came before the answer to what was typed.
    enter_waits: StoredValue<bool>,
    choose: Callback<Choice>,
}

impl State {
    fn query(self) -> String {
        self.typed.get().unwrap_or_default()
    }

    fn option_id(self, position: usize) -> String {
        format!("{}-option-{position}", self.id.get_value())
    }

    fn step(self, forward: bool) {
        let count = self.offered.with(|offered| offered.as_ref().map_or(0, |(_, choices)| choices.len())).max(1);
        self.active.update(|active| *active = (*active + if forward { 1 } else { count - 1 }) % count);
        browser::find(&format!("#{}", self.option_id(self.active.get()))).inspect(|option| browser::reveal(option));
    }

    fn enter(self) {
        match self.offered.get().filter(|(text, _)| *text == self.query()) {
            Some((_, choices)) => {
                choices.into_iter().nth(self.active.get()).into_iter().for_each(|choice| self.take(choice))
            }
            None => self.enter_waits.set_value(true),
        }
    }

    fn take(self, choice: Choice) {
        if choice.cannot_choose.is_none() {
            self.choose.run(choice);
        }
    }
}

#[component]
pub fn Picker(
    #[prop(into)] subject: Signal<Subject>,
    on_choose: Callback<Choice>,
    #[prop(default = browser::element_id())] id: String,
    /// For an input that no `<label>` names.
    #[prop(optional)]
    label: Option<String>,
    #[prop(optional, into)] chosen: Signal<String>,
    #[prop(optional)] on_clear: Option<Callback<()>>,
    #[prop(optional)] placeholder: String,
    #[prop(optional, into)] locked: Signal<bool>,
    #[prop(optional, into)] invalid: Signal<bool>,
    /// Keeps the list open and in the flow, for a dialog that holds nothing else.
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
    let state = State {
        id: StoredValue::new(id.clone()),
        subject,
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
    let on_key = move |event: web_sys::KeyboardEvent| {
        match event.key().as_str() {
            _ if locked.get() || event.is_composing() => return,
            "ArrowDown" | "ArrowUp" if !is_open.get() => open.set(true),
            key @ ("ArrowDown" | "ArrowUp") => state.step(key == "ArrowDown"),
            "Enter" if is_open.get() => state.enter(),
            "Escape" if is_open.get() && !inline => close(),
            _ => return,
        }
        event.prevent_default();
    };
    let on_input = move |event: web_sys::Event| {
        typed.set(Some(event_target_value(&event)));
        state.enter_waits.set_value(false);
        open.set(true);
    };
    let on_blur = move |_| {
        if let (Some(Some("")), Some(clear)) = (typed.try_get().as_ref().map(Option::as_deref), on_clear) {
            clear.run(());
        }
        close();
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
                aria-activedescendant=move || is_open.get().then(|| state.option_id(state.active.get()))
                placeholder=placeholder
                readonly=locked
                prop:value=move || typed.get().unwrap_or_else(|| chosen.get())
                on:input=on_input
                on:keydown=on_key
                on:blur=on_blur
                on:click=move |_| open.set(!locked.get())
                on:focus=move |event| select_all(&event)
            />
            {clearing}
            {move || is_open.get().then(|| untrack(|| choices(state)))}
        </div>
    }
}

fn choices(state: State) -> AnyView {
    let text = browser::debounced(Signal::derive(move || state.query()));
    let remote = Remote::new(move || {
        let search = ChoiceSearch { subject: state.subject.get(), text: text.get() };
        async move { Ok((search.text.clone(), api::pickers::choices(search.into()).await?)) }
    });
    let popup = NodeRef::<leptos::html::Div>::new();
    state.offered.set(None);
    Effect::new(move || {
        let Some((text, page)): Option<(String, Page<Choice>)> = remote.value.get() else { return };
        state.active.set(page.items.iter().position(|choice| choice.cannot_choose.is_none()).unwrap_or(0));
        state.offered.set(Some((text, page.items)));
        if let Some(popup) = popup.get_untracked() {
            browser::soon(move || browser::reveal(&popup));
        }
        if state.enter_waits.try_update_value(std::mem::take) == Some(true) {
            untrack(|| state.enter());
        }
    });
    let list = remote.show(move |answer| (move || answer.with(|(text, page)| options(state, text, page))).into_any());
    // Pressing the mouse must not take the focus from the input, which would close the list.
    view! { <div class="popup" node_ref=popup on:mousedown=|event| event.prevent_default()>{list}</div> }.into_any()
}

fn options(state: State, text: &str, page: &Page<Choice>) -> AnyView {
    let terms = Terms::parse(text).unwrap_or_default();
    let subject = state.subject.get_untracked();
    let numbered: Vec<(usize, &Choice)> = page.items.iter().enumerate().collect();
    let group = |members: &[(usize, &Choice)]| {
        let options = members.iter().map(|(position, choice)| option(state, &terms, *position, choice)).collect_view();
        match members.first().and_then(|(_, choice)| group_of(&subject, choice)) {
            Some((label, class)) => view! {
                <div role="group" class=class aria-label=label.clone()><p class="group" aria-hidden="true">{label.clone()}</p>{options}</div>
            }
            .into_any(),
            None => options.into_any(),
        }
    };
    let groups = numbered.chunk_by(|(_, first), (_, second)| group_of(&subject, first) == group_of(&subject, second));
    let remark = match page.total {
        0 => Some(text::nothing_matches()),
        total => (total > page.items.len()).then(|| text::more_matches(total - page.items.len())),
    };
    view! {
        <div role="listbox" id=format!("{}-list", state.id.get_value()) aria-label=text::choices() tabindex=-1>{groups.map(group).collect_view()}</div>
        {remark.map(|remark| view! { <p class="remark" role="status">{remark}</p> })}
    }
    .into_any()
}

fn group_of(subject: &Subject, choice: &Choice) -> Option<(String, &'static str)> {
    match choice.link.kind {
        kind if *subject == Subject::Anything => Some(((Area::of(kind)?.facts().title)(), "")),
        kind if *subject == Subject::Audited(None) => Some((text::kind(kind), "")),
        Kind::BusinessRole => Some((text::business_roles(), "business-roles")),
        Kind::Role if choice.tag => Some((text::tag_roles(), "tag-roles")),
        Kind::Role => Some((text::application_roles(), "application-roles")),
        _ => None,
    }
}

fn option(state: State, terms: &Terms, position: usize, choice: &Choice) -> AnyView {
    let taken = choice.clone();
    view! {
        <div
            role="option"
            id=state.option_id(position)
            aria-selected=move || (state.active.get() == position).to_string()
            aria-disabled=choice.cannot_choose.as_ref().map(|_| "true")
            on:mousemove=move |_| state.active.set(position)
            on:click=move |_| state.take(taken.clone())
        >
            <div>
                <span class="name">{marked(terms, &choice.link.name)}</span>
                {detail(marked(terms, &choice.detail))}
                {choice.cannot_choose.as_ref().map(|reason| view! { <small class="detail reason">{reason.message.clone()}</small> })}
            </div>
            {choice.class.map(|class| pill(Tone::Neutral, text::class(class)))}
        </div>
    }
    .into_any()
}
