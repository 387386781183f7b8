//! Showing roles, in whichever area they appear.

use api::pickers::RoleIds;
use api::roles::RoleSummary;

use crate::platform::prelude::*;
use crate::ui::server_data::ServerData;
use crate::ui::widgets::{Tone, link_to, pill};

pub fn role_name(role: &RoleSummary) -> AnyView {
    let kind = match &role.application {
        Some(application) if !role.details.tag => pill(Tone::Good, application.name.clone()),
        _ => pill(Tone::Info, text::tag()),
    };
    let name = link_to(&Area::Roles.object(role.id), role.details.name.clone());
    view! { <span class="role" title=role.details.technical_name.clone()>{kind}" "{name}</span> }.into_any()
}

/// Loads the roles whose ids a form holds.
pub fn role_summaries(ids: impl Fn() -> Vec<RoleId> + Send + Sync + 'static) -> ServerData<Vec<RoleSummary>> {
    let ids = Memo::new(move |_| ids());
    ServerData::new(move || api::pickers::roles(RoleIds { ids: ids.get() }))
}

pub fn risk_pill(risk: Risk) -> AnyView {
    let tone = match risk {
        Risk::Low => Tone::Neutral,
        Risk::Medium => Tone::Warning,
        Risk::High => Tone::Danger,
    };
    pill(tone, text::risk(risk))
}

/// Parameters whose values are words already, each as `name: values`.
pub fn values_in_words(values: &Parameters) -> String {
    values.iter().map(|(name, values)| format!("{name}: {}", values.join(", "))).collect::<Vec<String>>().join(" · ")
}

pub fn activity_pill(active: bool) -> AnyView {
    pill(if active { Tone::Good } else { Tone::Neutral }, text::activity(active))
}
