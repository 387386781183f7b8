//! Who a person is, at the top of their tab.

use api::help_desk::Disabling;
use api::users::UserView;

use crate::ui::prelude::*;

const JOB_TITLE: &str = "job_title";

pub fn overview_card(user: Memo<UserView>) -> AnyView {
    view! { <section class="card overview" aria-label=text::overview()>{fields(move || user.with(facts))}</section> }
        .into_any()
}

fn facts(user: &UserView) -> AnyView {
    let words = |words: Option<&str>| {
        joined(words.filter(|words| !words.is_empty()).map(|words| words.to_owned().into_any()), "")
    };
    let job_title =
        user.details.extensions.iter().find(|(name, _)| *name == JOB_TITLE).map(|(_, title)| title.as_str());
    let unit = |unit: &api::organizations::UnitRow| link_to(&Area::Organizations.object(&unit.id), unit.name.clone());
    let manager =
        if user.manager_hidden { muted(text::someone_outside()) } else { joined(user.manager.iter().map(link), "") };
    (
        read_only_field(text::field(&extension_field(JOB_TITLE)), words(job_title)),
        read_only_field(text::field("unit"), joined(user.units.iter().map(unit), ", ")),
        read_only_field(text::persons_manager(), manager),
        read_only_field(text::field("email"), words(Some(&user.details.email))),
        read_only_field(text::field("username"), words(Some(&user.details.username))),
        read_only_field(text::key(), words(user.sources.first().map(|source| source.key.as_str()))),
    )
        .into_any()
}

pub fn subtitle(user: &UserView) -> AnyView {
    let home = user.units.first().map(|unit| {
        let path: Vec<&str> = unit.path.iter().map(|link| link.name.as_str()).chain([unit.name.as_str()]).collect();
        path.join(" › ").into_any()
    });
    let parts = [
        Some(plain_term(format!("{} {}", text::field("lmid"), user.lmid), "LMID")),
        user.machine_of.map(|_| text::machine_account().into_any()),
        home,
        Some(match user.source.as_str() {
            REGISTRATION_SOURCE_NAME => plain_term(text::made_in_rolebook(), REGISTRATION_SOURCE_NAME),
            source => format!("{}: {source}", text::field("source")).into_any(),
        }),
        (!user.former_names.is_empty()).then(|| text::formerly(&user.former_names.join(", ")).into_any()),
    ];
    joined(parts.into_iter().flatten(), " · ")
}

pub fn disabling_banner(Disabling { author: by, at, reason }: Disabling) -> AnyView {
    banner(Tone::Neutral, (text::disabled_on(&time::date_and_time(at)), " ", author(&by), given_reason(&reason)))
}
