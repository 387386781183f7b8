//! Importing a file. A dry run in memory comes first, so a refused file changes nothing and the preview is exact.

mod access;
mod fetching;
mod groups;
mod leavers;
mod lookup;
mod managers;
mod notes;
mod people;
mod realms;
mod report;
mod run;
mod unused_options;
mod upload;

use api::imports::{Choices, Format, Layout, Report};
use api::sources::RunState;
use api::undo::RunKind;
use bytes::Bytes;
pub use fetching::Fetched;
use formats::import::{Feed, ReadContext, ReadResult};
use lookup::SourceLookup;
use model::history::{Action, Channel, FieldChange};
use model::records::*;
use model::{Language, Permission, Problem, Result};
pub use report::{ImportReport, common_reasons, presented};
use rules::{Transaction, View};
use run::Run;
use serde_json::{Value, json};
use store::{Findings, HistoryEntry, Lease, StoredRun};

use crate::runtime::{Operation, Service, spawn_blocking};
use crate::secrets::new_uuid;

#[derive(Clone, Debug, Default)]
pub struct Import {
    /// The source's name. The source is created if it does not exist.
    pub source: String,
    pub under: Option<UnitId>,
    /// A class to give the source.
    pub class: Option<Class>,
    pub file_name: String,
    pub choices: Choices,
    /// Set by [`Service::fetch_for`].
    pub fetched: Option<Fetched>,
}

/// An import that has been tried on a copy of the directory.
pub struct DryRun {
    plan: Plan,
    pub report: ImportReport,
    /// Why the import must be confirmed before it is applied, if it must.
    pub warnings: Vec<Problem>,
    /// The directory as it would be.
    result: View,
    has_changes: bool,
}

struct Plan {
    import: Import,
    feed: Feed,
    /// The column to save as the source's key.
    key_column: Option<String>,
    /// The columns about leaving that the next file is expected to have.
    leaving_columns: Option<Vec<Mapping>>,
}

impl Service {
    /// Tries the import in memory. Returns the file's layout even on failure, since the layout may be the cause.
    pub async fn dry_run(&self, bytes: Bytes, import: Import) -> (Option<Layout>, Result<DryRun>) {
        let (layout, feed) = match self.read_file(bytes, &import).await {
            Ok(ReadResult { layout, feed }) => (layout, feed),
            Err(refusal) => return (None, Err(refusal)),
        };
        let dry_run = async {
            // The entries of LDIF and of a realm have their own ids, and the kind of id can differ between them.
            let has_key_column_to_save = |layout: &&Layout| {
                !layout.of_units && !layout.of_access && !matches!(layout.format, Format::Ldif | Format::Realm)
            };
            let feed = feed?;
            let key_column = layout
                .as_ref()
                .filter(has_key_column_to_save)
                .filter(|_| !feed.is_export && !feed.is_empty())
                .map(|layout| layout.key_column.clone());
            let mut plan = Plan { import, feed, key_column, leaving_columns: None };
            let (report, directory, has_changes) =
                Run::dry_run(self, &plan, self.node.directory().await?).try_out().await?;
            // If no row was usable, the chosen columns are probably wrong, so do not save them.
            if report.has_no_usable_rows() {
                (plan.key_column, plan.import.choices.mapping) = (None, Vec::new());
            }
            let warnings = report.warnings(&plan.feed, plan.is_partial());
            if plan.key_column.is_some() && !plan.is_partial() {
                // A column that is gone is missed until someone has confirmed a file without it.
                let missed = plan.feed.gone_columns.iter().filter(|_| report.enabled_again == 0);
                plan.leaving_columns = Some(plan.feed.leaving_columns.iter().chain(missed).cloned().collect());
            }
            Ok(DryRun {
                plan,
                report,
                warnings,
                has_changes,
                result: View::new(directory, self.principal, self.now())?,
            })
        };
        let dry_run = dry_run.await;
        (layout, dry_run)
    }

    async fn read_file(&self, bytes: Bytes, import: &Import) -> Result<ReadResult> {
        let view = self.view_for(Permission::System).await?;
        let (source, choices) =
            (Transaction::new(view.clone()).ensure_source(&import.source, SourceKind::File)?, import.choices.clone());
        view.may_import_into(&source)?;
        let own_entries = import.own_entries();
        spawn_blocking(move || {
            let (roles, own_entries) = (view.role_index()?, own_entries.as_deref());
            let (directory, configuration) =
                (&SourceLookup { view: &view, source: source.id, roles, own_entries }, view.configuration());
            Ok(ReadContext { directory, configuration, now: view.now, source: &source, choices: &choices }.read(&bytes))
        })
        .await
    }

    /// If a killed process left an import of this source unfinished, waits until its lease expires.
    pub async fn outwait_interrupted_run(&self, source_name: &str) -> Result {
        let Ok(source) = self.view().await?.source_named(source_name).map(|source| source.id) else { return Ok(()) };
        Ok(self.node.store.wait_for_stale_lease(&lease_name(source), &self.node.options.clock).await?)
    }

    /// Applies the import that the dry run tried. Calls `progress` with the percentage after each batch.
    pub async fn apply(
        &self,
        dry_run: DryRun,
        confirmed: bool,
        progress: impl Fn(usize) + Send + Sync,
    ) -> Result<ImportReport> {
        let has_no_usable_rows = dry_run.report.has_no_usable_rows() && (confirmed || dry_run.warnings.is_empty());
        // If no row is usable, do not create a new source. For an existing source, go on and record the refusals.
        if has_no_usable_rows && self.view().await?.source_named(&dry_run.plan.import.source).is_err() {
            return Ok(dry_run.report);
        }
        if self.is_fetch_without_news(&dry_run).await? {
            return self.note_fetched(&dry_run.plan.import).await.map(|()| dry_run.report);
        }
        let (stored, turn) = self.begin_run(&dry_run, confirmed).await?;
        self.finish_run(&dry_run.plan, stored, turn, &progress).await
    }

    async fn begin_run(&self, dry_run: &DryRun, confirmed: bool) -> Result<(StoredRun, Lease)> {
        if let Some(warning) = dry_run.warnings.first().cloned().filter(|_| !confirmed) {
            return Err(warning.into());
        }
        let import = &dry_run.plan.import;
        let source = self
            .write_once(Operation::new("import"), |transaction| {
                transaction.ensure_source(&import.source, SourceKind::File)
            })
            .await?
            .id;
        let turn = self.node.store.lease(&lease_name(source), &self.node.options.clock).await?;
        let turn = turn.ok_or(Problem::ImportRunning)?;
        let stored = StoredRun {
            id: new_uuid(),
            source,
            file_name: import
                .file_name
                .chars()
                .filter(|letter| !model::check::is_control_or_bidi(*letter))
                .take(COLUMN_NAME_LIMIT)
                .collect(),
            actor: self.principal,
            created_at: self.now(),
            seen_at: self.now(),
            state: RunState::Running,
            percent: 0,
            counts: Default::default(),
            findings: Findings::default(),
        };
        self.node.store.keep_run(&stored).await?;
        // The history attributes the changes to the source, so this entry records who started the import.
        let file = FieldChange { field: "file_name".to_owned(), before: Value::Null, after: json!(stored.file_name) };
        let event = HistoryEntry::of_event(
            Action::Imported,
            Some(Key::new(Kind::Source, source)),
            &self.audit_context(self.now()),
        );
        self.node.record_event(&HistoryEntry { fields: vec![file], ..event }).await?;
        Ok((stored, turn))
    }

    async fn finish_run(
        &self,
        plan: &Plan,
        stored: StoredRun,
        turn: Lease,
        progress: &(dyn Fn(usize) + Send + Sync),
    ) -> Result<ImportReport> {
        let service = Self { channel: Channel::Import, ..self.in_run(RunKind::Import, stored.id.clone()) };
        let outcome = Run::apply(&service, plan, stored.clone(), progress).complete().await;
        turn.release().await;
        // Whoever sees that the run is done stops asking, so all that belongs to it is stored before.
        let noted = if outcome.is_ok() { self.note_fetched(&plan.import).await } else { Ok(()) };
        let stored = match &outcome {
            Ok(report) => StoredRun {
                state: RunState::Done,
                percent: 100,
                counts: report.counts,
                findings: report.findings(),
                seen_at: self.now(),
                ..stored
            },
            Err(_) => StoredRun {
                state: RunState::Interrupted,
                ..self.node.store.import_run(&stored.id).await?.unwrap_or(stored)
            },
        };
        self.node.store.keep_run(&stored).await?;
        noted.and(outcome)
    }
}

fn lease_name(source: SourceId) -> String {
    format!("import {source}")
}

impl DryRun {
    pub fn presented(&self, language: Language) -> Report {
        presented(&self.result, self.report.counts, &self.report.findings(), language)
    }
}

impl Plan {
    fn is_partial(&self) -> bool {
        self.import.choices.partial || self.feed.is_partial
    }

    /// Finds or creates the source, and saves this import's choices on it.
    fn save_source_settings(&self, transaction: &mut Transaction) -> Result<Source> {
        let Import { source, under, choices, .. } = &self.import;
        let Source { id, version, mut details, .. } = transaction.ensure_source(source, SourceKind::File)?;
        for Mapping { column, field } in &choices.mapping {
            if *field == Destination::Key {
                details.key_column = if self.feed.lists_people { column.clone() } else { details.key_column };
            } else {
                details.mapping.retain(|saved| {
                    !saved.column.eq_ignore_ascii_case(column) && (saved.field != *field || field.is_shared())
                });
                details.mapping.push(Mapping { column: column.clone(), field: field.clone() });
            }
        }
        details.mapping.sort_by(|first, second| first.column.cmp(&second.column));
        details.key_column = self.key_column.clone().unwrap_or(details.key_column);
        details.leaving_columns = self.leaving_columns.clone().unwrap_or(details.leaving_columns);
        details.groups_as = choices.groups_as.unwrap_or(details.groups_as);
        details.date_order = choices.date_order.or(details.date_order);
        for answer in &choices.status_words {
            let is_for_column = |saved: &StatusWord| answer.column.is_empty() || saved.column == answer.column;
            details.status_words.retain(|saved| {
                !is_for_column(saved) || contact::name_key(&saved.word) != contact::name_key(&answer.word)
            });
            // The first answer that fits a value counts.
            details.status_words.insert(0, answer.clone());
        }
        for (saved, chosen) in [(&mut details.sheet, &choices.sheet), (&mut details.match_field, &choices.match_field)]
        {
            if !chosen.is_empty() {
                saved.clone_from(chosen);
            }
        }
        details.sheet = self.feed.realm.as_ref().map_or(details.sheet, |realm| realm.name.clone());
        details.class = self.import.class.unwrap_or(details.class);
        details.home = under.clone().or(details.home);
        transaction.update_source(id, version, details)?;
        transaction.source(id).cloned()
    }
}
