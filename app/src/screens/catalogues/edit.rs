//! The form of a catalogue.

use std::collections::BTreeSet;

use api::Save;
use api::catalogues::{AttachedUnit, Attachment, CatalogueView, NewCatalogue};
use api::pickers::{Choice, Subject};
use api::roles::RoleSummary;

use super::common::{attach, detach_action, type_pill};
use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;
use crate::ui::templates::{Editable, Editor, creation_screen_then, show_created};

impl Editable for CatalogueView {
    type Id = CatalogueId;
    type Details = CatalogueDetails;

    fn load(id: CatalogueId) -> Request<Self> {
        api::catalogues::get(ById { id })
    }

    fn save(self, version: Version, details: CatalogueDetails) -> Request<Self> {
        api::catalogues::update(Save { id: self.id, version, details: details.into() })
    }

    fn key(&self) -> Key {
        Key::new(Kind::Catalogue, self.id)
    }

    fn name(&self) -> String {
        self.details.name.clone()
    }

    fn stored(&self) -> (Version, &CatalogueDetails) {
        (self.version, &self.details)
    }

    fn lock(&self, field: &str) -> Option<FieldLock> {
        (field == "catalogue_type" && !self.units.is_empty())
            .then(|| FieldLock::with_note(text::fixed_while_attached()))
    }
}

/// The form for a new catalogue. If it was opened from a unit's tab, saving attaches the catalogue and returns there.
pub fn creation() -> AnyView {
    let tab = use_tab();
    let unit: Option<UnitId> = tab.parameter("unit").map(|id| id.as_str().into());
    let catalogue_type = if unit.is_some() { CatalogueType::CustomerSpecific } else { CatalogueType::Standard };
    let form = Form::new(&CatalogueDetails { catalogue_type, ..CatalogueDetails::default() }).without_change_marks();
    let note = unit.as_ref().map(|unit| {
        let (name, _) = name_of(Signal::stored(Some(Key::new(Kind::Unit, unit))));
        banner(Tone::Info, move || text::will_be_attached(&name.get()))
    });
    let created = |tab: Tab, catalogue: &CatalogueView| match catalogue.units.first() {
        Some(AttachedUnit { unit, .. }) => {
            tab.workspace.discard(tab.id);
            tab.workspace.open(Area::Organizations.object(&unit.id));
            tab.workspace.show_notice(text::attached(&catalogue.name(), &unit.name));
        }
        None => show_created(tab, catalogue),
    };
    let create = move |details| api::catalogues::create(NewCatalogue { details, unit: unit.clone() });
    creation_screen_then(text::new_catalogue(), form, (note, details(form)), create, created)
}

pub fn screen(editor: Editor<CatalogueView>) -> AnyView {
    let delete = |view: &CatalogueView| api::catalogues::delete(ById { id: view.id });
    editor
        .screen((details(editor.form), units_card(editor.object)))
        .badges(move || editor.with(|view| type_pill(view.details.catalogue_type)))
        .action(
            editor
                .delete_action(text::delete_catalogue(), text::deleting_explained, delete)
                .disabled_by(move || editor.with(|view| view.cannot_delete.clone())),
        )
        .view()
}

fn details(form: Form) -> AnyView {
    let hint = Signal::derive(move || text::catalogue_type_explained(form.get("catalogue_type")));
    let general = (
        form.field("name").required().wide().text(),
        form.field("catalogue_type")
            .hint(hint)
            .wide()
            .select(CatalogueType::ALL.map(|choice| (choice, text::catalogue_type(choice)))),
        form.field("description").full().text(),
    );
    let business_roles = form.field("business_roles").hint(text::business_roles_in_shop_hint()).full();
    let business_roles = business_roles.several(Kind::BusinessRole, Subject::BusinessRolesForCatalogue);
    (
        card(text::details()).fields(general),
        roles_card(form),
        card(text::business_roles_in_shop()).fields(business_roles),
    )
        .into_any()
}

fn roles_card(form: Form) -> AnyView {
    let (workspace, ids) = (use_workspace(), move || form.get::<BTreeSet<RoleId>>("roles"));
    let remove = move |role: &RoleSummary| {
        let id = role.id;
        action(text::take_out(&role.details.name), move || form.set("roles", &ids() - &[id].into()))
            .as_icon(icons::LuTrash2)
    };
    let list = role_summaries(move || ids().into_iter().collect()).show(move |roles| {
        let columns = vec![
            Column::new(text::field("role"), |role: &RoleSummary, _| role_name(role)),
            Column::new(text::field("technical_name"), |role: &RoleSummary, _| code(role.full_name.clone()))
                .hide_on_narrow(),
            Column::new(text::class_column(), |role: &RoleSummary, _| role.details.class.to_string()).numeric(),
            Column::new(text::role_shop(), move |role: &RoleSummary, _| offer_choice(form, role)),
            Column::tools(remove),
        ];
        let by_name = move || {
            let mut roles = roles.get();
            roles.sort_by_cached_key(|role| role.full_name.to_lowercase());
            roles
        };
        table(columns, by_name, text::no_roles())
    });
    let choose = move |choice: Choice| {
        workspace.close_dialog();
        form.set("roles", ids().into_iter().chain(choice.link.id.parse()).collect::<BTreeSet<RoleId>>());
    };
    let adding = action(text::add_role(), move || {
        workspace.show_dialog(move || picker_dialog(text::add_role(), Subject::RolesForCatalogue, choose))
    });
    card(text::roles()).add_button(adding).body((list, form.message_for("roles")))
}

fn offer_choice(form: Form, role: &RoleSummary) -> AnyView {
    const SETS: [(&str, Offer); 2] = [("on_request", Offer::OnRequest), ("self_service", Offer::SelfService)];
    let id = role.id;
    let choose = move |chosen: String| {
        for (field, _) in SETS {
            let others = form.get::<BTreeSet<RoleId>>(field).into_iter().filter(|other| *other != id);
            form.set(field, others.chain((field == chosen).then_some(id)).collect::<BTreeSet<RoleId>>());
        }
    };
    let is_in = move |field: &str| form.get::<BTreeSet<RoleId>>(field).contains(&id);
    let option = move |(field, offer): (&'static str, Offer)| view! { <option value=field prop:selected=move || is_in(field)>{text::offer(offer)}</option> };
    view! {
        <select aria-label=text::offer_of(&role.details.name) on:change=move |event| choose(event_target_value(&event))>
            <option value="" prop:selected=move || !SETS.iter().any(|(field, _)| is_in(field))>{text::not_in_shop()}</option>
            {SETS.map(option)}
        </select>
    }
    .into_any()
}

fn units_card(view: Memo<CatalogueView>) -> AnyView {
    let (workspace, catalogue, name) = (use_workspace(), view.with(|view| view.id), move || view.with(Editable::name));
    let attachment = move |unit: &Link| Attachment { catalogue, unit: unit.id.as_str().into() };
    let path = |row: &AttachedUnit| row.path.iter().map(|link| link.name.as_str()).collect::<Vec<_>>().join(" › ");
    let columns = vec![
        Column::new(text::field("name"), move |row: &AttachedUnit, _| (link(&row.unit), detail(path(row)))),
        Column::new(text::field("id"), |row: &AttachedUnit, _| row.unit.id.clone()),
        Column::tools(move |row: &AttachedUnit| {
            detach_action(workspace, attachment(&row.unit), &name(), &row.unit.name).as_icon(icons::LuUnlink)
        }),
    ];
    let choose = move |Choice { link, .. }: Choice| attach(workspace, attachment(&link), &name(), &link.name);
    let choosing = move || {
        workspace.show_dialog(move || {
            picker_dialog(text::attach_to_organization(), Subject::UnitsForCatalogue(catalogue), choose)
        })
    };
    card(text::attached_to()).add_button(action(text::attach_to_organization(), choosing)).body(table(
        columns,
        move || view.with(|view| view.units.clone()),
        text::attached_nowhere(),
    ))
}
