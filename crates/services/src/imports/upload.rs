//! Previewing and applying a file that a browser has sent.

use api::imports::{Order, Preview};
use api::{Csv, Reason};
use bytes::Bytes;
use formats::import::Rejection;
use formats::import::messages::Message;
use formats::spreadsheet::{DOWNLOAD_LIMIT, download};
use model::{Permission, Problem, RefusalKind, Result};
use serde_json::{Value, json};
use tokio::sync::OwnedSemaphorePermit;

use super::{DryRun, Import, presented};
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
        Ok(Import { source, under: None, file_name: order.file_name.clone(), choices: order.choices.clone() })
    }

    pub async fn preview_upload(&self, order: Order, bytes: Bytes) -> Result<Preview> {
        let (layout, dry_run) = self.dry_run(bytes, self.ordered(&order).await?).await;
        let rejected_rows = Csv { rows: 0, text: String::new() };
        let blank = Preview {
            layout,
            obstacle: None,
            report: None,
            warning: None,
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
                Ok(Preview {
                    report: Some(presented(report.counts, &report.rejected, &report.notes, self.language)),
                    warning: dry_run.warning.as_ref().map(|warning| Reason::of(warning, self.language)),
                    leavers: report.leavers.iter().take(LEAVERS_SHOWN).cloned().collect(),
                    rejected_rows: self.rejected_rows(&dry_run)?,
                    fingerprint: report.fingerprint(),
                    ..blank
                })
            }
        }
    }

    fn rejected_rows(&self, DryRun { plan, report, .. }: &DryRun) -> Result<Csv> {
        let columns: Vec<&str> = ["rejected_line", "rejected_because"]
            .into_iter()
            .chain(plan.feed.columns().iter().map(String::as_str))
            .collect();
        let row = |rejection: &Rejection| {
            let cells =
                plan.feed.cells(rejection.line).into_iter().map(Value::from).chain(std::iter::repeat(Value::Null));
            [json!(rejection.line), json!(rejection.describe(self.language))]
                .into_iter()
                .chain(cells)
                .take(columns.len())
                .collect()
        };
        download(&columns, report.rejected.iter().take(DOWNLOAD_LIMIT).map(row))
    }

    /// Starts the import as a background task, which outlives the request. Returns the id of the run.
    pub async fn apply_upload(&self, order: Order, bytes: Bytes) -> Result<String> {
        // The key belongs to the upload as a whole, and not to the commits of its run.
        self.run_idempotent(self.clone().with_idempotency(None).start_import(order, bytes)).await
    }

    async fn start_import(&self, order: Order, bytes: Bytes) -> Result<String> {
        let dry_run = self.dry_run(bytes, self.ordered(&order).await?).await.1?;
        Problem::PreviewOutdated
            .when(order.fingerprint.is_some_and(|previewed| previewed != dry_run.report.fingerprint()))?;
        let (stored, turn) = self.begin_run(&dry_run, order.confirmed).await?;
        let (service, id) = (self.clone(), stored.id.clone());
        let run = async move { service.finish_run(&dry_run.plan, stored, turn, &|_| ()).await.map(drop) };
        self.node.background_task(run).await;
        Ok(id)
    }
}
