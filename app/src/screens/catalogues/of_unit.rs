//! On a unit's tab: the catalogues that apply there.

use api::catalogues::Attachment;
use api::organizations::{AppliedCatalogue, UnitView};
use api::pickers::{Choice, Subject};

use super::common::{attach, detach_action, type_pill};
use crate::ui::prelude::*;

pub fn catalogues_card(
    view: Memo<UnitView>,
    locked: impl Fn() -> Option<Reason> + Copy + Send + Sync + 'static,
) -> AnyView {
    let workspace = use_workspace();
    let manages = workspace.session.allows(Permission::Catalogues);
    let (id, name) = (move || view.with(|view| view.unit.id.clone()), move || view.with(|view| view.unit.name.clone()));
    let place = |row: &AppliedCatalogue, _: &_| match (&row.attached_to, row.inherited) {
        (_, false) => text::attached_here().into_any(),
        (Some(unit), true) => (text::inherited_from(), " ", link(unit)).into_any(),
        (None, true) => text::inherited().into_any(),
    };
    let detach = move |row: &AppliedCatalogue| {
        let detaching = detach_action(workspace, Attachment { catalogue: row.id, unit: id() }, &row.name, &name());
        (manages && !row.inherited).then(|| detaching.disabled_by(locked).as_icon(icons::LuUnlink))
    };
    let columns = vec![
        Column::new(text::field("name"), |row: &AppliedCatalogue, _| {
            link_to(&Area::Catalogues.object(row.id), row.name.clone())
        }),
        Column::new(text::field("catalogue_type"), |row: &AppliedCatalogue, _| type_pill(row.catalogue_type)),
        Column::new(text::attached_to(), place),
        Column::tools(detach),
    ];
    let listed = table(columns, move || view.with(|view| view.catalogues.clone()), text::no_catalogue_applies());
    let warning = move || {
        view.with(|view| view.held_to_catalogues && view.catalogues.is_empty())
            .then(|| banner(Tone::Warning, text::nothing_on_offer()))
    };
    let mut card = card(text::catalogues());
    if manages {
        let choose = move |Choice { link, .. }: Choice| {
            if let Ok(catalogue) = link.id.parse() {
                attach(workspace, Attachment { catalogue, unit: id() }, &link.name, &name());
            }
        };
        let choosing = move || {
            workspace.show_dialog(move || picker_dialog(text::attach_catalogue(), Subject::CataloguesFor(id()), choose))
        };
        card = card.add_button(action(text::attach_catalogue(), choosing).disabled_by(locked)).add_button(
            open_tab_action(text::create_catalogue(), Area::Catalogues.creation().with("unit", id()))
                .disabled_by(locked),
        );
    }
    card.body((listed, warning))
}
