//! Tenants: the search, and the tabs for a new and an existing one.

mod logo;

use api::organizations::UnitSearch;
use api::tenants::TenantView;
use api::users::UserSearch;
use api::{New, Save};

use crate::screens::{clients, organizations, users};
use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;
use crate::ui::templates::{Editable, Editor, creation_screen, edit_screen};

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::New => {
            let form = Form::new(&TenantDetails::default()).without_change_marks();
            Some(creation_screen(text::new_tenant(), form, details(form), |details| {
                api::tenants::create(New { details })
            }))
        }
        Place::Object(id) => edit_screen(&id, edit),
    }
}

fn search() -> AnyView {
    let columns = || {
        vec![
            Column::new(text::field("name"), |row: &TenantView, terms| {
                link_to(&Area::Tenants.object(row.id), highlighted(terms, &row.details.name))
            })
            .sorted("name"),
            Column::new(text::field("description"), |row: &TenantView, terms| {
                highlighted(terms, &row.details.description)
            }),
        ]
    };
    search_screen(Area::Tenants, api::tenants::search, text::name_search_hint(), |list| {
        (().into_any(), list.view(columns, text::no_tenants))
    })
    .action(open_tab_action(text::create_tenant(), Area::Tenants.creation()).primary())
    .view()
}

fn details(form: Form) -> AnyView {
    card(text::details()).fields((
        form.field("name").required().wide().text(),
        form.field("description").wide().text(),
        form.field("catalogue").hint(text::tenant_catalogue_hint()).full().entity(EntityType::Catalogue),
        form.field("self_registration").wide().checkbox(),
        form.field("admits_others").wide().checkbox(),
    ))
}

fn edit(editor: Editor<TenantView>) -> AnyView {
    let delete = |view: &TenantView| api::tenants::delete(ById { id: view.id });
    let tenant = Some(editor.with(|view| view.id));
    let units = List::new(&UnitSearch { tenant, ..UnitSearch::default() }, api::organizations::search);
    let units = card(text::organizations()).body(units.view(organizations::columns, text::no_organizations));
    let people = users::people_card(
        card(text::people()),
        UserSearch { tenant, ..UserSearch::default() },
        users::columns,
        text::no_people_of_tenant,
    );
    editor
        .screen((
            details(editor.form),
            logo::logo_card(editor.object),
            clients::of_tenant(editor.with(|view| view.id)),
            units,
            people,
        ))
        .action(
            editor
                .delete_action(text::delete_tenant(), text::deleting_explained, delete)
                .disabled_by(move || editor.with(|view| view.cannot_delete.clone())),
        )
        .view()
}

impl Editable for TenantView {
    type Id = TenantId;
    type Details = TenantDetails;

    fn load(id: TenantId) -> Request<Self> {
        api::tenants::get(ById { id })
    }

    fn save(self, version: Version, details: TenantDetails) -> Request<Self> {
        api::tenants::update(Save { id: self.id, version, details })
    }

    fn key(&self) -> Key {
        Key::new(Kind::Tenant, self.id)
    }

    fn name(&self) -> String {
        self.details.name.clone()
    }

    fn stored(&self) -> (Version, &TenantDetails) {
        (self.version, &self.details)
    }

    fn lock(&self, _: &str) -> Option<FieldLock> {
        None
    }
}
