//! A manager's reports, with their application roles.

use api::profile::{TeamMember, TeamRole, TeamSearch};
use model::Result;
use model::paging::Page;
use model::search::Terms;
use rules::View;
use rules::directory::Entry;

use crate::present;

pub(super) fn page(view: &View, search: &TeamSearch) -> Result<Page<TeamMember>> {
    let (mut reports, terms) = (view.own_reports()?, Terms::parse(&search.text)?);
    // Search only the fields that the page shows. Otherwise a search would reveal the others.
    reports.retain(|Entry { person, .. }| {
        terms.found_among([&person.details.display_name(), &person.details.email].map(String::as_str))
    });
    Ok(search.page(reports).map(|report| member(view, report)))
}

fn member(view: &View, report: &Entry) -> TeamMember {
    let roles = view.application_roles_of(report).map(|(held, role, state)| TeamRole {
        role: present::role_card(view, role),
        valid_until: held.details.valid_until,
        state,
    });
    TeamMember {
        lmid: report.person.lmid,
        name: report.person.details.display_name(),
        email: report.person.details.email.clone(),
        activity: present::activity(view, &report.person),
        roles: roles.collect(),
    }
}
