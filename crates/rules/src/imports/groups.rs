//! A source's groups. They are the roles of its application, and a membership is a grant like any other.

use model::check::NAME_LIMIT;
use model::records::*;
use model::search::fold;
use model::{Problem, Result};

use super::Membership;
use crate::Transaction;

impl Transaction {
    /// Renames the group, or creates one. Its technical name never changes, since applications rely on it.
    pub fn import_group(&mut self, id: Option<RoleId>, name: &str, key: &str) -> Result<RoleId> {
        self.attempt(|transaction| {
            let role = id.map(|id| transaction.group(id).cloned()).unwrap_or_else(|| transaction.new_group(name))?;
            // A name that is too long for a role is shortened, and the description keeps it whole.
            let is_long = |name: &str| name.chars().count() > NAME_LIMIT;
            let mut details = RoleDetails { name: name.to_owned(), ..role.details.clone() };
            if is_long(name) {
                (details.name, details.description) =
                    (name.chars().take(NAME_LIMIT - 1).chain(['…']).collect(), name.to_owned());
            }
            let details = transaction.checked(details)?;
            let version = role.version + Version::from(details != role.details);
            let group = Group { key: key.to_owned(), deleted: false, ..role.group.clone().unwrap_or_default() };
            transaction.put(&transaction.as_source()?, Role { version, details, group: Some(group), ..role })?;
            Ok(role.id)
        })
    }

    /// Stores only the list. [`View::membership_changes`](crate::View::membership_changes) says what follows for people.
    pub fn set_member_groups(&mut self, id: RoleId, member_groups: Vec<RoleId>) -> Result {
        member_groups.iter().try_for_each(|inner| self.group(*inner).map(drop))?;
        let role = self.group(id)?.clone();
        let group = Group { member_groups, ..role.group.unwrap_or_default() };
        self.put(&self.as_source()?, Role { group: Some(group), ..role })
    }

    fn new_group(&mut self, name: &str) -> Result<Role> {
        let application = Some(self.own_application()?);
        let siblings = || self.directory.roles.values().filter(|role| role.details.application == application);
        let is_taken = |wanted: &str| siblings().any(|role| role.details.technical_name.eq_ignore_ascii_case(wanted));
        let technical_name = first_free_name(&technical_name_from(name, "group"), is_taken);
        let details = RoleDetails { technical_name, application, ..RoleDetails::default() };
        Ok(Role { id: RoleId(self.next_id()), version: 0, details, ..Role::default() })
    }

    /// The source's application, created on first use. An existing application is never adopted, since the source could
    /// then hand out its roles.
    fn own_application(&mut self) -> Result<ApplicationId> {
        let source = self.acting_source()?.clone();
        if let Some(id) = source.application {
            return Ok(id);
        }
        let others = || self.directory.applications.values().map(|other| &other.details);
        let details = ApplicationDetails {
            name: first_free_name(&source.details.name, |wanted| {
                others().any(|other| contact::name_key(&other.name) == contact::name_key(wanted))
            }),
            technical_name: first_free_name(&technical_name_from(&source.details.name, "source"), |wanted| {
                others().any(|other| other.technical_name.eq_ignore_ascii_case(wanted))
            }),
            ..ApplicationDetails::default()
        };
        let id = ApplicationId(self.next_id());
        let acting = self.as_source()?;
        self.put(&acting, Application { id, version: 1, details, ..Application::default() })?;
        self.put(&acting, Source { application: Some(id), ..source })?;
        Ok(id)
    }

    /// Returns false if the person with this key is a member already, if the source has withdrawn from them, or if a review
    /// has revoked the membership.
    pub fn join_group(&mut self, id: RoleId, key: &str) -> Result<bool> {
        self.join_as(id, key, Membership::Direct)
    }

    /// Makes the person a member of this kind, or none. Someone who is a member already keeps their assignment.
    pub fn set_membership(&mut self, id: RoleId, key: &str, due: Option<Membership>) -> Result {
        let Some(due) = due else { return self.leave_group(id, key) };
        let (role, entry) = (self.group(id)?, self.supplied(key).ok_or(Problem::UnknownReference)?);
        let Some(held) = self.memberships_in_groups(entry).find(|held| held.role == id).cloned() else {
            return self.join_as(id, key, due).map(drop);
        };
        let (editable, inherited) = (self.may_change_assignment(entry, &held, role)?, due == Membership::Inherited);
        self.attempt(|transaction| transaction.put(&editable, Assignment { inherited, ..held }))
    }

    fn join_as(&mut self, id: RoleId, key: &str, membership: Membership) -> Result<bool> {
        let (role, entry) = (self.group(id)?.clone(), self.supplied(key).ok_or(Problem::UnknownReference)?);
        let has_withdrawn =
            !self.directory.leads(self.acting_source()?.id, &entry.person) && !self.can_leave(&entry.person);
        let membership_of_source = Assignment { role: id, origin: self.own_origin(), ..Assignment::default() };
        let is_excluded = self.directory.is_excluded(&entry.person, &membership_of_source);
        if has_withdrawn || is_excluded || self.memberships_in_groups(entry).any(|held| held.role == id) {
            return Ok(false);
        }
        let (grantable, lmid) = (self.may_add_to_group(entry, &role)?, entry.person.lmid);
        self.attempt(|transaction| {
            let assignment = Assignment {
                id: AssignmentId(transaction.next_id()),
                version: 1,
                person: lmid,
                role: id,
                details: grantable.details().clone().into(),
                origin: transaction.own_origin(),
                granted_at: transaction.now,
                inherited: membership == Membership::Inherited,
                ..Assignment::default()
            };
            transaction.put(&grantable, assignment.clone())?;
            transaction.check_no_conflict(lmid, assignment.id).map(|()| true)
        })
    }

    /// Removes only the assignment that the source made. Assignments of the role from other origins stay.
    pub fn leave_group(&mut self, id: RoleId, key: &str) -> Result {
        let (role, entry) = (self.group(id)?, self.supplied(key).ok_or(Problem::UnknownReference)?);
        let Some(membership) = self.memberships_in_groups(entry).find(|held| held.role == id).cloned() else {
            return Ok(());
        };
        let withdrawable = self.may_change_assignment(entry, &membership, role)?;
        self.attempt(|transaction| transaction.delete(&withdrawable, membership))
    }

    pub fn delete_group(&mut self, id: RoleId) -> Result {
        let role = self.group(id)?.clone();
        let keys: Vec<String> =
            self.members_of_group(id).filter_map(|entry| Some(self.own_link(&entry.person)?.key.clone())).collect();
        keys.iter().try_for_each(|key| self.leave_group(id, key))?;
        let lists_it = |outer: &&Role| outer.id != id && self.member_groups(outer).any(|inner| inner == id);
        let others = |outer: &Role| (outer.id, self.member_groups(outer).filter(|inner| *inner != id).collect());
        let outer_groups: Vec<(RoleId, Vec<RoleId>)> = self.groups().filter(lists_it).map(others).collect();
        outer_groups.into_iter().try_for_each(|(outer, others)| self.set_member_groups(outer, others))?;
        if let Ok(unused) = self.may_delete_group(id) {
            return self.remove_role(&unused, role);
        }
        let group = Group { deleted: true, member_groups: Vec::new(), ..role.group.unwrap_or_default() };
        self.put(&self.as_source()?, Role { group: Some(group), ..role })
    }
}

/// `Sales & Marketing` becomes `sales_marketing`.
pub(super) fn technical_name_from(name: &str, fallback: &str) -> String {
    let folded = fold(name);
    let words = folded.split(|letter: char| !letter.is_ascii_alphanumeric() && !"-.".contains(letter));
    let joined = words.filter(|word| !word.is_empty()).collect::<Vec<&str>>().join("_");
    // Leave room for the number that makes the name unique.
    if joined.is_empty() { fallback.to_owned() } else { joined.chars().take(NAME_LIMIT - 8).collect() }
}

pub(super) fn first_free_name(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut names = [name.to_owned()].into_iter().chain((2..).map(|number: u32| format!("{name}_{number}")));
    names.find(|name| !is_taken(name)).unwrap_or_default()
}

/// The name that the source gave the group, even if the role's name is shortened.
pub fn group_name(role: &Role) -> &str {
    let RoleDetails { name, description, .. } = &role.details;
    let is_shortened = name
        .strip_suffix('…')
        .is_some_and(|start| description.starts_with(start) && description.len() > name.len() - '…'.len_utf8());
    if is_shortened { description } else { name }
}
