//! Importing the people of a file.

use std::collections::{BTreeSet, HashMap};

use formats::import::messages::{self, Message};
use formats::import::{FeedPerson, GivenPassword};
use model::records::*;
use model::source_records::SourceRecord;
use model::{Problem, Refusal, RefusalKind, Result};
use rules::imports::{ImportOutcome, LeftOut, MatchIndex};
use rules::{Transaction, View};

use super::Plan;
use super::managers::Unmanaged;
use super::notes::Notes;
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
    /// The person does not have the UUID that the row gives them.
    has_other_uuid: bool,
    /// The row names a manager who could not be set yet.
    lacks_manager: bool,
}

/// What is looked up once for all rows.
struct Indexes {
    matches: MatchIndex,
    /// Filled only for a file that gives people their UUIDs.
    uuid_owners: HashMap<String, Lmid>,
}

impl Run<'_> {
    /// A sign-in name can move from one person to another within a file. So rows whose name is taken are retried for as
    /// long as other rows still succeed.
    pub async fn import_people(&mut self) -> Result {
        let (plan, view, mut notes) = (self.plan, self.view().await?, Notes::default());
        let mut unmanaged = Vec::new();
        let gives_uuids = plan.feed.realm.is_some();
        let index = spawn_blocking(move || {
            let uuid_owners = if gives_uuids { view.uuid_owners()? } else { HashMap::new() };
            Ok(Indexes { matches: view.match_index(), uuid_owners })
        })
        .await?;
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
                            left_out.into_iter().for_each(|field| notes.add_left_out(person.line, field));
                            let others =
                                [returned, result.stays_active, result.has_other_uuid.then(messages::kept_own_uuid)];
                            others.into_iter().flatten().for_each(|note| notes.add(person.line, note));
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
        self.report.notes.extend(notes);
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
    let account = person.account.as_deref();
    let tenant = plan.feed.realm.as_ref().map_or(person.details.tenant, |realm| view.realm_tenant(&realm.name));
    SourceRecord {
        key: person.key.clone(),
        uuid: account.and_then(|account| account.uuid.clone()).unwrap_or_else(new_uuid),
        authenticator_key: account.and_then(|account| account.authenticator_key.clone()),
        must_change_password: account.is_some_and(|account| account.must_change_password),
        details: PersonDetails { tenant, ..person.details.clone() },
        placement: person.placement.clone(),
        enabled: match person.keeps_status {
            true => view.supplied(&person.key).and_then(|it| view.own_link(&it.person)?.left.then_some(false)),
            false => Some(enabled).filter(|enabled| !enabled || !person.lacks_status),
        },
        limited_to: plan.feed.fields.clone().filter(|_| plan.is_partial()),
        left_out,
        ..SourceRecord::default()
    }
}

fn import_row(
    transaction: &mut Transaction,
    plan: &Plan,
    index: &Indexes,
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
    let details = PersonDetails { email: address, ..person.details.clone() };
    record.candidates = match person.known_as.filter(|_| known.is_none()) {
        Some(lmid) => vec![lmid],
        None => transaction.candidates(&index.matches, &person.key, &details),
    };
    let (uuid, is_new) = (record.uuid.clone(), known.is_none() && record.candidates.is_empty());
    let uuid_owner = index.uuid_owners.get(&uuid.to_lowercase()).filter(|_| is_new);
    let has_left = record.enabled == Some(false) || record.details.has_left_by(transaction.today());
    let was_active = transaction.is_supplied_active(&person.key);
    let outcome = match (&person.fault, uuid_owner) {
        (Some(fault), _) => Err(fault.clone().into()),
        (_, Some(lmid)) => Err(Problem::UuidTaken { lmid: *lmid }.into()),
        _ if plan.feed.is_export && transaction.exists_in_other_source(&person.details) => {
            Ok((ImportOutcome::Unchanged, LeftOut::new()))
        }
        _ => transaction.import_what_fits(record, is_last_try),
    };
    let is_disabled_anyway =
        outcome.is_err() && has_left && transaction.disable_leaver(&person.key) == Ok(true) && was_active;
    let active = transaction.supplied(&person.key).filter(|_| has_left && transaction.is_supplied_active(&person.key));
    let stays_active = active.map(|entry| match entry.person.override_on(transaction.today()) {
        Some(_) => messages::stays_active_by_override(),
        None => messages::stays_active(),
    });
    let has_other_uuid = person.account.as_ref().is_some_and(|account| account.uuid.is_some())
        && transaction.supplied(&person.key).is_some_and(|entry| entry.person.uuid != uuid);
    RowResult { outcome, known, is_disabled_anyway, stays_active, has_other_uuid, lacks_manager }
}
