//! Reading people within the actor's scope.

use model::overview::{Attention, ENDING_SOON, PeopleOrder};
use model::query::Query;
use model::records::*;
use model::search::{Terms, fold};
use model::{Permission, Principal, Problem, Result};

use crate::View;
use crate::access::scope_filter::ScopeFilter;
use crate::directory::SEARCHED_KEY_LIMIT;
use crate::directory::{Entry, Reads, is_answered_by_index, prefetched};
use crate::governance::Standing;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PeopleFilter {
    pub terms: Terms,
    pub status: Option<Status>,
    pub inactive_reason: Option<InactiveReason>,
    /// The reports of this person.
    pub manager: Option<Lmid>,
    /// The members of this unit and, with `sub_units`, of those below it.
    pub unit: Option<UnitId>,
    pub sub_units: bool,
    pub without_unit: bool,
    /// Holders of this role, in force or not. An assignment that has ended counts only with `ended`.
    pub role: Option<RoleId>,
    pub ended: bool,
    pub application: Option<ApplicationId>,
    pub business_role: Option<BusinessRoleId>,
    pub tenant: Option<TenantId>,
    pub source: Option<SourceId>,
    /// Combined with a role, an application or a business role, this matches only where the matter concerns those.
    pub attention: Option<Attention>,
    pub query: Option<Query>,
}

impl PeopleFilter {
    /// Whether the indexes can answer this search without reading each person in scope.
    pub fn is_indexed(&self, order: PeopleOrder) -> bool {
        order == PeopleOrder::Name && !self.reads_people()
    }

    fn reads_people(&self) -> bool {
        *self
            != Self { terms: self.terms.clone(), unit: self.unit.clone(), sub_units: self.sub_units, ..Self::default() }
            || (self.sub_units && self.unit.is_some())
    }
}

impl View {
    /// Whether the actor is one of the person's sources, which sees its people in any unit. For other actors, this does not
    /// read the person.
    pub(crate) fn is_source_of(&self, person: &Person) -> bool {
        matches!(self.principal, Principal::Source(source) if person.has_source(source))
    }

    pub(crate) fn sees_person(&self, person: &Person) -> bool {
        self.is_source_of(person) || self.rights.scope.has_person(&self.directory, person)
    }

    /// In a view for reading, the actor may see people whom they do not administer.
    pub fn administers(&self, person: &Person) -> bool {
        self.is_source_of(person) || self.rights.administered.has_person(&self.directory, person)
    }

    pub fn person(&self, lmid: Lmid) -> Result<&Entry> {
        self.require_reading(Permission::People)?;
        let entry = self.directory.people.get(lmid).filter(|entry| self.sees_person(&entry.person));
        entry.ok_or_else(|| Problem::NotFound.into())
    }

    /// The signed-in person, who need not be in their own scope.
    pub fn own_person(&self) -> Option<&Person> {
        match self.principal {
            Principal::Person(lmid) => self.directory.people.get(lmid).map(|entry| &*entry.person),
            _ => None,
        }
    }

    /// `None` if the person is active.
    pub fn inactive_reason(&self, person: &Person) -> Option<InactiveReason> {
        self.directory.inactive_reason(person, self.now)
    }

    /// The status as users and programs see it, which is `Disabled` outside the person's dates too.
    pub fn status(&self, person: &Person) -> Status {
        Status::of(self.inactive_reason(person))
    }

    /// The person's manager, who may be outside the actor's scope.
    pub fn manager_of(&self, person: &Person) -> Option<Lmid> {
        self.directory.manager_of(person, self.now).map(|manager| manager.person.lmid)
    }

    /// The units in scope that name the person as their manager.
    pub fn units_managed_by(&self, manager: Lmid) -> impl Iterator<Item = &Unit> {
        self.directory.tree.managed_by(manager).filter(|unit| self.sees_unit(&unit.id))
    }

    pub fn standing(&self, entry: &Entry) -> Standing {
        self.directory.standing(entry, self.now)
    }

    /// The person's assignments of roles that the actor can see.
    pub fn assignments<'a>(
        &'a self,
        entry: &'a Entry,
    ) -> impl Iterator<Item = (&'a Assignment, &'a Role, AssignmentState)> {
        self.directory.assignment_states(entry, self.now).filter(|(_, role, _)| self.sees_role(role))
    }

    /// The parameter values that name something outside the actor's scope.
    pub fn hidden_values<'a>(&self, role: &'a Role, details: &'a AssignmentDetails) -> Vec<(&'a str, &'a str)> {
        role.entity_values(details)
            .filter(|(_, entity_type, id)| self.entity(*entity_type, id).is_none())
            .map(|(name, _, id)| (name, id))
            .collect()
    }

    /// The person's class in an earlier view and in this one, at the first instant from now on at which it is lower here.
    pub fn demotion_since(&self, earlier: &Self, lmid: Lmid) -> Option<(Class, Class)> {
        let (before, after) = (earlier.person(lmid).ok()?, self.directory.people.get(lmid)?);
        let mut instants = self.directory.class_change_times(after, self.now);
        instants.sort();
        let classes = |at: Instant| (earlier.directory.class_at(before, at), self.directory.class_at(after, at));
        instants.into_iter().map(classes).find(|(before, after)| after < before)
    }

    /// Whether this is the tag role that decides the person's class.
    pub fn sets_class(&self, entry: &Entry, assignment: &Assignment) -> bool {
        self.directory.deciding_tag(entry, self.now).is_some_and(|(deciding, _)| deciding.id == assignment.id)
    }

    /// The person's units inside the actor's scope.
    pub fn memberships<'a>(&'a self, person: &'a Person) -> impl Iterator<Item = &'a Unit> {
        person.units.iter().filter_map(|id| self.unit(id).ok())
    }

    /// Everyone who matches. Ties keep the order by name, so that paging is stable.
    pub fn people<'a>(&'a self, filter: &PeopleFilter, order: PeopleOrder) -> Result<Vec<&'a Entry>> {
        self.require_reading(Permission::People)?;
        let roles = self.roles_of_filter(filter)?;
        let business_role =
            filter.business_role.map(|id| self.business_role(id)).transpose()?.map(|business_role| business_role.id);
        let concerned = |(role, origin): (RoleId, Option<BusinessRoleId>)| {
            roles.as_ref().is_none_or(|roles| roles.contains(&role))
                && (business_role.is_none() || origin == business_role)
        };
        let matches = |entry: &&'a Entry| {
            let person = &entry.person;
            filter.status.is_none_or(|status| self.status(person) == status)
                && filter.inactive_reason.is_none_or(|reason| self.inactive_reason(person) == Some(reason))
                && (!filter.without_unit || person.units.is_empty())
                && filter.tenant.is_none_or(|tenant| person.details.tenant == Some(tenant))
                && filter.source.is_none_or(|source| person.has_source(source))
                && filter.query.as_ref().is_none_or(|query| self.matches_search(entry, query))
                && match filter.attention {
                    Some(attention) => self.needs_attention(attention, entry, concerned),
                    None => {
                        (roles.is_none()
                            || entry.assignments.iter().any(|held| {
                                concerned((held.role, held.origin.business_role()))
                                    && (filter.ended || !held.details.validity().has_ended(self.now))
                            }))
                            && business_role.is_none_or(|id| entry.business_roles().any(|held| held == id))
                    }
                }
        };
        let mut found = match filter.manager {
            Some(manager) => self.reports_in_scope(manager, filter)?,
            None => self.by_text_and_unit(filter)?,
        };
        if filter.reads_people() {
            let by_role = roles.is_some() || business_role.is_some() || filter.attention.is_some();
            found =
                prefetched(found, if by_role { Reads::Assignments } else { Reads::Person }).filter(matches).collect();
        }
        match order {
            PeopleOrder::Name => {}
            PeopleOrder::SignInName => found.sort_by_cached_key(|entry| fold(entry.person.details.sign_in_name())),
            PeopleOrder::Lmid => found.sort_by_key(|entry| entry.person.lmid),
            PeopleOrder::Class => found.sort_by_cached_key(|entry| self.directory.class_at(entry, self.now)),
            PeopleOrder::Status => found.sort_by_cached_key(|entry| self.status(&entry.person)),
        }
        Ok(found)
    }

    /// Everyone in scope who matches the filter's terms and unit, in the order of their names.
    fn by_text_and_unit(&self, PeopleFilter { terms, unit, sub_units, .. }: &PeopleFilter) -> Result<Vec<&Entry>> {
        if let Some(found) = unit.is_none().then(|| self.by_long_key(terms)).flatten() {
            return Ok(vec![found]);
        }
        let candidates = match unit {
            None if is_answered_by_index(terms) => return Ok(ScopeFilter::of(self).candidates(terms)),
            None => ScopeFilter::of(self).candidates(terms),
            Some(unit) if *sub_units => {
                let (root, mut everyone) = (&self.unit(unit)?.id, ScopeFilter::of(self).candidates(terms));
                let is_below = |unit: &UnitId| self.directory.tree.is_within(unit, root);
                everyone.retain(|entry| entry.person.units.iter().any(is_below));
                everyone
            }
            Some(unit) => {
                // Whoever sees a unit sees its members, so no further scope check is needed.
                let mut members: Vec<&Entry> = self.directory.people.members(&self.unit(unit)?.id).collect();
                members.sort_by_cached_key(|entry| entry.name_order());
                members
            }
        };
        Ok(prefetched(candidates, Reads::Text).filter(|entry| terms.found_in(&entry.haystack)).collect())
    }

    /// Those whom a manager in scope manages. For one who has gone, those for whom they are still named.
    fn reports_in_scope(&self, manager: Lmid, filter: &PeopleFilter) -> Result<Vec<&Entry>> {
        let directory = &self.directory;
        let mut reports = directory.reports_of(self.person(manager)?.person.lmid, self.now);
        if directory.serving(manager, self.now).is_none() {
            let named = directory.people.named_reports(manager);
            reports.extend(named.filter(|entry| !directory.is_leaver(&entry.person, self.now)));
            reports.sort_by_key(|entry| entry.name_order());
        }
        let root = filter.unit.as_ref().map(|unit| self.unit(unit)).transpose()?;
        let is_in = |root: &Unit, unit: &UnitId| {
            *unit == root.id || (filter.sub_units && directory.tree.is_within(unit, &root.id))
        };
        reports.retain(|Entry { person, haystack, .. }| {
            self.sees_person(person)
                && filter.terms.found_in(haystack)
                && root.is_none_or(|root| person.units.iter().any(|unit| is_in(root, unit)))
        });
        Ok(reports)
    }

    fn by_long_key(&self, terms: &Terms) -> Option<&Entry> {
        let [spellings] = terms.words() else { return None };
        let key = spellings.first().filter(|key| key.len() > SEARCHED_KEY_LIMIT)?;
        let mut found = self.directory.sources.keys().filter_map(|source| self.directory.people.supplied(*source, key));
        found.find(|entry| self.sees_person(&entry.person))
    }

    /// The LMID, with those of the duplicates that were merged into this person.
    pub fn with_merged(&self, lmid: Lmid) -> Vec<Lmid> {
        [lmid]
            .into_iter()
            .chain(self.directory.people.get(lmid).into_iter().flat_map(|entry| entry.person.merged.clone()))
            .collect()
    }

    pub(crate) fn people_in_scope(&self) -> impl Iterator<Item = &Entry> {
        let mut scope = ScopeFilter::of(self);
        self.directory.people.all_prefetched().filter(move |entry| scope.sees_person(&entry.person))
    }

    /// Whether the person needs this kind of attention. `concerned` says which roles count, given a role and the
    /// business role that gives it.
    pub(crate) fn needs_attention(
        &self,
        attention: Attention,
        entry: &Entry,
        concerned: impl Fn((RoleId, Option<BusinessRoleId>)) -> bool,
    ) -> bool {
        match attention {
            Attention::EndingSoon => self.assignments(entry).any(|(assignment, role, state)| {
                let ends_soon = assignment.details.validity().has_ended(self.now + ENDING_SOON);
                state == AssignmentState::InForce
                    && ends_soon
                    && concerned((role.id, assignment.origin.business_role()))
            }),
            Attention::InConflict => self.directory.violations(entry, self.now).any(|(role, conflict)| {
                let rivals = self.directory.current_and_future(entry, self.now).filter(|(held, other)| {
                    conflict.with.is_some() && held.details.enabled && self.directory.filter_names_role(role, other)
                });
                let mut involved = [role].into_iter().chain(rivals.map(|(_, other)| other));
                self.sees_role(role) && involved.any(|role| concerned((role.id, None)))
            }),
            Attention::ErasureRequested => entry.person.erasure_requested_at.is_some(),
            Attention::RolesToCheck => !self.roles_to_check(entry).is_empty(),
            Attention::ManagerLeft => {
                self.directory.is_leaver(&entry.person, self.now)
                    && self.directory.is_named_as_manager(entry.person.lmid, self.now)
            }
            Attention::Blocked => {
                self.blocked(entry).iter().any(|blocked| concerned((blocked.role.id, Some(blocked.business_role))))
            }
        }
    }

    fn roles_of_filter(&self, filter: &PeopleFilter) -> Result<Option<Vec<RoleId>>> {
        Ok(match (filter.role, filter.application) {
            (None, None) => None,
            (Some(role), None) => Some(vec![self.role(role)?.id]),
            (role, Some(application)) => {
                let roles = self.roles_of(self.application(application)?.id).map(|role| role.id);
                Some(roles.filter(|id| role.is_none_or(|role| role == *id)).collect())
            }
        })
    }

    /// How many people in scope hold any of these roles, in force or not, by an assignment that has not ended.
    pub fn holder_count(&self, roles: impl IntoIterator<Item = RoleId>) -> usize {
        let (people, mut scope, roles) = (&self.directory.people, ScopeFilter::of(self), Vec::from_iter(roles));
        let has_ended = |entry: &Entry| {
            let mut held = entry.assignments.iter().filter(|held| roles.contains(&held.role));
            held.all(|held| held.details.validity().has_ended(self.now))
        };
        let holders = people.holders_of_any(roles.iter().copied());
        let entries = prefetched(holders.iter().filter_map(|lmid| people.get(*lmid)).collect(), Reads::Assignments);
        entries.filter(|entry| !has_ended(entry) && scope.sees_person(&entry.person)).count()
    }

    /// The state of the person's assignment of a role. Of several, it is the one that comes closest to being in force.
    pub fn holding_state(&self, entry: &Entry, role: RoleId) -> Option<AssignmentState> {
        let states = self.assignments(entry).filter(|(_, held, _)| held.id == role).map(|(.., state)| state);
        states.min_by_key(|state| (*state != AssignmentState::InForce, *state == AssignmentState::Ended))
    }

    /// The people in no unit whom the actor may take into this one.
    pub fn pick_up_candidates(&self, unit: &UnitId, terms: &Terms) -> Result<Vec<&Person>> {
        let unit = self.unit(unit)?;
        // Search only the fields that the list shows. Otherwise a search would reveal the other fields.
        let shown =
            |person: &Person| terms.found_among([&person.details.display_name(), person.details.sign_in_name()]);
        let candidates =
            self.directory.people.in_name_order().filter(|entry| self.may_pick_up(entry, unit) && shown(&entry.person));
        Ok(candidates.map(|entry| &*entry.person).collect())
    }

    pub(crate) fn owner_of(&self, sign_in_name: &str) -> Option<Person> {
        Some(Person::clone(&self.directory.people.get(self.directory.account(sign_in_name)?)?.person))
    }
}
