//! Passwords on their way to a target. They are sealed, and no backup holds them.

use model::records::{Instant, Lmid, Secret, TargetId};
use serde::Deserialize;
use serde_json::{Value as Json, json};
use surrealdb::types::Object;

use crate::connections::part_key;
use crate::{SecretKeys, Store, StoreResult, rows};

#[derive(Clone)]
pub struct PassedPassword {
    pub target: TargetId,
    pub person: Lmid,
    pub password: Secret,
    pub valid_until: Instant,
}

#[derive(Deserialize)]
struct Row {
    person: Lmid,
    content: Json,
    valid_until: Instant,
}

impl PassedPassword {
    pub(crate) fn row(&self, keys: &SecretKeys) -> StoreResult<Object> {
        let content = keys.seal(&json!({"password": self.password.expose()}))?;
        let fields = json!({"person": self.person, "content": content, "valid_until": self.valid_until});
        Ok(rows::row("passed_password", part_key(self.target.0, self.person.0), fields))
    }
}

impl Store {
    pub async fn passed_passwords(
        &self,
        target: TargetId,
        people: &[Lmid],
        now: Instant,
    ) -> StoreResult<Vec<PassedPassword>> {
        let links = people.iter().map(|person| rows::link("passed_password", part_key(target.0, person.0)));
        let values = [("rows", rows::list(links)), ("now", rows::instant(now))];
        let open = |Row { person, content, valid_until }: Row| {
            let password = Secret::deserialize(self.keys.open(&content)?.get("password").unwrap_or(&Json::Null))?;
            Ok(PassedPassword { target, person, password, valid_until })
        };
        self.fetch::<Vec<Row>>("SELECT * FROM $rows WHERE valid_until > $now", values)
            .await?
            .into_iter()
            .map(open)
            .collect()
    }

    /// A password that has replaced it since stays.
    pub async fn remove_passed_password(&self, sent: &PassedPassword) -> StoreResult<()> {
        let row = rows::link("passed_password", part_key(sent.target.0, sent.person.0));
        let values = [("row", row), ("until", rows::instant(sent.valid_until))];
        self.run("DELETE $row WHERE valid_until = $until", values).await.map(drop)
    }
}
