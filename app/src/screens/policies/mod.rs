//! The owners, the risk and the stages of approval: a list of all, and a card for the tab of each.

mod dialog;

use api::policies::PolicyView;

use crate::ui::prelude::*;

pub fn screen(place: Place) -> Option<AnyView> {
    let body = |list: &List<PolicyView>| {
        (list.criteria.field("with_leavers").wide().checkbox(), list.view(columns, text::no_policies))
    };
    (place == Place::List)
        .then(|| search_screen(Area::Policies, api::policies::search, text::name_search_hint(), body).view())
}

pub fn policy_card(key: Key) -> AnyView {
    let body = |policy: &PolicyView| {
        let facts = (
            read_only_field(text::field("owners"), owners(policy)),
            read_only_field(text::field("risk"), risk(policy)),
            view! { <div class="wide">{read_only_field(text::field("stages"), stages(policy))}</div> },
        );
        card(text::policy_card()).tool(edit_action(policy, text::edit_policy()).as_link(icons::LuPencil)).fields(facts)
    };
    ServerData::new(move || api::policies::get(key.clone()))
        .show(move |policy| live(move || policy.with(|policy| untrack(|| body(policy)))))
}

fn edit_action(policy: &PolicyView, label: String) -> Action {
    let (overlay, cannot_edit, policy) = (use_overlay(), policy.cannot_edit.clone(), policy.clone());
    let open = move || {
        let policy = policy.clone();
        overlay.show_dialog(move || dialog::edit(policy.clone()));
    };
    action(label, open).disabled_by(move || cannot_edit.clone())
}

fn columns() -> Vec<Column<PolicyView>> {
    let name = |row: &PolicyView, terms: &_| {
        let (subject, area) = (&row.subject, Area::of(row.subject.kind).unwrap_or(Area::Roles));
        let kind =
            row.application.as_ref().map_or_else(|| text::kind(subject.kind), |application| application.name.clone());
        (link_to(&area.object(&subject.id), highlighted(terms, &subject.name)), detail(kind))
    };
    vec![
        Column::new(text::field("name"), name),
        Column::new(text::field("owners"), |row: &PolicyView, _| owners(row)),
        Column::new(text::field("risk"), |row: &PolicyView, _| risk(row)).hide_on_narrow(),
        Column::new(text::field("stages"), |row: &PolicyView, _| stages(row)),
        Column::tools(|row: &PolicyView| edit_action(row, text::policy_of(&row.subject.name)).as_icon(icons::LuPencil)),
    ]
}

fn named(view: &PolicyView, kind: Kind, id: String) -> AnyView {
    let known = view.names.iter().find(|link| link.kind == kind && link.id == id);
    let unknown = || muted(if kind == Kind::Person { text::someone_outside() } else { text::unavailable() });
    let is_gone = kind == Kind::Person && view.gone.iter().any(|lmid| lmid.to_string() == id);
    let name = known.map(link).or_else(|| (!is_gone).then(unknown));
    (name, is_gone.then(|| (" ", pill(Tone::Warning, text::is_gone())))).into_any()
}

fn people<'a>(view: &PolicyView, people: impl IntoIterator<Item = &'a Lmid>) -> AnyView {
    joined(people.into_iter().map(|lmid| named(view, Kind::Person, lmid.to_string())), ", ")
}

fn inherited(is_inherited: bool) -> Option<AnyView> {
    is_inherited.then(|| detail(text::from_application()))
}

fn owners(view: &PolicyView) -> AnyView {
    (people(view, &view.effective.owners), inherited(view.effective.owners != view.policy.owners)).into_any()
}

fn risk(view: &PolicyView) -> AnyView {
    (joined(view.effective.risk.map(risk_pill), ""), inherited(view.effective.risk != view.policy.risk)).into_any()
}

fn stages(view: &PolicyView) -> AnyView {
    let stage = |stage: &Stage| match (stage.deciders, stage.role) {
        (Deciders::Named, _) => people(view, &stage.people),
        (deciders, Some(role)) => {
            (text::deciders(deciders), " (", named(view, Kind::Role, role.to_string()), ")").into_any()
        }
        (deciders, None) => text::deciders(deciders).into_any(),
    };
    if view.effective.stages.is_empty() {
        return muted(text::deciders(Deciders::Administrators));
    }
    (joined(view.effective.stages.iter().map(stage), " → "), inherited(view.effective.stages != view.policy.stages))
        .into_any()
}
