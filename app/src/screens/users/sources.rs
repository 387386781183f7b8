//! A person's sources with their keys, and merging a duplicate into the person.

use api::pickers::Subject;
use api::users::{Merge, PersonSource, SourceOfPerson, UserView};
use model::Problem;
use model::check::Checker;
use serde::{Deserialize, Serialize};

use crate::ui::prelude::*;

pub fn sources_card(user: Memo<UserView>) -> Option<AnyView> {
    let workspace = use_workspace();
    let may_add = workspace.session.allows(Permission::System);
    let name = move |source: &PersonSource, _: &_| {
        let leads = user.with(|user| user.sources.len() > 1 && user.sources.first() == Some(source));
        let marks = (
            leads.then(|| pill(Tone::Info, text::leading())),
            source.left.then(|| pill(Tone::Warning, text::has_left_source())),
        );
        (source.name.clone(), " ", marks)
    };
    let owned = |source: &PersonSource, _: &_| {
        source.fields.iter().map(|field| text::field(field)).collect::<Vec<_>>().join(", ")
    };
    let columns = vec![
        Column::new(text::field("source"), name),
        Column::new(text::key(), |source: &PersonSource, _| code(source.key.clone())),
        Column::new(text::owns(), owned).hide_on_narrow(),
    ];
    let body = table(columns, move || user.with(|user| user.sources.clone()), text::no_source_delivers());
    if !may_add {
        return user.with_untracked(|user| !user.sources.is_empty()).then(|| card(text::sources()).body(body));
    }
    let adding = action(text::add_source(), move || workspace.show_dialog(move || source_dialog(user.get())));
    Some(card(text::sources()).add_button(adding).body(body))
}

pub fn source_fields(form: Form, is_required: bool) -> AnyView {
    (
        form.field("source")
            .required_if(is_required)
            .hint(text::source_of_person_hint())
            .wide()
            .picker(Kind::Source, Subject::Sources),
        form.field("key").label(text::key()).hint(text::key_of_person_hint()).wide().text(),
    )
        .into_any()
}

#[derive(Default, Serialize, Deserialize)]
struct SourceDraft {
    source: Option<SourceId>,
    key: String,
}

fn source_dialog(user: UserView) -> AnyView {
    let check = |draft: &mut SourceDraft, checker: &mut Checker<'_>| {
        checker.report_if(draft.source.is_none(), "source", Problem::Required)
    };
    let (overlay, form) = (use_overlay(), Form::checked_by(&SourceDraft::default(), check).without_change_marks());
    let send = move |SourceDraft { source, key }: SourceDraft| {
        api::users::add_source(SourceOfPerson { id: user.lmid, source: source.unwrap_or_default(), key })
    };
    let submit = move || form.submit(send, move |()| overlay.finish_dialog(text::saved()));
    form_dialog(text::add_source_to(&user.name), form, fields(source_fields(form, true)), text::add(), submit)
}

pub fn merge_action(user: Memo<UserView>) -> Action {
    let workspace = use_workspace();
    action(text::merge_duplicate(), move || workspace.show_dialog(move || merge_dialog(user.get())))
        .disabled_by(move || user.with(|user| user.cannot_change_sign_in.clone()))
}

#[derive(Default, Serialize, Deserialize)]
struct MergeDraft {
    duplicate: Option<Lmid>,
}

fn merge_dialog(user: UserView) -> AnyView {
    let check = |draft: &mut MergeDraft, checker: &mut Checker<'_>| {
        checker.report_if(draft.duplicate.is_none(), "duplicate", Problem::Required)
    };
    let (workspace, form) = (use_workspace(), Form::checked_by(&MergeDraft::default(), check).without_change_marks());
    let send = move |draft: MergeDraft| {
        api::users::merge(Merge { id: user.lmid, duplicate: draft.duplicate.unwrap_or_default() })
    };
    let merged = move |()| {
        workspace.finish_dialog(text::was_merged());
        workspace.forget_missing_people();
    };
    // Duplicates often have the same name.
    let chosen = Signal::derive(move || {
        form.get::<Option<Lmid>>("duplicate").map(|lmid| format!("{} {lmid}", text::field("lmid"))).unwrap_or_default()
    });
    let body = (
        muted(text::merging_explained(&user.name, &user.lmid.to_string())),
        fields((
            form.field("duplicate").hint(chosen).required().full().entity(EntityType::Person),
            form.required_tick(text::cannot_be_undone()),
        )),
    );
    form_dialog(text::merge_duplicate(), form, body, text::merge(), move || form.submit(send, merged))
}
