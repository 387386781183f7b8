//! The input for a query. It checks as the user types, suggests what can follow, and counts the matches.

use api::pickers::{Choice, Subject};
use api::queries::{QueryCheck, Verdict};
use leptos::html::Textarea;
use model::query::{Purpose, Query, Vocabulary, parse, suggest};
use serde_json::json;

use super::field::{Binding, Field};
use super::state::Form;
use crate::platform::prelude::*;
use crate::ui::pickers::picker_dialog;
use crate::ui::records::name_of;
use crate::ui::server_data::ServerData;
use crate::ui::widgets::{Tone, action, banner, pill};
use crate::ui::workspace::use_workspace;

const SUGGESTION_LIMIT: usize = 24;

#[derive(Clone, Copy)]
struct Input {
    binding: Binding,
    element: NodeRef<Textarea>,
    vocabulary: Memo<Vocabulary>,
    /// In UTF-16 units, as the browser counts.
    caret: RwSignal<usize>,
}

impl Input {
    /// The text before and after the caret.
    fn split_at_caret(self) -> (String, String) {
        let units: Vec<u16> = self.binding.text().encode_utf16().collect();
        let (before, after) = units.split_at(self.caret.get().min(units.len()));
        (String::from_utf16_lossy(before), String::from_utf16_lossy(after))
    }

    fn follow_caret(self) {
        if let Some(caret) = self.element.get().and_then(|element| element.selection_start().ok()?) {
            self.caret.set(caret as usize);
        }
    }

    fn replace(self, before: String, after: &str) {
        let caret = before.encode_utf16().count();
        let text = before + after;
        // Set the text and the caret at once, since the next key can be pressed before any timer fires.
        if let Some(element) = self.element.get() {
            element.set_value(&text);
            element.focus().and(element.set_selection_range(caret as u32, caret as u32)).ok();
            // Focus again later, because a dialog that is closing still holds the focus.
            browser::next_tick(move || drop(element.focus()));
        }
        self.binding.set(text);
        self.caret.set(caret);
    }

    /// Inserts a condition at the caret or, if the query is already valid, joins it to the query.
    fn insert(self, test: Query) {
        let (before, after) = self.split_at_caret();
        match parse(&self.binding.text(), &self.vocabulary.get()) {
            Ok(whole) => self.replace(whole.joined_with(test).to_string(), ""),
            Err(_) => {
                let test = test.to_string();
                let started = test.split_inclusive('\'').next().unwrap_or_default();
                self.replace(format!("{}{test}", before.strip_suffix(started).unwrap_or(&before)), &after);
            }
        }
    }
}

impl Field {
    /// `accepted` is called with each query that the server has found valid, and with the empty one.
    pub fn query(self, purpose: Signal<Purpose>, accepted: impl Fn(String) + 'static) -> AnyView {
        let (configuration, placeholder) = (use_session().configuration(), self.placeholder.clone());
        let vocabulary = Memo::new(move |_| Vocabulary::new(purpose.get(), &configuration));
        self.full().render(|binding| {
            let input = Input { binding, element: NodeRef::new(), vocabulary, caret: RwSignal::new(usize::MAX) };
            let suggestions = Memo::new(move |_| suggest(&input.split_at_caret().0, &vocabulary.get()));
            let take = move |word: &str| input.replace(suggestions.get().stem + word, &input.split_at_caret().1);
            let on_key = move |event: web_sys::KeyboardEvent| {
                if event.key() == "Enter" && !event.shift_key() && !event.is_composing() && !binding.locked.get() {
                    event.prevent_default();
                    suggestions.get().words.iter().take(1).for_each(|word| take(word));
                }
            };
            let suggestion = move |word: String| {
                let label = word.trim_end_matches(['(', ')', '=', '\'']).to_owned();
                view! { <button type="button" tabindex=-1 on:click=move |_| take(&word)>{label}</button> }
            };
            view! {
                <div class="query">
                    <textarea
                        rows=2
                        spellcheck="false"
                        autocapitalize="off"
                        node_ref=input.element
                        placeholder=placeholder
                        readonly=move || binding.locked.get()
                        prop:value=move || binding.text()
                        on:input=move |event| { binding.set(event_target_value(&event)); input.follow_caret() }
                        on:keydown=on_key
                        on:keyup=move |_| input.follow_caret()
                        on:click=move |_| input.follow_caret()
                        {..binding.attributes()}
                    ></textarea>
                    // Pressing a suggestion must not take the focus from the text.
                    <div class="suggestions" role="group" aria-label=text::suggestions() hidden=move || binding.locked.get() on:mousedown=|event| event.prevent_default()>
                        {live(move || suggestions.get().words.into_iter().take(SUGGESTION_LIMIT).map(suggestion).collect_view())}
                    </div>
                    <div class="row">
                        <div class="verdict" role="status">{check_result(input, purpose, accepted)}{unit_names(input)}{warnings(input, purpose)}</div>
                        {live(move || (!binding.locked.get()).then(|| insert_buttons(input)))}
                    </div>
                </div>
            }
            .into_any()
        })
    }
}

/// Buttons that insert an organization or a role from a picker, so that nobody has to look up an ID or a technical
/// name.
fn insert_buttons(input: Input) -> AnyView {
    let (workspace, vocabulary) = (use_workspace(), input.vocabulary.get());
    let insert_button = move |label: fn() -> String, entity_type: EntityType| {
        let choose =
            move |choice: Choice| {
                workspace.close_dialog();
                input.insert(choice.role.map_or_else(
                    || Query::InUnit(choice.link.id.as_str().into()),
                    |role| Query::HasRole(role.full_name),
                ));
            };
        action(label(), move || {
            workspace.show_dialog(move || picker_dialog(label(), Subject::Entities(entity_type), choose))
        })
        .for_readers()
        .as_link(icons::LuPlus)
    };
    let allows = |permission| untrack(|| workspace.session.may_read(permission));
    (
        (vocabulary.is_of_people() && allows(Permission::People))
            .then(|| insert_button(text::insert_organization, EntityType::Unit)),
        (vocabulary.has_roles() && allows(Permission::Lookup))
            .then(|| insert_button(text::insert_role, EntityType::Role)),
    )
        .into_any()
}

fn check_result(input: Input, purpose: Signal<Purpose>, accepted: impl Fn(String) + 'static) -> AnyView {
    let (binding, session) = (input.binding, use_session());
    let own_fault = move |text: &str| parse(text, &input.vocabulary.get()).err();
    let delayed = browser::debounced(Signal::derive(move || binding.text()));
    let data = ServerData::reading(move |reader| {
        let check = QueryCheck { query: delayed.get(), purpose: purpose.get() };
        let parses = own_fault(&check.query).is_none();
        async move {
            Ok((
                check.query.clone(),
                if parses { Some(reader.read_live(api::queries::check(check)).await?) } else { None },
            ))
        }
    });
    let answer = Memo::new(move |_| data.get());
    effect(move || match answer.get() {
        Some((text, Some(Verdict::Matches(_)))) => untrack(|| accepted(text)),
        Some((text, _)) if text.trim().is_empty() => untrack(|| accepted(String::new())),
        _ => {}
    });
    let shown = move || {
        let text = Some(binding.text()).filter(|text| !text.trim().is_empty())?;
        let (message, column) =
            match (own_fault(&text), answer.get().filter(|(asked, _)| *asked == text).and_then(|(_, verdict)| verdict))
            {
                (Some(problem), _) => (problem.message(language::current()), problem.column()),
                (None, Some(Verdict::Wrong { message, column, .. })) => (message, column),
                (None, Some(Verdict::Matches(count))) => {
                    let is_partial =
                        !matches!(purpose.get(), Purpose::Browse(_)) && !session.allows(Permission::AllPeople);
                    return Some(pill(
                        Tone::Good,
                        if is_partial { text::matches_in_scope(count) } else { text::matches(count) },
                    ));
                }
                (None, None) => return None,
            };
        // If the field already shows the message, show only the position of the error.
        Some(
            (
                (!binding.invalid.get()).then(|| view! { <p class="message">{message}</p> }),
                column.map(|column| error_position(&text, column)),
            )
                .into_any(),
        )
    };
    shown.into_any()
}

/// Says which organization each ID in the query stands for.
fn unit_names(input: Input) -> AnyView {
    const SHOWN: usize = 20;
    let delayed = browser::debounced(Signal::derive(move || input.binding.text()));
    let ids = move || parse(&delayed.get(), &input.vocabulary.get()).map(|query| query.units()).unwrap_or_default();
    let named = |id: UnitId| {
        let (name, _) = name_of(Signal::stored(Some(Key::new(Kind::Unit, &id))));
        view! { <span class="unit-name"><code>{id.to_string()}</code>" "{name}</span> }
    };
    view! { {keyed(move || ids().into_iter().take(SHOWN), UnitId::to_string, named)} }.into_any()
}

/// Only a filter gets warnings. A search shows at once that it finds nobody.
fn warnings(input: Input, purpose: Signal<Purpose>) -> AnyView {
    let delayed = browser::debounced(Signal::derive(move || input.binding.text()));
    let data = ServerData::reading(move |reader| {
        let check = QueryCheck { query: delayed.get(), purpose: purpose.get() };
        let is_filter = !matches!(check.purpose, Purpose::Search | Purpose::Browse(_));
        let is_needed = is_filter && check.query.to_lowercase().contains("extensions.");
        async move { if is_needed { reader.read_live(api::queries::warnings(check)).await } else { Ok(Vec::new()) } }
    });
    live(move || data.get().into_iter().flatten().map(|warning| banner(Tone::Warning, warning)).collect_view())
}

/// The query around the position of an error, with that character highlighted.
fn error_position(text: &str, column: usize) -> AnyView {
    const CONTEXT: usize = 30;
    let part = |start: usize, length: usize| text.chars().chain([' ']).skip(start).take(length).collect::<String>();
    let position = column.saturating_sub(1);
    let before = part(position.saturating_sub(CONTEXT), position.min(CONTEXT));
    view! { <code aria-hidden="true">{(position > CONTEXT).then_some("…")}{before}<mark>{part(position, 1)}</mark>{part(column, CONTEXT)}</code> }.into_any()
}

/// The input for a list's `query` criterion. Until the server has accepted the typed query, the list shows no results.
pub fn query_criterion(criteria: Form, purpose: Purpose, placeholder: String) -> AnyView {
    let typed = Form::checked_by(&json!({"query": untrack(|| criteria.get::<String>("query"))}), |_, _| ())
        .without_change_marks();
    let is_accepted = Memo::new(move |_| typed.get::<String>("query").trim() == criteria.get::<String>("query").trim());
    effect(move || match is_accepted.get() {
        true => criteria.clear_invalid("typed_query"),
        false => criteria.mark_invalid("typed_query", "", &model::Problem::InvalidFields),
    });
    typed
        .field("query")
        .placeholder(placeholder)
        .query(Signal::stored(purpose), move |text| criteria.set("query", text))
}
