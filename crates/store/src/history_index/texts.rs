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

const ENTRIES_PER_READ: usize = 2000;
const READS_AT_ONCE: usize = 2;
const READ: &str = "SELECT VALUE [id, label + ' ' + (reason ?? '')] FROM $entries";
const UNREAD: u32 = 0;

#[derive(Default)]
pub(super) struct Texts {
    /// Each distinct text in lower case, with a code above zero.
    codes: HashMap<Box<str>, u32>,
    last_code: u32,
    /// The code of each entry's text, by the entry's number.
    of_entries: Arc<Vec<u32>>,
}

impl Texts {
    /// It can be cancelled, and the next call then goes on where this one has stopped.
    pub async fn catch_up(&mut self, store: &Store, summaries: &Summaries) -> StoreResult<()> {
        self.forget_erased(summaries);
        let length = summaries.all.iter().map(|it| it.number as usize + 1).max().unwrap_or(0);
        Arc::make_mut(&mut self.of_entries).resize(length, UNREAD);
        let unread: Vec<&EntrySummary> =
            summaries.all.iter().filter(|it| self.of_entries.get(it.number as usize) == Some(&UNREAD)).collect();
        let reads = Vec::from_iter(unread.chunks(ENTRIES_PER_READ).map(|part| async move {
            let links = rows::list(part.iter().map(|it| link("history", it.id())));
            (part, store.fetch::<Vec<(EntryId, String)>>(READ, [("entries", links)]).await)
        }));
        let mut reads = stream::iter(reads).buffer_unordered(READS_AT_ONCE);
        while let Some((part, found)) = reads.next().await {
            let found = HashMap::<EntryId, String>::from_iter(found?);
            for it in part {
                let code = self.code_of(found.get(&it.id()).map(|text| text.to_lowercase()).unwrap_or_default());
                Arc::make_mut(&mut self.of_entries).get_mut(it.number as usize).into_iter().for_each(|own| *own = code);
            }
        }
        Ok(())
    }

    fn code_of(&mut self, text: String) -> u32 {
        *self.codes.entry(text.into()).or_insert_with(|| {
            self.last_code += 1;
            self.last_code
        })
    }

    /// An erasure also blanks the entries of the duplicates that were merged into the person, and so were deleted.
    fn forget_erased(&mut self, summaries: &Summaries) {
        let is_new_erasure =
            |it: &EntrySummary| it.action == Action::Erased && it.number as usize >= self.of_entries.len();
        if self.of_entries.is_empty() || !summaries.all.iter().any(is_new_erasure) {
            return;
        }
        let is_gone =
            |it: &&EntrySummary| is_new_erasure(it) || (it.action, it.kind) == (Action::Deleted, Some(Kind::Person));
        let gone: HashSet<u32> = summaries.all.iter().filter(is_gone).map(|it| it.person).collect();
        let of_entries = Arc::make_mut(&mut self.of_entries);
        for it in summaries.all.iter().filter(|it| gone.contains(&it.person)) {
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
