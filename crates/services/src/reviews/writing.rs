//! Commits that depend on a review's sheets, which are not part of the directory's snapshot.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use model::records::ReviewId;
use model::review_items::{Sheet, SheetId, Tally};
use model::{Problem, Result};
use rules::Transaction;
use serde::Serialize;
use serde::de::DeserializeOwned;
use store::{Share, StoreError};

use crate::runtime::{EarlierAnswer, Operation, Service};

pub(super) const SHEETS_PER_COMMIT: usize = 4;

/// What to read for a commit.
#[derive(Clone, Copy)]
pub(super) enum Reading<'a> {
    Sheets(&'a [SheetId]),
    Tally(ReviewId),
}

#[derive(Default)]
pub(super) struct Stored {
    pub sheets: Vec<Sheet>,
    pub tally: Tally,
}

pub(super) fn sheets_of(shares: impl IntoIterator<Item = Share>) -> Vec<SheetId> {
    Vec::from_iter(shares.into_iter().map(|share| share.sheet).collect::<BTreeSet<SheetId>>())
}

impl Service {
    /// Reads after the snapshot was taken. Every change to a sheet advances the revision, so if one comes in between, the
    /// commit is outdated and all is done again.
    pub(super) async fn write_review<T: Serialize + DeserializeOwned + Send>(
        &self,
        operation: Operation,
        reading: Reading<'_>,
        decide: impl Fn(&mut Transaction, &Stored) -> Result<T> + Send + Sync,
    ) -> Result<T> {
        let (stored, mut value) = (Mutex::new(Stored::default()), None);
        let read = || -> EarlierAnswer<'_> {
            Box::pin(async {
                let (store, mut found) = (&self.node.store, Stored::default());
                match reading {
                    Reading::Sheets(ids) => found.sheets = store.sheets(ids.iter().copied()).await?,
                    Reading::Tally(review) => found.tally = store.tally(review).await?,
                }
                *stored.lock().unwrap_or_else(PoisonError::into_inner) = found;
                self.earlier_answer().await
            })
        };
        let mut decide = |transaction: &mut Transaction| {
            let stored = stored.lock().unwrap_or_else(PoisonError::into_inner);
            self.idempotency_record(value.insert(decide(transaction, &stored)?))
        };
        match self.write_with_retry(operation, &read, &mut decide).await? {
            Some(earlier) => Ok(serde_json::from_str(&earlier).map_err(StoreError::from)?),
            None => Ok(value.ok_or(Problem::ServerFailed)?),
        }
    }
}
