//! The reports that people have saved, and when each is mailed next.

use api::reports::{SavedReport, SavedReportDetails};
use model::records::{Instant, Lmid};
use serde::{Deserialize, Serialize};
use surrealdb::types::Value;

use crate::jobs::ENQUEUE;
use crate::{Job, Store, StoreResult, rows};

#[derive(Clone, Serialize, Deserialize)]
pub struct StoredReport {
    pub id: String,
    pub person: Lmid,
    pub due_at: Option<Instant>,
    #[serde(rename = "content")]
    pub details: SavedReportDetails,
}

impl From<StoredReport> for SavedReport {
    fn from(StoredReport { id, due_at, details, .. }: StoredReport) -> Self {
        Self { id, details, due_at }
    }
}

fn report(id: &str) -> (&'static str, Value) {
    ("report", rows::link("saved_report", id))
}

impl Store {
    pub async fn saved_reports(&self, owner: Lmid) -> StoreResult<Vec<StoredReport>> {
        self.fetch("SELECT * FROM saved_report WHERE person = $person", [("person", rows::plain(owner))]).await
    }

    pub async fn saved_report(&self, id: &str) -> StoreResult<Option<StoredReport>> {
        self.fetch("SELECT * FROM ONLY $report", [report(id)]).await
    }

    pub async fn save_report(&self, saved: &StoredReport) -> StoreResult<()> {
        self.upsert(vec![rows::row("saved_report", saved.id.as_str(), saved)]).await
    }

    pub async fn delete_report(&self, id: &str) -> StoreResult<()> {
        self.run("DELETE $report", [report(id)]).await.map(drop)
    }

    pub async fn due_reports(&self, now: Instant) -> StoreResult<Vec<StoredReport>> {
        let statement = "SELECT * FROM saved_report WHERE due_at != NONE AND due_at <= $now";
        self.fetch(statement, [("now", rows::instant(now))]).await
    }

    /// Queues a report's mail and moves its due time in one step, unless that has been done meanwhile.
    pub async fn post_report(&self, due: &StoredReport, next: Option<Instant>, mails: &[Job]) -> StoreResult<()> {
        let statement = format!("IF $report.due_at = $due {{ UPDATE $report SET due_at = $next; {ENQUEUE} }}");
        let times =
            [("due", due.due_at), ("next", next)].map(|(name, at)| (name, at.map_or(Value::None, rows::instant)));
        self.run(&statement, [report(&due.id), ("jobs", self.job_rows(mails)?)].into_iter().chain(times))
            .await
            .map(drop)
    }
}
