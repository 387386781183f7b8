//! Delivering queued mail to an SMTP server, or else to `.eml` files.

use std::path::Path;
use std::sync::Arc;

use api::status::{MailFailure, MailStatus};
use chrono::TimeDelta;
use connectors::Failure;
use connectors::mail::{Email, File};
use model::records::{Lmid, Secret};
use model::{Problem, RefusalKind, Result};
use rules::View;
use store::{Attachment, Button, Job, JobOutcome, QueuedMail};

use crate::runtime::Node;
use crate::secrets::{digest, new_token};

pub(super) const LONGEST_PAUSE: TimeDelta = TimeDelta::minutes(30);
pub(super) const GIVE_UP_AFTER: TimeDelta = TimeDelta::days(7);
const FAILURES_SHOWN: usize = 10;

impl Node {
    /// Sends one mail.
    /// A failed delivery is retried later, and fails neither the job nor the change that caused the mail.
    pub(super) async fn deliver(self: &Arc<Self>, job: &Job) -> Result<JobOutcome> {
        let (store, now, mut mail): (_, _, QueuedMail) = (&self.store, self.now(), job.payload()?);
        let earlier_attempts = job.attempts.saturating_sub(1);
        if earlier_attempts > 0 && now >= job.created_at + GIVE_UP_AFTER {
            tracing::error!(letter.id = mail.id, person = mail.person.map(|lmid| lmid.0), "gave up on a mail");
            return Ok(JobOutcome::Done);
        }
        let attachment = match &mail.report {
            None => mail.attachment.take().map(|Attachment { name, text }| File {
                name,
                content_type: "application/json",
                bytes: text.into_bytes(),
            }),
            Some(id) => match self.report_file(id, mail.language).await {
                Err(refusal) if matches!(refusal.problem.kind(), RefusalKind::Unavailable | RefusalKind::Throttled) => {
                    return Err(refusal);
                }
                made => made.inspect_err(|refusal| mail.paragraphs.push(refusal.describe(mail.language))).ok(),
            },
        };
        let token = new_token("");
        let (hash, purpose) = (digest(token.expose()), mail.link_purpose());
        if let Some(purpose) = purpose {
            store.store_link(&hash, job, purpose, now).await?;
        }
        let Err(failure) = self.send(job, &mail, purpose.map(|_| &token), attachment).await else {
            return Ok(JobOutcome::Done);
        };
        // The cause may quote the address. Store it in the job, which an erasure deletes, and keep it out of the log.
        store.remove_link(&hash).await?;
        if connectors::mail::is_rejection(&failure) {
            tracing::warn!(letter.id = mail.id, "a mail was refused for good; the status has the cause");
            store.keep_rejected_mail(job, failure.to_string(), now + GIVE_UP_AFTER).await?;
            return Ok(JobOutcome::Done);
        }
        tracing::warn!(letter.id = mail.id, "a mail stays in the outbox; the status has the cause");
        let pause = TimeDelta::minutes(2_i64.saturating_pow(earlier_attempts).min(LONGEST_PAUSE.num_minutes()));
        Ok(JobOutcome::Retry { due_at: now + pause, failure: failure.to_string() })
    }

    async fn send(
        &self,
        job: &Job,
        mail: &QueuedMail,
        token: Option<&Secret>,
        attachment: Option<File>,
    ) -> Result<(), Failure> {
        let mut button = None;
        if let Some(Button { label, path, .. }) = &mail.button {
            let mut url = self.options.public_url.join(path)?;
            // Browsers do not send the fragment,
            // so the token stays out of logs and fetching the link does not use it up.
            url.set_fragment(token.map(Secret::expose));
            button = Some((label.as_str(), url));
        }
        let email = Email {
            id: format!("{}.{}", mail.id, job.attempts.saturating_sub(1)),
            from: &self.options.mail_sender,
            to: &mail.address,
            date: job.created_at,
            language: mail.language,
            subject: &mail.subject,
            paragraphs: &mail.paragraphs,
            button,
            attachment,
        };
        if let Some(smtp) = &self.options.smtp {
            return email.send(smtp).await;
        }
        // The file name contains the LMIDs, so that the file can be found when one of these people is erased.
        let people: String = mail.person.into_iter().chain(mail.about).map(|lmid| format!("{lmid}_")).collect();
        let name = format!("{}_{people}{}.eml", job.created_at.format("%Y-%m-%dT%H%M%S"), mail.id);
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
        let (waiting, failed) = self.store.waiting_mail(FAILURES_SHOWN).await?;
        let describe = |job: Job| {
            let QueuedMail { address, .. } = job.payload()?;
            let rejected = job.kind == store::JobKind::RejectedMail;
            Ok(MailFailure { address, since: job.created_at, attempts: job.attempts, cause: job.failure, rejected })
        };
        let failures = failed.into_iter().map(describe).collect::<Result<_>>()?;
        Ok(MailStatus { uses_smtp: self.options.smtp.is_some(), waiting, failures })
    }
}
