//! Checking the stored data against every invariant, on one snapshot.

mod chain;

use std::sync::Arc;

use chain::ChainCheck;
use formats::history_chain::Proof;
use model::records::Kind;
use model::{Principal, Result};
use rules::integrity::Replay;
use rules::{Directory, View};
use store::{HistoryCounters, Store, StoreError};

use crate::runtime::{Database, NodeOptions};
use crate::secrets::{ProofKey, is_signed};

const HISTORY_BATCH: usize = 2000;

#[derive(Debug, Default)]
pub struct Verdict {
    pub faults: Vec<String>,
    pub revision: u64,
    pub people: usize,
    pub history_entries: usize,
    /// How many of them an erasure or a purge has taken values from since they were chained.
    pub blanked_entries: usize,
    /// The data has no signing key to compare a proof's with, as in a test copy.
    pub lacks_proof_key: bool,
    /// The number of people to whom the job has not yet applied their business roles.
    pub awaiting_job: usize,
}

/// A proof whose signature has been checked.
pub struct SignedProof(Proof);

impl SignedProof {
    pub fn read(file: &[u8]) -> Result<Self, String> {
        let proof = Proof::read(file)?;
        if is_signed(&proof) { Ok(Self(proof)) } else { Err("this proof was changed after it was signed".to_owned()) }
    }

    pub fn statement(&self) -> &Proof {
        &self.0
    }
}

impl Database {
    /// Works without a running node, so it can also explain why a node fails to start.
    pub async fn verify(&self, options: &NodeOptions) -> Result<Verdict> {
        self.verify_against(options, None).await
    }

    pub async fn verify_against(&self, options: &NodeOptions, proof: Option<&SignedProof>) -> Result<Verdict> {
        self.0.present_format().await?;
        self.0.check_keys().await?;
        self.0.prepare().await?;
        self.0.in_snapshot(|snapshot| async move { judge(&snapshot, options, proof.map(|proof| &proof.0)).await }).await
    }
}

async fn judge(store: &Store, options: &NodeOptions, proof: Option<&Proof>) -> Result<Verdict> {
    let directory = match store.read_all(Directory::new(Arc::new(options.configuration.clone()))).await {
        Err(StoreError::Unreadable(cause)) => {
            return Ok(Verdict { faults: vec![format!("A record cannot be read: {cause}.")], ..Verdict::default() });
        }
        loaded => loaded?,
    };
    let view = View::new(directory, Principal::Operator, (options.clock)())?;
    let mut verdict = Verdict {
        faults: view.faults()?,
        revision: view.revision(),
        people: view.all(Kind::Person)?.count(),
        ..Verdict::default()
    };
    // The rules assume a consistent directory, so run them only if no fault was found.
    if verdict.faults.is_empty() {
        verdict.awaiting_job = view.upkeep()?.awaiting_business_roles.len();
        // Inside this condition too, because a missing record would otherwise be reported twice.
        verdict.faults.extend(store.faulty_links().await?);
    }
    verdict.faults.extend(store.faulty_edges(&view).await?);
    verdict.faults.extend(store.faulty_secrets(&view).await?);

    let (whole, mut chain) = (view.may_read_whole_history()?, ChainCheck::default());
    let (mut replay, mut history_counters, mut position) = (Replay::default(), HistoryCounters::default(), None);
    loop {
        let (entries, end) = store.placed_history_after(&whole, position, HISTORY_BATCH).await?;
        verdict.history_entries += entries.len();
        for (place, entry) in entries {
            let Ok(entry) = entry else {
                chain.add_unreadable(place);
                continue;
            };
            history_counters.add(&entry);
            chain.add(&view, place, &entry);
            if let Some((revision, key)) = entry.revision.zip(entry.object) {
                replay.add((revision, place.1.cast_unsigned()), entry.action, key, &entry.fields);
            }
        }
        let Some(end) = end else { break };
        position = Some(end);
    }
    // These come first, since an altered history causes other faults too.
    verdict.faults.splice(..0, chain.faults(store, &whole, proof).await?);
    verdict.blanked_entries = chain.blanked;
    verdict.lacks_proof_key = proof.is_some() && ProofKey::stored(store).await?.is_none();
    verdict.faults.extend(replay.faults(&view)?);
    if store.history_counters().await? != history_counters {
        verdict.faults.push("The history has other entries than were counted as it was written.".to_owned());
    }
    Ok(verdict)
}
