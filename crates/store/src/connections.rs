//! What targets and webhooks have in common: a secret, and rows that are keyed by their ID and hold one `content`.

use model::records::Secret;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;
use surrealdb::types::{Array, Object, Value};

use crate::{JobKind, OwnQueue, Store, StoreResult, rows};

const ROWS_PER_PAGE: usize = 2000;
/// The rows of the table `$name` whose ids lie between `$after` and `$end`.
const RANGE: &str = "type::record($name, $after>..$end)";

/// The id of a row that belongs to a connection and to a person, a role or a position.
pub(crate) fn part_key(connection: u32, part: u32) -> Array {
    vec![rows::plain(connection), rows::plain(part)].into()
}

pub(crate) fn part_row(table: &str, connection: u32, part: u32, content: impl Serialize) -> Object {
    rows::row(table, part_key(connection, part), json!({"content": content}))
}

pub(crate) fn own_row(table: &str, connection: u32, content: impl Serialize) -> Object {
    rows::row(table, i64::from(connection), json!({"content": content}))
}

fn range(table: &str, connection: u32, after: i64) -> [(&'static str, Value); 4] {
    [
        ("name", rows::plain(table)),
        ("after", rows::plain([connection.into(), after])),
        ("end", rows::plain([connection.into(), i64::MAX])),
        ("limit", rows::plain(ROWS_PER_PAGE)),
    ]
}

impl Store {
    pub async fn connection_secret(&self, connection: u32) -> StoreResult<Option<Secret>> {
        let content = self.keys.open(&self.own_content("connection_secret", connection).await?.unwrap_or_default())?;
        Ok(content.get("secret").and_then(|secret| Some(secret.as_str()?.to_owned().into())))
    }

    pub(crate) async fn own_content<T: DeserializeOwned>(
        &self,
        table: &str,
        connection: u32,
    ) -> StoreResult<Option<T>> {
        self.fetch("RETURN $row.content", [("row", rows::link(table, i64::from(connection)))]).await
    }

    pub(crate) async fn upsert(&self, rows: Vec<Object>) -> StoreResult<()> {
        self.run(rows::STORE, [("rows", rows::list(rows))]).await.map(drop)
    }

    /// The contents of all of a connection's rows in a table, each with the second part of its id.
    pub(crate) async fn parts<T: DeserializeOwned>(&self, table: &str, connection: u32) -> StoreResult<Vec<(u32, T)>> {
        let (statement, mut all) = (format!("SELECT VALUE [id, content] FROM {RANGE} LIMIT $limit"), Vec::new());
        loop {
            let after = all.last().map_or(-1, |(part, _): &(u32, T)| (*part).into());
            let page: Vec<((u32, u32), T)> = self.fetch(&statement, range(table, connection, after)).await?;
            let is_last = page.len() < ROWS_PER_PAGE;
            all.extend(page.into_iter().map(|((_, part), content)| (part, content)));
            if is_last {
                return Ok(all);
            }
        }
    }

    /// One commit for each page, so that a large target needs no large transaction.
    pub(crate) async fn delete_parts(&self, table: &str, connection: u32) -> StoreResult<()> {
        let statement =
            format!("LET $page = SELECT VALUE id FROM {RANGE} LIMIT $limit; DELETE $page; RETURN array::len($page)");
        while self.fetch::<usize>(&statement, range(table, connection, -1)).await? == ROWS_PER_PAGE {}
        Ok(())
    }

    /// Removes everything that is stored for a deleted target or webhook. It can be repeated.
    pub async fn forget_connection(&self, connection: u32) -> StoreResult<()> {
        for table in ["account", "account_intent", "target_group", "finding", "passed_password"] {
            self.delete_parts(table, connection).await?;
        }
        let own =
            ["target_health", "reconciliation", "webhook_state"].map(|table| rows::link(table, i64::from(connection)));
        let kinds: Vec<JobKind> = OwnQueue::all_with_id(connection).map(JobKind::from).collect();
        let values = [("own", rows::list(own)), ("kinds", rows::plain(kinds))];
        self.run("DELETE $own; DELETE job WHERE kind IN $kinds", values).await.map(drop)
    }
}
