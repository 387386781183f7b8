//! Reading the changes since an instant, newest first, without reading the history before them or holding them all.

use std::ops::Range;

use model::records::Instant;
use rules::history::Rewind;

use crate::{HistoryEntry, Store, StoreResult, rows};

/// Few, since an entry takes many times its stored size on its way out of the database.
const ENTRIES_PER_PAGE: usize = 800;
/// The first revision sets up the built-in objects, and is never taken back.
const FIRST_REVISION: u64 = 2;

pub struct ChangesSince<'a> {
    store: &'a Store,
    since: Instant,
    /// The revisions below this one are yet to be read.
    end: u64,
    /// How many revisions to read at once. It adapts to the size of the commits.
    step: u64,
}

impl Store {
    /// The changes after `since`, up to those of `revision`.
    pub fn changes_since(&self, _: &Rewind, since: Instant, revision: u64) -> ChangesSince<'_> {
        ChangesSince { store: self, since, end: revision + 1, step: 16 }
    }

    async fn changes_in(&self, revisions: Range<u64>, limit: usize) -> StoreResult<Vec<HistoryEntry>> {
        let statement = "SELECT * FROM type::record('history', $first..$end) WHERE revision != NONE LIMIT $limit";
        let bounds = [("first", revisions.start), ("end", revisions.end)].map(|(name, it)| (name, rows::plain([it])));
        self.fetch(statement, bounds.into_iter().chain([("limit", rows::plain(limit))])).await
    }
}

impl ChangesSince<'_> {
    /// It ends at the first page that is older as a whole, since the clocks of several nodes may differ a little.
    pub async fn next(&mut self) -> StoreResult<Option<Vec<HistoryEntry>>> {
        while self.end > FIRST_REVISION {
            let start = self.end.saturating_sub(self.step).max(FIRST_REVISION);
            let limit = if self.step == 1 { i32::MAX as usize } else { ENTRIES_PER_PAGE };
            let mut page = self.store.changes_in(start..self.end, limit).await?;
            if page.len() == limit {
                self.step = (self.step / 4).max(1);
                continue;
            }
            self.step *= if page.len() < ENTRIES_PER_PAGE / 4 { 2 } else { 1 };
            self.end = start;
            page.retain(|entry| entry.at > self.since);
            page.reverse();
            return Ok(Some(page).filter(|page| !page.is_empty()));
        }
        Ok(None)
    }
}
