//! Counters of history entries. They are incremented in the transaction that adds the entries.

use std::collections::BTreeMap;

use model::history::Action;
use model::records::Instant;
use serde::Deserialize;
use surrealdb::types::Value;

use crate::{HistoryEntry, Store, StoreResult, rows};

const QUARTER_SECONDS: i64 = 15 * 60;
/// Events are counted across this many rows, because they are written concurrently and would conflict on one.
/// Commits run one at a time, so they all use row 0.
const EVENT_ROWS: i64 = 32;

#[derive(Debug, Default, PartialEq)]
pub struct HistoryCounters {
    changes_by_quarter: BTreeMap<i64, usize>,
    entries: usize,
}

#[derive(Deserialize)]
struct Row {
    id: i64,
    entries: usize,
}

fn quarter_of(instant: Instant) -> i64 {
    instant.timestamp().div_euclid(QUARTER_SECONDS) * QUARTER_SECONDS
}

impl HistoryCounters {
    pub fn add(&mut self, entry: &HistoryEntry) {
        if entry.action == Action::Progressed {
            return;
        }
        self.entries += 1;
        if entry.revision.is_some() {
            *self.changes_by_quarter.entry(quarter_of(entry.at)).or_default() += 1;
        }
    }

    pub(crate) fn into_value(self) -> Value {
        let size_row = if self.changes_by_quarter.is_empty() { rand::random_range(1..=EVENT_ROWS) } else { 0 };
        let quarters = self.changes_by_quarter.into_iter().map(|(quarter, changes)| ("activity", quarter, changes));
        let raised = quarters.chain([("history_size", size_row, self.entries)]).filter(|(.., entries)| *entries > 0);
        rows::list(raised.map(|(table, id, entries)| {
            rows::object([("id", rows::link(table, id)), ("entries", rows::plain(entries))])
        }))
    }
}

impl Store {
    pub(crate) async fn history_size(&self) -> StoreResult<usize> {
        Ok(self.fetch::<Vec<usize>>("SELECT VALUE entries FROM history_size", []).await?.into_iter().sum())
    }

    /// The number of changes in each quarter of an hour, starting with the quarter that contains `since`.
    pub async fn changes_by_quarter(&self, since: Instant) -> StoreResult<Vec<(Instant, usize)>> {
        let statement = "SELECT * FROM type::record('activity', $first..)";
        let found: Vec<Row> = self.fetch(statement, [("first", rows::plain(quarter_of(since)))]).await?;
        Ok(found.into_iter().filter_map(|row| Some((Instant::from_timestamp(row.id, 0)?, row.entries))).collect())
    }

    pub async fn history_counters(&self) -> StoreResult<HistoryCounters> {
        let found: Vec<Row> = self.fetch("SELECT * FROM activity", []).await?;
        let changes_by_quarter = found.into_iter().map(|row| (row.id, row.entries)).collect();
        Ok(HistoryCounters { changes_by_quarter, entries: self.history_size().await? })
    }
}
