//! Importing the people of a file.

use std::collections::{BTreeMap, BTreeSet};

use formats::import::messages::{self, Message};
use formats::import::{FeedPerson, GivenPassword, Occurrences};
use model::records::*;
use model::source_records::SourceRecord;
use model::{Problem, Refusal, Result};
use rules::Transaction;
use rules::imports::{ImportOutcome, LeftOut, MatchIndex};

use super::Plan;
use super::run::Run;
use crate::runtime::{BATCH, spawn_blocking};
use crate::secrets::new_uuid;

/// People who swap sign-in names go into one commit, which must stay short.
const SWAP_LIMIT: usize = 4 * BATCH;

struct RowResult {
    outcome: Result<(ImportOutcome, LeftOut)>,
    /// The existing person whom the row is about.
    known: Option<Lmid>,
    /// The row was rejected, but has disabled its person.
    is_disabled_anyway: bool,
    /// The row says that the person has left, but another source leads.
    stays_active: bool,
}

impl Run<'_> {
    /// A sign-in name can move from one person to another within a file. So rows whose name is taken are retried for as
    /// long as other rows still succeed.
    pub async fn import_people(&mut self) -> Result {
        let (plan, view, mut notes) = (self.plan, self.view().await?, BTreeMap::new());
        let index = spawn_blocking(move || Ok(view.match_index())).await?;
        let (mut waiting, mut is_last_try): (Vec<&FeedPerson>, bool) = (plan.feed.people.iter().collect(), false);
        while !waiting.is_empty() {
            let mut deferred = Vec::new();
            for batch in waiting.chunks(BATCH) {
                let (hashes, postponed) = (self.password_hashes(batch).await?, deferred.len());
                let import_all = |transaction: &mut Transaction| {
                    let rows = batch.iter().zip(&hashes);
                    Ok(rows
                        .map(|(person, hash)| import_row(transaction, plan, &index, person, hash.clone(), is_last_try))
                        .collect())
                };
                let results: Vec<RowResult> = self.step(import_all).await?;
                for (person, result) in batch.iter().zip(results) {
                    if result.is_disabled_anyway {
                        self.count(person.subject(), ImportOutcome::Disabled);
                    }
                    match result.outcome {
                        Ok((outcome, left_out)) => {
                            self.count(person.subject(), outcome);
                            let returned = (outcome == ImportOutcome::EnabledAgain).then(messages::enabled_again);
                            for note in left_out
                                .into_iter()
                                .map(note_on)
                                .chain(returned)
                                .chain(result.stays_active.then(messages::stays_active))
                            {
                                notes
                                    .entry(note)
                                    .or_insert(Occurrences { count: 0, first_line: Some(person.line) })
                                    .count += 1;
                            }
                        }
                        Err(Refusal { problem: Problem::SignInNameTaken | Problem::KeyChanged { .. }, .. })
                            if !is_last_try =>
                        {
                            deferred.push(*person)
                        }
                        Err(refusal) => self.reject_person(person, result.known, refusal).await?,
                    }
                }
                self.advance(batch.len() + postponed - deferred.len()).await?;
            }
            is_last_try = deferred.len() == waiting.len();
            waiting = if is_last_try { self.swap_names(deferred).await? } else { deferred };
        }
        self.report.notes.extend(notes);
        Ok(())
    }

    async fn reject_person(&mut self, person: &FeedPerson, known: Option<Lmid>, refusal: Refusal) -> Result {
        let may_exist = refusal.problem == Problem::SignInNameTaken && known.is_none();
        self.reject((person.line, person.subject()), None, known, refusal).await?;
        if let Some(rejection) = self.report.rejected.last_mut().filter(|_| may_exist) {
            rejection.reason = rejection.reason.clone().followed_by(&messages::may_exist_already());
        }
        Ok(())
    }

    /// Imports the people who want each other's sign-in names, and returns the others.
    async fn swap_names<'p>(&mut self, mut people: Vec<&'p FeedPerson>) -> Result<Vec<&'p FeedPerson>> {
        let (plan, view) = (self.plan, self.view().await?);
        let known: Vec<&&FeedPerson> =
            people.iter().filter(|person| view.supplied(&person.key).is_some()).take(SWAP_LIMIT).collect();
        let swap = |transaction: &mut Transaction| {
            let records = known.iter().map(|person| record(plan, person, transaction.now)).collect();
            Ok(transaction.import_swapping(records).unwrap_or_default())
        };
        let swapped: BTreeSet<String> = self.step(swap).await?;
        for person in people.extract_if(.., |person| swapped.contains(&person.key)) {
            self.count(person.subject(), ImportOutcome::Updated);
        }
        Ok(people)
    }

    /// Hashing is slow, so it is skipped in a dry run and for people who already have a password.
    async fn password_hashes(&self, batch: &[&FeedPerson]) -> Result<Vec<Option<Secret>>> {
        let (view, mut hashes) = (self.view().await?, Vec::new());
        for person in batch {
            let is_needed = || view.supplied(&person.key).is_none_or(|entry| !entry.person.has_password);
            hashes.push(match (&person.password, self.is_dry_run()) {
                (None, _) => None,
                (Some(_), _) if !is_needed() => None,
                (Some(GivenPassword::Hashed(hash)), _) => Some(hash.clone()),
                (Some(GivenPassword::Clear(_)), true) => Some(Secret::default()),
                (Some(GivenPassword::Clear(password)), _) => {
                    Some(self.service.node.hasher.permit().await?.hash(password).await?)
                }
            });
        }
        Ok(hashes)
    }
}

fn note_on((field, problem): (String, Problem)) -> Message {
    messages::left_out_field(&field).followed_by(&Refusal::from(problem).into())
}

fn record(plan: &Plan, person: &FeedPerson, now: Instant) -> SourceRecord {
    let enabled = person.closed_from.is_none_or(|instant| instant > now);
    SourceRecord {
        key: person.key.clone(),
        uuid: new_uuid(),
        details: person.details.clone(),
        placement: person.placement.clone(),
        enabled: Some(enabled).filter(|enabled| !enabled || !person.lacks_status),
        limited_to: plan.feed.fields.clone().filter(|_| plan.is_partial()),
        left_out: person.left_out.clone(),
        ..SourceRecord::default()
    }
}

fn import_row(
    transaction: &mut Transaction,
    plan: &Plan,
    index: &MatchIndex,
    person: &FeedPerson,
    password_hash: Option<Secret>,
    is_last_try: bool,
) -> RowResult {
    let known = transaction.supplied(&person.key).map(|entry| entry.person.lmid);
    let mut record = SourceRecord { password_hash, ..record(plan, person, transaction.now) };
    // An address that several rows have says nothing about who this is.
    let address = if record.left_out.contains("email") { String::new() } else { person.details.email.clone() };
    record.candidates =
        transaction.candidates(index, &person.key, &PersonDetails { email: address, ..person.details.clone() });
    let has_left = record.enabled == Some(false);
    let outcome = match &person.fault {
        Some(fault) => Err(fault.clone().into()),
        None if plan.feed.is_export && transaction.exists_in_other_source(&person.details) => {
            Ok((ImportOutcome::Unchanged, LeftOut::new()))
        }
        None => transaction.import_what_fits(record, is_last_try),
    };
    let is_disabled_anyway = outcome.is_err() && has_left && transaction.disable_leaver(&person.key) == Ok(true);
    let stays_active =
        has_left && transaction.supplied(&person.key).is_some_and(|entry| entry.person.status == Status::Active);
    RowResult { outcome, known, is_disabled_anyway, stays_active }
}
