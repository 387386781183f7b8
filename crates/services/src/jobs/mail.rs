//! Moving mail from the outbox to an SMTP server, or else to `.eml` files.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use api::status::{Job, MailFailure, MailStatus};
use chrono::TimeDelta;
use connectors::Failure;
use connectors::mail::Email;
use model::records::{Lmid, Secret};
use model::{Problem, Result};
use rules::View;
use store::{Button, QueuedMail};

use crate::runtime::Node;
use crate::secrets::{digest, new_token};

const INTERVAL: Duration = Duration::from_secs(15);
const LONGEST_PAUSE_MINUTES: i64 = 30;
const GIVE_UP_AFTER: TimeDelta = TimeDelta::days(7);
const FAILURES_SHOWN: usize = 10;

impl Node {
    /// Apart from the other jobs, which a slow mail server must not hold up.
    pub async fn keep_delivering_mail(self: Arc<Self>) {
        loop {
            self.deliver_mail().await;
            tokio::time::timeout(INTERVAL, self.mail_waits.notified()).await.ok();
        }
    }

    /// A letter that fails stays in the outbox, and never fails its change.
    pub async fn deliver_mail(self: &Arc<Self>) {
        let round = async {
            let mut mails = self.store.waiting_letters().await?;
            mails.retain(|letter| letter.due_at <= self.now());
            // New ones first: someone may be waiting for a link.
            mails.sort_by_key(|letter| letter.attempts);
            for letter in mails {
                self.attempt(&letter).await?;
            }
            Ok(())
        };
        self.run_job(Job::Mail, round).await;
    }

    async fn attempt(&self, letter: &QueuedMail) -> Result {
        let (store, now) = (&self.store, self.now());
        if letter.attempts > 0 && now >= letter.created_at + GIVE_UP_AFTER {
            tracing::error!(letter.id, person = letter.person.0, "gave up on a mail");
            return Ok(store.remove_letter(letter).await?);
        }
        let pause = TimeDelta::minutes(2_i64.saturating_pow(letter.attempts).min(LONGEST_PAUSE_MINUTES));
        if !store.claim_letter(letter, now + pause).await? {
            return Ok(());
        }
        let token = new_token("");
        let (hash, purpose) = (digest(token.expose()), letter.button.as_ref().and_then(|button| button.purpose));
        if let Some(purpose) = purpose {
            store.store_link(&hash, letter, purpose, now).await?;
        }
        match self.send(letter, purpose.map(|_| &token)).await {
            Ok(()) => Ok(store.remove_letter(letter).await?),
            Err(failure) => {
                // The cause may quote the address, so it goes where an erasure reaches it.
                tracing::warn!(letter.id, "a mail stays in the outbox; the status has the cause");
                store.remove_link(&hash).await?;
                Ok(store.note_failure(letter, &failure.to_string()).await?)
            }
        }
    }

    async fn send(&self, letter: &QueuedMail, token: Option<&Secret>) -> Result<(), Failure> {
        let mut button = None;
        if let Some(Button { label, path, .. }) = &letter.button {
            let mut url = self.options.public_url.join(path)?;
            // A fragment is sent to no server, so it enters no log, and fetching the link uses nothing up.
            url.set_fragment(token.map(Secret::expose));
            button = Some((label.as_str(), url));
        }
        let email = Email {
            id: format!("{}.{}", letter.id, letter.attempts),
            from: &self.options.mail_sender,
            to: &letter.address,
            date: letter.created_at,
            language: letter.language,
            subject: &letter.subject,
            paragraphs: &letter.paragraphs,
            button,
        };
        if let Some(smtp) = &self.options.smtp {
            return email.send(smtp).await;
        }
        // With the LMIDs in its name, an erasure finds the file.
        let people: String = [letter.person].into_iter().chain(letter.about).map(|lmid| format!("{lmid}_")).collect();
        let name = format!("{}_{people}{}.eml", letter.created_at.format("%Y-%m-%dT%H%M%S"), letter.id);
        email.write_to(&self.options.mail_folder, &name).await
    }

    pub(crate) fn remove_files_of_erased(&self, view: &View) -> Result {
        let is_of_erased = |file: &Path| {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            name.ends_with(".eml")
                && name.split('_').filter_map(|part| part.parse::<Lmid>().ok()).any(|lmid| view.is_erased(lmid))
        };
        let files =
            std::fs::read_dir(&self.options.mail_folder).into_iter().flatten().flatten().map(|file| file.path());
        let removed = files.filter(|file| is_of_erased(file)).try_for_each(std::fs::remove_file);
        removed.map_err(|error| {
            Problem::Failed { cause: format!("cannot remove an erased person's mail: {error}") }.into()
        })
    }

    pub(crate) async fn mail_status(&self) -> Result<MailStatus> {
        let mails = self.store.waiting_letters().await?;
        let failed = mails.iter().filter(|letter| !letter.failure.is_empty()).take(FAILURES_SHOWN);
        let describe = |letter: &QueuedMail| MailFailure {
            address: letter.address.clone(),
            since: letter.created_at,
            attempts: letter.attempts,
            cause: letter.failure.clone(),
        };
        Ok(MailStatus {
            uses_smtp: self.options.smtp.is_some(),
            waiting: mails.len(),
            failures: failed.map(describe).collect(),
        })
    }
}
