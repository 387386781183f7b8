//! The versioned schema.

use super::{Store, StoreError, StoreResult, rows};

/// Entry N takes the data from format N to format N + 1. A released entry never changes.
pub const MIGRATIONS: &[&str] = &[include_str!("migrations/001-directory.surql")];

impl Store {
    /// Each step commits together with its new format number, so an interrupted one simply runs again.
    pub(super) async fn migrate(&self, migrations: &[&str]) -> StoreResult<()> {
        self.run("DEFINE TABLE IF NOT EXISTS format", []).await?;
        let found = self.fetch::<Option<usize>>("RETURN format:current.version", []).await?.unwrap_or(0);
        if found > migrations.len() {
            return Err(StoreError::NewerFormat { found, known: migrations.len() });
        }
        for (position, migration) in migrations.iter().enumerate().skip(found) {
            let statements = format!("BEGIN;\n{migration}\nUPSERT format:current SET version = $version;\nCOMMIT;");
            self.run(&statements, [("version", rows::plain(position + 1))]).await?;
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

    #[tokio::test]
    async fn runs_each_step_once_and_refuses_a_newer_format() {
        let store = Store::in_memory().await.unwrap();
        let newer = followed_by("UPDATE revision:current SET next_id += 1;");
        store.migrate(&newer).await.unwrap();
        store.migrate(&newer).await.unwrap();
        assert_eq!(store.counters().await.unwrap().next_id, 1001);

        let error = store.migrate(MIGRATIONS).await.unwrap_err();
        assert!(matches!(error, StoreError::NewerFormat { found, known } if found == known + 1), "{error}");
    }

    #[tokio::test]
    async fn a_failed_step_changes_nothing() {
        let store = Store::in_memory().await.unwrap();
        let broken = followed_by("UPDATE revision:current SET next_id += 1; THROW 'broken';");
        assert!(store.migrate(&broken).await.unwrap_err().to_string().contains("broken"));
        assert_eq!(store.counters().await.unwrap().next_id, 1000);
        store.migrate(MIGRATIONS).await.unwrap();
    }

    #[tokio::test]
    async fn the_schema_refuses_unknown_and_mistyped_fields() {
        let store = Store::in_memory().await.unwrap();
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
