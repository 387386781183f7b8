//! Organizations: the tree and the search, and the tabs for a new and an existing one.

mod administrators;
mod creation;
mod edit;
mod fields;
mod moving;
mod partner;
mod tree;

use api::organizations::UnitRow;

use crate::ui::prelude::*;
use crate::ui::templates::edit_screen;

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::New => Some(creation::screen()),
        Place::Object(id) => edit_screen(&id, edit::screen),
    }
}

fn search() -> AnyView {
    let session = use_session();
    let as_list = RwSignal::new(false);
    let body = |list: &List<UnitRow>| {
        let form = list.criteria;
        let filters = (
            form.field("level").select_or(text::any(), Level::ALL, |level| session.level_name(level)),
            form.field("locked").label(text::lock_status()).select_or(text::any(), [false, true], text::lock_state),
        );
        // The tree is only for browsing. As soon as any criterion is set, a list is shown.
        let shows_list = Memo::new(move |_| {
            as_list.get()
                || !form.get::<String>("text").trim().is_empty()
                || form.get::<Option<Level>>("level").is_some()
                || form.get::<Option<bool>>("locked").is_some()
        });
        let results = view! {
            <div hidden=move || !shows_list.get()>{list.view(columns, text::no_organizations)}</div>
            <div class="tree" hidden=move || shows_list.get()>{tree::tree()}</div>
        };
        (filters.into_any(), results.into_any())
    };
    let switch = Signal::derive(move || if as_list.get() { text::show_tree() } else { text::show_list() });
    search_screen(Area::Organizations, api::organizations::search, text::unit_search_hint(), body)
        .action(open_tab_action(text::create_organization(), Area::Organizations.creation()).primary())
        .action(action(switch, move || as_list.update(|as_list| *as_list = !*as_list)).for_readers())
        .action(open_tab_action(text::new_search(), Area::Organizations.list()))
        .view()
}

pub fn columns() -> Vec<Column<UnitRow>> {
    let session = use_session();
    vec![
        Column::new(text::field("name"), unit_name_and_path).sorted("name"),
        Column::new(text::field("id"), |unit: &UnitRow, terms| highlighted(terms, unit.id.as_str())).sorted("id"),
        Column::new(text::field("level"), move |unit: &UnitRow, _| session.level_name(unit.level))
            .sorted("level")
            .hide_on_narrow(),
        Column::new(text::members(), |unit: &UnitRow, _| locale::number(unit.members)).sorted("members").numeric(),
        Column::new(text::lock_status(), |unit: &UnitRow, _| lock_pill(unit.locked)),
    ]
}
