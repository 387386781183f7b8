//! The tab for a new corporation, company or unit.

use api::organizations::{NewUnit, ProposedId};
use api::pickers::Subject;
use model::Problem;
use model::check::Checker;
use serde::{Deserialize, Serialize};

use super::fields::shared_fields;
use crate::ui::forms::FieldLock;
use crate::ui::prelude::*;
use crate::ui::templates::creation_screen;

#[derive(Default, Serialize, Deserialize)]
struct Draft {
    #[serde(flatten)]
    placement: Placement,
    #[serde(flatten)]
    details: UnitDetails,
}

pub fn screen() -> AnyView {
    let (session, tab) = (use_session(), use_tab());
    let levels: Vec<Level> = Level::ALL
        .into_iter()
        .filter(|level| *level != Level::Corporation || session.allows(Permission::AllPeople))
        .collect();
    let level = tab.parameter("level").and_then(|level| json::read(&level.into())).unwrap_or_default();
    let placement = Placement { level, parent: tab.parameter("parent").map(|id| id.as_str().into()), id: None };

    let proposed = RwSignal::new(None::<ProposedId>);
    let check = move |Draft { placement, details }: &mut Draft, checker: &mut Checker<'_>| {
        placement.check(checker);
        details.check(checker);
        if let (Some(id), Some(ProposedId { id: proposed, pattern })) = (placement.id.clone(), proposed.get()) {
            checker.report_if(
                !pattern.matches(&id),
                "id",
                Problem::UnitIdFormat { example: pattern.as_str().to_owned() },
            );
            // Do not send the proposed ID. The server then picks the next free one, even if a colleague has just taken
            // this one.
            placement.id.take_if(|_| id == proposed);
        }
    };
    let form = Form::checked_by(&Draft { placement, ..Draft::default() }, check).without_change_marks();
    let level = Memo::new(move |_| form.get::<Level>("level"));
    on_change(move || level.track(), move || form.set("parent", None::<UnitId>));
    propose_ids(form, level, proposed);
    form.lock_with(move |field| match field {
        "parent" if level.get() == Level::Corporation => Some(FieldLock::with_note(text::top_level())),
        "tenant" if !session.allows(Permission::AllPeople) => Some(FieldLock::with_note(text::tenant_is_inherited())),
        _ => None,
    });

    let id_hint = Signal::derive(move || {
        proposed.get().map_or_else(text::id_follows_parent, |proposed| text::id_hint(proposed.pattern.as_str()))
    });
    let place = (
        form.field("level").required().select(levels.into_iter().map(|level| (level, session.level_name(level)))),
        form.field("parent").wide().picker(Kind::Unit, Signal::derive(move || Subject::ParentsFor(level.get()))),
        form.field("id").hint(id_hint).text(),
    );
    let details = shared_fields(
        form,
        text::manager_hint().into(),
        text::tenant_is_inherited().into(),
        text::locks_afterwards().into(),
    );
    let body = (card(text::place_in_tree()).fields(place), card(text::details()).fields(details));
    creation_screen(text::new_organization(), form, body, |Draft { placement, details }| {
        api::organizations::create(NewUnit { placement, details })
    })
}

/// Fills in the next free ID for the chosen parent, unless the user has typed another.
fn propose_ids(form: Form, level: Memo<Level>, proposed: RwSignal<Option<ProposedId>>) {
    let parent = Memo::new(move |_| form.get::<Option<UnitId>>("parent"));
    let data = ServerData::reading(move |reader| {
        let placement = Placement { level: level.get(), parent: parent.get(), id: None };
        async move {
            match placement.parent.is_some() == (placement.level != Level::Corporation) {
                true => reader.read(api::organizations::propose_id(placement)).await.map(Some),
                false => Ok(None),
            }
        }
    });
    effect(move || {
        let next = data.get().flatten();
        let typed = untrack(|| form.get::<String>("id"));
        if typed.is_empty() || proposed.get_untracked().is_some_and(|earlier| earlier.id.as_str() == typed) {
            form.suggest("id", next.as_ref().map(|next| &next.id));
        }
        proposed.set(next);
    });
}
