//! One page of a search in the history, by the index where that can answer it.

use api::history::{HistoryItem, HistorySearch};
use model::paging::{PAGE_SIZE, PAGE_SIZE_LIMIT, Page};
use model::{Permission, Result};
use rules::View;
use store::{EntrySummary, HistoryFilter, Matches};

use super::items::is_shown;
use crate::runtime::Service;

impl Service {
    pub(super) async fn history_page(
        &self,
        view: &View,
        filter: HistoryFilter,
        search: &HistorySearch,
    ) -> Result<Page<HistoryItem>> {
        let (store, reads_all) = (&self.node.store, view.allows(Permission::WholeHistory));
        let (newest_first, offset) = (!search.descending, search.offset);
        let limit = search.limit.unwrap_or(PAGE_SIZE).min(PAGE_SIZE_LIMIT);
        if !filter.is_everything()
            && let Some(matches) = self.node.history_index.matching(store, &filter).await?
        {
            let counted = matches.clone();
            let (count, doubtful) = self.node.scan(move || Ok(count(&counted, reads_all))).await?;
            let hidden = self.hidden_entries(view, &doubtful).await?;
            let is_shown = |it: &&EntrySummary| hidden.binary_search_by_key(&it.id(), EntrySummary::id).is_err();
            let total = count - hidden.len();
            let page: Vec<EntrySummary> = {
                let found = matches.iter().filter(is_shown).copied();
                // Without the total, a short page would read on to the end.
                let size = limit.min(total.saturating_sub(offset));
                match newest_first {
                    true => found.rev().skip(offset).take(size).collect(),
                    false => found.skip(offset).take(size).collect(),
                }
            };
            return Ok(Page { total, items: self.history_items(view, store.summarized(&page).await?).await? });
        }
        if reads_all {
            let entries = store.history(&filter, newest_first, offset, limit).await?;
            // Counting may read the whole history a second time.
            let is_last_page = entries.len() < limit && (offset == 0 || !entries.is_empty());
            let total = if is_last_page { offset + entries.len() } else { store.count_history(&filter).await? };
            return Ok(Page { total, items: self.history_items(view, entries).await? });
        }
        // Whether an entry is in scope depends on its fields, so read all entries and filter them before paging.
        let entries = store.history(&filter, newest_first, 0, usize::MAX).await?;
        Ok(Page::of(self.history_items(view, entries).await?, offset, Some(limit)))
    }

    /// Those of the entries of which the reader sees nothing.
    async fn hidden_entries(&self, view: &View, doubtful: &[EntrySummary]) -> Result<Vec<EntrySummary>> {
        let mut hidden = Vec::new();
        for part in doubtful.chunks(PAGE_SIZE_LIMIT) {
            let entries = self.node.store.summarized(part).await?;
            hidden.extend(part.iter().zip(entries).filter(|(_, entry)| !is_shown(view, entry)).map(|(it, _)| *it));
        }
        Ok(hidden)
    }
}

/// How many entries match, and those of them for which the index cannot tell whether the reader sees anything.
fn count(matches: &Matches, reads_all: bool) -> (usize, Vec<EntrySummary>) {
    let (mut count, mut doubtful) = (0, Vec::new());
    for summary in matches.iter() {
        count += 1;
        if !reads_all && matches.summaries.may_show_nothing(summary) {
            doubtful.push(*summary);
        }
    }
    (count, doubtful)
}
