//! Keeping administrators from handing out roles by typing values that a business role's filter looks for.

use model::records::*;
use model::{Permission, Principal};
use model::{Problem, Result};

use crate::access::Scope;
use crate::directory::Entry;
use crate::users::fields::{changed_fields, overlay};
use crate::{Directory, View};

impl View {
    /// Refuses a change that makes a filter match, in two cases: the record is the administrator's own, or a delegated
    /// administrator could not grant a role that the filter gives. Super administrators need not be checked.
    ///
    /// Every kind of change counts. Otherwise a value could be typed where it does nothing, and the person then moved,
    /// promoted or enabled.
    pub(crate) fn may_cause_matches(&self, earlier: &Directory, before: Option<&Entry>, after: &Entry) -> Result {
        let is_own = self.principal == Principal::Person(after.person.lmid);
        let is_limited = if is_own {
            [Permission::People, Permission::Roles, Permission::Catalogues].into_iter().any(|right| self.allows(right))
        } else {
            self.allows(Permission::People) && self.rights.scope != Scope::Everything
        };
        if !is_limited {
            return Ok(());
        }
        for at in self.directory.class_change_times(after, self.now) {
            let is_new =
                |matched: &&BusinessRole| before.is_none_or(|before| !earlier.matches_rule(matched.id, before, at));
            for matched in self.matching(after, at).filter(is_new) {
                self.may_cause_match(matched, at, is_own, before, after)?;
            }
        }
        before.filter(|_| is_own).map_or(Ok(()), |before| self.unblocks_nothing(before, after))
    }

    fn may_cause_match(
        &self,
        matched: &BusinessRole,
        at: Instant,
        is_own: bool,
        before: Option<&Entry>,
        after: &Entry,
    ) -> Result {
        let blank = with_details(after, untyped_details(&after.person)?);
        let is_allowed = |(member, role): (&Member, &Role)| {
            let is_given_anyway = || self.matching(&blank, at).any(|other| other.details.roles.contains(member));
            let could_grant = self.check_authority_over(after, role).and(self.has_rights_of(role, &member.details()));
            !is_own && (matched.details.trusts_typed_values || could_grant.is_ok() || is_given_anyway())
        };
        if !self.directory.members_of(&matched.details).all(is_allowed) {
            let problem = if is_own { Problem::OwnEditGivesRole } else { Problem::ValueGivesRole };
            let mut others = before.into_iter().chain([&blank]);
            let field = others.find_map(|other| self.deciding_field(matched, other, after, at));
            return Err(problem.at(field.unwrap_or_else(|| "units".to_owned())));
        }
        Ok(())
    }

    /// A segregation filter can hold a role back because of a field, which the person could then edit.
    fn unblocks_nothing(&self, before: &Entry, after: &Entry) -> Result {
        let changed = changed_fields(&before.person.details, &after.person.details);
        let Some(field) = changed.first() else { return Ok(()) };
        let blocked = self.directory.plan(before, self.now).blocked;
        let was_blocked = |gain: &Assignment| blocked.iter().any(|(held_back, _)| held_back.role == gain.role);
        let is_unblocked = self.directory.plan(after, self.now).gains.iter().any(was_blocked);
        Problem::OwnEditGivesRole.when(is_unblocked).map_err(|refusal| refusal.at(field))
    }

    fn matches(&self, business_role: &BusinessRole, entry: &Entry, at: Instant) -> bool {
        self.directory.matches_rule(business_role.id, entry, at)
    }

    fn matching<'a>(&'a self, entry: &'a Entry, at: Instant) -> impl Iterator<Item = &'a BusinessRole> {
        let all = self.directory.business_roles.values().map(|business_role| &**business_role);
        all.filter(move |business_role| {
            business_role.details.active && !business_role.deleting && self.matches(business_role, entry, at)
        })
    }

    /// Takes back the fields in which `after` differs from `other`, one by one, and returns the one that ends the match.
    fn deciding_field(&self, matched: &BusinessRole, other: &Entry, after: &Entry, at: Instant) -> Option<String> {
        let (other, mut details) = (&other.person.details, after.person.details.clone());
        changed_fields(other, &details).into_iter().find(|field| {
            details = overlay(&details, other, [field]).unwrap_or_default();
            !self.matches(matched, &with_details(after, details.clone()), at)
        })
    }
}

/// The details that no administrator can have typed, which are those that the person's sources own.
fn untyped_details(person: &Person) -> Result<PersonDetails> {
    overlay(&PersonDetails::default(), &person.details, person.source_fields())
}

/// A copy for trying filters on. Its search text is not updated.
fn with_details(entry: &Entry, details: PersonDetails) -> Entry {
    let mut copy = entry.clone();
    copy.person = Person { details, ..Person::clone(&entry.person) }.into();
    copy
}
