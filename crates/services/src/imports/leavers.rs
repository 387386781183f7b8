//! Finding the people whom a file lacks, and reporting them as gone.

use std::collections::HashSet;

use formats::import::{Feed, messages};
use model::Result;
use model::records::contact::name_key;
use model::records::*;
use rules::imports::ImportOutcome;
use rules::{Transaction, View};

use super::run::Run;
use crate::runtime::BATCH;

pub struct Leaver {
    /// True if the person is absent from the file, false if the file says that they have left.
    is_missing: bool,
    /// False for someone who is inactive already, such as after their last day.
    is_active: bool,
    lmid: Lmid,
    pub key: String,
    pub name: String,
}

impl Leaver {
    fn of(view: &View, person: &Person, key: &str, is_missing: bool) -> Option<Self> {
        let name = person.details.sign_in_name().to_owned();
        view.can_leave(person).then(|| Self {
            is_missing,
            is_active: view.status(person) != Status::Disabled,
            lmid: person.lmid,
            key: key.to_owned(),
            name,
        })
    }

    fn disable(&self, transaction: &mut Transaction) -> Result<bool> {
        if self.is_missing { transaction.disable_missing(&self.key) } else { transaction.disable_leaver(&self.key) }
    }
}

impl Run<'_> {
    pub async fn disable(&mut self, leavers: &[Leaver]) -> Result {
        for batch in leavers.chunks(BATCH) {
            let outcomes: Vec<Result<bool>> =
                self.step(|transaction| Ok(batch.iter().map(|leaver| leaver.disable(transaction)).collect())).await?;
            let view = self.view().await?;
            for (Leaver { lmid, name, key, is_active, .. }, outcome) in batch.iter().zip(outcomes) {
                match outcome {
                    Ok(true) if *is_active && !view.is_supplied_active(key) => {
                        self.count(name, ImportOutcome::Disabled)
                    }
                    // They were inactive already, an override keeps them active, or another source leads.
                    Ok(_) => self.count(name, ImportOutcome::Updated),
                    // Line 0, because a person who is missing from the file has no line number.
                    Err(refusal) => {
                        self.reject((0, name), Some(messages::about_person(lmid.0)), Some(*lmid), refusal).await?
                    }
                }
            }
            self.advance(0).await?;
        }
        Ok(())
    }
}

pub fn find_leavers(view: &View, feed: &Feed) -> Vec<Leaver> {
    let delivered: HashSet<&str> = feed.people.iter().map(|person| person.key.as_str()).collect();
    let passed_on: HashSet<String> = feed
        .people
        .iter()
        .filter(|person| view.supplied(&person.key).is_some())
        .flat_map(|person| person.details.sign_in_names())
        .map(|(_, name)| name_key(name))
        .collect();
    let missing = |person: &Person| {
        let key = &view.own_link(person)?.key;
        // A mention of the person's name does not count if the file gives that name to another of the source's people.
        let mut own = person.details.sign_in_names().map(|(_, name)| name_key(name)).chain([key.clone()]);
        let is_there = delivered.contains(key.as_str())
            || own.any(|name| feed.mentioned.contains(&name) && !passed_on.contains(&name));
        if is_there { None } else { Leaver::of(view, person, key, true) }
    };
    view.supplied_people().filter_map(|entry| missing(&entry.person)).collect()
}

pub fn closed_duplicates<'a>(view: &'a View, feed: &'a Feed) -> impl Iterator<Item = Leaver> + 'a {
    let closed = feed.closed_duplicates.iter().filter(|(_, has_left)| **has_left);
    closed.filter_map(|(key, _)| Leaver::of(view, &view.supplied(key)?.person, key, false))
}
