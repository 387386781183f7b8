//! One page of a search in the history, by the index where that can answer it.

use std::collections::HashSet;

use api::history::{HistoryItem, HistorySearch};
use model::paging::{PAGE_SIZE, PAGE_SIZE_LIMIT, Page};
use model::records::Kind;
use model::{Permission, Result};
use rules::View;
use store::{EntrySummary, HistoryFilter, Summaries};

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
        let (newest_first, offset, limit) = (!search.descending, search.offset, search.limit);
        if filter.is_for_index() {
            let summaries = self.node.history_index.current(store).await?;
            let hidden = if reads_all { Vec::new() } else { self.hidden_entries(view, &summaries, &filter).await? };
            let page = self.node.scan(move || {
                let is_shown = |it: &&EntrySummary| hidden.binary_search_by_key(&it.id(), EntrySummary::id).is_err();
                let found = summaries.matching(&filter).into_iter().flatten().filter(is_shown);
                let page =
                    if newest_first { Page::of(found.rev(), offset, limit) } else { Page::of(found, offset, limit) };
                Ok(page.map(|summary| *summary))
            });
            let Page { total, items } = page.await?;
            return Ok(Page { total, items: self.history_items(view, store.summarized(&items).await?).await? });
        }
        if reads_all {
            let entries =
                store.history(&filter, newest_first, offset, limit.unwrap_or(PAGE_SIZE).min(PAGE_SIZE_LIMIT)).await?;
            return Ok(Page {
                total: store.count_history(&filter).await?,
                items: self.history_items(view, entries).await?,
            });
        }
        // Whether an entry is in scope depends on its fields, so read all entries and filter them before paging.
        let entries = store.history(&filter, newest_first, 0, usize::MAX).await?;
        Ok(Page::of(self.history_items(view, entries).await?, offset, limit))
    }

    /// The matching entries of which a reader with a limited scope sees nothing, oldest first. It reads only those for
    /// which the index cannot tell.
    async fn hidden_entries(
        &self,
        view: &View,
        summaries: &Summaries,
        filter: &HistoryFilter,
    ) -> Result<Vec<EntrySummary>> {
        let deleted: HashSet<u64> = summaries.deleted_units();
        let is_doubtful =
            |it: &&EntrySummary| it.may_show_nothing() || (it.kind == Some(Kind::Unit) && deleted.contains(&it.object));
        let doubtful: Vec<EntrySummary> =
            summaries.matching(filter).into_iter().flatten().filter(is_doubtful).copied().collect();
        let mut hidden = Vec::new();
        for part in doubtful.chunks(PAGE_SIZE_LIMIT) {
            let entries = self.node.store.summarized(part).await?;
            hidden.extend(
                part.iter().zip(entries).filter(|(_, entry)| !is_shown(view, entry)).map(|(summary, _)| *summary),
            );
        }
        Ok(hidden)
    }
}
