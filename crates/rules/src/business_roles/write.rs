//! Defining business roles, and granting them manually. A job applies a changed definition to the people.

use model::check::Checker;
use model::query::Purpose;
use model::records::*;
use model::{Language, Principal, Problem, Refusal, Result};

use super::Impact;
use crate::access::proofs::{MayDelete, MayPut};
use crate::assignments::parameters::checked_for_grant;
use crate::governance::member_assignment;
use crate::transaction::{next_version, unique};
use crate::{Directory, Transaction};

/// Wraps a refusal so that it names the role of the business role that it is about.
pub(crate) fn refusal_for_role(role: &str, refusal: &Refusal) -> Refusal {
    let cause = refusal.fields.first().map_or(&refusal.problem, |(_, problem)| problem);
    let [english, german] = [Language::English, Language::German].map(|language| cause.message(language));
    Problem::InBusinessRole { role: role.to_owned(), english, german }.into()
}

impl Transaction {
    pub fn change_business_role(&mut self, change: BusinessRoleChange) -> Result<BusinessRoleId> {
        self.attempt(|transaction| transaction.put_business_role(change))
    }

    fn put_business_role(&mut self, change: BusinessRoleChange) -> Result<BusinessRoleId> {
        let creatable = self.may_create::<BusinessRole>()?;
        let editable = |id: BusinessRoleId| {
            self.business_role(id)
                .and_then(|business_role| Ok((self.may_manage(business_role)?, business_role.clone())))
        };
        let (managed, before, mut after, keep) = match change {
            BusinessRoleChange::Create { details } => {
                let details = self.checked_business_role(details, &BusinessRole::default())?;
                let id = BusinessRoleId(self.next_id());
                (
                    None,
                    BusinessRole::default(),
                    BusinessRole { id, version: 1, details, ..BusinessRole::default() },
                    false,
                )
            }
            BusinessRoleChange::Update { id, version, details, keep } => {
                let (managed, before) = editable(id)?;
                let details = self.checked_business_role(details, &before)?;
                let version = next_version(before.version, version, details != before.details)?;
                (Some(managed), before.clone(), BusinessRole { version, details, ..before }, keep)
            }
            BusinessRoleChange::Delete { id, keep } => {
                let mut catalogues = self.directory.catalogues.values();
                Problem::BusinessRoleInCatalogue.when(catalogues.any(|it| it.details.business_roles.contains(&id)))?;
                let (managed, before) = editable(id)?;
                (
                    Some(managed),
                    before.clone(),
                    BusinessRole { version: before.version + 1, deleting: true, ..before },
                    keep,
                )
            }
        };
        let effective = |business_role: &BusinessRole| {
            (
                business_role.deleting,
                business_role.details.active,
                business_role.details.filter.clone(),
                business_role.details.roles.clone(),
                business_role.details.organizations.clone(),
                business_role.details.sources.clone(),
            )
        };
        if effective(&after) != effective(&before) {
            // An inactive business role gives nothing that could be kept.
            after.kept.extend(before.details.roles.into_iter().filter(|_| keep && before.details.active));
            after.kept.retain(|member| after.deleting || !after.details.roles.contains(member));
            after.author = if let Principal::Person(lmid) = self.principal { Some(lmid) } else { None };
            after.progress = Some(Progress::default());
        }
        let (id, earlier) = (after.id, self.directory.clone());
        if after.details.active && !before.details.active && !self.rights().is_super() {
            let is_running = |grant: &ManualGrant| grant.business_role == id && !grant.validity().has_ended(self.now);
            Problem::ActivatesOwnBusinessRole
                .when(self.own_person().is_some_and(|own| own.business_roles.iter().any(is_running)))?;
        }
        match &managed {
            Some(managed) => self.put(managed, after),
            None => self.put(&creatable, after),
        }?;
        self.raises_nobody_to_wider_rights(&earlier).map(|()| id)
    }

    /// A tag role in a business role can bring dormant administration roles into force, just as a direct grant of it
    /// can. The actor must have the rights of those roles.
    fn raises_nobody_to_wider_rights(&self, earlier: &Directory) -> Result {
        let uncovered = BuiltIn::ALL.iter().filter(|role| role.is_administration() && !self.rights().is_super());
        uncovered.flat_map(|role| self.directory.people.holders(role.id())).try_for_each(|entry| {
            let [before, after] = [earlier, &self.directory].map(|directory| directory.plan(entry, self.now).result);
            self.wakes_nothing_wider(earlier, &before, &after)
        })
    }

    /// The people in scope who are affected by this transaction's changes to a business role.
    pub fn impacts(&self, id: BusinessRoleId) -> Result<Vec<Impact<'_>>> {
        let (mut earlier, key) = (self.directory.clone(), Key::new(Kind::BusinessRole, id));
        match self.changes().iter().find(|change| change.key == key).map(|change| change.before.clone()) {
            Some(Some(before)) => earlier.put(before),
            Some(None) => earlier.remove(&key, None),
            None => {}
        }
        self.impacts_since(id, &earlier)
    }

    fn checked_business_role(
        &self,
        details: BusinessRoleDetails,
        before: &BusinessRole,
    ) -> Result<BusinessRoleDetails> {
        let mut details = self.checked(details)?;
        let others = self.directory.business_roles.values().filter(|other| other.id != before.id);
        unique("name", &details.name, others.map(|other| &other.details.name))?;

        let is_unknown = |unit: &UnitId| self.unit(unit).is_err() && !before.details.organizations.contains(unit);
        Problem::UnknownReference
            .when(details.organizations.iter().any(is_unknown))
            .map_err(|refusal| refusal.at("organizations"))?;
        let exist = details.sources.iter().all(|source| self.directory.sources.contains_key(source));
        Problem::UnknownReference.unless(exist).map_err(|refusal| refusal.at("sources"))?;
        let mut purpose = Purpose::Assignment;
        for mut member in std::mem::take(&mut details.roles) {
            let role = self.role(member.role).map_err(|_| Problem::UnknownReference.at("roles"))?;
            let in_member = |refusal: Refusal| refusal_for_role(role.name(self.language), &refusal).at("roles");
            self.may_bundle(role).map_err(in_member)?;
            // Check only new members. An existing member's parameters may name something outside the actor's scope.
            if !before.details.roles.contains(&member) {
                member.parameters = checked_for_grant(self, role, member.parameters).map_err(in_member)?;
            }
            if role.is_privileged() {
                purpose = Purpose::PrivilegedAssignment;
            }
            if !details.roles.contains(&member) {
                details.roles.push(member);
            }
        }
        self.query(&details.filter, purpose, &before.details.filter).map_err(|refusal| refusal.at("filter"))?;
        Ok(details)
    }

    /// Grants each role of the business role, tag roles first. If one is refused, none is granted.
    /// A new grant gives every role, including those that a review has revoked from an earlier one.
    pub fn grant_business_role(&mut self, lmid: Lmid, id: BusinessRoleId, validity: Validity) -> Result {
        let editable = self.may_grant_business_role(self.person(lmid)?, id)?;
        let mut person = Person::clone(&self.person(lmid)?.person);
        let lifted = person.exclusions.extract_if(.., |excluded| excluded.origin == Origin::BusinessRole(id)).count();
        self.attempt(|transaction| {
            if lifted > 0 {
                transaction.put(&editable, person)?;
            }
            transaction.restore_manual_grant(lmid, id, validity)
        })
    }

    /// Leaves out the roles that a review has revoked.
    pub(crate) fn restore_manual_grant(&mut self, lmid: Lmid, id: BusinessRoleId, validity: Validity) -> Result {
        let editable = self.may_grant_business_role(self.person(lmid)?, id)?;
        let business_role = self.business_role(id)?.clone();
        Problem::BeingDeleted.when(business_role.deleting)?;
        Problem::BusinessRoleInactive.unless(business_role.details.active)?;
        Problem::BusinessRoleEmpty.when(business_role.details.roles.is_empty())?;
        let mut checker = Checker::new(self.configuration(), self.now);
        checker.validity(validity);
        checker.report_if(validity.has_ended(self.now), "valid_until", Problem::AlreadyEnded);
        checker.finish()?;
        let earlier = self.person(lmid)?.person.business_roles.iter().find(|grant| grant.business_role == id);
        Problem::BusinessRoleAlreadyGranted.when(earlier.is_some_and(|grant| !grant.validity().has_ended(self.now)))?;

        let mut members: Vec<(Member, Role)> = self
            .directory
            .members_of(&business_role.details)
            .map(|(member, role)| (member.clone(), role.clone()))
            .collect();
        members.sort_by_key(|(_, role)| !role.details.tag);
        self.attempt(|transaction| {
            let grant = ManualGrant {
                business_role: id,
                valid_from: validity.from,
                valid_until: validity.until,
                granted_by: transaction.own_origin(),
            };
            transaction.replace_manual_grant(&editable, lmid, id, Some(grant))?;
            for (member, role) in &members {
                let details = member_assignment(member, role, validity, transaction.now);
                let origin = Origin::BusinessRole(id);
                if transaction.directory.would_be_excluded(&transaction.person(lmid)?.person, role.id, &details, origin)
                {
                    continue;
                }
                transaction
                    .grant_from(origin, lmid, role, details)
                    .map_err(|refusal| refusal_for_role(role.name(transaction.language), &refusal))?;
            }
            Ok(())
        })
    }

    pub fn withdraw_business_role(&mut self, lmid: Lmid, id: BusinessRoleId) -> Result {
        let (entry, business_role) = (self.person(lmid)?, self.business_role(id)?);
        Problem::RoleNotHeld
            .unless(entry.person.business_roles.iter().any(|grant| grant.business_role == business_role.id))?;
        let editable = self.may_withdraw_business_role(entry, id)?;
        self.attempt(|transaction| transaction.replace_manual_grant(&editable, lmid, id, None))
    }

    /// Removes any earlier manual grant with the assignments that it made, and stores `grant` in its place.
    pub(crate) fn replace_manual_grant(
        &mut self,
        proof: &(impl MayPut<Person> + MayDelete<Assignment>),
        lmid: Lmid,
        id: BusinessRoleId,
        grant: Option<ManualGrant>,
    ) -> Result {
        let entry = self.directory.people.get(lmid).ok_or(Problem::NotFound)?.clone();
        let mut person = Person::clone(&entry.person);
        person.business_roles.retain(|earlier| earlier.business_role != id);
        person.business_roles.extend(grant);
        self.put(proof, person)?;
        for assignment in
            entry.assignments.into_iter().filter(|assignment| assignment.origin == Origin::BusinessRole(id))
        {
            self.delete(proof, Assignment::clone(&assignment))?;
        }
        Ok(())
    }
}
