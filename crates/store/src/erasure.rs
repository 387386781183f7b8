//! The part of an erasure that grows with the history, and therefore runs after its commit.

use model::Principal;
use model::mentions::people_in;
use model::records::Lmid;
use model::records::extension_field;
use rules::users::Purged;
use serde::{Deserialize, Serialize};

use crate::{IdempotencyRecord, Store, StoreResult, rows};

const ROWS_PER_UPDATE: usize = 500;

/// The payload of the job that finishes an erasure.
#[derive(Serialize, Deserialize)]
pub struct Erased {
    pub person: Lmid,
}

impl Store {
    /// Removes an extension's values from the history, the reports of imports and the stored responses. It can be repeated.
    /// Returns whether the history had any.
    pub async fn purge_extension(&self, purged: &Purged) -> StoreResult<bool> {
        let name = purged.name().to_lowercase();
        let field = || ("field", rows::plain(extension_field(&name)));
        let having =
            "SELECT VALUE id FROM history WHERE fields.any(|$change| string::lowercase($change.field) = $field)";
        let entries = rows::items(self.run(having, [field()]).await?.pop().unwrap_or_default())?;
        for part in entries.chunks(ROWS_PER_UPDATE) {
            let update = "UPDATE $entries SET fields = fields.filter(|$change| string::lowercase($change.field) != $field) RETURN NONE";
            self.run(update, [("entries", rows::list(part.to_vec())), field()]).await?;
        }
        self.purge_from_runs(&extension_field(&name)).await?;
        let responses =
            "UPDATE receipt SET answer = '' WHERE string::contains(string::lowercase(answer), $name) RETURN NONE";
        self.run(responses, [("name", rows::plain(format!("\"{name}\":")))]).await.map(|_| !entries.is_empty())
    }

    /// Removes the addresses from which the person acted, their values in reports, and the stored responses that name
    /// them. It can be repeated.
    pub async fn finish_erasure(&self, person: Lmid) -> StoreResult<()> {
        let acted = "SELECT VALUE id FROM history WHERE actor = $actor AND address != NONE";
        let entries = self.run(acted, [("actor", rows::plain(Principal::Person(person)))]).await?.pop();
        for part in rows::items(entries.unwrap_or_default())?.chunks(ROWS_PER_UPDATE) {
            self.run("UPDATE $entries SET address = NONE RETURN NONE", [("entries", rows::list(part.to_vec()))])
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
