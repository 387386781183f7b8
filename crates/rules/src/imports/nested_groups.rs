//! Groups as members of groups. Whoever is in an inner group gets an inherited assignment of each role above it.

use std::collections::{BTreeMap, BTreeSet};

use model::records::*;

use crate::View;
use crate::directory::Entry;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Membership {
    Direct,
    Inherited,
}

/// The members that a source lists for a group: people by their keys, and other groups.
#[derive(Default)]
pub struct Members {
    pub people: BTreeSet<String>,
    pub groups: BTreeSet<RoleId>,
    /// The keys of the only people whom this list is about. With `None`, it is about everyone.
    pub among: Option<BTreeSet<String>>,
}

pub struct MembershipChange {
    pub key: String,
    /// The group above the edited one that this is about. `None` for the edited group itself.
    pub outer_group: Option<RoleId>,
    /// `None` if the person leaves the group.
    pub due: Option<Membership>,
    /// The membership was due before this edit already. An administrator may have withdrawn it for a reason.
    pub is_repair: bool,
}

/// For each group, the groups that are its members. A group that is yet to be created is `None`.
#[derive(Clone)]
struct Nesting(BTreeMap<Option<RoleId>, BTreeSet<Option<RoleId>>>);

impl Nesting {
    /// The group and all that can be reached from it. Each is visited once, so a loop ends.
    fn reachable(&self, start: Option<RoleId>) -> BTreeSet<Option<RoleId>> {
        let (mut waiting, mut seen) = (vec![start], BTreeSet::from([start]));
        while let Some(group) = waiting.pop() {
            waiting.extend(self.0.get(&group).into_iter().flatten().filter(|next| seen.insert(**next)));
        }
        seen
    }

    fn reversed(&self) -> Self {
        let mut reversed: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (outer, inner) in self.0.iter().flat_map(|(outer, all)| all.iter().map(move |inner| (outer, inner))) {
            reversed.entry(*inner).or_default().insert(*outer);
        }
        Self(reversed)
    }
}

/// `within` has the group and all below it, and `direct` the groups that list the person.
fn due_in(group: Option<RoleId>, within: &BTreeSet<Option<RoleId>>, direct: &[Option<RoleId>]) -> Option<Membership> {
    if direct.contains(&group) {
        return Some(Membership::Direct);
    }
    direct.iter().any(|own| within.contains(own)).then_some(Membership::Inherited)
}

impl View {
    pub fn membership(&self, entry: &Entry, group: RoleId) -> Option<Membership> {
        let held = self.memberships_in_groups(entry).find(|held| held.role == group)?;
        Some(if held.inherited { Membership::Inherited } else { Membership::Direct })
    }

    /// Leaves out a group whose role an administrator has deleted since.
    pub fn member_groups<'a>(&'a self, role: &'a Role) -> impl Iterator<Item = RoleId> {
        let listed = role.group.iter().flat_map(|group| &group.member_groups).copied();
        listed.filter(|id| self.directory.roles.get(id).is_some_and(|inner| self.sees_role(inner)))
    }

    pub fn is_nested(&self, group: RoleId) -> bool {
        let is_involved = |(outer, inner): (&Option<RoleId>, &BTreeSet<Option<RoleId>>)| {
            inner.contains(&Some(group)) || (*outer == Some(group) && !inner.is_empty())
        };
        self.nesting().0.iter().any(is_involved)
    }

    /// Includes the groups whose class hides them from the source, since they still connect those around them.
    fn nesting(&self) -> Nesting {
        let application = self.acting_source().ok().and_then(|source| source.application);
        let own = self.directory.roles.values().filter(|role| role.details.application == application);
        let groups = own.filter_map(|role| Some((role.id, role.group.as_ref().filter(|group| !group.deleted)?)));
        Nesting(groups.map(|(id, group)| (Some(id), group.member_groups.iter().copied().map(Some).collect())).collect())
    }

    /// What has to change, in a group and in those above it, if it gets these members. `id` is `None` for a new group.
    ///
    /// For each person, the change in the group itself comes last. So if the work is interrupted, the same edit finds
    /// what is left to do.
    pub fn membership_changes(&self, id: Option<RoleId>, members: &Members) -> Vec<MembershipChange> {
        let before = self.nesting();
        let mut after = before.clone();
        after.0.insert(id, members.groups.iter().copied().map(Some).collect());
        let above = after.reversed().reachable(id).into_iter();
        let above = above.filter(|group| *group != id && group.is_some_and(|group| self.group(group).is_ok()));
        let affected: Vec<_> =
            above.chain([id]).map(|group| (group, before.reachable(group), after.reachable(group))).collect();

        let below = after.reachable(id).into_iter().flatten();
        let present = below.flat_map(|group| self.members_of_group(group));
        // Someone whose inner role was withdrawn by hand is in no group below, but may still have those above.
        let stranded = affected.iter().flat_map(|(group, _, within)| {
            let is_below = move |held: &Assignment| !held.inherited && within.contains(&Some(held.role));
            let holders = group.iter().flat_map(|group| self.members_of_group(*group));
            holders.filter(move |entry| !self.memberships_in_groups(entry).any(is_below))
        });
        let supplied = |keys: &BTreeSet<String>| Vec::from_iter(keys.iter().filter_map(|key| self.supplied(key)));
        let entries = match &members.among {
            Some(keys) => supplied(keys),
            None => present.chain(stranded).chain(supplied(&members.people)).collect(),
        };
        let people: BTreeMap<&String, &Entry> =
            entries.into_iter().filter_map(|entry| Some((&self.own_link(&entry.person)?.key, entry))).collect();
        let mut changes = Vec::new();
        for (key, entry) in people {
            let direct = self.memberships_in_groups(entry).filter(|held| !held.inherited);
            let was_in: Vec<Option<RoleId>> = direct.map(|held| Some(held.role)).collect();
            let elsewhere = was_in.iter().copied().filter(|group| *group != id);
            let is_in: Vec<Option<RoleId>> = elsewhere.chain(members.people.contains(key).then_some(id)).collect();
            for (group, was_within, is_within) in &affected {
                let due = due_in(*group, is_within, &is_in);
                if due != group.and_then(|group| self.membership(entry, group)) {
                    let (outer_group, is_repair) =
                        (group.filter(|_| *group != id), due == due_in(*group, was_within, &was_in));
                    changes.push(MembershipChange { key: key.clone(), outer_group, due, is_repair });
                }
            }
        }
        changes
    }
}
