//! The write path: run a transaction and commit it, and retry if another process committed in between.

use std::pin::Pin;

use model::history::Channel;
use model::records::Kind;
use model::{Problem, Result};
use rules::transaction::Effect;
use rules::transaction::SignInChange;
use rules::{ChangeSet, Transaction};
use serde::Serialize;
use serde::de::DeserializeOwned;
use store::{AuditContext, Committed, ConnectionError, IdempotencyRecord, Lease, StoreError};
use store::{Erased, Job, JobKind, SetPassword};

use super::{Operation, Service, access_jobs};
use crate::mail::mail_job;

const DECISION_ATTEMPTS: usize = 50;
/// After losing this many races, a writer takes a lease that gives it precedence.
/// Otherwise fast writers in other processes could always beat a slow one.
const RACES_TO_LOSE: usize = 2;

// Trait objects, since generic code would be compiled again for each of a hundred callers.
type Decide<'a> = &'a mut (dyn FnMut(&mut Transaction) -> Result<Option<IdempotencyRecord>> + Send);
/// Resolves to the stored response, if the same write was already made.
pub(crate) type EarlierAnswer<'a> = Pin<Box<dyn Future<Output = Result<Option<String>>> + Send + 'a>>;
type FindEarlierAnswer<'a, 'answer> = &'a (dyn Fn() -> EarlierAnswer<'answer> + Sync);

impl Service {
    /// Runs and commits a transaction, unless the caller already did so with the same idempotency key.
    /// A refusal stores no idempotency record.
    pub(crate) async fn write_idempotent<T: Serialize + DeserializeOwned + Send>(
        &self,
        operation: Operation,
        decide: impl Fn(&mut Transaction) -> Result<T> + Send + Sync,
    ) -> Result<T> {
        let mut value = None;
        let mut decide = |transaction: &mut Transaction| self.idempotency_record(value.insert(decide(transaction)?));
        match self.write_with_retry(operation, &|| self.earlier_answer(), &mut decide).await? {
            Some(earlier) => Ok(serde_json::from_str(&earlier).map_err(StoreError::from)?),
            None => decided(value),
        }
    }

    /// Like `write_idempotent`, with the caller's reason for the history. A role may require one.
    pub(crate) async fn write_with_reason<T: Serialize + DeserializeOwned + Send>(
        &self,
        operation: Operation,
        reason: String,
        decide: impl Fn(&mut Transaction) -> Result<T> + Send + Sync,
    ) -> Result<T> {
        let service = self.because(reason)?;
        service.write_idempotent(operation, |transaction| transaction.with_reason(&service.reason, &decide)).await
    }

    /// Runs and commits a transaction without an idempotency key, for writes that no caller will repeat with one.
    pub(crate) async fn write_once<T: Send>(
        &self,
        operation: Operation,
        decide: impl Fn(&mut Transaction) -> Result<T> + Send + Sync,
    ) -> Result<T> {
        let mut value = None;
        let mut decide = |transaction: &mut Transaction| {
            value = Some(decide(transaction)?);
            Ok(None)
        };
        self.write_with_retry(operation, &|| Box::pin(std::future::ready(Ok(None))), &mut decide).await?;
        decided(value)
    }

    /// Calls `earlier_answer` before each attempt, to check data outside the directory.
    /// If it returns a response, nothing is written.
    pub(crate) fn write_with_retry<'a, 'answer: 'a>(
        &'a self,
        operation: Operation,
        earlier_answer: FindEarlierAnswer<'a, 'answer>,
        decide: Decide<'a>,
    ) -> EarlierAnswer<'a> {
        Box::pin(async move {
            // Writers in this process take turns, so that they do not force each other to retry.
            let _turn = self.node.writing.lock().await;
            if self.node.store.is_disk_full() {
                return Err(StoreError::from(ConnectionError::DiskFull).into());
            }
            let mut precedence = None;
            for attempt in 0..DECISION_ATTEMPTS {
                if attempt == RACES_TO_LOSE {
                    precedence = Some(self.node.store.lease_when_free("writing", &self.node.options.clock).await?);
                }
                let mut transaction = Transaction::new(self.view().await?);
                // Check for an earlier answer after taking the snapshot. If a duplicate commits later, we retry.
                if let Some(answer) = earlier_answer().await? {
                    return Ok(Some(answer));
                }
                let audit_context = self.audit_context(transaction.now);
                let (idempotency_record, change_set) = match decide(&mut transaction)
                    .and_then(|idempotency_record| Ok((idempotency_record, transaction.into_change_set()?)))
                {
                    Ok(decided) => decided,
                    Err(refusal) => return self.record_refusal(&operation, &refusal).await.and(Err(refusal)),
                };
                if self.commit_and_publish(change_set, &audit_context, idempotency_record, precedence.as_ref()).await?
                    == Committed::Yes
                {
                    if let Some(lease) = precedence {
                        lease.release().await;
                    }
                    return Ok(None);
                }
            }
            Err(StoreError::from(ConnectionError::Conflict).into())
        })
    }

    async fn commit_and_publish(
        &self,
        change_set: ChangeSet,
        audit_context: &AuditContext,
        mut idempotency_record: Option<IdempotencyRecord>,
        precedence: Option<&Lease>,
    ) -> Result<Committed> {
        if change_set.changes().is_empty() && change_set.effects().is_empty() {
            return Ok(Committed::Yes);
        }
        let (now, cause) = (audit_context.at, format!("revision {}", change_set.counters().revision));
        let (mut jobs, passwords) = self.outgoing(&change_set, now);
        jobs.extend(access_jobs(change_set.affected(), &cause, now));
        if self.channel != Channel::Job && change_set.changes().iter().any(|change| change.key.kind == Kind::Review) {
            jobs.push(Job::new(JobKind::Reviews, &cause, serde_json::json!({}), now));
        }
        for effect in change_set.effects() {
            match (effect, &mut idempotency_record) {
                (Effect::Send(mail), _) => jobs.push(mail_job(mail, now)),
                (Effect::Erase(person), _) => {
                    jobs.push(Job::new(JobKind::Erasure, &person.to_string(), Erased { person: *person }, now))
                }
                (Effect::SignIn(person, SignInChange::StorePassword(hash)), Some(record)) => {
                    record.password = Some(SetPassword { person: *person, hash: hash.clone() });
                }
                _ => {}
            }
        }
        // Lock before committing. Otherwise a reader could see the commit before we publish it, and reload it.
        let _publishing = self.node.publishing.lock().await;
        if self.node.store.commit(&change_set, audit_context, &jobs, &passwords, idempotency_record, precedence).await?
            == Committed::Outdated
        {
            return Ok(Committed::Outdated);
        }
        self.node.publish(change_set.into_directory());
        self.node.jobs.wake_for(&jobs);
        Ok(Committed::Yes)
    }
}

fn decided<T>(value: Option<T>) -> Result<T> {
    value.ok_or_else(|| Problem::Failed { cause: "a write ended without a decision".to_owned() }.into())
}
