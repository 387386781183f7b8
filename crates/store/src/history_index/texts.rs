//! The label and the reason of each entry, for a search by text.
//!
//! They name people, so they are never stored a second time. A node reads them from the entries once, and then keeps up.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use formats::history_chain::EntryId;
use futures_util::{StreamExt, stream};
use model::history::Action;
use model::records::Kind;

use super::{EntrySummary, Summaries};
use crate::history::link;
use crate::{Store, StoreResult, rows};

const ENTRIES_PER_READ: usize = 1000;
const READS_AT_ONCE: usize = 2;
const SELECT: &str = "SELECT VALUE [id, label + ' ' + (reason ?? '')] FROM";
const UNREAD: u32 = 0;

#[derive(Default)]
pub(super) struct Texts {
    /// Each distinct text in lower case, with a code above zero.
    codes: HashMap<Box<str>, u32>,
    last_code: u32,
    /// The code of each entry's text, by the entry's number.
    of_entries: Arc<Vec<u32>>,
    /// How many summaries there were when it last caught up. They only ever grow.
    known: usize,
}

impl Texts {
    pub fn is_empty(&self) -> bool {
        self.codes.is_empty()
    }

    /// It can be cancelled, and the next call then goes on where this one has stopped.
    pub async fn catch_up(&mut self, store: &Store, summaries: &Summaries) -> StoreResult<()> {
        let all = &summaries.all[..];
        if self.known == all.len() {
            return Ok(());
        }
        let mut unread = self.unread(all);
        let erased = HashSet::from_iter(at(all, &unread).filter(|it| it.action == Action::Erased).map(|it| it.person));
        if !erased.is_empty() && !self.is_empty() {
            self.forget(erased, all);
            unread = self.unread(all);
        }
        let length = at(all, &unread).map(|it| it.number as usize + 1).fold(self.of_entries.len(), usize::max);
        Arc::make_mut(&mut self.of_entries).resize(length, UNREAD);
        let reads = unread.chunks(ENTRIES_PER_READ).map(|part| async move { (part, read(store, all, part).await) });
        let mut reads = stream::iter(Vec::from_iter(reads)).buffer_unordered(READS_AT_ONCE);
        while let Some((part, found)) = reads.next().await {
            let found = HashMap::<EntryId, String>::from_iter(found?);
            for it in at(all, part) {
                let code = self.code_of(found.get(&it.id()).map(|text| text.to_lowercase()).unwrap_or_default());
                Arc::make_mut(&mut self.of_entries).get_mut(it.number as usize).into_iter().for_each(|own| *own = code);
            }
        }
        self.known = all.len();
        Ok(())
    }

    /// Returns positions in the list.
    fn unread(&self, all: &[EntrySummary]) -> Vec<usize> {
        let is_unread = |it: &EntrySummary| self.of_entries.get(it.number as usize).is_none_or(|code| *code == UNREAD);
        all.iter().enumerate().filter(|(_, it)| is_unread(it)).map(|(position, _)| position).collect()
    }

    fn code_of(&mut self, text: String) -> u32 {
        *self.codes.entry(text.into()).or_insert_with(|| {
            self.last_code += 1;
            self.last_code
        })
    }

    /// An erasure also blanks the entries of the duplicates that were merged into the person, and so were deleted.
    fn forget(&mut self, mut gone: HashSet<u32>, all: &[EntrySummary]) {
        let deletions = all.iter().filter(|it| (it.action, it.kind) == (Action::Deleted, Some(Kind::Person)));
        gone.extend(deletions.map(|it| it.person));
        let of_entries = Arc::make_mut(&mut self.of_entries);
        for it in all.iter().filter(|it| gone.contains(&it.person)) {
            of_entries.get_mut(it.number as usize).into_iter().for_each(|code| *code = UNREAD);
        }
        let used: HashSet<&u32> = of_entries.iter().collect();
        self.codes.retain(|_, code| used.contains(code));
    }

    /// Takes a text in lower case.
    pub fn containing(&self, text: &str) -> impl Fn(&EntrySummary) -> bool + use<> {
        let mut is_found = vec![false; self.last_code as usize + 1];
        for (_, code) in self.codes.iter().filter(|(own, _)| own.contains(text)) {
            is_found.get_mut(*code as usize).into_iter().for_each(|is_found| *is_found = true);
        }
        let of_entries = self.of_entries.clone();
        move |it| of_entries.get(it.number as usize).is_some_and(|code| is_found.get(*code as usize) == Some(&true))
    }
}

fn at<'a>(all: &'a [EntrySummary], positions: &'a [usize]) -> impl Iterator<Item = &'a EntrySummary> {
    positions.iter().filter_map(|position| all.get(*position))
}

async fn read(store: &Store, all: &[EntrySummary], positions: &[usize]) -> StoreResult<Vec<(EntryId, String)>> {
    let ids = Vec::from_iter(at(all, positions).map(EntrySummary::id));
    // A range is read three times as fast as its entries one by one.
    let is_range = positions.array_windows().all(|[one, next]| one + 1 == *next);
    if let ([first, .., last], true) = (&ids[..], is_range) {
        let ends = [("first", rows::plain(first)), ("last", rows::plain(last))];
        return store.fetch(&format!("{SELECT} type::record('history', $first..=$last)"), ends).await;
    }
    let links = rows::list(ids.into_iter().map(|id| link("history", id)));
    store.fetch(&format!("{SELECT} $entries"), [("entries", links)]).await
}

#[cfg(test)]
mod tests {
    use model::history::Channel;
    use model::records::{Key, Lmid};

    use super::*;
    use crate::{AuditContext, HistoryEntry, HistoryIndex};

    #[tokio::test]
    async fn an_erased_name_leaves_the_memory_without_a_search() {
        let (store, index) = (Store::prepared().await, HistoryIndex::default());
        let (at, channel) = (chrono::Utc::now(), Channel::Command);
        let context = AuditContext { at, actor: None, channel, address: None, run: None, reason: None };
        let record = async |action: Action, lmid: u32, label: &str| {
            let event = HistoryEntry::of_event(action, Some(Key::new(Kind::Person, lmid)), &context);
            store.record_event(&HistoryEntry { label: label.to_owned(), ..event }, 1).await.unwrap();
        };
        record(Action::Invited, 7, "Ada").await;
        record(Action::Invited, 8, "Ben").await;
        let summaries = index.current(&store).await.unwrap();
        index.texts.lock().await.catch_up(&store, &summaries).await.unwrap();
        let knows = async |text: &str| index.texts.lock().await.codes.contains_key(text);
        assert!(knows("ada ").await && knows("ben ").await);

        store.erase_again(Lmid(7)).await.unwrap();
        record(Action::Erased, 7, "").await;
        index.forget_erased(&store).await.unwrap();
        assert!(!knows("ada ").await && knows("ben ").await);
    }
}
