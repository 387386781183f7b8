//! The tokens of sources, and the reports of their imports.

use api::imports::Counts;
use api::sources::RunState;
use formats::import::messages::Message;
use formats::import::{Occurrences, Rejection};
use model::Principal;
use model::records::{Instant, Secret, SourceId};
use serde::{Deserialize, Serialize};
use surrealdb::types::Value;

use crate::{Store, StoreResult, rows};

#[derive(Deserialize)]
pub struct SourceToken {
    /// The hash of its secret.
    pub id: Secret,
    pub created_at: Instant,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct StoredRun {
    pub id: String,
    pub source: SourceId,
    pub file_name: String,
    pub actor: Principal,
    pub created_at: Instant,
    /// When the run last saved its progress.
    pub seen_at: Instant,
    pub state: RunState,
    pub percent: usize,
    pub counts: Counts,
    #[serde(default)]
    pub findings: Findings,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Findings {
    pub rejected: Vec<Rejection>,
    pub notes: Vec<(Message, Occurrences)>,
}

impl Store {
    pub async fn source_of_token(&self, hash: &Secret) -> StoreResult<Option<SourceId>> {
        self.fetch("RETURN $bearer.source", [("bearer", rows::link("source_token", hash.expose()))]).await
    }

    pub async fn tokens_of_source(&self, source: SourceId) -> StoreResult<Vec<SourceToken>> {
        self.fetch(
            "SELECT * FROM source_token WHERE source = $source ORDER BY created_at DESC",
            [("source", rows::plain(source))],
        )
        .await
    }

    pub async fn keep_run(&self, run: &StoredRun) -> StoreResult<()> {
        let row = Value::Object(rows::row("import_run", run.id.as_str(), run));
        self.run("UPSERT $row.id CONTENT $row RETURN NONE", [("row", row)]).await.map(drop)
    }

    /// A source's import runs, newest first and without their findings.
    pub async fn runs_of(&self, source: SourceId) -> StoreResult<Vec<StoredRun>> {
        self.fetch(
            "SELECT * OMIT findings FROM import_run WHERE source = $source ORDER BY created_at DESC",
            [("source", rows::plain(source))],
        )
        .await
    }

    pub async fn import_run(&self, id: &str) -> StoreResult<Option<StoredRun>> {
        self.fetch("SELECT * FROM ONLY $run", [("run", rows::link("import_run", id))]).await
    }
}
