//! The versioned schema.

use std::sync::Arc;

use connection::Ownership;
use serde::Deserialize;
use uuid::Uuid;

use crate::{Clock, Store, StoreError, StoreResult, rows};

/// Entry N takes the data from format N to format N + 1. A released entry never changes.
pub const MIGRATIONS: &[&str] =
    &[include_str!("migrations/001-directory.surql"), include_str!("migrations/002-tallies.surql")];
pub const DATA_FORMAT: usize = MIGRATIONS.len();

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Format {
    pub version: usize,
    pub restoring: bool,
}

/// The store works before there is a node, whose clock it could ask.
pub(crate) fn wall_clock() -> Clock {
    Arc::new(chrono::Utc::now)
}

impl Store {
    /// Brings the data to this release's format.
    pub async fn prepare(&self) -> StoreResult<()> {
        let format = self.format().await?;
        if format.restoring {
            return Err(StoreError::Restoring);
        }
        if format.version < DATA_FORMAT && self.connection.ownership() == Ownership::Borrowed {
            return Err(StoreError::OlderServer);
        }
        if format.version == DATA_FORMAT {
            return Ok(());
        }
        let lease = self.lease_when_free("migration", &wall_clock()).await?;
        let migrated = self.migrate(MIGRATIONS).await;
        lease.release().await;
        migrated
    }

    /// The format of the data, provided that there is some and this release can read it. It migrates nothing.
    pub async fn present_format(&self) -> StoreResult<usize> {
        match self.format().await? {
            Format { restoring: true, .. } => Err(StoreError::Restoring),
            Format { version: found, .. } if found > DATA_FORMAT => {
                Err(StoreError::NewerFormat { found, known: DATA_FORMAT })
            }
            Format { version, .. } if version == 0 || self.state().await?.revision == 0 => Err(StoreError::Empty),
            Format { version, .. } => Ok(version),
        }
    }

    /// Also makes the two tables that come before any migration.
    pub(crate) async fn format(&self) -> StoreResult<Format> {
        let read = || self.fetch::<Option<Format>>("SELECT * FROM ONLY format:current", []);
        // Without a write where there is data, so that a backup can leave a full disk.
        if let Ok(Some(format)) = read().await {
            return Ok(format);
        }
        self.run("DEFINE TABLE IF NOT EXISTS format; DEFINE TABLE IF NOT EXISTS lease", []).await?;
        Ok(read().await?.unwrap_or_default())
    }

    /// Each step commits together with its new format number, so it runs once, even if it is interrupted.
    pub(crate) async fn migrate(&self, migrations: &[&str]) -> StoreResult<()> {
        let found = self.format().await?.version;
        if found > migrations.len() {
            return Err(StoreError::NewerFormat { found, known: migrations.len() });
        }
        for (position, migration) in migrations.iter().enumerate().skip(found) {
            let guard = "IF (format:current.version ?? 0) != $from { THROW 'another process is migrating' };";
            let statements = format!(
                "BEGIN; {guard}\n{migration}\nUPSERT format:current SET version = $from + 1, epoch = $epoch;\nCOMMIT;"
            );
            self.run(
                &statements,
                [("from", rows::plain(position)), ("epoch", rows::plain(Uuid::new_v4().to_string()))],
            )
            .await?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn followed_by(step: &'static str) -> Vec<&'static str> {
        [MIGRATIONS, &[step]].concat()
    }

    async fn prepared() -> Store {
        let store = Store::in_memory().await.unwrap();
        store.prepare().await.unwrap();
        store
    }

    #[tokio::test(flavor = "multi_thread")]
    async fn processes_that_start_together_migrate_once() {
        let store = Store::in_memory().await.unwrap();
        let starts = [(); 4].map(|()| store.clone()).map(|store| tokio::spawn(async move { store.prepare().await }));
        for start in starts {
            start.await.unwrap().unwrap();
        }
        assert_eq!(store.format().await.unwrap().version, DATA_FORMAT);
    }

    #[tokio::test]
    async fn runs_each_step_once_and_refuses_a_newer_format() {
        let store = prepared().await;
        let newer = followed_by("UPDATE revision:current SET next_id += 1;");
        store.migrate(&newer).await.unwrap();
        store.migrate(&newer).await.unwrap();
        assert_eq!(store.counters().await.unwrap().next_id, 1001);

        let error = store.migrate(MIGRATIONS).await.unwrap_err();
        assert!(matches!(error, StoreError::NewerFormat { found, known } if found == known + 1), "{error}");
    }

    #[tokio::test]
    async fn a_failed_step_changes_nothing() {
        let store = prepared().await;
        let broken = followed_by("UPDATE revision:current SET next_id += 1; THROW 'broken';");
        assert!(store.migrate(&broken).await.unwrap_err().to_string().contains("broken"));
        assert_eq!(store.counters().await.unwrap().next_id, 1000);
        store.migrate(MIGRATIONS).await.unwrap();
    }

    #[tokio::test]
    async fn the_schema_refuses_unknown_and_mistyped_fields() {
        let store = prepared().await;
        let create = async |content: &str| store.run(&format!("CREATE tenant CONTENT {content}"), []).await;
        assert!(create("{ version: 1, details: { name: 'a', description: '', self_registration: false, admits_others: false } }").await.is_ok());
        assert!(
            create(
                "{ version: 1, details: { name: 1, description: '', self_registration: false, admits_others: false } }"
            )
            .await
            .is_err()
        );
        assert!(create("{ version: 1, details: { name: 'a', description: '', self_registration: false, admits_others: false, colour: 'red' } }").await.is_err());
    }
}
