//! The form of a role.

use api::reports::ReportSearch;
use api::roles::RoleView;
use api::users::UserSearch;
use api::{New, Save};

use super::{definitions, segregation, technical_name};
use crate::screens::{assignments, users};
use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;
use crate::ui::templates::{Editable, Editor, creation_screen, search_route};

impl Editable for RoleView {
    type Id = RoleId;
    type Details = RoleDetails;
    const DETAILS_AT: &'static str = "/role/details";

    fn load(id: RoleId) -> Request<Self> {
        api::roles::get(ById { id })
    }

    fn save(self, version: Version, details: RoleDetails) -> Request<Self> {
        api::roles::update(Save { id: self.role.id, version, details })
    }

    fn key(&self) -> Key {
        Key::new(Kind::Role, self.role.id)
    }

    fn name(&self) -> String {
        self.role.details.name.clone()
    }

    fn stored(&self) -> (Version, &RoleDetails) {
        (self.version, &self.role.details)
    }

    fn lock(&self, field: &str) -> Option<FieldLock> {
        match field {
            "segregation_filter" => Some(FieldLock::with_note(self.cannot_segregate.clone()?.message)),
            _ if self.cannot_edit.is_some() => Some(FieldLock::WITHOUT_NOTE),
            "tag" => Some(FieldLock::with_note(text::fixed_at_creation())),
            "class" | "technical_name" | "application" => {
                Some(FieldLock::with_note(self.cannot_redefine.clone()?.message))
            }
            _ => None,
        }
    }
}

pub fn creation() -> AnyView {
    let tab = use_tab();
    let Some(id) = tab.parameter("copy").and_then(|id| id.parse().ok()) else {
        let application = tab.parameter("application").and_then(|id| id.parse().ok());
        return creation_from(&RoleDetails { application, ..RoleDetails::default() });
    };
    ServerData::new(move || api::roles::get(ById { id })).show(|original| {
        let details = original.get().role.details;
        creation_from(&RoleDetails { name: text::copy_of(&details.name), technical_name: String::new(), ..details })
    })
}

fn creation_from(first: &RoleDetails) -> AnyView {
    let (session, form) = (use_session(), Form::new(first).without_change_marks());
    technical_name::propose(form);
    form.lock_with(move |field| {
        (field == "tag" && !session.allows(Permission::System))
            .then(|| FieldLock::with_note(text::super_administrators_only()))
    });
    creation_screen(
        text::new_role(),
        form,
        (details(form, Signal::stored(None)), segregation::filter_card(form, Vec::new, || None)),
        |details| api::roles::create(New { details }),
    )
}

pub fn screen(editor: Editor<RoleView>) -> AnyView {
    let (id, overlay) = (editor.with(|view| view.role.id), use_overlay());
    let cannot_edit = Signal::derive(move || editor.with(|view| view.cannot_edit.clone()));
    let holders = users::people_card(
        card(text::holders()),
        UserSearch { role: Some(id), ..UserSearch::default() },
        users::columns,
        text::no_holders,
    );
    let badges = |view: &RoleView| {
        let details = &view.role.details;
        (
            activity_pill(details.active),
            details.tag.then(|| pill(Tone::Info, text::field("tag"))),
            pill(Tone::Neutral, text::class(details.class)),
        )
    };
    let subtitle = move |view: &RoleView| {
        (
            view.role.application.as_ref().map(link),
            format!(" · {}: {} · {} {id}", text::holders(), locale::number(view.holders), text::role_number()),
        )
    };
    let report = search_route(Area::Reports, &ReportSearch { role: Some(id), ..ReportSearch::default() });
    let delete = |view: &RoleView| api::roles::delete(ById { id: view.role.id });
    editor
        .screen_saving(
            (
                read_only_banner(move || cannot_edit.get()),
                details(editor.form, cannot_edit),
                segregation::filter_card(
                    editor.form,
                    move || editor.with(|view| view.excluded_by.clone()),
                    move || editor.with(|view| view.cannot_segregate.clone()),
                ),
                segregation::violations_card(id),
                crate::screens::policies::policy_card(Key::new(Kind::Role, id)),
                holders,
                assignments::past_card(Key::new(Kind::Role, id)),
            ),
            move || save(editor, overlay),
        )
        .badges(move || editor.with(badges))
        .subtitle(move || editor.with(subtitle))
        .action_if(
            move || BuiltIn::from_id(id).is_none(),
            open_tab_action(text::copy_role(), Area::Roles.creation().with("copy", id)),
        )
        .action_if(
            move || overlay.session.allows(Permission::History),
            open_tab_action(text::report_of_holders(), report),
        )
        .action(
            editor
                .delete_action(text::delete_role(), text::deleting_explained, delete)
                .disabled_by(move || editor.with(|view| view.cannot_delete.clone())),
        )
        .view()
}

/// Switching a role off, or changing its class, first shows how many people lose what.
fn save(editor: Editor<RoleView>, overlay: Overlay) {
    let (form, stored) = (editor.form, editor.object.get_untracked());
    let Some(details) = form.checked::<RoleDetails>() else { return };
    let before = &stored.role.details;
    if details.class == before.class && (details.active || !before.active) {
        return editor.save();
    }
    let request = api::roles::preview(Save { id: stored.role.id, version: stored.version, details });
    form.ask(request, move |losses| {
        if losses.is_empty() {
            return editor.save();
        }
        let sentences: Vec<String> =
            losses.iter().map(|loss| text::role_would_be_lost(&loss.role, loss.people)).collect();
        Confirmation::new(text::save_despite_losses(), sentences.join(" "), text::save())
            .confirm_then(overlay, move || editor.save());
    });
}

fn details(form: Form, cannot_edit: Signal<Option<Reason>>) -> AnyView {
    let class_hint = Signal::derive(move || match (form.get::<bool>("tag"), form.get::<Class>("class")) {
        (true, class) => text::tag_class_hint(&text::named_class(class)),
        (false, class) => text::role_class_hint(&text::named_class(class)),
    });
    let general = (
        form.field("name").required().text(),
        form.field("technical_name").required().text(),
        form.field("application").required().entity(EntityType::Application),
        form.field("active").checkbox(),
        form.field("description").wide().text(),
        form.field("validity_days").hint(text::period_explained()).wide().whole_number(),
        form.field("valid_from").hint(text::first_day_to_grant()).wide().start(),
        form.field("valid_until").hint(text::last_day_to_grant()).wide().end(),
        form.field("requires_reason").hint(text::requires_reason_hint()).full().checkbox(),
    );
    let class = (
        form.field("class").required().hint(class_hint).wide().whole_number(),
        form.field("tag").hint(text::tag_explained()).wide().checkbox(),
    );
    (
        card(text::details()).fields(general),
        card(text::field("class")).fields(class),
        definitions::parameters_card(form, cannot_edit),
    )
        .into_any()
}
