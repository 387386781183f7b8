//! Why a person has no role in force, and what would give it to them.

#[cfg(test)]
mod tests;

use model::query::{Facts, Query};
use model::records::*;
use model::{Permission, Principal, Problem, Result};

use crate::View;
use crate::access::Scope;
use crate::directory::Entry;
use crate::governance::{PersonFacts, Viewpoint, applies_to};

const GRANTERS_NAMED: usize = 5;
/// Comparing one of these with a value names a person or an organization, who may be outside the reader's scope.
const NAMING_ATTRIBUTES: [&str; 7] = ["orgUnits", "unitCode", "manager", "lmid", "uuid", "mailAddress", "username"];

pub struct Explanation<'a> {
    pub role: &'a Role,
    pub held: Vec<(&'a Assignment, AssignmentState)>,
    /// What keeps anyone from granting it.
    pub obstacle: Option<Problem>,
    pub business_roles: Vec<(&'a BusinessRole, Verdict)>,
    pub offer: Option<Offer>,
    /// The administrators in scope who could grant it now, the lowest class first.
    pub granters: Vec<Lmid>,
    /// Nobody in scope could, but someone else.
    pub is_granted_elsewhere: bool,
}

/// What a business role that has the role does for the person.
#[derive(Debug, PartialEq)]
pub enum Verdict {
    Gives,
    Inactive,
    ByHandOnly,
    /// It is limited to other organizations or sources.
    DoesNotApply,
    PartnerNotNamed,
    Fails(Vec<FailedTerm>),
    Blocked(Problem),
}

/// A part of a filter that has to hold, and does not.
#[derive(Debug, PartialEq)]
pub struct FailedTerm {
    /// `None` if it names something outside the reader's scope.
    pub term: Option<Query>,
    /// The person's values of each attribute in it.
    pub values: Vec<(String, Vec<String>)>,
}

impl View {
    pub fn explain<'a>(&'a self, entry: &'a Entry, roles: &[&'a Role]) -> Vec<Explanation<'a>> {
        let (lmid, directory) = (entry.person.lmid, &self.directory);
        let mut administrators: Vec<View> =
            self.views_of_administrators().filter(|view| view.grantee(lmid).is_ok()).collect();
        administrators.sort_by_key(|view| view.rights.class);
        let own_view = Self::new(directory.clone(), Principal::Person(lmid), self.now);
        let shop = own_view.as_ref().ok().and_then(|own| own.shop().ok()).unwrap_or_default();
        let blocked = self.blocked(entry);
        let explain = |role: &&'a Role| {
            let could_grant = |view: &&View| view.sees_role(role) && view.may_offer(entry, role).is_ok();
            let granters = administrators.iter().filter(could_grant).filter_map(View::own_person);
            let (known, others): (Vec<&Person>, Vec<&Person>) = granters.partition(|person| self.sees_person(person));
            let bundles = |bundle: &&BusinessRole| {
                self.sees_business_role(bundle) && bundle.details.roles.iter().any(|member| member.role == role.id)
            };
            let judged = |bundle: &'a BusinessRole| {
                let held_back = blocked.iter().find(|it| (it.business_role, it.role.id) == (bundle.id, role.id));
                (
                    bundle,
                    held_back.map_or_else(|| self.verdict(bundle, entry), |it| Verdict::Blocked(it.reason.clone())),
                )
            };
            let held = self.assignments(entry).filter(|(_, held, _)| held.id == role.id);
            let receivable = directory.can_receive(entry, role, true, self.now, None);
            Explanation {
                role,
                held: held.map(|(assignment, _, state)| (assignment, state)).collect(),
                obstacle: receivable.and(self.is_ever_free_of_conflict(entry, role)).err().map(|it| it.problem),
                business_roles: directory.business_roles.values().map(|it| &**it).filter(bundles).map(judged).collect(),
                offer: shop
                    .iter()
                    .find(|offered| offered.product().id() == ProductId::Role(role.id))
                    .map(|offered| offered.offer()),
                is_granted_elsewhere: known.is_empty() && !others.is_empty(),
                granters: known.iter().take(GRANTERS_NAMED).map(|person| person.lmid).collect(),
            }
        };
        roles.iter().map(explain).collect()
    }

    /// For each sign-on client of the application, whether the person can sign in to it.
    pub fn admissions(&self, entry: &Entry, application: ApplicationId) -> Result<Vec<(&str, Result)>> {
        self.require_reading(Permission::People)?;
        let clients = self.directory.clients.values().filter(|client| client.details.application == Some(application));
        Ok(clients.map(|client| (client.details.name.as_str(), self.may_sign_in_to(client, entry))).collect())
    }

    fn verdict(&self, BusinessRole { id, details, .. }: &BusinessRole, entry: &Entry) -> Verdict {
        let facts = PersonFacts { directory: &self.directory, entry, at: self.now, viewpoint: Viewpoint::Rule };
        let is_granted = |grant: &ManualGrant| grant.business_role == *id && !grant.validity().has_ended(self.now);
        match self.directory.rules.get(id).and_then(Option::as_deref) {
            _ if !details.active => Verdict::Inactive,
            _ if entry.person.business_roles.iter().any(is_granted) => Verdict::Gives,
            None => Verdict::ByHandOnly,
            _ if !applies_to(details, &facts) => Verdict::DoesNotApply,
            _ if self.directory.leaves_out_partner(&details.organizations, &entry.person) => Verdict::PartnerNotNamed,
            Some(filter) if filter.matches(&facts) => Verdict::Gives,
            Some(filter) => {
                Verdict::Fails(failing_terms(filter, &facts).into_iter().map(|term| self.shown(term, entry)).collect())
            }
        }
    }

    fn shown(&self, term: &Query, entry: &Entry) -> FailedTerm {
        let is_hidden = |(test, _): (&Query, bool)| match test {
            Query::InUnit(unit) => !self.sees_unit(unit),
            Query::Compare(test) => {
                NAMING_ATTRIBUTES.contains(&&*test.attribute.name) && !test.value().starts_with("*@")
            }
            _ => false,
        };
        if self.rights.scope != Scope::Everything && term.tests().into_iter().any(is_hidden) {
            return FailedTerm { term: None, values: Vec::new() };
        }
        let viewpoint = Viewpoint::Search(Some(self));
        let facts = PersonFacts { directory: &self.directory, entry, at: self.now, viewpoint };
        let mut attributes: Vec<&str> = term.attributes().collect();
        attributes.sort_unstable();
        attributes.dedup();
        let values = |name: &str| (name.to_owned(), facts.values(name).map(String::from).collect());
        FailedTerm { term: Some(term.clone()), values: attributes.into_iter().map(values).collect() }
    }
}

/// An `OR` fails as a whole, since any one of its parts would do.
fn failing_terms<'a>(query: &'a Query, facts: &PersonFacts<'_>) -> Vec<&'a Query> {
    match query {
        _ if query.matches(facts) => Vec::new(),
        Query::And(parts) => parts.iter().flat_map(|part| failing_terms(part, facts)).collect(),
        _ => vec![query],
    }
}
