//! Sign-on clients: the search, and the tabs for a new and an existing one.

mod claims;
mod connection;
mod keys;
mod machine;
mod secret;

use api::clients::{ClientSearch, ClientView};
use api::{New, Save};

use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;
use crate::ui::templates::{Editable, Editor, creation_screen, edit_screen};

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::New => {
            let tenant = use_tab().parameter("tenant").and_then(|id| id.parse().ok());
            let form = Form::new(&ClientDetails { tenant, ..ClientDetails::default() }).without_change_marks();
            Some(creation_screen(text::new_client(), form, details(form), |details| {
                api::clients::create(New { details })
            }))
        }
        Place::Object(id) => edit_screen(&id, edit),
    }
}

fn columns() -> Vec<Column<ClientView>> {
    let name = |row: &ClientView, terms: &_| {
        (
            link_to(&Area::Clients.object(row.id), highlighted(terms, &row.details.name)),
            detail(highlighted(terms, &row.public_id)),
        )
    };
    vec![
        Column::new(text::field("name"), name).sorted("name"),
        Column::new(text::field("application"), |row: &ClientView, _| joined(row.application.iter().map(link), "")),
        Column::new(text::field("tenant"), |row: &ClientView, _| joined(row.tenant.iter().map(link), ""))
            .hide_on_narrow(),
        Column::new(text::field("confidential"), |row: &ClientView, _| text::client_type(row.details.confidential))
            .hide_on_narrow(),
    ]
}

fn search() -> AnyView {
    let session = use_session();
    let is_super = Memo::new(move |_| session.allows(Permission::System));
    search_screen(Area::Clients, api::clients::search, text::name_search_hint(), |list| {
        (().into_any(), list.view(columns, text::no_clients))
    })
    .below(live(move || is_super.get().then(|| untrack(keys::keys_card))))
    .action_if(move || is_super.get(), open_tab_action(text::create_client(), Area::Clients.creation()).primary())
    .view()
}

pub fn of_tenant(tenant: TenantId) -> AnyView {
    let list = List::new(&ClientSearch { tenant: Some(tenant), ..ClientSearch::default() }, api::clients::search);
    let adding = open_tab_action(text::create_client(), Area::Clients.creation().with("tenant", tenant));
    card(text::clients()).add_button(adding).body(list.view(columns, text::no_clients))
}

fn details(form: Form) -> AnyView {
    let type_hint = Signal::derive(move || text::client_type_explained(form.get("confidential")));
    card(text::details()).fields((
        form.field("name").required().hint(text::client_name_hint()).wide().text(),
        form.field("confidential")
            .hint(type_hint)
            .wide()
            .select([true, false].map(|value| (value, text::client_type(value)))),
        form.field("application")
            .required()
            .hint(text::client_application_hint())
            .wide()
            .entity(EntityType::Application),
        form.field("tenant").required().hint(text::client_tenant_hint()).wide().entity(EntityType::Tenant),
        form.field("redirect_uris").hint(text::redirect_uris_hint()).full().lines(),
        form.field("post_logout_uris").full().lines(),
        form.field("home_url").hint(text::home_url_hint()).wide().text(),
        form.field("backchannel_logout_uri").hint(text::back_channel_hint()).wide().text(),
        form.field("token_minutes").hint(text::token_minutes_hint()).wide().whole_number(),
        form.field("sign_in_hours").hint(text::sign_in_hours_hint()).wide().whole_number(),
        form.field("realm_application").hint(text::realm_application_hint()).wide().entity(EntityType::Application),
        form.field("claims").hint(text::claims_hint()).full().lines(),
        form.field("allows_http").hint(text::http_hint()).full().checkbox(),
        form.field("requires_role").full().checkbox(),
    ))
}

fn edit(editor: Editor<ClientView>) -> AnyView {
    let delete = |view: &ClientView| api::clients::delete(ById { id: view.id });
    let overlay = use_overlay();
    let save = move || {
        if editor.with(|view| view.has_secret) && editor.form.changed().contains("confidential") {
            Confirmation::new(text::change_client_type(), text::changing_type_explained(), text::change_client_type())
                .confirm_then(overlay, move || editor.save());
        } else {
            editor.save();
        }
    };
    let body = (
        details(editor.form),
        connection::connection_card(editor.object),
        connection::ldap_card(editor.object),
        machine::machine_card(editor.object),
        claims::claims_card(editor.with(|view| view.id)),
    );
    editor
        .screen_saving(body, save)
        .action(
            editor
                .delete_action(text::delete_client(), text::deleting_client_explained, delete)
                .disabled_by(move || editor.with(|view| view.cannot_delete.clone())),
        )
        .view()
}

impl Editable for ClientView {
    type Id = ClientId;
    type Details = ClientDetails;

    fn load(id: ClientId) -> Request<Self> {
        api::clients::get(ById { id })
    }

    fn save(self, version: Version, details: ClientDetails) -> Request<Self> {
        api::clients::update(Save { id: self.id, version, details })
    }

    fn key(&self) -> Key {
        Key::new(Kind::Client, self.id)
    }

    fn name(&self) -> String {
        self.details.name.clone()
    }

    fn stored(&self) -> (Version, &ClientDetails) {
        (self.version, &self.details)
    }

    fn lock(&self, field: &str) -> Option<FieldLock> {
        self.cannot_rebind
            .clone()
            .filter(|_| ["tenant", "application", "realm_application", "claims"].contains(&field))
            .map(|reason| FieldLock::with_note(reason.message))
    }
}
