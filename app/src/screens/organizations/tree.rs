//! The tree of organizations. A unit's children are loaded when it is unfolded.

use api::organizations::{Branch, UnitRow};

use super::moving;
use crate::ui::prelude::*;

const BRANCH_SIZE: usize = 100;

pub fn tree() -> AnyView {
    branch(None, 0)
}

fn branch(parent: Option<UnitId>, offset: usize) -> AnyView {
    let parent = StoredValue::new(parent);
    let data = ServerData::new(move || {
        api::organizations::children(Branch { parent: parent.get_value(), offset, limit: Some(BRANCH_SIZE) })
    });
    data.show(move |page| {
        let ids = move || page.with(|page| page.items.iter().map(|unit| unit.id.clone()).collect::<Vec<UnitId>>());
        // If there is only one root, it starts unfolded.
        let unfolded = parent.get_value().is_none() && page.with(|page| page.total == 1);
        let row = move |id: UnitId| {
            node(Memo::new(move |_| page.with(|page| page.items.iter().find(|unit| unit.id == id).cloned())), unfolded)
        };
        let (total, extended) = (Memo::new(move |_| page.with(|page| page.total)), RwSignal::new(false));
        let rest = move || match total.get() {
            0 if offset == 0 => empty_state(icons::LuNetwork, text::no_organizations(), ()),
            total if total <= offset + BRANCH_SIZE => ().into_any(),
            _ if extended.get() => untrack(|| branch(parent.get_value(), offset + BRANCH_SIZE)),
            total => action(text::show_more(total - offset - BRANCH_SIZE), move || extended.set(true))
                .for_readers()
                .as_link(icons::LuChevronDown),
        };
        view! { <ul>{keyed(ids, UnitId::to_string, row)}</ul>{rest} }.into_any()
    })
}

fn node(unit: Memo<Option<UnitRow>>, unfolded: bool) -> AnyView {
    let (session, unfolded) = (use_session(), RwSignal::new(unfolded));
    let has_children = move || unit.with(|unit| unit.as_ref().is_some_and(|unit| unit.children > 0));
    let below = Memo::new(move |_| unit.get().filter(|_| unfolded.get() && has_children()).map(|unit| unit.id));
    let workspace = use_workspace();
    let label = move |unit: UnitRow| {
        let (id, name) = (unit.id.clone(), unit.name.clone());
        let moving =
            action(text::move_named(&unit.name), move || moving::start_move(workspace, id.clone(), name.clone()));
        // A unit at the top of the administrator's scope has no parent that they could move it away from.
        let moving = (!unit.path.is_empty() && !unit.locked).then(|| moving.as_icon(icons::LuFolderInput));
        view! {
            {link_to(&Area::Organizations.object(&unit.id), unit.name)}
            {muted(format!("{} · {}", unit.id, session.level_name(unit.level)))}
            {unit.is_partner.then(|| pill(Tone::Info, text::partner()))}
            {unit.locked.then(|| lock_pill(true))}
            <span class="count">{(unit.members > 0).then(|| text::member_count(unit.members))}</span>
            <span class="tool">{moving}</span>
        }
    };
    view! {
        <li>
            <div class="node">
                <button
                    type="button"
                    class="icon-button"
                    disabled=move || !has_children()
                    aria-label=move || unit.get().map(|unit| text::units_below(&unit.name))
                    aria-expanded=move || unfolded.get().to_string()
                    on:click=move |_| unfolded.update(|unfolded| *unfolded = !*unfolded)
                >
                    {icon(icons::LuChevronRight)}
                </button>
                {live(move || unit.get().map(label))}
            </div>
            {live(move || below.get().map(|id| untrack(|| branch(Some(id), 0))))}
        </li>
    }
    .into_any()
}
