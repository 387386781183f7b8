//! The frame of MyProfile: a small layout of its own, made for phones first. Nothing of it is stored in the browser.

use leptos::ev;

use super::log_out::log_out;
use super::{overlay, theme};
use crate::platform::route::PROFILE_PATH;
use crate::screens::profile::{access, data, second_factor, security, team};
use crate::screens::{decisions, shop};
use crate::ui::prelude::*;

struct Page {
    path: &'static str,
    title: fn() -> String,
    icon: icondata_core::Icon,
    content: fn() -> AnyView,
}

const TEAM_PATH: &str = "/profile/team";

static PAGES: [Page; 6] = [
    Page { path: PROFILE_PATH, title: text::my_access, icon: icons::LuKeyRound, content: access::page },
    Page { path: "/profile/shop", title: text::role_shop, icon: icons::LuShoppingBag, content: shop::page },
    Page { path: decisions::PATH, title: text::to_decide, icon: icons::LuClipboardCheck, content: decisions::page },
    Page { path: TEAM_PATH, title: text::my_team, icon: icons::LuUsers, content: team::page },
    Page { path: "/profile/data", title: text::my_data, icon: icons::LuUser, content: data::page },
    Page { path: "/profile/security", title: text::security, icon: icons::LuShieldCheck, content: security::page },
];

pub fn is_in_url() -> bool {
    browser::path().split('/').nth(1) == Some("profile")
}

pub fn frame() -> AnyView {
    let (session, overlay) = (use_session(), use_overlay());
    let must_enrol =
        session.identity.with_untracked(|identity| identity.as_ref().is_some_and(|own| own.needs_second_factor));
    let content = match session.allows(Permission::Profile) {
        _ if must_enrol => view! { <main>{second_factor::required()}</main> }.into_any(),
        true => pages(session),
        false => view! { <main><h1>"MyProfile"</h1>{banner(Tone::Neutral, text::no_profile())}</main> }.into_any(),
    };
    view! {
        <div class="profile" class:expired=session.expired>
            <header class="top">
                <p class="brand">"MyProfile"</p>
                {live(move || session.is_administrator().then(|| view! { <a href="/">{text::administration()}</a> }))}
                <button type="button" class="log-out" on:click=move |_| log_out(overlay)>{text::log_out()}</button>
            </header>
            {super::frame::test_copy_strip(session).map(|strip| view! { <aside>{strip}</aside> })}
            {content}
            <footer>{theme::switch()}</footer>
        </div>
        {overlay::view(overlay)}
    }
    .into_any()
}

fn pages(session: Session) -> AnyView {
    let addressed = || PAGES.iter().position(|page| page.path == browser::path());
    if addressed().is_none() {
        browser::replace_url(PROFILE_PATH);
    }
    let current = RwSignal::new(addressed().unwrap_or(0));
    let listener = window_event_listener(ev::popstate, move |_| current.set(addressed().unwrap_or(0)));
    on_cleanup(move || listener.remove());
    browser::on_return(move || session.changes.notify());
    on_change(move || session.changes.track(), move || session.refresh());

    let entry = move |(position, page): (usize, &'static Page)| {
        let go = move |event: web_sys::MouseEvent| {
            event.prevent_default();
            browser::push_url(page.path);
            current.set(position);
            window().scroll_to_with_x_and_y(0.0, 0.0);
            session.changes.notify();
        };
        let is_manager = move || session.identity.with(|own| own.as_ref().is_some_and(|own| own.is_manager));
        view! { <a href=page.path hidden=move || page.path == TEAM_PATH && !is_manager() aria-current=move || (current.get() == position).then_some("page") on:click=go>{icon(page.icon)}{(page.title)()}{(page.path == decisions::PATH).then(decisions::count)}</a> }
    };
    // A page stays in the DOM once it was shown, so that its input survives a visit to another page.
    let section = move |(position, page): (usize, &'static Page)| {
        let was_shown = Memo::new(move |before: Option<&bool>| before == Some(&true) || current.get() == position);
        view! {
            <div class="panel stack" hidden=move || current.get() != position>
                <h1>{(page.title)()}</h1>
                {live(move || was_shown.get().then(|| untrack(page.content)))}
            </div>
        }
    };
    effect(move || {
        PAGES
            .get(current.get())
            .into_iter()
            .for_each(|page| document().set_title(&format!("{} · MyProfile", (page.title)())))
    });
    view! {
        <nav aria-label=text::menu()>{PAGES.iter().enumerate().map(entry).collect_view()}</nav>
        <main>{PAGES.iter().enumerate().map(section).collect_view()}</main>
    }
    .into_any()
}
