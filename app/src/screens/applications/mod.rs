//! Applications: the search, and the tabs for a new and an existing one.

mod definitions;

use api::applications::ApplicationView;
use api::roles::RoleSearch;
use api::users::UserSearch;
use api::{New, Save};

use crate::screens::{roles, users};
use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;
use crate::ui::templates::{Editable, Editor, creation_screen, edit_screen};

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::New => {
            let form = Form::new(&ApplicationDetails::default()).without_change_marks();
            Some(creation_screen(text::new_application(), form, details(form), |details| {
                api::applications::create(New { details })
            }))
        }
        Place::Object(id) => edit_screen(&id, edit),
    }
}

fn search() -> AnyView {
    let session = use_session();
    let columns = || {
        let name = |row: &ApplicationView, terms: &_| {
            (
                link_to(&Area::Applications.object(row.id), highlighted(terms, &row.details.name)),
                detail(highlighted(terms, &row.details.description)),
            )
        };
        vec![
            Column::new(text::field("name"), name).sorted("name"),
            Column::new(text::field("technical_name"), |row: &ApplicationView, terms| {
                code(highlighted(terms, &row.details.technical_name))
            })
            .sorted("technical_name"),
            Column::new(text::roles(), |row: &ApplicationView, _| locale::number(row.roles)).sorted("roles").numeric(),
            Column::new(text::holders(), |row: &ApplicationView, _| locale::number(row.holders))
                .sorted("holders")
                .numeric(),
        ]
    };
    search_screen(Area::Applications, api::applications::search, text::name_search_hint(), |list| {
        (().into_any(), list.view(columns, text::no_applications))
    })
    .action(open_tab_action(text::create_application(), Area::Applications.creation()).primary())
    .action_if(move || session.allows(Permission::System), definitions::export_action())
    .action_if(move || session.allows(Permission::System), definitions::apply_action())
    .view()
}

fn details(form: Form) -> AnyView {
    card(text::details()).fields((
        form.field("name").required().wide().text(),
        form.field("technical_name").required().hint(text::application_name_hint()).wide().text(),
        form.field("display_name").wide().text(),
        form.field("description").wide().text(),
    ))
}

fn edit(editor: Editor<ApplicationView>) -> AnyView {
    let (session, id) = (use_session(), editor.with(|view| view.id));
    let roles = session.may_read(Permission::Roles).then(|| {
        let list = List::new(&RoleSearch { application: Some(id), ..RoleSearch::default() }, api::roles::search);
        let adding = open_tab_action(text::create_role(), Area::Roles.creation().with("application", id));
        card(text::roles()).add_button(adding).body(list.view(roles::columns, text::no_roles_defined))
    });
    let holders = users::people_card(
        card(text::holders()),
        UserSearch { application: Some(id), ..UserSearch::default() },
        users::columns,
        text::no_holders,
    );
    let delete = |view: &ApplicationView| api::applications::delete(ById { id: view.id });
    editor
        .screen((
            read_only_banner(move || editor.with(|view| view.cannot_edit.clone())),
            details(editor.form),
            crate::screens::policies::policy_card(editor.with(Editable::key)),
            roles,
            holders,
        ))
        .subtitle(move || {
            editor.with(|view| {
                format!("{}: {} · {}: {}", text::roles(), view.roles, text::holders(), locale::number(view.holders))
            })
        })
        .action(
            editor
                .delete_action(text::delete_application(), text::deleting_explained, delete)
                .disabled_by(move || editor.with(|view| view.cannot_delete.clone())),
        )
        .view()
}

impl Editable for ApplicationView {
    type Id = ApplicationId;
    type Details = ApplicationDetails;

    fn load(id: ApplicationId) -> Request<Self> {
        api::applications::get(ById { id })
    }

    fn save(self, version: Version, details: ApplicationDetails) -> Request<Self> {
        api::applications::update(Save { id: self.id, version, details })
    }

    fn key(&self) -> Key {
        Key::new(Kind::Application, self.id)
    }

    fn name(&self) -> String {
        self.details.name.clone()
    }

    fn stored(&self) -> (Version, &ApplicationDetails) {
        (self.version, &self.details)
    }

    fn lock(&self, _: &str) -> Option<FieldLock> {
        self.cannot_edit.as_ref().map(|_| FieldLock::WITHOUT_NOTE)
    }
}
