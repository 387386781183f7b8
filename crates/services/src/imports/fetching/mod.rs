//! Sources that fetch what they import, from a directory or from the import folder.

mod folder;
mod own_entries;
mod schedule;

use std::sync::Arc;

use api::sources::RunState;
use bytes::Bytes;
use connectors::directory_source::DirectorySource;
use formats::import::{FILE_SIZE_LIMIT, OwnEntries};
use model::accounts::TargetFailure;
use model::records::{Instant, Source, SourceId, SourceKind};
use model::{Permission, Problem, Refusal, Result};
use store::FetchState;

use super::{DryRun, Import};
use crate::runtime::{Node, Service, spawn_blocking};

#[derive(Clone, Debug)]
pub struct Fetched {
    source: SourceId,
    origin: Origin,
}

#[derive(Clone, Debug)]
enum Origin {
    File { modified_at: Instant },
    Directory(Arc<OwnEntries>),
}

impl Import {
    /// What Rolebook has written to directories, if the import was fetched from one.
    pub(super) fn own_entries(&self) -> Option<Arc<OwnEntries>> {
        match &self.fetched.as_ref()?.origin {
            Origin::Directory(own_entries) => Some(own_entries.clone()),
            Origin::File { .. } => None,
        }
    }

    /// A directory has none.
    pub(super) fn has_lines(&self) -> bool {
        !matches!(self.fetched, Some(Fetched { origin: Origin::Directory(_), .. }))
    }
}

fn fetch_failed(failure: TargetFailure) -> Refusal {
    let [english, german] = failure.in_both_languages();
    Problem::FetchFailed { english, german }.into()
}

impl Node {
    pub(crate) async fn directory_source(&self, source: &Source) -> Result<DirectorySource> {
        let secret = self.store.connection_secret(source.id.0).await?;
        // The secret was read after the source, and may be meant for an address that has been saved since.
        let is_for_it = self.directory().await?.source_url(source.id) == Some(&source.details.url);
        let password = match secret.filter(|_| is_for_it) {
            _ if source.details.bind_name.is_empty() => Default::default(),
            secret => secret.ok_or(Problem::SourceNeedsSecret)?,
        };
        DirectorySource::new(&source.details, password).map_err(fetch_failed)
    }
}

impl Service {
    /// Reads the directory or the file of the import's source. Fails unless all of it was read.
    pub async fn fetch_for(&self, import: Import) -> Result<(Bytes, Import)> {
        let view = self.view_for(Permission::System).await?;
        let does_not_fetch = || Problem::SourceDoesNotFetch { source: import.source.clone() };
        let source = view.source_named(&import.source).map_err(|_| does_not_fetch())?;
        let (bytes, file_name, origin) = match source.details.source_kind {
            SourceKind::Directory => {
                let (directory, mut own) = (self.node.directory_source(source).await?, OwnEntries::default());
                // Before and after, since a delivery can change an entry while the directory is read.
                self.add_own_entries(&mut own).await?;
                let bytes = directory.read(FILE_SIZE_LIMIT as usize).await.map_err(fetch_failed)?;
                self.add_own_entries(&mut own).await?;
                (bytes, source.details.url.clone(), Origin::Directory(Arc::new(own)))
            }
            SourceKind::Folder => {
                let file = self.complete_file(source).await?;
                let (name, modified_at) = (file.name.clone(), file.modified_at);
                (spawn_blocking(move || file.read()).await?, name, Origin::File { modified_at })
            }
            SourceKind::File | SourceKind::Scim => return Err(does_not_fetch().into()),
        };
        let fetched = Some(Fetched { source: source.id, origin });
        Ok((bytes.into(), Import { file_name, fetched, ..import }))
    }

    async fn complete_file(&self, source: &Source) -> Result<folder::File> {
        let folder = self.node.options.import_folder.clone().ok_or(Problem::NoImportFolder)?;
        let (pattern, now) = (source.details.file_pattern.clone(), self.now());
        spawn_blocking(move || folder::newest_complete_file(&folder, &pattern, now)).await
    }

    /// Such a fetch leaves no run and no history entry, which a frequent schedule would pile up.
    pub(super) async fn is_fetch_without_news(&self, dry_run: &DryRun) -> Result<bool> {
        let is_quiet = !dry_run.has_changes && dry_run.warnings.is_empty();
        let Some(fetched) = dry_run.plan.import.fetched.as_ref().filter(|_| is_quiet) else { return Ok(false) };
        let last = self.node.store.runs_of(fetched.source).await?.into_iter().next();
        Ok(last.is_some_and(|run| run.state == RunState::Done && run.counts.rejected == dry_run.report.counts.rejected))
    }

    pub(super) async fn note_fetched(&self, import: &Import) -> Result {
        let Some(Fetched { source, origin }) = &import.fetched else { return Ok(()) };
        let file_time = if let Origin::File { modified_at } = origin { Some(*modified_at) } else { None };
        let now = Some(self.now());
        let state = FetchState { tried_at: now, succeeded_at: now, file_time, trouble: None };
        Ok(self.node.store.keep_fetch_state(*source, &state).await?)
    }
}
