//! Editing a policy.

use api::pickers::Subject;
use api::policies::{PolicyChange, PolicyView};

use crate::ui::prelude::*;

const PEOPLE: Subject = Subject::Entities(EntityType::Person);

pub fn edit(PolicyView { subject, policy: before, .. }: PolicyView) -> AnyView {
    let (overlay, form) = (use_overlay(), Form::new(&before));
    let count = Memo::new(move |_| form.get::<Vec<serde_json::Value>>("stages").len());
    let add = action(text::add_stage(), move || {
        let deciders = if count.get() == 0 { Deciders::Manager } else { Deciders::Owners };
        form.set(&format!("stages.{}", count.get()), Stage { deciders, ..Stage::default() });
    });
    let note = match subject.kind {
        Kind::Application => Some(text::default_for_roles()),
        Kind::Role => Some(text::empty_parts_inherited()),
        _ => None,
    };
    let body = view! {
        {note.map(muted)}
        {fields((
            form.field("owners").full().several(Kind::Person, PEOPLE),
            form.field("risk").wide().select_or(text::not_set(), Risk::ALL, text::risk),
        ))}
        {muted(text::stages_explained())}
        {keyed(move || 0..count.get(), usize::to_string, move |position| stage(form, position))}
        <div>{live(move || (count.get() < STAGE_LIMIT).then(|| add.as_link(icons::LuPlus)))}</div>
    };
    form_dialog(text::policy_of(&subject.name), form, body, text::save(), move || {
        let (subject, before) = (Key::new(subject.kind, &subject.id), Some(before.clone()));
        form.submit(
            |policy| api::policies::set(PolicyChange { subject, policy, before }),
            move |()| overlay.finish_dialog(text::saved()),
        );
    })
}

fn stage(form: Form, position: usize) -> AnyView {
    let field = move |name: &str| form.field(format!("stages.{position}.{name}"));
    let deciders = Memo::new(move |_| form.get::<Deciders>(&format!("stages.{position}.deciders")));
    let whom = move || match deciders.get() {
        Deciders::Named => {
            untrack(|| field("people").label(text::field("people")).required().several(Kind::Person, PEOPLE))
        }
        Deciders::Holders => untrack(|| field("role").label(text::field("role")).required().entity(EntityType::Role)),
        Deciders::Manager | Deciders::Owners | Deciders::Administrators => ().into_any(),
    };
    let remove = action(text::remove_stage(position + 1), move || form.remove(&format!("stages.{position}")));
    view! {
        <div class="value stage">
            {field("deciders").label(text::stage_number(position + 1)).select(Deciders::ALL.map(|it| (it, text::deciders(it))))}
            {whom}
            {remove.as_icon(icons::LuX)}
        </div>
    }
    .into_any()
}
