//! Proofs of the history: making them, mailing them, and exporting the chain for someone else's checker.

use formats::history_chain::{Link, Proof};
use model::history::Action;
use model::{Language, Problem, Refusal, Result};
use rules::history::WholeHistory;
use serde_json::{Value, json};
use store::{Attachment, ChainedEntry, HistoryEntry, Job, QueuedMail};

use crate::runtime::Service;
use crate::secrets::{ProofKey, digest, new_uuid};

impl Service {
    /// Records the export, so that the chain ends with it, and chains every entry so far.
    async fn begin_chain_export(&self, file_name: &str) -> Result<(WholeHistory, u64)> {
        let view = self.reading_view().await?;
        let whole = view.may_read_whole_history()?;
        let event = HistoryEntry::of_event(Action::Exported, None, &self.audit_context(view.now));
        self.node.record_event(&HistoryEntry { label: file_name.to_owned(), ..event }).await?;
        self.node.store.complete_chain().await?;
        Ok((whole, view.revision()))
    }

    pub(super) async fn make_proof(&self) -> Result<Proof> {
        let (store, now) = (&self.node.store, self.now());
        let (whole, revision) = self.begin_chain_export("proof.json").await?;
        let mut checkpoints = Vec::new();
        for number in Proof::checkpoint_numbers(store.chained_entries(&whole).await?) {
            let lacking = || Problem::Failed { cause: format!("the history's chain lacks entry {number}") };
            checkpoints.push(store.checkpoint(&whole, number).await?.ok_or_else(lacking)?);
        }
        let proof = Proof::unsigned(self.node.options.public_url.to_string(), now, revision, checkpoints);
        Ok(ProofKey::stored_or_new(store).await?.sign(proof))
    }

    /// Passes each entry to `write`, in the form that docs/proof-format.md describes.
    pub async fn export_chain<E: From<Refusal>>(&self, mut write: impl FnMut(Value) -> Result<(), E>) -> Result<(), E> {
        let ((whole, _), mut end) = (self.begin_chain_export("chain.jsonl").await?, 0);
        while let Some(block) = self.node.store.block_after(&whole, end).await.map_err(Refusal::from)? {
            (block.start()..).zip(&block.entries).try_for_each(|(number, entry)| write(line(number, entry)))?;
            end = block.end;
        }
        Ok(())
    }

    pub(crate) async fn post_proof_if_due(&self) -> Result {
        let (store, now) = (&self.node.store, self.now());
        let Some(schedule) = self.node.options.proofs.as_ref().filter(|_| !self.node.is_test_copy) else {
            return Ok(());
        };
        // A changed schedule has another key, and so begins with a proof at once.
        let settings = digest(&format!("{} {}", schedule.interval, schedule.recipients.join(" ")));
        let (key, until) = (format!("proof {}", settings.expose()), now + schedule.interval);
        if store.is_notice_due(&key, until, now).await? {
            let proof = self.make_proof().await?;
            let mails: Vec<Job> = schedule.recipients.iter().map(|address| mail(address, &proof).job(now)).collect();
            store.post_notice(&key, until, &mails, now).await?;
            self.node.jobs.wake_for(&mails);
        }
        Ok(())
    }
}

/// A part shows what is stored under its name now, so that a checker finds a changed value by its digest.
fn line(number: u64, ChainedEntry { link: Link(_, hash, digests), stored, .. }: &ChainedEntry) -> Value {
    let parts = stored.iter().flat_map(|stored| &stored.parts);
    json!({
        "number": number,
        "hash": hash,
        "entry": stored.as_ref().map(|stored| &stored.lasting),
        "digests": Value::from_iter(digests.iter().map(|(name, digest)| json!({"name": name, "digest": digest}))),
        "parts": Value::from_iter(parts.map(|part| json!({"name": part.name, "salt": part.salt, "value": part.value}))),
    })
}

/// In both languages, since nothing tells which one an outside auditor reads.
fn mail(address: &str, proof: &Proof) -> QueuedMail {
    let (issuer, entries, time) = (&proof.issuer, proof.entries(), &proof.created_at);
    let name = format!("proof-{}.json", time.replace(':', ""));
    QueuedMail {
        id: new_uuid(),
        person: None,
        about: None,
        address: address.to_owned(),
        language: Language::English,
        subject: "Proof of the history / Nachweis der Historie".to_owned(),
        paragraphs: vec![
            format!(
                "The attached file is a signed proof of the {entries} entries that the history at {issuer} had at {time}. \
                 Keep it where Rolebook’s operators cannot change it. This command then shows whether any of those \
                 entries has changed:"
            ),
            format!(
                "Die angehängte Datei ist ein signierter Nachweis der {entries} Einträge, die die Historie unter {issuer} \
                 am {time} hatte. Bewahren Sie sie dort auf, wo die Betreiber von Rolebook sie nicht ändern können. Dieser \
                 Befehl zeigt dann, ob sich einer dieser Einträge geändert hat:"
            ),
            format!("rolebook verify --proof {name}"),
        ],
        button: None,
        report: None,
        attachment: Some(Attachment { name, text: proof.to_text() }),
    }
}
