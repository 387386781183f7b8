//! The home page: the work that waits for its reader, or the first steps in a new directory.

use api::Nothing;
use api::home::HomeView;
use api::reports::{ReportKind, ReportSearch};
use api::users::UserSearch;

use crate::screens::status::{connections, source_alerts};
use crate::ui::prelude::*;
use crate::ui::templates::search_route;

pub fn screen(place: Place) -> Option<AnyView> {
    (place == Place::List).then(|| Screen::new(text::home(), work()).view())
}

/// The same while no tab is open.
pub fn without_tab(session: Session) -> AnyView {
    let name = move || session.identity.get().map(|identity| text::welcome(&identity.name));
    let hint = move || if session.allowed_areas().is_empty() { text::no_functions() } else { text::where_to_start() };
    let has_work = Memo::new(move |_| session.may_open(Area::Home));
    view! {
        <div class="welcome" tabindex=-1>
            <div class="screen">
                <div class="content">
                    <header><div class="heading"><h1>{name}</h1></div><p class="subtitle">{hint}</p></header>
                    {live(move || has_work.get().then(|| untrack(work)))}
                </div>
            </div>
        </div>
    }
    .into_any()
}

fn work() -> AnyView {
    let data = ServerData::new(|| api::home::get(Nothing {}));
    browser::on_return(move || data.reload());
    let audits = use_session().allows(Permission::History);
    (data.show(|home| live(move || home.with(|home| untrack(|| cards(home))))), audits.then(reports)).into_any()
}

fn cards(home: &HomeView) -> AnyView {
    let requests = (home.open_requests, text::open_requests(), Area::Requests.list());
    let people = home.attention.iter().map(|(attention, count)| {
        let search = UserSearch { attention: Some(*attention), ..UserSearch::default() };
        (*count, text::attention(*attention), search_route(Area::Users, &search))
    });
    let held = (home.held_reviews, text::held_reviews(), Area::Reviews.list().with("state", "held"));
    let policies =
        (home.policies_with_leavers, text::policies_with_leavers(), Area::Policies.list().with("with_leavers", true));
    let counts: Vec<AnyView> = [requests, held, policies]
        .into_iter()
        .chain(people)
        .filter(|(count, ..)| *count > 0)
        .map(|(count, label, list)| figure(count, label, Some(list), true))
        .collect();
    let locked_out = || view! { <p class="padded">{joined(home.locked_out.iter().map(link), " · ")}</p> };
    let cards: Vec<AnyView> = [
        (!home.first_steps.is_empty()).then(|| first_steps(&home.first_steps)),
        (!counts.is_empty()).then(|| card(text::waiting_for_you()).body(figures(counts))),
        (!home.locked_out.is_empty()).then(|| card(text::locked_out_people()).body(locked_out())),
        (!home.connections.is_empty()).then(|| card(text::targets_and_webhooks()).body(connections(&home.connections))),
        (!home.sources.is_empty()).then(|| card(text::imports_to_look_at()).body(source_alerts(&home.sources))),
    ]
    .into_iter()
    .flatten()
    .collect();
    if !cards.is_empty() {
        return cards.into_any();
    }
    let search = use_session().may_open(Area::Users).then(|| link_to(&Area::Users.list(), text::find_person()));
    card(text::waiting_for_you()).body(empty_state(icons::LuCircleCheck, text::nothing_waits(), search))
}

fn first_steps(steps: &[(Kind, bool)]) -> AnyView {
    let button = |route: Route, label: String| view! { <a class="button" href=route.url()>{label}</a> }.into_any();
    let step = |(kind, is_done): &(Kind, bool)| {
        let (title, advice, start) = match kind {
            Kind::Unit => {
                let route = Area::Organizations.creation().with("level", "corporation");
                (text::organizations(), text::step_organization(), button(route, text::create_organization()))
            }
            Kind::Person => {
                let import = button(Area::Sources.creation(), text::import_a_file());
                (
                    text::people(),
                    text::step_people(),
                    (import, button(Area::Users.creation(), text::create_user())).into_any(),
                )
            }
            Kind::Application => (
                text::applications(),
                text::step_application(),
                button(Area::Applications.creation(), text::create_application()),
            ),
            _ => (text::roles(), text::step_role(), button(Area::Roles.creation(), text::create_role())),
        };
        item(title, [advice], if *is_done { pill(Tone::Good, text::done()) } else { start })
    };
    card(text::first_steps()).body(items(steps.iter().map(step), String::new()))
}

fn reports() -> AnyView {
    let report = |kind: ReportKind| {
        let route = search_route(Area::Reports, &ReportSearch { kind, ..ReportSearch::default() });
        view! { <a class="button" data-exact href=route.url()>{kind.title(language::current())}</a> }
    };
    card(text::audit_reports()).body(view! { <div class="row padded">{ReportKind::ALL.map(report)}</div> })
}
