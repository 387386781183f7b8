//! Writing the definitions to a file, and applying one.

use api::Nothing;
use api::definitions::*;
use async_trait::async_trait;
use model::{Permission, Problem, Result};
use rules::Transaction;
use serde_json::json;

use crate::runtime::{Operation, Service, spawn_blocking};
use crate::secrets::{digest, new_uuid};

fn plan(transaction: &mut Transaction, file: &DefinitionFile) -> Result<DefinitionPlan> {
    transaction.require(Permission::System)?;
    let steps = transaction.apply_definitions(&formats::definitions::read(&file.text)?, file.delete, &new_uuid)?;
    Ok(DefinitionPlan { fingerprint: digest(&json!(steps).to_string()).expose().to_owned(), steps })
}

#[async_trait]
impl Definitions for Service {
    async fn export(&self, _: Nothing) -> Result<String> {
        let view = self.view().await?;
        spawn_blocking(move || formats::definitions::write(&view.definitions()?)).await
    }

    async fn preview(&self, file: DefinitionFile) -> Result<DefinitionPlan> {
        let view = self.view().await?;
        spawn_blocking(move || plan(&mut Transaction::new(view), &file)).await
    }

    async fn apply(&self, file: DefinitionFile) -> Result<DefinitionPlan> {
        self.write_idempotent(Operation::new("definitions/apply"), |transaction| {
            let plan = plan(transaction, &file)?;
            Problem::PreviewOutdated
                .when(file.fingerprint.as_ref().is_some_and(|previewed| *previewed != plan.fingerprint))?;
            Ok(plan)
        })
        .await
    }
}
