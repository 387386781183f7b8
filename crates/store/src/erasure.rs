//! The part of an erasure that grows with the history, and therefore runs after its commit.

use model::mentions::people_in;
use model::records::Lmid;
use serde::{Deserialize, Serialize};

use crate::history::link;
use crate::{HistoryIndex, IdempotencyRecord, Store, StoreResult, rows};

pub(crate) const ROWS_PER_UPDATE: usize = 500;
const REMOVE_ADDRESSES: &str =
    "UPDATE $entries SET address = NONE, address_salt = NONE WHERE address != NONE RETURN NONE";

/// The payload of the job that finishes an erasure.
#[derive(Serialize, Deserialize)]
pub struct Erased {
    pub person: Lmid,
}

impl Store {
    /// Repeats the first part of an erasure, for what a delivery that was under way has recorded since.
    pub async fn erase_again(&self, person: Lmid) -> StoreResult<()> {
        let item = serde_json::json!({"lmid": person, "subject": format!("person:{person}")});
        self.run(crate::effects::ERASE.1, [("item", rows::plain(item))]).await.map(drop)
    }

    /// Removes the addresses from which the person acted, their values in reports, and the stored responses that name
    /// them. It can be repeated.
    pub async fn finish_erasure(&self, person: Lmid, index: &HistoryIndex) -> StoreResult<()> {
        let entries = index.current(self).await?.entries_by(person);
        for part in entries.chunks(ROWS_PER_UPDATE) {
            self.run(REMOVE_ADDRESSES, [("entries", rows::list(part.iter().map(|id| link("history", *id))))]).await?;
        }

        self.erase_from_runs(person).await?;
        let candidates =
            "SELECT * FROM receipt WHERE password.person = $person OR string::contains(answer, <string> $person)";
        let mut records: Vec<IdempotencyRecord> = self.fetch(candidates, [("person", rows::plain(person))]).await?;
        records.retain(|record| {
            record.password.as_ref().is_some_and(|password| password.person == person)
                || serde_json::from_str(&record.answer).is_ok_and(|answer| people_in(&answer).contains(&person))
        });
        // The records stay without their responses, so that their writes cannot be repeated.
        for part in records.chunks(ROWS_PER_UPDATE) {
            let links = rows::list(part.iter().map(|record| rows::link("receipt", record.id.as_str())));
            self.run("UPDATE $records SET answer = '', password = NONE RETURN NONE", [("records", links)]).await?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::effects::ERASE;

    #[tokio::test]
    async fn an_erasure_finds_its_history_entries_through_an_index() {
        let store = Store::prepared().await;
        let about_person = ERASE.1.split(['(', ')']).find(|part| part.contains("FROM history")).unwrap();
        let values = [("subject", rows::plain("person:7"))];
        let plan: serde_json::Value = store.fetch(&format!("{about_person} EXPLAIN"), values).await.unwrap();
        assert!(plan.to_string().contains("history_by_subject"), "{plan}");
    }
}
