//! The passwords with which people bind to the LDAP service, one for each program. They are random, so a plain hash keeps them.

use model::records::{Instant, Lmid, Secret};
use serde::Deserialize;

use crate::{Store, StoreResult, rows};

#[derive(Deserialize)]
pub struct ApplicationPassword {
    /// The hash of its secret.
    pub id: Secret,
    pub person: Lmid,
    pub name: String,
    pub created_at: Instant,
}

impl Store {
    pub async fn application_password(&self, hash: &Secret) -> StoreResult<Option<ApplicationPassword>> {
        self.cached_row("application_password", hash.expose()).await
    }

    pub async fn application_passwords_of(&self, person: Lmid) -> StoreResult<Vec<ApplicationPassword>> {
        let statement = "SELECT * FROM application_password WHERE person = $person ORDER BY created_at DESC";
        self.fetch(statement, [("person", rows::plain(person))]).await
    }
}
