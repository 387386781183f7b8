//! Whom an auditor's report covers, and what it needs to know of them beyond the ordinary reads.

use model::query::Query;
use model::records::*;
use model::search::Terms;
use model::{Permission, Result};

use crate::View;
use crate::directory::Entry;

impl View {
    /// The people who matched at the time of `past`, in the order of their names. It is today's scope that counts.
    pub fn reported_people<'a>(
        &self,
        past: &'a Self,
        terms: &Terms,
        unit: Option<&UnitId>,
        query: Option<&Query>,
    ) -> Result<Vec<&'a Entry>> {
        self.require(Permission::History)?;
        let reads_everything = self.rights.reads_everything();
        // An empty report would look like evidence that nobody holds anything.
        let has_no_scope = matches!(&self.rights.scope, crate::access::Scope::Subtrees(roots) if roots.is_empty());
        model::Problem::NobodyToReportOn.when(has_no_scope && !reads_everything)?;
        let is_former = |unit: &UnitId| reads_everything && past.unit(unit).is_ok();
        unit.filter(|unit| !is_former(unit))
            .map(|unit| self.unit(unit))
            .transpose()
            .map_err(|refusal| refusal.at("unit"))?;
        let duplicates: std::collections::BTreeSet<Lmid> =
            self.people_in_scope().flat_map(|entry| entry.person.merged.iter().copied()).collect();
        let is_in_scope = |lmid: Lmid| {
            reads_everything
                || duplicates.contains(&lmid)
                || self.directory.people.get(lmid).is_some_and(|entry| self.sees_person(&entry.person))
        };
        let is_reported = |entry: &&Entry| {
            let person = &entry.person;
            person.created_at <= past.now
                && terms.found_in(&entry.haystack)
                && unit.is_none_or(|root| person.units.iter().any(|own| past.directory.tree.is_within(own, root)))
                && is_in_scope(person.lmid)
                && query.is_none_or(|query| past.matches_search(entry, query))
        };
        Ok(past.directory.people.in_name_order().filter(is_reported).collect())
    }

    /// Each of the person's roles whose segregation filter excludes them, with the role that it objects to. That is
    /// `None` if it objects to their attributes, or to a role that the actor cannot see.
    pub fn conflicts<'a>(&'a self, entry: &'a Entry) -> impl Iterator<Item = (&'a Role, Option<&'a Role>)> {
        let violations = self.directory.violations(entry, self.now).filter(|(role, _)| self.sees_role(role));
        violations.map(|(role, conflict)| (role, conflict.with.and_then(|other| self.role(other).ok())))
    }

    /// The name of the person's manager, if they are in scope.
    pub fn name_of_manager(&self, person: &Person) -> Option<String> {
        self.person(self.manager_of(person)?).ok().map(|manager| manager.person.details.display_name())
    }
}
