//! Purging an extension from people and history.

use formats::scim::without_extension;
use model::{Problem, Result};

use crate::runtime::{BATCH, Operation, Service};

impl Service {
    /// Returns how many people had the extension. It runs in a task of its own, which goes on if the client stops
    /// waiting, and an interrupted purge can be repeated.
    pub async fn purge(self, name: String) -> Result<usize> {
        let work = tokio::spawn(async move {
            let (name, operation) =
                (name.trim().trim_start_matches("extensions."), Operation::new("users/purge-extension"));
            self.write_once(operation.clone(), |transaction| transaction.require(model::Permission::System)).await?;
            let people = self.view().await?.people_to_purge(name, without_extension)?;
            // Ignoring that column from now on would hide leavers.
            Problem::ExtensionIsLastDay
                .when(formats::import::is_last_day(name))
                .map_err(|refusal| refusal.at("name"))?;
            self.write_once(operation.clone(), |transaction| transaction.stop_importing(name, &people)).await?;
            for batch in people.chunks(BATCH) {
                self.write_once(operation.clone(), |transaction| {
                    transaction.purge_extension(name, batch, without_extension)
                })
                .await?;
            }
            let purged = self.view().await?.purged(name, without_extension)?;
            let was_known = self.node.store.purge_extension(&purged, &self.audit_context(self.now())).await?;
            // A mistyped name must not look like a purge.
            Problem::UnknownExtension { name: name.to_owned() }
                .unless(was_known)
                .map_err(|refusal| refusal.at("name"))?;
            Ok(people.len())
        });
        work.await.map_err(|error| Problem::Failed { cause: error.to_string() })?
    }
}
