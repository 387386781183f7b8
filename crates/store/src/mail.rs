//! Queued mail, the one-time links sent in it, and the record of which reminders were sent.

use std::collections::HashSet;

use model::Language;
use model::mail::LinkPurpose;
use model::records::{Instant, Lmid, Secret};
use rules::jobs::Reminder;
use serde::{Deserialize, Serialize};
use serde_json::json;
use surrealdb::types::Value;

use super::{Job, JobKind};
use crate::{Store, StoreResult, rows};

const REMINDERS_PER_QUERY: usize = 1000;
/// A time far beyond the new one was stored by a clock that was ahead, and would hold the notice back until then.
const IS_NOTICE_DUE: &str =
    "$notice.valid_until = NONE OR $notice.valid_until <= $now OR $notice.valid_until > $until + 1h";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct QueuedMail {
    pub id: String,
    /// `None` for an address from the settings.
    pub person: Option<Lmid>,
    /// Another person whom the mail names. Erasing them deletes the mail too.
    pub about: Option<Lmid>,
    pub address: String,
    pub language: Language,
    pub subject: String,
    pub paragraphs: Vec<String>,
    pub button: Option<Button>,
    /// The saved report to attach. It is made when the mail is sent, so the queue never holds its rows.
    #[serde(default)]
    pub report: Option<String>,
    #[serde(default)]
    pub attachment: Option<Attachment>,
}

/// A small JSON file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Attachment {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Button {
    pub label: String,
    pub path: String,
    /// Set for a one-time link. Its secret is created when the mail is sent, so the queue never holds one.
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
    pub fn link_purpose(&self) -> Option<LinkPurpose> {
        self.button.as_ref()?.purpose
    }

    pub fn job(&self, now: Instant) -> Job {
        let kind = if self.link_purpose().is_some() { JobKind::LinkMail } else { JobKind::NoticeMail };
        Job::new(kind, &self.id, self, now).erased_with(self.person, self.about)
    }
}

fn link(hash: &Secret) -> (&'static str, Value) {
    ("link", rows::link("mailed_link", hash.expose()))
}

fn reminder_key(reminder: &Reminder) -> String {
    format!("{} {}", reminder.assignment, reminder.end.timestamp())
}

fn notice(key: &str, until: Instant, now: Instant) -> [(&'static str, Value); 3] {
    [("notice", rows::link("reminder", key)), ("until", rows::instant(until)), ("now", rows::instant(now))]
}

impl Store {
    /// The number of queued mails, the oldest of those whose delivery has failed, and the latest rejected ones.
    pub async fn waiting_mail(&self, failed_limit: usize) -> StoreResult<(usize, Vec<Job>)> {
        let statement = "RETURN [
            array::len(SELECT VALUE id FROM job WHERE kind IN $kinds),
            array::concat(
                (SELECT * FROM job WHERE kind IN $kinds AND failure != '' ORDER BY created_at LIMIT $limit),
                (SELECT * FROM job WHERE kind = 'rejected_mail' ORDER BY created_at DESC LIMIT $limit)
            )
        ]";
        let kinds = [JobKind::LinkMail, JobKind::NoticeMail];
        let (waiting, failed) =
            self.fetch(statement, [("kinds", rows::plain(kinds)), ("limit", rows::plain(failed_limit))]).await?;
        Ok((waiting, self.opened(failed)?))
    }

    /// Keeps a note of a mail that will not be tried again, unless an erasure has deleted the mail meanwhile.
    pub async fn keep_rejected_mail(&self, job: &Job, failure: String, until: Instant) -> StoreResult<()> {
        let mail: QueuedMail = job.payload()?;
        let mut note =
            Job::new(JobKind::RejectedMail, &mail.id, &mail, job.created_at).erased_with(mail.person, mail.about);
        (note.due_at, note.attempts, note.failure) = (until, job.attempts, failure);
        let values = [("job", job.link()), ("note", Value::Object(note.row(&self.keys)?))];
        self.run("IF (UPDATE $job) { UPSERT $note.id CONTENT $note }", values).await.map(drop)
    }

    /// Stores a mail's one-time link, unless the mail's job was deleted meanwhile, for example by an erasure.
    pub async fn store_link(&self, hash: &Secret, job: &Job, purpose: LinkPurpose, now: Instant) -> StoreResult<()> {
        let QueuedMail { person, address, .. } = job.payload()?;
        let content =
            json!({"person": person, "purpose": purpose, "address": address, "valid_until": now + purpose.lifetime()});
        let values = [link(hash), ("job", job.link()), ("content", Value::Object(rows::content(content)))];
        self.run("IF (UPDATE $job) { CREATE $link CONTENT $content }", values).await.map(drop)
    }

    pub async fn link(&self, hash: &Secret) -> StoreResult<Option<StoredLink>> {
        self.fetch("SELECT * FROM ONLY $link", [link(hash)]).await
    }

    pub async fn remove_link(&self, hash: &Secret) -> StoreResult<()> {
        self.run("DELETE $link", [link(hash)]).await.map(drop)
    }

    pub async fn without_sent(&self, mut reminders: Vec<Reminder>) -> StoreResult<Vec<Reminder>> {
        let mut sent = HashSet::new();
        for part in reminders.chunks(REMINDERS_PER_QUERY) {
            let links = rows::list(part.iter().map(|reminder| rows::link("reminder", reminder_key(reminder))));
            sent.extend(self.fetch::<Vec<String>>("SELECT VALUE id FROM $reminders", [("reminders", links)]).await?);
        }
        reminders.retain(|reminder| !sent.contains(&reminder_key(reminder)));
        Ok(reminders)
    }

    /// Those of the keys under which [`Self::post_notice`] would queue nothing now.
    pub async fn posted_notices(&self, keys: &[String], now: Instant) -> StoreResult<HashSet<String>> {
        let mut posted = HashSet::new();
        for part in keys.chunks(REMINDERS_PER_QUERY) {
            let links = rows::list(part.iter().map(|key| rows::link("reminder", key.as_str())));
            let values = [("notices", links), ("now", rows::instant(now))];
            posted.extend(
                self.fetch::<Vec<String>>("SELECT VALUE id FROM $notices WHERE valid_until > $now", values).await?,
            );
        }
        Ok(posted)
    }

    pub async fn is_notice_due(&self, key: &str, until: Instant, now: Instant) -> StoreResult<bool> {
        self.fetch(&format!("RETURN {IS_NOTICE_DUE}"), notice(key, until, now)).await
    }

    /// Queues mails, unless that was done under the same key for a time that has not ended.
    pub async fn post_notice(&self, key: &str, until: Instant, mails: &[Job], now: Instant) -> StoreResult<()> {
        let statement =
            format!("IF {IS_NOTICE_DUE} {{ UPSERT $notice SET valid_until = $until; INSERT INTO job $mails }}");
        let values = notice(key, until, now).into_iter().chain([("mails", self.job_rows(mails)?)]);
        self.run(&statement, values).await.map(drop)
    }

    /// Queues a reminder's mail, unless it was queued before or the person no longer exists.
    pub async fn post_reminder(&self, reminder: &Reminder, mail: &Job) -> StoreResult<()> {
        let statement =
            "IF $person.id AND !$reminder.id { CREATE $reminder SET valid_until = $end; INSERT INTO job $mail }";
        let values = [
            ("person", rows::link("person", i64::from(reminder.mail.person.0))),
            ("reminder", rows::link("reminder", reminder_key(reminder))),
            ("end", rows::instant(reminder.end)),
            ("mail", Value::Object(mail.row(&self.keys)?)),
        ];
        self.run(statement, values).await.map(drop)
    }
}
