//! A role's segregation-of-duties filter, and the people who are in conflict with it.

use api::pickers::{Choice, Subject};
use api::users::UserSearch;
use model::overview::Attention;
use model::query::{Purpose, Query, Vocabulary, parse};
use model::{Problem, Refusal};

use crate::screens::users;
use crate::ui::prelude::*;

const FIELD: &str = "segregation_filter";

/// The filter as text and, under "Conflicts with", as chips. The chips cover the alternatives that are a single role;
/// other alternatives are left alone.
pub fn filter_card(
    form: Form,
    excluded_by: impl Fn() -> Vec<Link> + Send + Sync + 'static,
    cannot_edit: impl Fn() -> Option<Reason> + Copy + Send + Sync + 'static,
) -> AnyView {
    let workspace = use_workspace();
    let vocabulary = Vocabulary::new(Purpose::Segregation, &workspace.session.configuration());
    let alternatives: Memo<Result<Vec<Query>, Problem>> = Memo::new(move |_| match form.get::<String>(FIELD) {
        text if text.trim().is_empty() => Ok(Vec::new()),
        text => parse(&text, &vocabulary).map(Query::alternatives),
    });
    // The alternatives without this role, so that adding the role never lists it twice.
    let without = move |name: &str| {
        let mut others = alternatives.get().unwrap_or_default();
        others.retain(|other| !matches!(other, Query::HasRole(known) if known.eq_ignore_ascii_case(name)));
        others
    };
    let write = move |alternatives: Vec<Query>| {
        form.set(FIELD, Query::any_of(alternatives).map(|query| query.to_string()).unwrap_or_default())
    };
    let choose = move |choice: Choice| {
        workspace.close_dialog();
        if let Some(name) = choice.role.map(|role| role.full_name) {
            write([without(&name), vec![Query::HasRole(name)]].concat());
        }
    };
    let disabled_reason = move || {
        cannot_edit()
            .or_else(|| Reason::against(alternatives.get().map(drop).map_err(Refusal::from), language::current()))
    };
    let choosing = move || {
        workspace
            .show_dialog(move || picker_dialog(text::conflicts_with(), Subject::Entities(EntityType::Role), choose))
    };

    let chip = move |alternative: Query| {
        let Query::HasRole(name) = alternative else { return None };
        let (label, removing) = (code(name.clone()), text::take_out(&name));
        Some(
            view! { <span class="chip">{label}{action(removing, move || write(without(&name))).disabled_by(disabled_reason).as_icon(icons::LuX)}</span> },
        )
    };
    let chips = move || {
        let chips: Vec<_> = alternatives.get().unwrap_or_default().into_iter().filter_map(chip).collect();
        (!chips.is_empty()).then(|| view! { <div class="row full">{muted(text::conflicts_with())}{chips}</div> })
    };
    let excluders = move || {
        let roles = Some(excluded_by()).filter(|roles| !roles.is_empty())?;
        Some(view! { <p class="full">{muted(text::excluded_by())}" "{joined(roles.iter().map(link), ", ")}</p> })
    };
    let filter = form.field(FIELD).hint(text::segregation_hint()).query(Signal::stored(Purpose::Segregation), drop);
    card(text::segregation())
        .add_button(action(text::conflicts_with(), choosing).disabled_by(disabled_reason))
        .fields((chips, excluders, filter))
}

pub fn violations_card(role: RoleId) -> AnyView {
    let search = UserSearch { role: Some(role), attention: Some(Attention::InConflict), ..UserSearch::default() };
    users::people_card(card(text::violations()), search, users::columns, text::no_violations)
}
