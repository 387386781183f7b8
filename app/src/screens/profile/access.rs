//! The person's applications, roles, units and accounts.

use api::profile::{OwnApplication, OwnOrigin, OwnRole, ProfileView};
use api::targets::AccountView;

use crate::ui::prelude::*;

pub fn page() -> AnyView {
    let accounts = ServerData::live(|| api::targets::own_accounts(api::Nothing {}));
    let applications = ServerData::live(|| api::profile::applications(api::Nothing {}));
    let tiles = move || applications.get().filter(|all| !all.is_empty()).map(applications_card);
    let own = ServerData::live(|| api::profile::get(api::Nothing {}))
        .show(move |profile| (move || profile.with(greeting), tiles, move || profile.with(cards)).into_any());
    (own, move || accounts.get().filter(|accounts| !accounts.is_empty()).map(accounts_card)).into_any()
}

fn applications_card(applications: Vec<OwnApplication>) -> AnyView {
    let tile = |OwnApplication { name, url }: OwnApplication| {
        let initial: String = name.chars().take(1).flat_map(char::to_uppercase).collect();
        view! { <li><a href=url target="_blank" rel="noopener"><span aria-hidden="true">{initial}</span>{name}</a></li> }
    };
    card(text::my_applications())
        .body(view! { <ul class="application-tiles">{applications.into_iter().map(tile).collect_view()}</ul> })
}

fn accounts_card(accounts: Vec<AccountView>) -> AnyView {
    let account = |AccountView { target, name, state, .. }: AccountView| {
        item(target.name, [if name.is_empty() { text::no_account_yet() } else { name }], account_pill(state))
    };
    card(text::accounts()).body(items(accounts.into_iter().map(account), String::new()))
}

fn greeting(profile: &ProfileView) -> AnyView {
    let facts = [
        Some(text::greeting(&profile.greeting)),
        profile.manager.as_deref().map(text::your_manager),
        profile.last_day.map(|day| text::your_last_day(&time::calendar_date(day))),
    ];
    muted(facts.into_iter().flatten().collect::<Vec<String>>().join(" "))
}

fn cards(profile: &ProfileView) -> AnyView {
    let unit = |path: &Vec<String>| {
        let (name, above) = path.split_last()?;
        Some(item(name.clone(), [above.join(" › ")], ()))
    };
    (
        card(text::roles()).body(items(profile.roles.iter().map(|held| role(held, &profile.roles)), text::no_roles())),
        card(text::organizations()).body(items(profile.units.iter().filter_map(unit), text::in_no_organization())),
    )
        .into_any()
}

fn role(held: &OwnRole, all: &[OwnRole]) -> AnyView {
    let origin = match &held.origin {
        OwnOrigin::System => text::given_by_default(),
        OwnOrigin::Source(name) => text::from_source(name),
        OwnOrigin::Administrator => text::from_administrator(),
        OwnOrigin::BusinessRole(name) => text::through_business_role(name),
        OwnOrigin::Booked => text::booked_by_you(),
        OwnOrigin::Approved => text::on_your_request(),
    };
    let end = held.valid_until.map_or_else(text::no_end, |end| text::until(&time::end(end)));
    let values: Vec<String> = held
        .parameters
        .iter()
        .map(|(name, values)| format!("{}: {}", text::field(&parameter_field(name)), values.join(", ")))
        .collect();
    let state = match (held.state, held.valid_from) {
        (AssignmentState::InForce, _) => None,
        (AssignmentState::NotStarted, Some(start)) => Some(pill(Tone::Info, text::starts_on(&time::start(start)))),
        (state, _) => Some(pill(Tone::Neutral, text::assignment_state(state))),
    };

    let (overlay, id, name) = (use_overlay(), held.id, held.role.name.clone());
    let stays = all
        .iter()
        .any(|other| other.id != id && other.role.id == held.role.id && other.state == AssignmentState::InForce);
    let give_back = action(text::give_back(), move || {
        let success = text::given_back(&name);
        let consequence = if stays { text::giving_back_one_of_several() } else { text::giving_back_explained() };
        Confirmation::new(text::give_back_role(&name), consequence, text::give_back()).confirm_and_send(
            overlay,
            move || api::shop::give_back(ById { id }),
            move || overlay.show_notice(success.clone()),
        );
    });
    let button =
        (held.cannot_give_back.is_none() && held.state != AssignmentState::Ended).then(|| give_back.as_button());
    item(
        held.role.name.clone(),
        [held.role.application.clone(), values.join(" · "), format!("{origin} · {end}")],
        (state, button),
    )
}
