//! Deciding and committing, and deciding again if another process committed in between.

use std::pin::Pin;

use model::history::Way;
use model::{Decision, Problem};
use rules::transaction::Effect;
use rules::{Permit, Proposal};
use serde::Serialize;
use serde::de::DeserializeOwned;
use store::{Committed, Lease, Receipt, Stamp, StoreError};

use super::{Intent, Service};
use crate::mail;

const DECISION_ATTEMPTS: usize = 50;
/// After so many, a writer takes precedence. Otherwise quick writers elsewhere would always beat a slow one.
const RACES_TO_LOSE: usize = 2;

// Trait objects, since generic code would be compiled again for each of a hundred callers.
type Decide<'a> = &'a mut (dyn FnMut(&mut Proposal) -> Decision<Option<Receipt>> + Send);
/// The kept answer, if the write was made earlier.
pub(crate) type Earlier<'a> = Pin<Box<dyn Future<Output = Decision<Option<String>>> + Send + 'a>>;
type Look<'a, 'look> = &'a (dyn Fn() -> Earlier<'look> + Sync);

impl Service {
    /// Decides and commits, unless the same caller has done so under the same key. A refusal leaves no receipt.
    pub(crate) async fn write<T: Serialize + DeserializeOwned + Send>(
        &self,
        intent: Intent,
        decide: impl Fn(&mut Proposal) -> Decision<T> + Send + Sync,
    ) -> Decision<T> {
        let mut value = None;
        let mut decide = |proposal: &mut Proposal| {
            let value = value.insert(decide(proposal)?);
            let receipt = |idempotency| self.receipt(idempotency, serde_json::to_string(value).unwrap_or_default());
            Ok(self.idempotency.as_ref().map(receipt))
        };
        match self.written(intent, &|| self.earlier_answer(), &mut decide).await? {
            Some(earlier) => Ok(serde_json::from_str(&earlier).map_err(StoreError::from)?),
            None => decided(value),
        }
    }

    /// For work that no caller will repeat under a key.
    pub(crate) async fn commit<T: Send>(
        &self,
        intent: Intent,
        decide: impl Fn(&mut Proposal) -> Decision<T> + Send + Sync,
    ) -> Decision<T> {
        let mut value = None;
        let mut decide = |proposal: &mut Proposal| {
            value = Some(decide(proposal)?);
            Ok(None)
        };
        self.written(intent, &|| Box::pin(std::future::ready(Ok(None))), &mut decide).await?;
        decided(value)
    }

    /// `look` reads what lies outside the directory, before each decision.
    pub(crate) fn written<'a, 'look: 'a>(
        &'a self,
        intent: Intent,
        look: Look<'a, 'look>,
        decide: Decide<'a>,
    ) -> Earlier<'a> {
        Box::pin(async move {
            // Taking turns within a process spares its own writers the retries.
            let _turn = self.node.writing.lock().await;
            if self.node.store.is_out_of_room() {
                return Err(StoreError::DiskFull.into());
            }
            let mut precedence = None;
            for attempt in 0..DECISION_ATTEMPTS {
                if attempt == RACES_TO_LOSE {
                    precedence = Some(self.node.store.lease_when_free("writing", &self.node.options.clock).await?);
                }
                let mut proposal = Proposal::new(self.view().await?);
                // After the view: a twin that commits later than this look outdates it, and we look again.
                if let Some(answer) = look().await? {
                    return Ok(Some(answer));
                }
                let stamp = self.stamp(proposal.now);
                let (receipt, permit) =
                    match decide(&mut proposal).and_then(|receipt| Ok((receipt, proposal.approve()?))) {
                        Ok(decided) => decided,
                        Err(refusal) => return self.record_refusal(&intent, &refusal).await.and(Err(refusal)),
                    };
                if self.carry_out(permit, &stamp, receipt, precedence.as_ref()).await? == Committed::Yes {
                    if let Some(lease) = precedence {
                        lease.release().await;
                    }
                    return Ok(None);
                }
            }
            Err(StoreError::Conflict.into())
        })
    }

    async fn carry_out(
        &self,
        permit: Permit,
        stamp: &Stamp,
        receipt: Option<Receipt>,
        precedence: Option<&Lease>,
    ) -> Decision<Committed> {
        if permit.changes().is_empty() && permit.effects().is_empty() {
            return Ok(Committed::Yes);
        }
        let letter =
            |effect: &Effect| if let Effect::Send(sent) = effect { Some(mail::letter(sent, stamp.at)) } else { None };
        let letters: Vec<_> = permit.effects().iter().filter_map(letter).collect();
        // Otherwise a reader could see the commit before it is published, and fetch all of it again.
        let _publishing = self.node.publishing.lock().await;
        if self.node.store.commit(&permit, stamp, &letters, receipt, precedence).await? == Committed::Outdated {
            return Ok(Committed::Outdated);
        }
        // A person's own change is settled in its commit. Any other can leave work for a job.
        let leaves_work = self.way != Way::Job && permit.changes().iter().any(|change| change.person.is_none());
        self.node.publish(permit.into_directory());
        if leaves_work {
            self.node.work_waits.notify_one();
        }
        if !letters.is_empty() {
            self.node.mail_waits.notify_one();
        }
        Ok(Committed::Yes)
    }
}

fn decided<T>(value: Option<T>) -> Decision<T> {
    value.ok_or_else(|| Problem::Failed { cause: "a write ended without a decision".to_owned() }.into())
}
