//! Each policy text that was ever in force, so that an acceptance can be shown with its words.

use api::account::Policy;

use crate::{Store, StoreResult, rows};

impl Store {
    pub async fn keep_policy(&self, Policy { version, text }: &Policy) -> StoreResult<()> {
        let values = [("policy", rows::link("policy", version.as_str())), ("text", rows::plain(text))];
        self.run("UPSERT $policy SET text = $text", values).await.map(drop)
    }

    pub async fn policy_text(&self, version: &str) -> StoreResult<Option<String>> {
        self.fetch("RETURN $policy.text", [("policy", rows::link("policy", version))]).await
    }
}
