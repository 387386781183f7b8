//! The one screen of a catalogue role assigner: find a person, and grant them a role of the catalogue.

use api::catalogues::Grantee;

use crate::screens::assignments::Recipient;
use crate::screens::assignments::dialog::choose_role;
use crate::ui::prelude::*;

pub fn screen(place: Place) -> Option<AnyView> {
    let body = |list: &List<Grantee>| (().into_any(), list.view(columns, text::no_grantees));
    (place == Place::List).then(|| {
        search_screen(Area::CatalogueGrants, api::catalogues::grantees, text::user_search_hint(), body)
            .subtitle(text::catalogue_grants_explained())
            .view()
    })
}

fn columns() -> Vec<Column<Grantee>> {
    let workspace = use_workspace();
    let grant = move |row: &Grantee| {
        // The class matters only for tag roles, and a catalogue cannot hold those.
        let recipient = Recipient {
            lmid: row.lmid,
            name: row.name.clone(),
            route: Area::CatalogueGrants.list(),
            class: Class::NONE,
            class_floor: None,
        };
        let disabled_reason = row.cannot_grant.clone();
        action(text::add_role(), move || choose_role(workspace, recipient.clone()))
            .disabled_by(move || disabled_reason.clone())
            .as_link(icons::LuPlus)
    };
    vec![
        Column::new(text::field("name"), |row: &Grantee, terms| {
            (highlighted(terms, &row.name), detail(highlighted(terms, &row.sign_in_name)))
        })
        .sorted("name"),
        Column::new(text::organizations(), |row: &Grantee, _| row.units.join(", ")).hide_on_narrow(),
        Column::new(text::roles(), |row: &Grantee, _| {
            joined(row.roles.iter().map(|role| role.clone().into_any()), ", ")
        }),
        Column::tools(grant),
    ]
}
