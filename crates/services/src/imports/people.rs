//! Importing the people of a file.

use std::collections::{BTreeMap, BTreeSet};

use formats::import::messages::{self, Message};
use formats::import::{FeedPerson, GivenPassword, Occurrences};
use model::records::*;
use model::source_records::SourceRecord;
use model::{Problem, Refusal, RefusalKind, Result};
use rules::imports::{ImportOutcome, LeftOut, MatchIndex};
use rules::{Transaction, View};

use super::Plan;
use super::managers::Unmanaged;
use super::run::Run;
use crate::runtime::{BATCH, Operation, spawn_blocking};
use crate::secrets::new_uuid;

/// People who swap sign-in names go into one commit, which must stay short.
const SWAP_LIMIT: usize = 4 * BATCH;

struct RowResult {
    outcome: Result<(ImportOutcome, LeftOut)>,
    /// The existing person whom the row is about.
    known: Option<Lmid>,
    /// The row was rejected, but has disabled its person.
    is_disabled_anyway: bool,
    /// The row says that the person has left, but another source leads or an override keeps them active.
    stays_active: Option<Message>,
    /// The row names a manager who could not be set yet.
    lacks_manager: bool,
}

/// The notes on the rows, each with how often it applies.
#[derive(Default)]
pub struct Notes(BTreeMap<Message, Occurrences>);

impl Notes {
    pub fn add(&mut self, person: &FeedPerson, note: Message) {
        self.0.entry(note).or_insert(Occurrences { count: 0, first_line: Some(person.line) }).count += 1;
    }

    pub fn add_left_out(&mut self, person: &FeedPerson, (field, problem): (String, Problem)) {
        self.add(person, messages::left_out_field(&field).followed_by(&Refusal::from(problem).into()));
    }
}

impl Run<'_> {
    /// A sign-in name can move from one person to another within a file. So rows whose name is taken are retried for as
    /// long as other rows still succeed.
    pub async fn import_people(&mut self) -> Result {
        let (plan, view, mut notes) = (self.plan, self.view().await?, Notes::default());
        let mut unmanaged = Vec::new();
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
                            unmanaged.extend(result.lacks_manager.then_some((*person, outcome)));
                            self.record_forbidden(result.known, &left_out).await?;
                            let returned = (outcome == ImportOutcome::EnabledAgain).then(messages::enabled_again);
                            left_out.into_iter().for_each(|field| notes.add_left_out(person, field));
                            returned.into_iter().chain(result.stays_active).for_each(|note| notes.add(person, note));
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
            waiting = if is_last_try { self.swap_names(deferred, &mut unmanaged).await? } else { deferred };
        }
        self.import_managers(unmanaged, &mut notes).await?;
        self.report.notes.extend(notes.0);
        Ok(())
    }

    /// A field that the source may not change is a refused change, and so belongs in the history.
    async fn record_forbidden(&self, person: Option<Lmid>, left_out: &LeftOut) -> Result {
        let forbidden = left_out.iter().find(|(_, problem)| problem.kind() == RefusalKind::Forbidden);
        let Some((lmid, (field, problem))) = person.zip(forbidden).filter(|_| !self.is_dry_run()) else {
            return Ok(());
        };
        self.service.record_refusal(&Operation::on("import", Kind::Person, lmid), &problem.clone().at(field)).await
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
    async fn swap_names<'p>(
        &mut self,
        mut people: Vec<&'p FeedPerson>,
        unmanaged: &mut Vec<Unmanaged<'p>>,
    ) -> Result<Vec<&'p FeedPerson>> {
        let (plan, view) = (self.plan, self.view().await?);
        let known: Vec<&&FeedPerson> =
            people.iter().filter(|person| view.supplied(&person.key).is_some()).take(SWAP_LIMIT).collect();
        let swap = |transaction: &mut Transaction| {
            let records = known.iter().map(|person| record(transaction, plan, person)).collect();
            Ok(transaction.import_swapping(records).unwrap_or_default())
        };
        let swapped: BTreeSet<String> = self.step(swap).await?;
        for person in people.extract_if(.., |person| swapped.contains(&person.key)) {
            self.count(person.subject(), ImportOutcome::Updated);
            unmanaged.extend((!person.manager.is_empty()).then_some((person, ImportOutcome::Updated)));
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

/// The row without its manager, whom the caller looks up.
pub(super) fn record(view: &View, plan: &Plan, person: &FeedPerson) -> SourceRecord {
    let (enabled, mut left_out) =
        (person.closed_from.is_none_or(|instant| instant > view.now), person.left_out.clone());
    // A file that says nothing about leaving brings nobody back, so a last day from an earlier file stays.
    let lacks_column = plan.feed.fields.as_ref().is_some_and(|fields| !fields.contains("last_day"));
    let has_last_day = || view.supplied(&person.key).is_some_and(|entry| entry.person.details.last_day.is_some());
    if person.lacks_status && lacks_column && has_last_day() {
        left_out.insert("last_day".to_owned());
    }
    SourceRecord {
        key: person.key.clone(),
        uuid: new_uuid(),
        details: person.details.clone(),
        placement: person.placement.clone(),
        enabled: Some(enabled).filter(|enabled| !enabled || !person.lacks_status),
        limited_to: plan.feed.fields.clone().filter(|_| plan.is_partial()),
        left_out,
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
    let mut record = SourceRecord { password_hash, ..record(transaction, plan, person) };
    let is_settled = |manager: &Lmid| transaction.check_manager(known, Some(*manager)).is_ok();
    record.details.manager = Some(&person.manager)
        .filter(|name| !name.is_empty())
        .and_then(|name| transaction.manager_known_as(name))
        .filter(is_settled);
    let lacks_manager = !person.manager.is_empty() && record.details.manager.is_none();
    if lacks_manager && known.is_some() {
        record.left_out.insert("manager".to_owned());
    }
    // An address that several rows have says nothing about who this is.
    let address = if record.left_out.contains("email") { String::new() } else { person.details.email.clone() };
    record.candidates =
        transaction.candidates(index, &person.key, &PersonDetails { email: address, ..person.details.clone() });
    let has_left = record.enabled == Some(false) || record.details.has_left_by(transaction.today());
    let was_active = transaction.is_supplied_active(&person.key);
    let outcome = match &person.fault {
        Some(fault) => Err(fault.clone().into()),
        None if plan.feed.is_export && transaction.exists_in_other_source(&person.details) => {
            Ok((ImportOutcome::Unchanged, LeftOut::new()))
        }
        None => transaction.import_what_fits(record, is_last_try),
    };
    let is_disabled_anyway =
        outcome.is_err() && has_left && transaction.disable_leaver(&person.key) == Ok(true) && was_active;
    let active = transaction.supplied(&person.key).filter(|_| has_left && transaction.is_supplied_active(&person.key));
    let stays_active = active.map(|entry| match entry.person.override_on(transaction.today()) {
        Some(_) => messages::stays_active_by_override(),
        None => messages::stays_active(),
    });
    RowResult { outcome, known, is_disabled_anyway, stays_active, lacks_manager }
}
