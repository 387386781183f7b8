//! Mail that was committed with its change and is still to be delivered.

use domain::model::{Instant, Lmid};
use serde::{Deserialize, Serialize};
use surrealdb::types::Object;

use super::{Store, StoreResult, rows};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Letter {
    pub id: String,
    pub person: Lmid,
    pub address: String,
    pub subject: String,
    pub body: String,
    pub created_at: Instant,
}

impl Letter {
    pub(super) fn row(&self) -> Object {
        let mut row = rows::content(self);
        row.insert("id", rows::link("outbox", self.id.as_str()));
        row
    }
}

impl Store {
    pub(in crate::service) async fn waiting_letters(&self) -> StoreResult<Vec<Letter>> {
        self.fetch("SELECT * FROM outbox", []).await
    }

    pub(in crate::service) async fn mark_delivered(&self, letter: &Letter) -> StoreResult<()> {
        self.run("DELETE $letter", [("letter", rows::link("outbox", letter.id.as_str()))]).await.map(drop)
    }
}
