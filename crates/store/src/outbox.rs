//! Mail that was committed with its change and is still to be delivered, and the links that went out.

use std::collections::HashSet;

use model::Language;
use model::mail::LinkPurpose;
use model::records::{Instant, Lmid, Secret};
use rules::jobs::Reminder;
use serde::{Deserialize, Serialize};
use serde_json::json;
use surrealdb::types::{Object, Value};

use crate::{Store, StoreResult, rows};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct QueuedMail {
    pub id: String,
    pub person: Lmid,
    /// Someone else whom it names.
    pub about: Option<Lmid>,
    pub address: String,
    pub language: Language,
    pub subject: String,
    pub paragraphs: Vec<String>,
    pub button: Option<Button>,
    pub created_at: Instant,
    pub due_at: Instant,
    pub attempts: u32,
    /// Why the latest attempt failed.
    pub failure: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Button {
    pub label: String,
    pub path: String,
    /// A link's secret is made as the letter goes out, so the outbox never holds one.
    pub purpose: Option<LinkPurpose>,
}

#[derive(Deserialize)]
pub struct StoredLink {
    pub person: Lmid,
    pub purpose: LinkPurpose,
    pub address: String,
    pub valid_until: Instant,
}

impl QueuedMail {
    pub(crate) fn row(&self) -> Object {
        rows::row("outbox", self.id.as_str(), self)
    }

    fn binding(&self) -> (&'static str, Value) {
        ("letter", rows::link("outbox", self.id.as_str()))
    }
}

fn link(hash: &Secret) -> (&'static str, Value) {
    ("link", rows::link("mailed_link", hash.expose()))
}

fn reminder_key(reminder: &Reminder) -> String {
    format!("{} {}", reminder.assignment, reminder.end.timestamp())
}

impl Store {
    /// The oldest first.
    pub async fn waiting_letters(&self) -> StoreResult<Vec<QueuedMail>> {
        self.fetch("SELECT * FROM outbox ORDER BY created_at", []).await
    }

    /// Puts the letter off before it is tried. False if it is gone, or another process was quicker.
    pub async fn claim_letter(&self, letter: &QueuedMail, next_attempt: Instant) -> StoreResult<bool> {
        let statement =
            "RETURN array::len(UPDATE $letter SET attempts += 1, due_at = $next WHERE attempts = $attempts) > 0";
        self.fetch(
            statement,
            [letter.binding(), ("next", rows::instant(next_attempt)), ("attempts", rows::plain(letter.attempts))],
        )
        .await
    }

    pub async fn note_failure(&self, letter: &QueuedMail, cause: &str) -> StoreResult<()> {
        self.run("UPDATE $letter SET failure = $cause", [letter.binding(), ("cause", rows::plain(cause))])
            .await
            .map(drop)
    }

    pub async fn remove_letter(&self, letter: &QueuedMail) -> StoreResult<()> {
        self.run("DELETE $letter", [letter.binding()]).await.map(drop)
    }

    /// Stores nothing if the letter's recipient has been erased meanwhile.
    pub async fn store_link(
        &self,
        hash: &Secret,
        letter: &QueuedMail,
        purpose: LinkPurpose,
        now: Instant,
    ) -> StoreResult<()> {
        let content = json!({"person": letter.person, "purpose": purpose, "address": letter.address, "valid_until": now + purpose.lifetime()});
        let values = [link(hash), letter.binding(), ("content", Value::Object(rows::content(content)))];
        self.run("IF (UPDATE $letter) { CREATE $link CONTENT $content }", values).await.map(drop)
    }

    pub async fn link(&self, hash: &Secret) -> StoreResult<Option<StoredLink>> {
        self.fetch("SELECT * FROM ONLY $link", [link(hash)]).await
    }

    pub async fn remove_link(&self, hash: &Secret) -> StoreResult<()> {
        self.run("DELETE $link", [link(hash)]).await.map(drop)
    }

    pub async fn without_sent(&self, mut reminders: Vec<Reminder>) -> StoreResult<Vec<Reminder>> {
        let sent: HashSet<String> = self.fetch("SELECT VALUE id FROM reminder", []).await?;
        reminders.retain(|reminder| !sent.contains(&reminder_key(reminder)));
        Ok(reminders)
    }

    /// Only once, and only for a person who is still there.
    pub async fn post_reminder(&self, reminder: &Reminder, letter: &QueuedMail) -> StoreResult<()> {
        let statement =
            "IF $person.id AND !$reminder.id { CREATE $reminder SET valid_until = $end; INSERT INTO outbox $letter }";
        let values = [
            ("person", rows::link("person", i64::from(letter.person.0))),
            ("reminder", rows::link("reminder", reminder_key(reminder))),
            ("end", rows::instant(reminder.end)),
            ("letter", Value::Object(letter.row())),
        ];
        self.run(statement, values).await.map(drop)
    }
}
