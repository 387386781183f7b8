//! Updating a source's groups to match those in the imported file.

use std::collections::{BTreeSet, HashMap};

use formats::import::{FeedGroup, messages};
use model::Result;
use model::records::contact::name_key;
use model::records::{Lmid, Role, RoleId};
use rules::Transaction;
use rules::imports::group_name;

use super::run::Run;
use crate::runtime::batches;

fn key_of(role: &Role) -> Option<&str> {
    role.group.as_ref().map(|group| group.key.as_str())
}

impl Run<'_> {
    /// Does nothing if the file has no groups. If `is_whole`, a group missing from the file loses its members.
    pub async fn import_groups(&mut self, is_whole: bool) -> Result {
        let (groups, view) = (&self.plan.feed.groups, self.view().await?);
        let mut known: HashMap<&str, &Role> = view.groups().filter_map(|role| Some((key_of(role)?, role))).collect();
        known.retain(|key, _| !self.plan.feed.own_groups.contains(*key));
        let mut roles: Vec<Option<&Role>> = groups.iter().map(|group| known.remove(group.key.as_str())).collect();
        // A group without a stable id gets a new key when it moves, so match it by name if that is unambiguous.
        for (group, role) in groups.iter().zip(&mut roles).filter(|(_, role)| role.is_none()) {
            let namesakes: Vec<&str> = known
                .iter()
                .filter(|(_, role)| name_key(group_name(role)) == name_key(&group.name))
                .map(|(key, _)| *key)
                .collect();
            *role = if let [key] = namesakes[..] { known.remove(key) } else { None };
        }
        for (group, role) in groups.iter().zip(roles) {
            match self
                .step(|transaction| Ok(transaction.import_group(role.map(|role| role.id), &group.name, &group.key)))
                .await?
            {
                Ok(id) => {
                    self.report.counts.groups_created += usize::from(role.is_none());
                    self.import_members(id, group, is_whole).await?;
                }
                Err(refusal) => {
                    self.reject((group.line, ""), Some(messages::about_group(&group.name)), None, refusal).await?
                }
            }
        }
        let mut gone: Vec<&Role> = known.into_values().filter(|_| is_whole && !groups.is_empty()).collect();
        gone.sort_by_key(|role| role.id);
        for role in gone {
            let emptied = FeedGroup {
                line: 0,
                key: String::new(),
                name: role.details.name.clone(),
                members: BTreeSet::new(),
                is_complete: true,
            };
            self.import_members(role.id, &emptied, is_whole).await?;
        }
        Ok(())
    }

    async fn import_members(&mut self, role: RoleId, group: &FeedGroup, is_whole: bool) -> Result {
        let view = self.view().await?;
        let present: BTreeSet<String> =
            view.members_of_group(role).filter_map(|entry| Some(view.own_link(&entry.person)?.key.clone())).collect();
        // Someone who has no entry in the file is removed from the group only if the file lists everyone.
        let in_file: BTreeSet<&String> =
            if is_whole { BTreeSet::new() } else { self.plan.feed.people.iter().map(|person| &person.key).collect() };
        let leaving =
            present.difference(&group.members).filter(|key| group.is_complete && (is_whole || in_file.contains(key)));
        let moves = leaving.map(|key| (key, false)).chain(group.members.difference(&present).map(|key| (key, true)));
        // Skip unknown people. If their own entry was rejected, the report already says so.
        let moves: Vec<(&String, bool, Lmid)> =
            moves.filter_map(|(key, joins)| Some((key, joins, view.supplied(key)?.person.lmid))).collect();
        for batch in batches(&moves, |(_, joins, _)| usize::from(!joins)) {
            let make = |transaction: &mut Transaction, key: &str, joins: bool| {
                if joins {
                    transaction.join_group(role, key)
                } else {
                    transaction.leave_group(role, key).map(|()| true)
                }
            };
            let outcomes: Vec<Result<bool>> = self
                .step(|transaction| Ok(batch.iter().map(|(key, joins, _)| make(transaction, key, *joins)).collect()))
                .await?;
            for ((_, joins, lmid), outcome) in batch.iter().zip(outcomes) {
                match outcome {
                    Ok(has_joined) if *joins => self.report.counts.members_added += usize::from(has_joined),
                    Ok(_) => self.report.counts.members_removed += 1,
                    Err(refusal) => {
                        let about = messages::about_group(&group.name).followed_by(&messages::about_person(lmid.0));
                        self.reject((group.line, ""), Some(about), Some(*lmid), refusal).await?;
                    }
                }
            }
            self.advance(0).await?;
        }
        self.advance(group.members.len() + 1).await
    }
}
