//! A few bytes for each entry of the history, to filter and count in memory without reading the entries.
//!
//! The summaries are stored in blocks beside the chain. An index of SurrealDB would slow down every commit instead.

mod queries;
mod subjects;
mod summary;
mod texts;

use std::sync::Arc;

pub(crate) use queries::Test;
pub use queries::{Matches, PastHolders, Summaries};
use serde::Deserialize;
pub(crate) use subjects::Subjects;
pub use summary::{Agreement, EntrySummary};
pub(crate) use summary::{StoredSummary, mark, nanoseconds, number_of};
use texts::Texts;
use tokio::sync::Mutex;

use crate::history::Placed;
use crate::history_chain::first_number;
use crate::{HistoryEntry, HistoryFilter, Store, StoreResult};

const BLOCKS_PER_READ: usize = 20;

/// A node's copy of the index. Each part stays empty until a search needs it.
#[derive(Default)]
pub struct HistoryIndex {
    /// With the number of the last.
    summaries: Mutex<(Summaries, u64)>,
    texts: Mutex<Texts>,
}

impl HistoryIndex {
    /// `None` if the filter needs more than the index holds, or if the database answers it sooner.
    pub async fn matching(&self, store: &Store, filter: &HistoryFilter) -> StoreResult<Option<Matches>> {
        let Some(mut tests) = filter.tests.clone() else { return Ok(None) };
        let Some((text, is_named)) = filter.naming.clone() else {
            return Ok(Some(self.current(store).await?.passing(tests)));
        };
        if filter.has_few_subjects {
            return Ok(None);
        }
        // Take the lock first, so that the texts never follow older summaries after newer ones.
        let mut texts = self.texts.lock().await;
        let summaries = self.current(store).await?;
        if !summaries.are_numbered() {
            return Ok(None);
        }
        texts.catch_up(store, &summaries).await?;
        let has_text = texts.containing(&text);
        tests.push(Arc::new(move |it| has_text(it) || is_named(it)));
        Ok(Some(summaries.passing(tests)))
    }

    /// Drops the texts of the people who were erased since the last search by a text.
    pub async fn forget_erased(&self, store: &Store) -> StoreResult<()> {
        // A search that holds the lock can take long, and the next call makes up for this one.
        let Some(mut texts) = self.texts.try_lock().ok().filter(|texts| !texts.is_empty()) else { return Ok(()) };
        match self.current(store).await? {
            summaries if summaries.are_numbered() => texts.catch_up(store, &summaries).await,
            _ => Ok(()),
        }
    }

    pub async fn current(&self, store: &Store) -> StoreResult<Summaries> {
        let (summaries, known) = &mut *self.summaries.lock().await;
        // Reading has to go on when nothing can be written.
        let is_read_only = store.is_disk_full();
        if !is_read_only {
            store.complete_chain().await?;
        }
        let (end, mut reached) = (store.chain_end().await?.entries, *known);
        let mut added = Vec::with_capacity(end.saturating_sub(reached).min(1 << 24) as usize);
        while reached < end {
            let blocks = store.blocks_after("history_index", reached, BLOCKS_PER_READ).await?;
            reached = blocks.last().map_or(end, |block| block.id);
            for block in blocks {
                let stored = block.items::<StoredSummary>()?;
                let first = first_number(block.id, stored.len());
                added.extend(stored.into_iter().zip(first..).map(|(stored, number)| stored.numbered(number as u32)));
            }
        }
        summaries.extend(added);
        *known = reached;
        let mut current = summaries.clone();
        if is_read_only {
            let waiting = store.stored_entries(&store.waiting_entries().await?.0).await?;
            let placed = waiting.iter().map(Placed::deserialize).collect::<Result<Vec<Placed>, _>>()?;
            current.extend(placed.iter().map(|it| StoredSummary::of(it.id, &it.entry).numbered(0)).collect());
        }
        Ok(current)
    }
}

impl Store {
    pub async fn summarized(&self, summaries: &[EntrySummary]) -> StoreResult<Vec<HistoryEntry>> {
        let mut entries = Vec::new();
        for part in summaries.chunks(500) {
            for row in self.stored_entries(&Vec::from_iter(part.iter().map(EntrySummary::id))).await? {
                entries.push(serde_json::from_value(row)?);
            }
        }
        Ok(entries)
    }
}
