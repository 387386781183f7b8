//! Naming the managers that a file's rows refer to, once all its people are there.

use formats::import::{FeedPerson, messages};
use model::records::Lmid;
use model::{Problem, Result};
use rules::imports::{ImportOutcome, ManagerMatch, NameIndex};
use rules::{Transaction, View};

use super::notes::Notes;
use super::people::record;
use super::run::Run;
use crate::runtime::{BATCH, spawn_blocking};

/// A row that was imported without its manager, and what that did to its person.
pub type Unmanaged<'a> = (&'a FeedPerson, ImportOutcome);

fn find(view: &View, names: &NameIndex, person: &FeedPerson) -> ManagerMatch {
    view.manager_known_as(&person.manager).map_or_else(|| view.manager_named(names, &person.manager), ManagerMatch::One)
}

impl Run<'_> {
    /// Naming one manager can open a loop that kept another out. So such rows are retried while others still succeed.
    pub async fn import_managers(&mut self, rows: Vec<Unmanaged<'_>>, notes: &mut Notes) -> Result {
        if rows.is_empty() {
            return Ok(());
        }
        let (view, plan) = (self.view().await?, self.plan);
        let (names, view) = spawn_blocking(move || Ok((view.name_index(), view))).await?;
        let mut waiting: Vec<(Unmanaged<'_>, Option<Lmid>)> = Vec::new();
        for (person, outcome) in rows {
            let Some(stored) = view.supplied(&person.key).map(|entry| &entry.person) else { continue };
            let manager = match find(&view, &names, person) {
                // Whoever is at the top is often listed as their own manager.
                ManagerMatch::One(manager) => Some(manager).filter(|manager| *manager != stored.lmid),
                found => {
                    let is_ambiguous = found == ManagerMatch::Several;
                    notes.add(
                        person.line,
                        if is_ambiguous { messages::several_managers() } else { messages::unknown_manager() },
                    );
                    None
                }
            };
            let is_delivered = view.own_link(stored).is_some_and(|link| link.fields.contains("manager"));
            if manager != stored.details.manager.filter(|_| is_delivered) {
                waiting.push(((person, outcome), manager));
            }
        }
        loop {
            let mut looping = Vec::new();
            for batch in waiting.chunks(BATCH) {
                let name_all = |transaction: &mut Transaction| {
                    let name = |((person, _), manager): &(Unmanaged<'_>, Option<Lmid>)| {
                        let mut record = record(transaction, plan, person);
                        record.details.manager = *manager;
                        transaction.import_what_fits(record, true)
                    };
                    Ok(batch.iter().map(name).collect::<Vec<_>>())
                };
                for (row @ ((person, earlier), _), result) in batch.iter().zip(self.step(name_all).await?) {
                    match result {
                        Ok((_, left_out)) if left_out.iter().any(|(_, problem)| *problem == Problem::ManagerLoop) => {
                            looping.push(*row)
                        }
                        Ok((ImportOutcome::Updated, _)) if *earlier == ImportOutcome::Unchanged => {
                            self.report.counts.unchanged -= 1;
                            self.report.counts.updated += 1;
                        }
                        Ok(_) => {}
                        Err(refusal) => notes.add_left_out(person.line, ("manager".to_owned(), refusal.first_cause())),
                    }
                }
                self.advance(0).await?;
            }
            if looping.is_empty() || looping.len() == waiting.len() {
                looping.iter().for_each(|((person, _), _)| {
                    notes.add_left_out(person.line, ("manager".to_owned(), Problem::ManagerLoop))
                });
                return Ok(());
            }
            waiting = looping;
        }
    }
}
