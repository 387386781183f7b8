//! Chaining the history's entries by hash, in blocks, some time after they were written.

use std::collections::HashMap;

use connection::ConnectionError;
use formats::history_chain::{Checkpoint, EntryId, Link, SplitEntry};
use rules::history::WholeHistory;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;
use surrealdb::types::{Number, Value};

use crate::history::{Placed, link};
use crate::history_index::{Agreement, StoredSummary};
use crate::{HistoryEntry, Store, StoreResult, rows};

/// A step gathers whole transactions until it has this many. No block has more than twice as many.
const ENTRIES_PER_BLOCK: usize = 500;
/// Few, since an entry takes many times its stored size on its way out of the database.
const ENTRIES_PER_READ: usize = 100;
/// Deleting a row is slow, so this bounds the time of a step where each transaction wrote only one entry.
const TRANSACTIONS_PER_STEP: usize = 100;
const OVERTAKEN: &str = "another process has extended the chain";
const EXTEND: &str = "
    BEGIN;
    IF (chain_end:current.entries ?? 0) != $from { THROW $overtaken };
    UPSERT chain_end:current SET entries = $entries, hash = $hash RETURN NONE;
    INSERT $blocks RETURN NONE;
    DELETE $done;
    COMMIT;
";

#[derive(Default, Deserialize)]
pub(crate) struct ChainEnd {
    pub entries: u64,
    hash: String,
}

#[derive(Deserialize)]
struct Unchained {
    id: EntryId,
    entries: String,
}

#[derive(Deserialize)]
pub(crate) struct StoredBlock {
    /// The number of its last entry.
    pub id: u64,
    content: String,
}

impl StoredBlock {
    pub fn items<T: DeserializeOwned>(&self) -> StoreResult<Vec<T>> {
        Ok(serde_json::from_str(&self.content)?)
    }
}

/// A link, with its entry as that is stored now.
pub struct ChainedEntry {
    pub link: Link,
    /// `None` if it is gone.
    pub stored: Option<SplitEntry>,
    pub in_index: Agreement,
}

pub struct Block {
    /// The number of the last entry, counted from 1.
    pub end: u64,
    pub entries: Vec<ChainedEntry>,
}

impl Block {
    /// The number of the first entry.
    pub fn start(&self) -> u64 {
        first_number(self.end, self.entries.len())
    }
}

pub(crate) fn first_number(last: u64, count: usize) -> u64 {
    (last + 1).saturating_sub(count as u64)
}

impl Store {
    pub(crate) async fn chain_end(&self) -> StoreResult<ChainEnd> {
        Ok(self.fetch::<Option<ChainEnd>>("SELECT * FROM ONLY chain_end:current", []).await?.unwrap_or_default())
    }

    /// Chains all entries that were written before this call.
    pub async fn complete_chain(&self) -> StoreResult<()> {
        while self.extend_chain().await? {}
        Ok(())
    }

    /// Chains the earliest entries that wait. Returns whether more may be waiting.
    pub async fn extend_chain(&self) -> StoreResult<bool> {
        // Read the end first. If another process then chains the same entries, the transaction below fails.
        let ChainEnd { entries: from, mut hash } = self.chain_end().await?;
        let limit = [("limit", rows::plain(TRANSACTIONS_PER_STEP))];
        let waiting: Vec<Unchained> = self.fetch("SELECT * FROM unchained LIMIT $limit", limit).await?;
        let (mut ids, mut done) = (Vec::<EntryId>::new(), Vec::new());
        for transaction in &waiting {
            if ids.len() < ENTRIES_PER_BLOCK {
                ids.extend(serde_json::from_str::<Vec<EntryId>>(&transaction.entries)?);
                done.push(link("unchained", transaction.id));
            }
        }
        if done.is_empty() {
            return Ok(false);
        }
        let (mut entries, mut blocks) = (from, Vec::new());
        for part in ids.chunks(2 * ENTRIES_PER_BLOCK) {
            let (mut links, mut summaries) = (Vec::new(), Vec::new());
            for page in part.chunks(ENTRIES_PER_READ) {
                for row in self.stored_entries(page).await? {
                    let Placed { id, entry } = Placed::deserialize(&row)?;
                    let link = SplitEntry::of(row).link(id, &hash);
                    (hash, entries) = (link.1.clone(), entries + 1);
                    links.push(link);
                    summaries.push(StoredSummary::of(id, &entry));
                }
            }
            let contents = [
                ("history_chain", serde_json::to_string(&links)?),
                ("history_index", serde_json::to_string(&summaries)?),
            ];
            let row =
                |(table, content)| rows::row(table, entries.cast_signed(), serde_json::json!({"content": content}));
            blocks.extend(contents.into_iter().filter(|_| !links.is_empty()).map(row));
        }
        let has_more = done.len() < waiting.len() || waiting.len() == TRANSACTIONS_PER_STEP;
        let values = [
            ("from", rows::plain(from)),
            ("overtaken", rows::plain(OVERTAKEN)),
            ("entries", rows::plain(entries)),
            ("hash", rows::plain(hash)),
            ("blocks", rows::list(blocks)),
            ("done", rows::list(done)),
        ];
        match self.run_once(EXTEND, rows::object(values)).await {
            Ok(_) => Ok(has_more),
            Err(ConnectionError::Conflict) => Ok(true),
            Err(ConnectionError::Database(cause)) if cause.contains(OVERTAKEN) => Ok(true),
            Err(error) => Err(error.into()),
        }
    }

    /// In the given order, without those that do not exist.
    pub(crate) async fn stored_entries(&self, ids: &[EntryId]) -> StoreResult<Vec<Json>> {
        let links = rows::list(ids.iter().map(|id| link("history", *id)));
        let found = self.run("SELECT * FROM $entries", [("entries", links)]).await?.pop().unwrap_or_default();
        Ok(rows::items(found)?.into_iter().map(hashed_form).collect())
    }

    /// The first blocks that end after the entry with this number.
    pub(crate) async fn blocks_after(&self, table: &str, number: u64, limit: usize) -> StoreResult<Vec<StoredBlock>> {
        let values = [("name", rows::plain(table)), ("after", rows::plain(number)), ("limit", rows::plain(limit))];
        self.fetch("SELECT * FROM type::record($name, $after>..) LIMIT $limit", values).await
    }

    pub async fn chained_entries(&self, _: &WholeHistory) -> StoreResult<u64> {
        Ok(self.chain_end().await?.entries)
    }

    /// `None` if the chain lacks this entry.
    pub async fn checkpoint(&self, _: &WholeHistory, entry: u64) -> StoreResult<Option<Checkpoint>> {
        let Some(block) = self.blocks_after("history_chain", entry.saturating_sub(1), 1).await?.pop() else {
            return Ok(None);
        };
        let link = block.items::<Link>()?.into_iter().nth_back((block.id - entry) as usize);
        Ok(link.map(|Link(_, hash, _)| Checkpoint { entry, hash }))
    }

    /// The next block after the entry with this number. One that cannot be read has no entries.
    pub async fn block_after(&self, _: &WholeHistory, number: u64) -> StoreResult<Option<Block>> {
        let Some(block) = self.blocks_after("history_chain", number, 1).await?.pop() else { return Ok(None) };
        let links: Vec<Link> = block.items().unwrap_or_default();
        let index = self.blocks_after("history_index", block.id - 1, 1).await?.pop();
        let summaries = index.and_then(|index| index.items::<StoredSummary>().ok());
        let summaries = summaries.filter(|summaries| summaries.len() == links.len()).unwrap_or_default();
        let ids: Vec<EntryId> = links.iter().map(|link| link.0).collect();
        let keyed = |row: Json| Some((EntryId::deserialize(row.get("id")?).ok()?, row));
        let mut stored: HashMap<EntryId, Json> =
            self.stored_entries(&ids).await?.into_iter().filter_map(keyed).collect();
        let chained = |(position, link): (usize, Link)| {
            let row = stored.remove(&link.0);
            let entry = row.as_ref().and_then(|row| HistoryEntry::deserialize(row).ok());
            let both = summaries.get(position).zip(entry);
            let in_index = both.map_or(Agreement::None, |(summary, entry)| summary.agreement(link.0, &entry));
            ChainedEntry { link, stored: row.map(SplitEntry::of), in_index }
        };
        Ok(Some(Block { end: block.id, entries: links.into_iter().enumerate().map(chained).collect() }))
    }

    /// Also returns whether every list of them could be read.
    pub(crate) async fn waiting_entries(&self) -> StoreResult<(Vec<EntryId>, bool)> {
        let lists: Vec<String> = self.fetch("SELECT VALUE entries FROM unchained", []).await?;
        let read: Vec<Vec<EntryId>> = lists.iter().filter_map(|list| serde_json::from_str(list).ok()).collect();
        Ok((read.concat(), read.len() == lists.len()))
    }

    pub async fn unchained_entries(&self, _: &WholeHistory) -> StoreResult<Vec<EntryId>> {
        Ok(self.waiting_entries().await?.0)
    }

    /// Checks what is stored about the chain, given the number and the hash of its last link.
    pub async fn faulty_chain_records(&self, entries: u64, hash: &str) -> StoreResult<Vec<String>> {
        let keys = async |table: &str| {
            self.fetch::<Json>("SELECT VALUE id FROM type::table($name)", [("name", rows::plain(table))]).await
        };
        let end = self.chain_end().await?;
        let faults = [
            ((end.entries, end.hash.as_str()) != (entries, hash), "The chain does not end where its record says."),
            (
                keys("history_index").await? != keys("history_chain").await?,
                "The index of the history has other blocks than the chain.",
            ),
            (!self.waiting_entries().await?.1, "A list of entries that wait for the chain cannot be read."),
        ];
        Ok(faults.into_iter().filter(|(is_found, _)| *is_found).map(|(_, fault)| fault.to_owned()).collect())
    }
}

fn is_json(value: &Value) -> bool {
    match value {
        Value::Object(fields) => fields.iter().all(|(_, value)| is_json(value)),
        Value::Array(items) => items.iter().all(is_json),
        Value::Number(number) => matches!(number, Number::Int(_) | Number::Float(_)),
        other => matches!(other, Value::None | Value::Null | Value::Bool(_) | Value::String(_)),
    }
}

/// A value of another type can look the same in JSON, and yet hide its entry from queries. Such a row gets a mark, which
/// changes its hash.
fn hashed_form(row: Value) -> Json {
    let is_as_written = matches!(&row, Value::Object(fields) if fields.iter().all(|(name, value)| match name.as_str() {
        "id" => true,
        "at" => matches!(value, Value::Datetime(_)),
        _ => is_json(value),
    }));
    let mut row = rows::to_json(row);
    if let Some(fields) = row.as_object_mut().filter(|_| !is_as_written) {
        fields.insert("has_foreign_types".to_owned(), true.into());
    }
    row
}
