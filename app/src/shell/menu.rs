//! The menu, which lists only the areas that the user may open.

use api::session::Identity;

use super::log_out::log_out;
use super::{command_palette, theme};
use crate::ui::prelude::*;

pub fn menu(workspace: Workspace, open: RwSignal<bool>) -> AnyView {
    let session = workspace.session;
    let areas = Memo::new(move |_| session.allowed_areas());
    let current = Memo::new(move |_| workspace.active().map(|tab| tab.route.area));
    let entry = move |area: Area| {
        let info = area.info();
        view! {
            <a href=area.list().url() aria-current=move || (current.get() == Some(area)).then_some("page")>
                {icon(info.icon)}
                {(info.title)()}
            </a>
        }
    };
    let groups = move || {
        let group_of = |area: &Area| (area.info().group)();
        let areas: Vec<Area> = areas.get().into_iter().filter(|area| *area != Area::Home).collect();
        let groups = areas.chunk_by(|first, second| group_of(first) == group_of(second));
        groups.map(|group| view! { <h2>{group.first().map(group_of)}</h2>{group.iter().copied().map(entry).collect_view()} }).collect_view()
    };
    effect(move || {
        if open.get() {
            browser::next_tick(|| drop(browser::find(".menu button").map(|button| button.focus())));
        }
    });
    view! {
        <nav on:keydown=move |event| if event.key() == "Escape" { open.set(false) } class="menu" aria-label=text::menu() on:click=move |_| open.set(false)>
            <p class="brand">"Rolebook"</p>
            {live(move || (!areas.with(Vec::is_empty)).then(|| view! {
                <button type="button" class="jump" aria-keyshortcuts="Control+K" on:click=move |_| command_palette::open(workspace)>
                    {text::jump()}
                    <kbd aria-hidden="true">{text::control_key("K")}</kbd>
                </button>
            }))}
            <div class="areas">{live(move || areas.get().contains(&Area::Home).then(|| entry(Area::Home)))}{groups}</div>
            <footer>
                {live(move || session.identity.get().map(|identity| view! { <strong>{identity.name.clone()}</strong><span>{class_and_scope(&identity)}</span> }))}
                {live(move || session.allows(Permission::Profile).then(|| view! { <a class="own" href="/profile">"MyProfile"</a> }))}
                <div class="row"><button type="button" class="log-out" on:click=move |_| log_out(*workspace)>{text::log_out()}</button>{theme::switch()}</div>
            </footer>
        </nav>
    }
    .into_any()
}

fn class_and_scope(identity: &Identity) -> String {
    let class = text::class(identity.security_class);
    match identity.scope.as_slice() {
        _ if [Permission::AllPeople, Permission::WholeHistory]
            .iter()
            .any(|wide| identity.permissions.contains(wide)) =>
        {
            format!("{class} · {}", text::all_organizations())
        }
        [] => class,
        [only] => format!("{class} · {}", only.name),
        several => format!("{class} · {}", text::organization_count(several.len())),
    }
}
