//! The steps of an import. A dry run and a real import go through the same steps.

use std::collections::HashSet;

use formats::import::messages::{self, Message};
use formats::import::{Feed, FeedPerson, GivenPassword, Occurrences, Rejection};
use model::records::contact::name_key;
use model::records::*;
use model::source_records::SourceRecord;
use model::{Principal, Problem, Refusal, RefusalKind, Result};
use rules::imports::ImportOutcome;
use rules::{Directory, Transaction, View};
use store::StoredRun;

use super::{ImportReport, Plan};
use crate::runtime::{BATCH, Operation, Service};
use crate::secrets::new_uuid;

enum Mode<'a> {
    /// Changes go to this copy of the directory instead of the store.
    DryRun(Box<Directory>),
    Apply {
        stored: Box<StoredRun>,
        progress: &'a (dyn Fn(usize) + Send + Sync),
    },
}

pub struct Run<'a> {
    service: Service,
    pub plan: &'a Plan,
    mode: Mode<'a>,
    pub report: ImportReport,
    /// The number of rows processed so far.
    done: usize,
}

struct Leaver {
    /// True if the person is absent from the file, false if the file says that they have left.
    is_missing: bool,
    lmid: Lmid,
    key: String,
    name: String,
}

impl Leaver {
    fn of(person: &Person, key: &str, is_missing: bool) -> Option<Self> {
        let name = person.details.sign_in_name().to_owned();
        (person.status != Status::Disabled).then(|| Self { is_missing, lmid: person.lmid, key: key.to_owned(), name })
    }

    fn disable(&self, transaction: &mut Transaction) -> Result<bool> {
        if self.is_missing { transaction.disable_missing(&self.key) } else { transaction.disable_leaver(&self.key) }
    }
}

impl<'a> Run<'a> {
    pub fn dry_run(service: &Service, plan: &'a Plan, directory: Directory) -> Self {
        Self {
            service: service.clone(),
            plan,
            mode: Mode::DryRun(directory.into()),
            report: ImportReport::default(),
            done: 0,
        }
    }

    pub fn apply(
        service: &Service,
        plan: &'a Plan,
        stored: StoredRun,
        progress: &'a (dyn Fn(usize) + Send + Sync),
    ) -> Self {
        Self {
            service: service.clone(),
            plan,
            mode: Mode::Apply { stored: stored.into(), progress },
            report: ImportReport::default(),
            done: 0,
        }
    }

    pub async fn complete(mut self) -> Result<ImportReport> {
        let (plan, feed) = (self.plan, &self.plan.feed);
        self.report.rejected.clone_from(&feed.rejected);
        self.report.notes = feed.notes.clone().into_iter().collect();
        let source = self.step(|transaction| plan.save_source_settings(transaction)).await?;
        self.service = self.service.acting_as(Principal::Source(source.id));

        let is_whole = feed.lists_people && source.details.leavers == Leavers::Disable && !plan.import.choices.partial;
        let before = self.view().await?;
        let mut leavers = if is_whole { find_leavers(&before, feed) } else { Vec::new() };
        if feed.incomplete && !std::mem::take(&mut leavers).is_empty() {
            self.report.notes.push((messages::nobody_missing(), Occurrences { count: 1, first_line: None }));
        }
        self.report.active_before =
            before.supplied_people().filter(|entry| entry.person.status != Status::Disabled).count();
        let units_before = before.supplied_unit_count();
        leavers.extend(closed_duplicates(&before, feed));
        drop(before);

        self.import_units().await?;
        self.import_people().await?;
        self.import_groups(is_whole && !feed.incomplete).await?;
        self.disable(&leavers).await?;
        self.report.counts.units_created = self.view().await?.supplied_unit_count().saturating_sub(units_before);
        self.report.counts.rejected = self.report.rejected.len();
        self.report.rejected.sort_by_key(|rejection| rejection.line);
        Ok(self.report)
    }

    pub async fn view(&self) -> Result<View> {
        match &self.mode {
            Mode::DryRun(directory) => {
                View::new(Directory::clone(directory), self.service.principal, self.service.now())
            }
            Mode::Apply { .. } => self.service.view().await,
        }
    }

    pub async fn step<T: Send>(&mut self, decide: impl Fn(&mut Transaction) -> Result<T> + Send + Sync) -> Result<T> {
        if let Mode::Apply { .. } = self.mode {
            return self.service.write_once(Operation::new("import"), decide).await;
        }
        // A dry run never waits for I/O, so yield here to let requests use this thread.
        tokio::task::yield_now().await;
        let mut transaction = Transaction::new(self.view().await?);
        let value = decide(&mut transaction)?;
        self.mode = Mode::DryRun(transaction.into_change_set()?.into_directory().into());
        Ok(value)
    }

    pub async fn advance(&mut self, rows: usize) -> Result {
        let (Mode::Apply { stored, progress }, feed) = (&mut self.mode, &self.plan.feed) else { return Ok(()) };
        self.done += rows;
        let total = feed.units.len()
            + feed.people.len()
            + feed.groups.iter().map(|group| group.members.len() + 1).sum::<usize>();
        (stored.percent, stored.counts, stored.seen_at) =
            ((self.done * 100 / total.max(1)).min(99), self.report.counts, self.service.now());
        progress(stored.percent);
        Ok(self.service.node.store.keep_run(stored).await?)
    }

    /// Adds a rejected row to the report.
    /// If the cause is a missing permission, a real import also records it in the history.
    pub async fn reject(
        &mut self,
        (line, subject): (usize, &str),
        about: Option<Message>,
        person: Option<Lmid>,
        refusal: Refusal,
    ) -> Result {
        if matches!(self.mode, Mode::Apply { .. }) && refusal.problem.kind() == RefusalKind::Forbidden {
            let operation = person.map_or(Operation::new("import"), |lmid| Operation::on("import", Kind::Person, lmid));
            self.service.record_refusal(&operation, &refusal).await?;
        }
        let reason = Message::from(refusal);
        let reason = about.map_or_else(|| reason.clone(), |about| about.followed_by(&reason));
        self.report.rejected.push(Rejection { line, subject: subject.to_owned(), reason });
        Ok(())
    }

    async fn import_units(&mut self) -> Result {
        for batch in self.plan.feed.units.chunks(BATCH) {
            let outcomes: Vec<Result<ImportOutcome>> = self
                .step(|transaction| Ok(batch.iter().map(|(_, unit)| transaction.import_unit(unit)).collect()))
                .await?;
            for ((line, unit), outcome) in batch.iter().zip(outcomes) {
                match outcome {
                    Ok(delivered) => {
                        self.report.counts.units_updated += usize::from(delivered == ImportOutcome::Updated)
                    }
                    Err(refusal) => {
                        self.reject((*line, ""), Some(messages::about_unit(&unit.name)), None, refusal).await?
                    }
                }
            }
            self.advance(batch.len()).await?;
        }
        Ok(())
    }

    /// A sign-in name can move from one person to another within a file.
    /// So rows whose name is taken are retried for as long as other rows still succeed.
    async fn import_people(&mut self) -> Result {
        let (plan, mut returned): (&Plan, Vec<usize>) = (self.plan, Vec::new());
        let (mut waiting, mut is_last_turn): (Vec<&FeedPerson>, bool) = (plan.feed.people.iter().collect(), false);
        while !waiting.is_empty() {
            let mut deferred = Vec::new();
            for batch in waiting.chunks(BATCH) {
                let hashes = self.password_hashes(batch).await?;
                let import_all = |transaction: &mut Transaction| {
                    Ok(batch
                        .iter()
                        .zip(&hashes)
                        .map(|(person, hash)| import_person(transaction, plan, person, hash.clone()))
                        .collect())
                };
                let (outcomes, postponed): (Vec<_>, usize) = (self.step(import_all).await?, deferred.len());
                for (person, (outcome, lmid, disabled_anyway)) in batch.iter().zip(outcomes) {
                    if disabled_anyway {
                        self.count(person.subject(), ImportOutcome::Disabled);
                    }
                    match outcome {
                        Ok(delivered) => {
                            returned.extend((delivered == ImportOutcome::EnabledAgain).then_some(person.line));
                            self.count(person.subject(), delivered);
                        }
                        Err(Refusal { problem: Problem::SignInNameTaken | Problem::KeyChanged { .. }, .. })
                            if !is_last_turn =>
                        {
                            deferred.push(*person)
                        }
                        Err(refusal) => self.reject((person.line, person.subject()), None, lmid, refusal).await?,
                    }
                }
                self.advance(batch.len() + postponed - deferred.len()).await?;
            }
            is_last_turn = deferred.len() == waiting.len();
            waiting = deferred;
        }
        let first_line = returned.iter().min().copied();
        self.report
            .notes
            .extend(first_line.map(|_| (messages::enabled_again(), Occurrences { count: returned.len(), first_line })));
        Ok(())
    }

    /// Hashing is slow, so it is skipped in a dry run and for people who already have a password.
    async fn password_hashes(&self, batch: &[&FeedPerson]) -> Result<Vec<Option<Secret>>> {
        let (view, mut hashes) = (self.view().await?, Vec::new());
        for person in batch {
            let is_needed = || view.supplied(&person.key).is_none_or(|entry| !entry.person.has_password);
            hashes.push(match (&person.password, &self.mode) {
                (None, _) => None,
                (Some(_), _) if !is_needed() => None,
                (Some(GivenPassword::Hashed(hash)), _) => Some(hash.clone()),
                (Some(GivenPassword::Clear(_)), Mode::DryRun(_)) => Some(Secret::default()),
                (Some(GivenPassword::Clear(password)), _) => {
                    Some(self.service.node.hasher.permit().await?.hash(password).await?)
                }
            });
        }
        Ok(hashes)
    }

    async fn disable(&mut self, leavers: &[Leaver]) -> Result {
        for batch in leavers.chunks(BATCH) {
            let outcomes: Vec<Result<bool>> =
                self.step(|transaction| Ok(batch.iter().map(|leaver| leaver.disable(transaction)).collect())).await?;
            for (Leaver { lmid, name, .. }, outcome) in batch.iter().zip(outcomes) {
                match outcome {
                    Ok(_) => self.count(name, ImportOutcome::Disabled),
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

    fn count(&mut self, name: &str, delivered: ImportOutcome) {
        let counts = &mut self.report.counts;
        *match delivered {
            ImportOutcome::Created => &mut counts.created,
            ImportOutcome::Updated | ImportOutcome::EnabledAgain => &mut counts.updated,
            ImportOutcome::Unchanged => &mut counts.unchanged,
            ImportOutcome::Disabled => &mut counts.disabled,
        } += 1;
        self.report.leavers.extend((delivered == ImportOutcome::Disabled).then(|| name.to_owned()));
    }
}

/// Returns the outcome, the existing person whom the row is about, and whether they were disabled despite a rejection.
fn import_person(
    transaction: &mut Transaction,
    Plan { feed, import, .. }: &Plan,
    person: &FeedPerson,
    password_hash: Option<Secret>,
) -> (Result<ImportOutcome>, Option<Lmid>, bool) {
    let enabled = person.closed_from.is_none_or(|instant| instant > transaction.now);
    let lmid = transaction.supplied(&person.key).map(|entry| entry.person.lmid);
    let FeedPerson { key, details, placement, fault, .. } = person.clone();
    let outcome = match fault {
        Some(fault) => Err(fault.into()),
        None if feed.is_export && transaction.exists_in_other_source(&details) => Ok(ImportOutcome::Unchanged),
        None => transaction.import_person(SourceRecord {
            key,
            uuid: new_uuid(),
            details,
            placement,
            enabled: Some(enabled).filter(|enabled| !enabled || !person.lacks_status),
            limited_to: feed.fields.clone().filter(|_| import.choices.partial),
            password_hash,
            document: String::new(),
        }),
    };
    let disabled_anyway = outcome.is_err() && !enabled && transaction.disable_leaver(&person.key) == Ok(true);
    (outcome, lmid, disabled_anyway)
}

fn find_leavers(view: &View, feed: &Feed) -> Vec<Leaver> {
    let delivered: HashSet<&str> = feed.people.iter().map(|person| person.key.as_str()).collect();
    let passed_on: HashSet<String> = feed
        .people
        .iter()
        .filter(|person| view.supplied(&person.key).is_some())
        .flat_map(|person| person.details.sign_in_names())
        .map(|(_, name)| name_key(name))
        .collect();
    let missing = |person: &Person| {
        let key = &person.source_link.as_ref()?.key;
        // A mention of the person's name does not count if the file gives that name to another of the source's people.
        let mut own = person.details.sign_in_names().map(|(_, name)| name_key(name)).chain([key.clone()]);
        let is_there = delivered.contains(key.as_str())
            || own.any(|name| feed.mentioned.contains(&name) && !passed_on.contains(&name));
        if is_there { None } else { Leaver::of(person, key, true) }
    };
    view.supplied_people().filter_map(|entry| missing(&entry.person)).collect()
}

fn closed_duplicates<'a>(view: &'a View, feed: &'a Feed) -> impl Iterator<Item = Leaver> + 'a {
    let closed = feed.closed_duplicates.iter().filter(|(_, from)| from.is_some_and(|instant| instant <= view.now));
    closed.filter_map(|(key, _)| Leaver::of(&view.supplied(key)?.person, key, false))
}
