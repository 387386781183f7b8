//! The steps of an import. A dry run and a real import go through the same steps.

use api::imports::TreeRow;
use chrono::TimeDelta;
use formats::import::messages::{self, Message};
use formats::import::{Occurrences, Rejection};
use model::records::*;
use model::source_records::EffectTopic;
use model::{Principal, Problem, Refusal, RefusalKind, Result};
use rules::imports::ImportOutcome;
use rules::{Directory, Transaction, View};
use store::StoredRun;

use super::leavers::{closed_duplicates, find_leavers};
use super::{ImportReport, Plan};
use crate::runtime::{BATCH, Operation, Service, spawn_blocking};

const TREE_ROW_LIMIT: usize = 300;
const PROGRESS_INTERVAL: TimeDelta = TimeDelta::seconds(1);

enum Mode<'a> {
    /// Changes go to this copy of the directory instead of the store.
    DryRun {
        directory: Box<Directory>,
        has_changes: bool,
    },
    Apply {
        stored: Box<StoredRun>,
        progress: &'a (dyn Fn(usize) + Send + Sync),
    },
}

pub struct Run<'a> {
    pub service: Service,
    pub plan: &'a Plan,
    mode: Mode<'a>,
    pub report: ImportReport,
    /// The number of rows processed so far.
    done: usize,
}

impl<'a> Run<'a> {
    pub fn dry_run(service: &Service, plan: &'a Plan, directory: Directory) -> Self {
        Self {
            service: service.clone(),
            plan,
            mode: Mode::DryRun { directory: directory.into(), has_changes: false },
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
        Box::pin(self.run()).await.map(|()| self.report)
    }

    async fn run(&mut self) -> Result {
        let (plan, feed) = (self.plan, &self.plan.feed);
        self.report.rejected.clone_from(&feed.rejected);
        self.report.notes = feed.notes.clone().into_iter().collect();
        let source = self.step(|transaction| plan.save_source_settings(transaction)).await?;
        if feed.lists_access {
            self.import_access(&source).await?;
        } else {
            self.import_as_source(&source).await?;
        }
        self.report.counts.rejected = self.report.rejected.len();
        self.report.rejected.sort_by_key(|rejection| rejection.line);
        if !plan.import.has_lines() {
            self.report.rejected.iter_mut().for_each(|rejection| rejection.line = 0);
            self.report.notes.iter_mut().for_each(|(_, occurrences)| occurrences.first_line = None);
        }
        Ok(())
    }

    async fn import_as_source(&mut self, source: &Source) -> Result {
        let (plan, feed) = (self.plan, &self.plan.feed);
        let (importer, as_source) = (self.service.clone(), self.service.acting_as(Principal::Source(source.id)));
        let realm = match &feed.realm {
            Some(realm) => Some((realm, self.import_definitions(source, realm).await?)),
            None => None,
        };
        self.service = as_source.clone();

        let is_whole = feed.lists_people && source.details.leavers == Leavers::Disable && !plan.is_partial();
        let before = self.view().await?;
        let mut leavers = if is_whole { find_leavers(&before, feed) } else { Vec::new() };
        if feed.incomplete && !std::mem::take(&mut leavers).is_empty() {
            self.report.notes.push((messages::nobody_missing(), Occurrences { count: 1, first_line: None }));
        }
        self.report.active_before =
            before.supplied_people().filter(|entry| before.status(&entry.person) != Status::Disabled).count();
        leavers.extend(closed_duplicates(&before, feed));

        self.import_units().await?;
        self.import_people().await?;
        self.import_groups(is_whole && !feed.incomplete).await?;
        self.disable(&leavers).await?;
        if let Some(realm) = &realm {
            // A source grants only its own groups.
            self.service = importer;
            let source = self.view().await?.source(source.id)?.clone();
            self.import_holdings(&source, realm, &leavers).await?;
            self.service = as_source;
        }
        let (after, columns) = (self.view().await?, feed.fields.clone());
        self.report.counts.units_created = after.supplied_unit_count().saturating_sub(before.supplied_unit_count());
        self.report.created_disabled = after.created_disabled_since(&before);
        self.report.notes.extend(plan.unused_options(&after));
        self.report.adds_tree_to_departments = !feed.lists_people && before.has_only_departments();
        if self.report.counts.units_created > 0 {
            self.report.tree = tree(&before, &after);
        }
        let (effects, losses) = spawn_blocking(move || after.effects_since(&before, columns.as_deref())).await?;
        self.report.effects = effects;
        self.report.losses.extend(losses);
        for effect in &mut self.report.effects {
            if matches!(&effect.topic, EffectTopic::Field(field) if feed.is_secret(field)) {
                effect.examples.clear();
            }
        }
        Ok(())
    }

    /// Returns the report of a dry run, the directory as it would be, and whether that differs from what it is.
    pub async fn try_out(mut self) -> Result<(ImportReport, Directory, bool)> {
        // Boxed, since the future of all steps together would make each caller's stack frame large.
        Box::pin(self.run()).await?;
        let Mode::DryRun { directory, has_changes } = self.mode else { return Err(Problem::ServerFailed.into()) };
        Ok((self.report, *directory, has_changes))
    }

    pub fn is_dry_run(&self) -> bool {
        matches!(self.mode, Mode::DryRun { .. })
    }

    pub async fn view(&self) -> Result<View> {
        match &self.mode {
            Mode::DryRun { directory, .. } => {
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
        let change_set = transaction.into_change_set()?;
        let has_changes =
            !change_set.changes().is_empty() || matches!(self.mode, Mode::DryRun { has_changes: true, .. });
        self.mode = Mode::DryRun { directory: change_set.into_directory().into(), has_changes };
        Ok(value)
    }

    pub async fn advance(&mut self, rows: usize) -> Result {
        let (Mode::Apply { stored, progress }, feed) = (&mut self.mode, &self.plan.feed) else { return Ok(()) };
        self.done += rows;
        let total = feed.units.len()
            + feed.people.len() * (1 + usize::from(feed.realm.is_some()))
            + feed.assignments.len()
            + feed.groups.iter().map(|group| group.members.len() + 1).sum::<usize>();
        let (percent, now) = ((self.done * 100 / total.max(1)).min(99), self.service.now());
        // Storing it after each batch would double the number of commits.
        if percent == stored.percent && now < stored.seen_at + PROGRESS_INTERVAL {
            return Ok(());
        }
        (stored.percent, stored.counts, stored.seen_at) = (percent, self.report.counts, now);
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

    pub fn count(&mut self, name: &str, delivered: ImportOutcome) {
        let counts = &mut self.report.counts;
        *match delivered {
            ImportOutcome::Created => &mut counts.created,
            ImportOutcome::Updated | ImportOutcome::EnabledAgain => &mut counts.updated,
            ImportOutcome::Unchanged => &mut counts.unchanged,
            ImportOutcome::Disabled => &mut counts.disabled,
        } += 1;
        self.report.enabled_again += usize::from(delivered == ImportOutcome::EnabledAgain);
        self.report.leavers.extend((delivered == ImportOutcome::Disabled).then(|| name.to_owned()));
    }
}

fn tree(before: &View, after: &View) -> Vec<TreeRow> {
    let row = |(depth, unit): (usize, &Unit)| TreeRow {
        depth,
        name: unit.details.name.clone(),
        code: unit.code().unwrap_or_default().to_owned(),
        level: unit.level,
        is_new: !before.has_unit(&unit.id),
    };
    after.supplied_tree(TREE_ROW_LIMIT).into_iter().map(row).collect()
}
