//! Catalogues: the search, their tabs, their place on a unit's tab, and granting from one.

mod common;
mod edit;
pub mod granting;
mod of_unit;

use api::catalogues::CatalogueView;
use common::type_pill;
pub use of_unit::catalogues_card;

use crate::ui::prelude::*;
use crate::ui::templates::edit_screen;

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::New => Some(edit::creation()),
        Place::Object(id) => edit_screen(&id, edit::screen),
    }
}

fn search() -> AnyView {
    let columns = || {
        let name = |row: &CatalogueView, terms: &_| {
            (
                link_to(&Area::Catalogues.object(row.id), highlighted(terms, &row.details.name)),
                detail(highlighted(terms, &row.details.description)),
            )
        };
        vec![
            Column::new(text::field("name"), name).sorted("name"),
            Column::new(text::field("catalogue_type"), |row: &CatalogueView, _| type_pill(row.details.catalogue_type)),
            Column::new(text::attached_to(), |row: &CatalogueView, _| {
                joined(row.units.iter().map(|attached| link(&attached.unit)), ", ")
            })
            .hide_on_narrow(),
            Column::new(text::roles(), |row: &CatalogueView, _| locale::number(row.details.roles.len())).numeric(),
        ]
    };
    let body = |list: &List<CatalogueView>| {
        (
            list.criteria.field("catalogue_type").select_or(text::any(), CatalogueType::ALL, text::catalogue_type),
            list.view(columns, text::no_catalogues),
        )
    };
    search_screen(Area::Catalogues, api::catalogues::search, text::name_or_description_hint(), body)
        .action(open_tab_action(text::create_catalogue(), Area::Catalogues.creation()).primary())
        .view()
}
