//! The part of an erasure that grows with the history, and therefore runs after its commit.

use model::Principal;
use model::mentions::people_in;
use model::records::Lmid;
use serde::{Deserialize, Serialize};

use crate::{IdempotencyRecord, Store, StoreResult, rows};

const ROWS_PER_UPDATE: usize = 500;

/// The payload of the job that finishes an erasure.
#[derive(Serialize, Deserialize)]
pub struct Erased {
    pub person: Lmid,
}

impl Store {
    /// Removes the addresses from which the person acted, and the stored responses that name them. It can be repeated.
    pub async fn finish_erasure(&self, person: Lmid) -> StoreResult<()> {
        let acted = "SELECT VALUE id FROM history WHERE actor = $actor AND address != NONE";
        let entries = self.run(acted, [("actor", rows::plain(Principal::Person(person)))]).await?.pop();
        for part in rows::items(entries.unwrap_or_default())?.chunks(ROWS_PER_UPDATE) {
            self.run("UPDATE $entries SET address = NONE RETURN NONE", [("entries", rows::list(part.to_vec()))])
                .await?;
        }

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
