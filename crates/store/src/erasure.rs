//! The part of an erasure that grows with the history, and therefore runs after its commit.

use model::mentions::people_in;
use model::records::Lmid;
use serde::{Deserialize, Serialize};

use crate::{IdempotencyRecord, Store, StoreResult, rows};

pub(crate) const ROWS_PER_UPDATE: usize = 500;
const ENTRIES_WITH_ADDRESS: &str =
    "SELECT VALUE id FROM history WHERE actor.id = $actor AND actor.kind = 'person' AND address != NONE";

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
    pub async fn finish_erasure(&self, person: Lmid) -> StoreResult<()> {
        let entries = self.run(ENTRIES_WITH_ADDRESS, [("actor", rows::plain(person))]).await?.pop();
        for part in rows::items(entries.unwrap_or_default())?.chunks(ROWS_PER_UPDATE) {
            self.run(
                "UPDATE $entries SET address = NONE, address_salt = NONE RETURN NONE",
                [("entries", rows::list(part.to_vec()))],
            )
            .await?;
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
    async fn an_erasure_finds_its_history_entries_through_indexes() {
        let store = Store::prepared().await;
        let about_person = ERASE.1.split(['(', ')']).find(|part| part.contains("FROM history")).unwrap();
        for (statement, index) in [(about_person, "history_by_subject"), (ENTRIES_WITH_ADDRESS, "history_by_actor")] {
            let values = [("subject", rows::plain("person:7")), ("actor", rows::plain(Lmid(7)))];
            let plan: serde_json::Value = store.fetch(&format!("{statement} EXPLAIN"), values).await.unwrap();
            assert!(plan.to_string().contains(index), "{plan}");
        }
    }
}
