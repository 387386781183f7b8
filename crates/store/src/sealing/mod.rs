//! Sealing the secrets that Rolebook has to read back, and so cannot store as hashes.

mod keys;

use std::sync::Arc;

use connection::Ownership;
pub use keys::SecretKeys;
use serde_json::Value as Json;
use surrealdb::types::Value;

use crate::{Store, StoreResult, rows};

/// Each table with secrets, and the field of its rows that holds them.
const SECRET_FIELDS: [(&str, &str); 7] = [
    ("second_factor", "key"),
    ("enrolment", "key"),
    ("key_ring", "signing_keys"),
    ("job", "payload"),
    ("connection_secret", "content"),
    ("passed_password", "content"),
    ("proof_key", "content"),
];

/// Whether the jobs of this kind hold a mail.
pub(crate) fn is_mail(job_kind: &str) -> bool {
    job_kind.ends_with("_mail")
}

/// Replaces each secret of a row.
pub(crate) fn convert_secrets(
    table: &str,
    row: &mut Json,
    convert: impl Fn(&Json) -> StoreResult<Json>,
) -> StoreResult<()> {
    let field = SECRET_FIELDS.iter().find(|(name, _)| *name == table).map(|(_, field)| *field);
    let has_secrets = table != "job" || row.get("kind").and_then(Json::as_str).is_some_and(is_mail);
    let secrets = match field.filter(|_| has_secrets).and_then(|field| row.get_mut(field)) {
        Some(Json::Array(signing_keys)) => signing_keys.iter_mut().filter_map(|key| key.get_mut("private")).collect(),
        other => Vec::from_iter(other),
    };
    for secret in secrets {
        *secret = convert(secret)?;
    }
    Ok(())
}

impl Store {
    pub fn with_keys(self, keys: SecretKeys) -> Self {
        Self { keys: Arc::new(keys), ..self }
    }

    pub fn seals(&self) -> bool {
        !self.keys.ids().is_empty()
    }

    /// The IDs of the keys that stored secrets may be sealed under. There are two during a rotation.
    async fn keys_in_use(&self) -> StoreResult<Vec<String>> {
        self.fetch("IF (INFO FOR DB).tables.sealing { sealing:current.key_ids ?? [] } ELSE { [] }", []).await
    }

    pub async fn is_sealed(&self) -> StoreResult<bool> {
        Ok(!self.keys_in_use().await?.is_empty())
    }

    /// Fails unless the keys open everything that is stored.
    pub async fn check_keys(&self) -> StoreResult<()> {
        let own = self.keys.ids();
        let fits = self.keys_in_use().await?.iter().all(|id| own.contains(&id.as_str()));
        if fits { Ok(()) } else { Err(self.keys.mismatch()) }
    }

    /// Seals under the first key whatever is unsealed, or sealed under another. After an interruption it starts again.
    pub async fn seal_stored(&self) -> StoreResult<()> {
        self.check_keys().await?;
        let (own, mut in_use) = (self.keys.ids(), self.keys_in_use().await?);
        let Some(current) = own.first().filter(|_| self.connection.ownership() != Ownership::Borrowed) else {
            return Ok(());
        };
        // On a shared database, look again at each start: a node that had not been restarted may have stored more.
        if self.is_own()
            && own.len() == 1
            && self.fetch::<Option<bool>>("RETURN sealing:current.is_done", []).await? == Some(true)
        {
            return Ok(());
        }
        in_use.retain(|id| id != current);
        in_use.push((*current).to_owned());
        let note = "UPSERT sealing:current SET key_ids = $ids, is_done = $is_done RETURN NONE";
        self.run(note, [("ids", rows::plain(in_use)), ("is_done", rows::plain(false))]).await?;
        for (table, field) in SECRET_FIELDS {
            self.seal_table(table, field).await?;
        }
        self.run(note, [("ids", rows::plain([current])), ("is_done", rows::plain(true))]).await.map(drop)
    }

    async fn seal_table(&self, table: &str, field: &str) -> StoreResult<()> {
        // The condition leaves alone a row that another node has changed since it was read.
        let statement = format!(
            "FOR $row IN $rows {{ UPDATE $row.link SET {field} = $row.new WHERE {field} = $row.old RETURN NONE }}"
        );
        let mut pages = self.pages(table, "*");
        while let Some(page) = pages.next().await? {
            let mut changed = Vec::new();
            for row in page {
                let Value::Object(stored) = &row else { continue };
                let [link, old] = ["id", field].map(|name| stored.get(name).cloned().unwrap_or_default());
                let mut row = rows::to_json(row);
                convert_secrets(table, &mut row, |secret| self.keys.reseal(secret))?;
                let new = rows::plain(row.get(field));
                if new != old {
                    changed.push(rows::object([("link", link), ("old", old), ("new", new)]));
                }
            }
            self.run(&statement, [("rows", rows::list(changed))]).await?;
        }
        Ok(())
    }
}
