//! The versioned schema.

use std::sync::Arc;

use connection::Ownership;
use serde::{Deserialize, Serialize};
use surrealdb::types::Value;
use uuid::Uuid;

use crate::{Clock, Store, StoreError, StoreResult, rows};

/// Entry N takes the data from format N to format N + 1. A released entry never changes.
///
/// An entry starts with statements that run in one transaction. Each line `-- convert TABLE` after them begins
/// statements that run once for each page of that table, with the ids of its rows in `$page`.
///
/// Define an index only together with its table. SurrealDB fills it in other transactions, and if those write more than
/// RocksDB's buffers hold, the migration's own can never commit.
pub const MIGRATIONS: &[&str] = &[
    include_str!("migrations/001-directory.surql"),
    include_str!("migrations/002-tallies.surql"),
    include_str!("migrations/003-jobs-and-links.surql"),
    include_str!("migrations/004-retired-units-and-client-options.surql"),
    include_str!("migrations/005-several-sources.surql"),
    include_str!("migrations/006-lifecycle-and-nested-groups.surql"),
    include_str!("migrations/007-targets-and-webhooks.surql"),
    include_str!("migrations/008-help-desk-reports-and-partners.surql"),
    include_str!("migrations/009-approvals-and-reviews.surql"),
    include_str!("migrations/010-fetching-sources-and-realms.surql"),
    include_str!("migrations/011-machines-ldap-and-passkeys.surql"),
    include_str!("migrations/012-history-chain.surql"),
];
const CONVERT: &str = "\n-- convert ";

pub const DATA_FORMAT: usize = MIGRATIONS.len();

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Format {
    pub version: usize,
    pub restoring: bool,
    pub test_copy: Option<crate::TestCopy>,
    /// Set while the rows are being converted to this version.
    converting: Option<Conversion>,
}

/// The progress of a migration's row conversion.
#[derive(Default, Serialize, Deserialize)]
struct Conversion {
    /// The position of the table among those that the migration converts.
    step: usize,
    /// The key of the last converted row.
    after: Option<serde_json::Value>,
}

/// The system clock. Migrations and restores run before there is a node, so they cannot use the node's clock.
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
        if format.version == DATA_FORMAT && format.converting.is_none() {
            return Ok(());
        }
        let lease = self.lease_when_free("migration", &wall_clock()).await?;
        let migrated = self.migrate(MIGRATIONS).await;
        lease.release().await;
        migrated
    }

    /// The version of the stored data. Fails if there is no data or this release cannot read it. Does not migrate.
    pub async fn present_format(&self) -> StoreResult<usize> {
        match self.format().await? {
            Format { restoring: true, .. } => Err(StoreError::Restoring),
            Format { version: found, .. } if found > DATA_FORMAT => {
                Err(StoreError::NewerFormat { found, known: DATA_FORMAT })
            }
            Format { converting: Some(_), .. } => Err(StoreError::Upgrading),
            Format { version, .. } if version == 0 || self.state().await?.revision == 0 => Err(StoreError::Empty),
            Format { version, .. } => Ok(version),
        }
    }

    /// Reads the format record. Creates the `format` and `lease` tables if needed, since migrations rely on them.
    pub(crate) async fn format(&self) -> StoreResult<Format> {
        let read = || self.fetch::<Option<Format>>("SELECT * FROM ONLY format:current", []);
        // Try a plain read first, so that a backup still works when the disk is full.
        if let Ok(Some(format)) = read().await {
            return Ok(format);
        }
        self.run("DEFINE TABLE IF NOT EXISTS format; DEFINE TABLE IF NOT EXISTS lease", []).await?;
        Ok(read().await?.unwrap_or_default())
    }

    /// Each step commits together with its progress, so it runs exactly once even if the migration is interrupted.
    pub(crate) async fn migrate(&self, migrations: &[&str]) -> StoreResult<()> {
        let Format { version: found, converting, .. } = self.format().await?;
        if found > migrations.len() {
            return Err(StoreError::NewerFormat { found, known: migrations.len() });
        }
        if let Some((reached, migration)) = converting.zip(migrations.get(found.saturating_sub(1))) {
            self.convert(migration, reached).await?;
        }
        for (position, migration) in migrations.iter().enumerate().skip(found) {
            if found > 0 {
                let (format, last) = (position + 1, migrations.len());
                tracing::info!(
                    "upgrading the data to format {format} of {last}; with many people, each can take minutes"
                );
            }
            let schema = migration.split(CONVERT).next().unwrap_or_default();
            let statements = format!(
                "BEGIN;
                IF (format:current.version ?? 0) != $from {{ THROW 'another process is migrating' }};
                {schema}
                UPSERT format:current SET version = $from + 1, epoch = $epoch, converting = $start;
                COMMIT;"
            );
            let start = migration.contains(CONVERT).then(Conversion::default);
            let epoch = Uuid::new_v4().to_string();
            let values =
                [("from", rows::plain(position)), ("epoch", rows::plain(epoch)), ("start", rows::plain(&start))];
            self.run(&statements, values).await?;
            if let Some(start) = start {
                self.convert(migration, start).await?;
            }
        }
        Ok(())
    }

    /// One commit for each page, so that a large directory needs no large transaction.
    async fn convert(&self, migration: &str, mut reached: Conversion) -> StoreResult<()> {
        for (step, section) in migration.split(CONVERT).skip(1).enumerate().skip(reached.step) {
            let (table, statements) = section.split_once('\n').unwrap_or_default();
            let statements = format!(
                "BEGIN;
                IF format:current.converting != $reached {{ THROW 'another process is migrating' }};
                {statements}
                UPDATE format:current SET converting = $next;
                COMMIT;"
            );
            let after = reached.after.as_ref().filter(|_| step == reached.step).map(rows::plain);
            let mut pages = self.pages_after(table.trim(), "id", after);
            while let Some(page) = pages.next().await? {
                let id = |row: Value| if let Value::Object(mut row) = row { row.remove("id") } else { None };
                let ids: Vec<Value> = page.into_iter().filter_map(id).collect();
                let Some(last) = ids.last() else { break };
                let next = Conversion { step, after: Some(rows::to_json(last.clone())) };
                let values =
                    [("page", rows::list(ids)), ("reached", rows::plain(&reached)), ("next", rows::plain(&next))];
                self.run(&statements, values).await?;
                reached = next;
            }
        }
        self.run("UPDATE format:current UNSET converting", []).await.map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn followed_by(step: &'static str) -> Vec<&'static str> {
        [MIGRATIONS, &[step]].concat()
    }

    #[test]
    fn no_migration_adds_an_index_to_a_table_that_may_have_rows() {
        for migration in MIGRATIONS {
            for definition in migration.lines().filter(|line| line.contains("DEFINE INDEX")) {
                let table = definition.split(' ').skip_while(|word| *word != "ON").nth(1).unwrap();
                assert!(migration.contains(&format!("DEFINE TABLE {table} ")), "{definition}");
            }
        }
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
        let store = Store::prepared().await;
        let newer = followed_by("UPDATE revision:current SET next_id += 1;");
        store.migrate(&newer).await.unwrap();
        store.migrate(&newer).await.unwrap();
        assert_eq!(store.counters().await.unwrap().next_id, 1001);

        let error = store.migrate(MIGRATIONS).await.unwrap_err();
        assert!(matches!(error, StoreError::NewerFormat { found, known } if found == known + 1), "{error}");
    }

    #[tokio::test]
    async fn a_failed_step_changes_nothing() {
        let store = Store::prepared().await;
        let broken = followed_by("UPDATE revision:current SET next_id += 1; THROW 'broken';");
        assert!(store.migrate(&broken).await.unwrap_err().to_string().contains("broken"));
        assert_eq!(store.counters().await.unwrap().next_id, 1000);
        store.migrate(MIGRATIONS).await.unwrap();
    }

    #[tokio::test]
    async fn an_interrupted_conversion_goes_on_where_it_stopped_and_admits_no_backup_meanwhile() {
        let store = Store::prepared().await;
        store.run("FOR $id IN 1..=2500 { CREATE type::record('activity', $id) SET entries = 0 }", []).await.unwrap();
        let counting = followed_by(
            "\n-- convert activity
            IF activity:2500 IN $page AND revision:current.revision = 0 { THROW 'interrupted' };
            UPDATE $page SET entries += 1 RETURN NONE;",
        );
        assert!(store.migrate(&counting).await.unwrap_err().to_string().contains("interrupted"));
        let converted = async || store.fetch::<Vec<u32>>("SELECT VALUE entries FROM activity", []).await.unwrap();
        assert_eq!(converted().await, [vec![1; 2000], vec![0; 500]].concat());

        store.run("UPDATE revision:current SET revision = 1", []).await.unwrap();
        store.migrate(&counting).await.unwrap();
        assert_eq!(converted().await, [1; 2500]);
        assert!(store.format().await.unwrap().converting.is_none());

        let unfinished = "UPDATE format:current SET version = $known, converting = { step: 0 }";
        store.run(unfinished, [("known", rows::plain(DATA_FORMAT))]).await.unwrap();
        assert!(matches!(store.present_format().await, Err(StoreError::Upgrading)));
        store.prepare().await.unwrap();
        assert_eq!(store.present_format().await.unwrap(), DATA_FORMAT);
    }

    #[tokio::test]
    async fn the_schema_refuses_unknown_and_mistyped_fields() {
        let store = Store::prepared().await;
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
