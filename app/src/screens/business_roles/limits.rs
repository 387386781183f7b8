//! The organizations and sources to whose people a business role's filter is limited.

use api::pickers::{Choice, Subject};
use serde_json::Value;

use crate::ui::prelude::*;

pub fn limits(form: Form, cannot_edit: Signal<Option<Reason>>) -> AnyView {
    let organizations = use_session().allows(Permission::People).then_some(Subject::Entities(EntityType::Unit));
    (
        chips(form, ("organizations", Kind::Unit), organizations, text::limit_to_organization, cannot_edit),
        chips(form, ("sources", Kind::Source), Some(Subject::Sources), text::limit_to_source, cannot_edit),
    )
        .into_any()
}

fn chips(
    form: Form,
    (field, kind): (&'static str, Kind),
    subject: Option<Subject>,
    adding: fn() -> String,
    cannot_edit: Signal<Option<Reason>>,
) -> AnyView {
    let (overlay, ids) = (use_overlay(), Memo::new(move |_| form.get::<Vec<Value>>(field)));
    let others = move |id: &Value| ids.get().into_iter().filter(|other| other != id).collect::<Vec<Value>>();
    let choose = move |Choice { link, .. }: Choice| {
        overlay.close_dialog();
        let id = link
            .id
            .parse::<u32>()
            .ok()
            .filter(|_| kind == Kind::Source)
            .map_or_else(|| link.id.clone().into(), Value::from);
        form.set(field, [others(&id), vec![id]].concat());
    };
    let chip = move |id: Value| {
        let key = Key::new(kind, id.as_str().map_or_else(|| id.to_string(), str::to_owned));
        let (name, _) = name_of(Signal::stored(Some(key)));
        let removing =
            action(Signal::derive(move || text::take_out(&name.get())), move || form.set(field, others(&id)));
        view! { <span class="chip">{name}{removing.disabled_by(move || cannot_edit.get()).as_icon(icons::LuX)}</span> }
    };
    let add = subject.map(|subject| {
        let open = move || {
            let subject = subject.clone();
            overlay.show_dialog(move || picker_dialog(adding(), subject.clone(), choose))
        };
        action(adding(), open).disabled_by(move || cannot_edit.get()).as_link(icons::LuPlus)
    });
    view! {
        <div class="row full">
            {live(move || ids.with(|ids| !ids.is_empty()).then(|| muted(text::only_people_of())))}
            {keyed(move || ids.get(), Value::to_string, chip)}
            {add}{form.message_for(field)}
        </div>
    }
    .into_any()
}
