//! Catalogues: the search, their tabs, their place on a unit's tab, and granting from one.

mod edit;
pub mod granting;
mod of_unit;

use api::catalogues::{Attachment, CatalogueView};
pub use of_unit::catalogues_card;

use crate::form::edit_screen;
use crate::prelude::*;
use crate::shell::{Place, Workspace};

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
                link_to(&Area::Catalogues.object(row.id), marked(terms, &row.details.name)),
                detail(marked(terms, &row.details.description)),
            )
        };
        vec![
            Column::new(text::field("name"), name).sorted("name"),
            Column::new(text::field("catalogue_type"), |row: &CatalogueView, _| type_pill(row.details.catalogue_type)),
            Column::new(text::attached_to(), |row: &CatalogueView, _| {
                joined(row.units.iter().map(|attached| link(&attached.unit)), ", ")
            })
            .minor(),
            Column::new(text::roles(), |row: &CatalogueView, _| region::number(row.details.roles.len())).numeric(),
        ]
    };
    let body = |list: &List<CatalogueView>| {
        (
            list.criteria.field("catalogue_type").select_or(text::any(), CatalogueType::ALL, text::catalogue_type),
            list.view(columns, text::no_catalogues),
        )
    };
    search_screen(Area::Catalogues, api::catalogues::search, text::name_or_description_hint(), body)
        .action(Action::opening(text::create_catalogue(), Area::Catalogues.creation()).primary())
        .view()
}

fn type_pill(catalogue_type: CatalogueType) -> AnyView {
    pill(
        if catalogue_type == CatalogueType::Standard { Tone::Info } else { Tone::Neutral },
        text::catalogue_type(catalogue_type),
    )
}

/// Each with the names of the catalogue and of the unit.
fn attach(workspace: Workspace, attachment: Attachment, catalogue: &str, unit: &str) {
    workspace.close_dialog();
    workspace.perform(api::catalogues::attach(attachment), text::attached(catalogue, unit));
}

fn detaching(workspace: Workspace, attachment: Attachment, catalogue: &str, unit: &str) -> Action {
    let (title, consequence, success) =
        (text::detach_from(catalogue, unit), text::detaching_means(catalogue, unit), text::detached(catalogue, unit));
    action(title.clone(), move || {
        let (attachment, success) = (attachment.clone(), success.clone());
        Confirmation::new(title.clone(), consequence.clone(), text::detach()).ask_to_send(
            *workspace,
            move || api::catalogues::detach(attachment.clone()),
            move || workspace.tell(success.clone()),
        );
    })
}
