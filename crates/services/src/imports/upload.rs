//! Previewing and applying what a browser has sent, or has asked a source to fetch.

use api::imports::{Order, Preview};
use api::{Csv, Reason};
use bytes::Bytes;
use formats::import::messages::Message;
use model::{Permission, Problem, RefusalKind, Result};
use tokio::sync::OwnedSemaphorePermit;

use super::Import;
use crate::runtime::Service;

const LEAVERS_SHOWN: usize = 100;

impl Service {
    /// Checks the caller's permission. Call this before reading the uploaded file.
    pub async fn may_upload(&self) -> Result {
        self.view_for(Permission::System).await.map(drop)
    }

    /// Waits until there is room for a file of this many bytes. A file takes several times its size in memory, so files that
    /// together exceed the limit of one take turns.
    pub async fn room_for_upload(&self, size: usize) -> Result<OwnedSemaphorePermit> {
        let megabytes = size.min(api::imports::UPLOAD_LIMIT).div_ceil(1 << 20) as u32;
        Ok(self.node.uploads.clone().acquire_many_owned(megabytes).await.map_err(|_| Problem::ServerFailed)?)
    }

    async fn ordered(&self, order: &Order) -> Result<Import> {
        let source = self.view().await?.source(order.source)?.details.name.clone();
        Ok(Import { source, file_name: order.file_name.clone(), choices: order.choices.clone(), ..Import::default() })
    }

    pub async fn preview_upload(&self, order: Order, bytes: Bytes) -> Result<Preview> {
        self.preview(bytes, self.ordered(&order).await?).await
    }

    pub(crate) async fn preview_fetched(&self, order: Order) -> Result<Preview> {
        let (bytes, import) = self.fetch_for(self.ordered(&order).await?).await?;
        let _room = self.room_for_upload(bytes.len()).await?;
        self.preview(bytes, import).await
    }

    async fn preview(&self, bytes: Bytes, import: Import) -> Result<Preview> {
        let (layout, dry_run) = self.dry_run(bytes, import).await;
        let rejected_rows = Csv { rows: 0, text: String::new() };
        let blank = Preview {
            layout,
            obstacle: None,
            report: None,
            warning: None,
            warnings: Vec::new(),
            tree: Vec::new(),
            leavers: Vec::new(),
            rejected_rows,
            fingerprint: String::new(),
        };
        match dry_run {
            Err(refusal) if refusal.problem.kind() == RefusalKind::Invalid => {
                let obstacle =
                    Reason { code: refusal.problem.code(), message: Message::from(refusal).for_browser(self.language) };
                Ok(Preview { obstacle: Some(obstacle), ..blank })
            }
            Err(refusal) => Err(refusal),
            Ok(dry_run) => {
                let report = &dry_run.report;
                let warnings: Vec<Reason> =
                    dry_run.warnings.iter().map(|warning| Reason::of(warning, self.language)).collect();
                Ok(Preview {
                    report: Some(dry_run.presented(self.language)),
                    warning: warnings.first().cloned(),
                    warnings,
                    tree: report.tree.clone(),
                    leavers: report.leavers.iter().take(LEAVERS_SHOWN).cloned().collect(),
                    rejected_rows: dry_run.plan.feed.rejected_rows(&report.rejected, self.language)?,
                    fingerprint: report.fingerprint(),
                    ..blank
                })
            }
        }
    }

    /// Starts the import as a background task, which outlives the request. Returns the id of the run.
    pub async fn apply_upload(&self, order: Order, bytes: Bytes) -> Result<String> {
        // The key belongs to the upload as a whole, and not to the commits of its run.
        let service = self.clone().with_idempotency(None);
        self.run_idempotent(async { service.start_import(bytes, service.ordered(&order).await?, &order).await }).await
    }

    pub(crate) async fn apply_fetched(&self, order: Order) -> Result<String> {
        let service = self.clone().with_idempotency(None);
        let start = async {
            let (bytes, import) = service.fetch_for(service.ordered(&order).await?).await?;
            let _room = service.room_for_upload(bytes.len()).await?;
            service.start_import(bytes, import, &order).await
        };
        self.run_idempotent(start).await
    }

    async fn start_import(&self, bytes: Bytes, import: Import, order: &Order) -> Result<String> {
        let dry_run = self.dry_run(bytes, import).await.1?;
        Problem::PreviewOutdated
            .when(order.fingerprint.as_ref().is_some_and(|previewed| *previewed != dry_run.report.fingerprint()))?;
        let (stored, turn) = self.begin_run(&dry_run, order.confirmed).await?;
        let (service, id) = (self.clone(), stored.id.clone());
        let run = async move { service.finish_run(&dry_run.plan, stored, turn, &|_| ()).await.map(drop) };
        self.node.background_task(run).await;
        Ok(id)
    }
}
