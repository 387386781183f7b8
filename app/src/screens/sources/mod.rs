//! Sources: the search, and the tabs for a new and an existing one.

mod fetching;
mod purging;
mod runs;
mod saved_mapping;
mod scim;

use api::pickers::Subject;
use api::sources::SourceView;
use api::users::UserSearch;
use api::{New, Save};

use crate::screens::{imports, users};
use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;
use crate::ui::templates::{Editable, Editor, creation_screen, edit_screen};

pub fn screen(place: Place) -> Option<AnyView> {
    match place {
        Place::List => Some(search()),
        Place::New => {
            let form = Form::new(&SourceDetails::default()).without_change_marks();
            Some(creation_screen(
                text::new_source(),
                form,
                (details(form, None), sharing_card(form)).into_any(),
                |details| api::sources::create(New { details }),
            ))
        }
        Place::Object(id) => edit_screen(&id, edit),
    }
}

fn kind_name(source: &SourceView) -> String {
    if source.id == SourceId::REGISTRATION {
        text::built_in_source()
    } else {
        text::source_kind(source.details.source_kind)
    }
}

fn search() -> AnyView {
    let columns = || {
        let name = |row: &SourceView, terms: &_| {
            (
                link_to(
                    &Area::Sources.object(row.id),
                    highlighted(
                        terms,
                        &if row.id == SourceId::REGISTRATION {
                            text::made_in_rolebook()
                        } else {
                            row.details.name.clone()
                        },
                    ),
                ),
                detail(highlighted(terms, &row.details.description)),
            )
        };
        vec![
            Column::new(text::field("name"), name).sorted("name"),
            Column::new(text::field("source_kind"), |row: &SourceView, _| kind_name(row)),
            Column::new(text::field("home"), |row: &SourceView, _| joined(row.home.iter().map(link), ""))
                .hide_on_narrow(),
            Column::new(text::people(), |row: &SourceView, _| locale::number(row.people)).numeric(),
        ]
    };
    search_screen(Area::Sources, api::sources::search, text::name_search_hint(), |list| {
        (().into_any(), list.view(columns, text::no_sources))
    })
    .action(open_tab_action(text::create_source(), Area::Sources.creation()).primary())
    .action(purging::purge_action())
    .view()
}

fn details(form: Form, source: Option<Memo<SourceView>>) -> AnyView {
    let takes_files =
        Memo::new(move |_| form.get::<Option<SourceKind>>("source_kind").is_some_and(SourceKind::takes_files));
    let leavers = move || {
        takes_files.get().then(|| {
            untrack(|| {
                let choices = [Leavers::Disable, Leavers::Keep].map(|value| (value, text::leavers(value)));
                (
                    form.field("leavers").wide().select(choices),
                    form.field("overdue_after_hours").hint(text::overdue_hint()).wide().whole_number(),
                )
            })
        })
    };
    let general = card(text::details()).fields((
        form.field("name").required().wide().text(),
        form.field("description").wide().text(),
        form.field("source_kind").wide().select(SourceKind::ALL.map(|kind| (kind, text::source_kind(kind)))),
        form.field("home").hint(text::home_hint()).wide().picker(Kind::Unit, Subject::Entities(EntityType::Unit)),
        form.field("class").required().hint(text::source_class_hint()).wide().whole_number(),
        leavers,
        form.field("invites_joiners").hint(text::invites_joiners_hint()).wide().checkbox(),
    ));
    (general, fetching::fetching_card(form, source)).into_any()
}

fn sharing_card(form: Form) -> AnyView {
    card(text::with_other_sources()).fields((
        form.field("match_field").placeholder("email".to_owned()).hint(text::match_field_hint()).wide().text(),
        form.field("rank").required().hint(text::rank_hint()).wide().whole_number(),
        form.field("owned_fields").hint(text::owned_fields_hint()).full().lines(),
    ))
}

fn edit(editor: Editor<SourceView>) -> AnyView {
    let id = editor.with(|view| view.id);
    let people = users::people_card(
        card(text::people()),
        UserSearch { source: Some(id), ..UserSearch::default() },
        users::columns,
        text::no_people_of_source,
    );
    if id == SourceId::REGISTRATION {
        return Screen::new(
            text::made_in_rolebook(),
            (banner(Tone::Neutral, text::built_in_source_explained()), people),
        )
        .subtitle(text::also_called(REGISTRATION_SOURCE_NAME))
        .view();
    }
    let takes_files = Memo::new(move |_| editor.with(|view| view.details.source_kind.takes_files()));
    let of_files = move || {
        takes_files.get().then(|| {
            untrack(|| {
                (
                    (!is_read_only()).then(|| imports::import_card(editor.object, editor.form)),
                    runs::runs_card(id),
                    saved_mapping::mapping_card(editor.form),
                )
            })
        })
    };
    let application = move || {
        editor.with(|view| {
            view.application.as_ref().map(|application| (" · ", text::groups_are_roles_of(), " ", link(application)))
        })
    };
    let delete = |view: &SourceView| api::sources::delete(ById { id: view.id });
    let overlay = use_overlay();
    let save = move || {
        let is_scim = || editor.form.get::<Option<SourceKind>>("source_kind") == Some(SourceKind::Scim);
        if !untrack(|| is_scim() == takes_files.get() && editor.with(|view| view.people > 0)) {
            return editor.save();
        }
        let consequence = if takes_files.get_untracked() {
            text::becoming_scim_explained()
        } else {
            text::becoming_files_explained()
        };
        Confirmation::new(text::change_kind(), consequence, text::save()).confirm_then(overlay, move || editor.save());
    };
    editor
        .screen_saving(
            (
                fetching::schedule_status(id),
                details(editor.form, Some(editor.object)),
                of_files,
                scim::scim_card(id, takes_files),
                sharing_card(editor.form),
                people,
            ),
            save,
        )
        .subtitle((
            move || {
                editor.with(|view| format!("{} · {}: {}", kind_name(view), text::people(), locale::number(view.people)))
            },
            application,
        ))
        .action(
            editor
                .delete_action(text::delete_source(), text::deleting_source_explained, delete)
                .disabled_by(move || editor.with(|view| view.cannot_delete.clone())),
        )
        .view()
}

impl Editable for SourceView {
    type Id = SourceId;
    type Details = SourceDetails;

    fn load(id: SourceId) -> Request<Self> {
        api::sources::get(ById { id })
    }

    fn save(self, version: Version, details: SourceDetails) -> Request<Self> {
        api::sources::update(Save { id: self.id, version, details })
    }

    fn key(&self) -> Key {
        Key::new(Kind::Source, self.id)
    }

    fn name(&self) -> String {
        self.details.name.clone()
    }

    fn stored(&self) -> (Version, &SourceDetails) {
        (self.version, &self.details)
    }

    fn lock(&self, _: &str) -> Option<FieldLock> {
        self.cannot_edit.as_ref().map(|_| FieldLock::WITHOUT_NOTE)
    }
}
