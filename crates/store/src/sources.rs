//! The tokens of sources, the reports of their imports, and how their last fetch went.

use std::collections::BTreeSet;

use api::imports::Counts;
use api::sources::RunState;
use chrono::TimeDelta;
use formats::import::messages::Message;
use formats::import::{Occurrences, Rejection};
use model::Principal;
use model::records::{Instant, Lmid, Secret, SourceId};
use model::source_records::{EffectTopic, ImportEffect};
use serde::{Deserialize, Serialize};
use surrealdb::types::Value;

use crate::connections::own_row;
use crate::{Store, StoreResult, rows};

/// An import saves its progress after each batch. If it saves none for this long, its process has died.
const LONGEST_SILENCE: TimeDelta = TimeDelta::minutes(2);

#[derive(Deserialize)]
pub struct SourceToken {
    /// The hash of its secret.
    pub id: Secret,
    #[serde(default)]
    pub name: String,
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

impl StoredRun {
    pub fn is_running(&self, now: Instant) -> bool {
        self.state == RunState::Running && now <= self.seen_at + LONGEST_SILENCE
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Findings {
    pub rejected: Vec<Rejection>,
    pub notes: Vec<(Message, Occurrences)>,
    #[serde(default)]
    pub common_rejections: Vec<(Message, Occurrences)>,
    #[serde(default)]
    pub effects: Vec<ImportEffect>,
    /// The people whose values are among the effects, by which an erasure finds this run.
    #[serde(default)]
    pub people: BTreeSet<Lmid>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct FetchState {
    pub tried_at: Option<Instant>,
    /// When what it fetched was last imported, or found to change nothing.
    pub succeeded_at: Option<Instant>,
    /// When the file that was taken last had been written.
    pub file_time: Option<Instant>,
    pub trouble: Option<FetchTrouble>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct FetchTrouble {
    /// True if the import waits for a confirmation, and false if it failed.
    pub is_held: bool,
    pub since: Instant,
    pub message: Message,
}

impl Store {
    pub async fn fetch_state(&self, source: SourceId) -> StoreResult<FetchState> {
        Ok(self.own_content("fetch_state", source.0).await?.unwrap_or_default())
    }

    pub async fn keep_fetch_state(&self, source: SourceId, state: &FetchState) -> StoreResult<()> {
        self.upsert(vec![own_row("fetch_state", source.0, state)]).await
    }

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

    /// Removes an erased person's values from the reports.
    pub(crate) async fn erase_from_runs(&self, person: Lmid) -> StoreResult<()> {
        let naming = "SELECT * FROM import_run WHERE $person IN (findings.people ?? [])";
        for mut run in self.fetch::<Vec<StoredRun>>(naming, [("person", rows::plain(person))]).await? {
            run.findings.people.remove(&person);
            run.findings
                .effects
                .iter_mut()
                .for_each(|effect| effect.examples.retain(|example| example.person != person));
            self.keep_run(&run).await?;
        }
        Ok(())
    }

    /// Removes the values of a field, whose name is given in lower case, from the reports.
    pub(crate) async fn purge_from_runs(&self, field: &str) -> StoreResult<()> {
        let is_about_it =
            |effect: &ImportEffect| matches!(&effect.topic, EffectTopic::Field(own) if own.to_lowercase() == field);
        for id in self.fetch::<Vec<String>>("SELECT VALUE id FROM import_run WHERE findings.people", []).await? {
            if let Some(mut run) =
                self.import_run(&id).await?.filter(|run| run.findings.effects.iter().any(is_about_it))
            {
                run.findings.effects.retain(|effect| !is_about_it(effect));
                self.keep_run(&run).await?;
            }
        }
        Ok(())
    }

    pub async fn import_run(&self, id: &str) -> StoreResult<Option<StoredRun>> {
        self.fetch("SELECT * FROM ONLY $run", [("run", rows::link("import_run", id))]).await
    }
}
