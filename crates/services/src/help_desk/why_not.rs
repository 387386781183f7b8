//! The answer to why a person has or lacks a role.

use api::Reason;
use api::help_desk::*;
use model::records::*;
use model::{Problem, Result};
use rules::View;
use rules::directory::Entry;
use rules::explanations::{Explanation, Verdict};

use crate::present;
use crate::runtime::Service;

const ROLES_EXPLAINED: usize = 50;

impl Service {
    pub(super) fn answer(&self, view: &View, question: &AccessQuestion) -> Result<AccessAnswer> {
        let entry = view.person(question.person)?;
        let (mut roles, application): (Vec<&Role>, Option<ApplicationId>) = match (question.role, question.application)
        {
            (Some(id), _) => view.role(id).map(|role| (vec![role], role.details.application))?,
            (None, Some(id)) => (view.roles_of(view.application(id)?.id).collect(), Some(id)),
            (None, None) => return Err(Problem::Required.at("role")),
        };
        roles.sort_by_cached_key(|role| (view.holding_state(entry, role.id).is_none(), role.name(self.language)));
        let role_count = roles.len();
        roles.truncate(ROLES_EXPLAINED);
        let clients = application.map(|id| view.admissions(entry, id)).transpose()?.unwrap_or_default();
        let client = |(name, admission): (&str, Result)| (name.to_owned(), Reason::against(admission, self.language));
        Ok(AccessAnswer {
            inactive_reason: view.inactive_reason(&entry.person),
            clients: clients.into_iter().map(client).collect(),
            roles: view.explain(entry, &roles).into_iter().map(|found| self.role_answer(view, entry, found)).collect(),
            role_count,
        })
    }

    fn role_answer(&self, view: &View, entry: &Entry, found: Explanation<'_>) -> RoleAnswer {
        let Explanation { role, held, obstacle, business_roles, offer, granters, is_granted_elsewhere } = found;
        RoleAnswer {
            role: present::role_summary(view, role),
            assignments: held
                .into_iter()
                .map(|(held, state)| self.assignment_view(view, entry, held, role, state))
                .collect(),
            obstacle: obstacle.map(|problem| Reason::of(&problem, self.language)),
            business_roles: business_roles
                .into_iter()
                .filter_map(|(set, verdict)| by_filter(view, set, verdict))
                .collect(),
            offer,
            is_requested: view.has_open_request(entry, role.id),
            granters: granters.into_iter().filter_map(|lmid| present::link(view, Kind::Person, lmid)).collect(),
            is_granted_elsewhere,
        }
    }
}

fn by_filter(view: &View, business_role: &BusinessRole, verdict: Verdict) -> Option<BusinessRoleAnswer> {
    let (mut blocked_by, mut failed) = (None, Vec::new());
    let outcome = match verdict {
        Verdict::Gives => FilterOutcome::Gives,
        Verdict::Inactive => FilterOutcome::Inactive,
        Verdict::ByHandOnly => FilterOutcome::ByHandOnly,
        Verdict::DoesNotApply => FilterOutcome::DoesNotApply,
        Verdict::PartnerNotNamed => FilterOutcome::PartnerNotNamed,
        Verdict::Fails(terms) => {
            failed = terms;
            FilterOutcome::Fails
        }
        Verdict::Blocked(problem) => {
            blocked_by = Some(Reason::of(&problem, view.language));
            FilterOutcome::Blocked
        }
    };
    let failed_terms = failed.into_iter().map(|failed| FailedTerm {
        units: failed.term.iter().flat_map(|term| present::units_in(view, term)).collect(),
        term: failed.term.map(|term| term.to_string()),
        values: failed.values,
    });
    let business_role = present::link(view, Kind::BusinessRole, business_role.id)?;
    Some(BusinessRoleAnswer { business_role, outcome, blocked_by, failed_terms: failed_terms.collect() })
}
