//! Checking the history against its chain, and the chain against a proof that someone has kept.

use std::collections::{BTreeMap, HashMap};

use chrono::TimeDelta;
use formats::history_chain::{ADDRESS, EntryId, Proof, WITH_DOCUMENTS};
use model::history::Action;
use model::records::{Instant, Kind, Lmid};
use model::{Principal, Result};
use rules::View;
use rules::history::WholeHistory;
use store::{Agreement, ChainedEntry, HistoryEntry, Store};

use crate::secrets::ProofKey;

const FAULTS_SHOWN: usize = 20;
/// An event can be stored a while after its time, and the clocks of several nodes differ.
const LATENESS: TimeDelta = TimeDelta::hours(1);

/// What the check needs to remember of each stored entry.
struct Seen {
    at: Instant,
    action: Action,
    is_change: bool,
    person: Option<Lmid>,
    /// Whose erasure removes the address.
    address_owner: Option<Lmid>,
}

#[derive(Default)]
pub struct ChainCheck {
    /// The stored entries that have not been met in the chain yet.
    unmet: HashMap<EntryId, Seen>,
    /// With the revision of the erasure.
    erased: HashMap<Lmid, u64>,
    /// Who stayed in a merge, and who was deleted in one, each with its revision. Only those who are gone by now.
    merges: Vec<(u64, Lmid)>,
    duplicates: Vec<(u64, Lmid)>,
    /// The revision of each extension's latest purge.
    purges: HashMap<String, u64>,
    faults: BTreeMap<EntryId, String>,
    /// How many entries an erasure or a purge has taken values from.
    pub blanked: usize,
}

fn name(number: Option<u64>, (revision, position, nonce): EntryId, seen: Option<&Seen>) -> String {
    let number = number.map_or_else(|| "A history entry".to_owned(), |number| format!("History entry {number}"));
    let about = seen.map(|Seen { at, action, person, .. }| {
        let action = serde_json::json!(action);
        let person = person.map(|lmid| format!(", person {lmid}")).unwrap_or_default();
        format!(": {} at {}{person}", action.as_str().unwrap_or_default(), at.format("%F %T UTC"))
    });
    format!("{number} (key [{revision}, {position}, {nonce}]{})", about.unwrap_or_default())
}

impl ChainCheck {
    pub fn add(&mut self, view: &View, id: EntryId, entry: &HistoryEntry) {
        // Only a change is tied to its revision, so an event could claim any.
        let gone = entry.person.filter(|lmid| entry.revision == Some(id.0) && view.is_gone_for_good(*lmid));
        match (entry.action, entry.object.as_ref().map(|key| key.kind)) {
            (Action::Erased, Some(Kind::Person)) => self.erased.extend(gone.map(|lmid| (lmid, id.0))),
            (Action::Merged, Some(Kind::Person)) => self.merges.extend(gone.map(|lmid| (id.0, lmid))),
            (Action::Deleted, Some(Kind::Person)) => self.duplicates.extend(gone.map(|lmid| (id.0, lmid))),
            (Action::Purged, None) if entry.label.starts_with("extensions.") && id.0 <= view.revision() => {
                self.purges.insert(entry.label.clone(), id.0);
            }
            _ => {}
        }
        let address_owner = match entry.actor {
            None => entry.person,
            Some(Principal::Person(lmid)) => Some(lmid),
            Some(_) => None,
        };
        let HistoryEntry { at, action, person, .. } = *entry;
        self.unmet.insert(id, Seen { at, action, is_change: entry.revision.is_some(), person, address_owner });
    }

    pub fn add_unreadable(&mut self, id: EntryId) {
        self.faults.insert(id, format!("{} was put in or changed, and cannot be read.", name(None, id, None)));
    }

    /// Call this once all entries are added. The faults are in the order of the history.
    pub async fn faults(&mut self, store: &Store, whole: &WholeHistory, proof: Option<&Proof>) -> Result<Vec<String>> {
        // A duplicate is erased along with the person who stayed, who may have been merged again later.
        for (revision, duplicate) in self.duplicates.iter().rev() {
            let kept = self.merges.iter().filter(|(merged_at, _)| merged_at == revision);
            let erased_at = kept.filter_map(|(_, kept)| self.erased.get(kept).copied()).max();
            // An earlier erasure would let a forged merge blank anyone's entries, without an erasure of its own.
            self.erased.extend(erased_at.filter(|erased_at| erased_at > revision).map(|at| (*duplicate, at)));
        }
        let (mut end, mut previous, mut of_chain) = (0, String::new(), Vec::new());
        let mut checkpoints = proof.iter().flat_map(|proof| &proof.checkpoints).peekable();
        let (mut agreed, mut differs) = (0, false);
        while let Some(block) = store.block_after(whole, end).await? {
            let mut follows = block.start() == end + 1;
            if !follows {
                of_chain.push(format!("The chain lacks the history entries from {} on.", end + 1));
            }
            for (number, entry) in (block.start()..).zip(&block.entries) {
                self.check(number, entry, follows.then_some(&previous), proof);
                (previous, follows) = (entry.link.1.clone(), true);
                while let Some(checkpoint) = checkpoints.next_if(|checkpoint| checkpoint.entry <= number) {
                    differs |= (checkpoint.entry, &checkpoint.hash) != (number, &previous);
                    if !differs {
                        agreed = number;
                    }
                }
            }
            end = block.end;
        }
        of_chain.extend(store.faulty_chain_records(end, &previous).await?);
        // In a backup from before the proof, the waiting entries are rightly older than it.
        let reached = proof.filter(|proof| proof.entries() <= end);
        for id in store.unchained_entries(whole).await? {
            if let Some(seen) = self.unmet.remove(&id).filter(|seen| is_backdated(id, seen, reached)) {
                self.faults.insert(id, format!("{} was put in after the proof.", name(None, id, Some(&seen))));
            }
        }
        for (id, seen) in self.unmet.drain() {
            self.faults.insert(id, format!("{} was put in: the chain does not have it.", name(None, id, Some(&seen))));
        }
        if let Some(proof) = proof {
            of_chain.splice(..0, disagreement(proof, agreed, end));
            if ProofKey::stored(store).await?.is_some_and(|key| key.public() != proof.public_key) {
                of_chain.insert(0, "The proof was signed with another key than this installation's.".to_owned());
            }
        }
        let (count, faults) = (self.faults.len(), std::mem::take(&mut self.faults).into_values());
        let rest =
            (count > FAULTS_SHOWN).then(|| format!("{} later entries have such faults too.", count - FAULTS_SHOWN));
        Ok(of_chain.into_iter().chain(faults.take(FAULTS_SHOWN)).chain(rest).collect())
    }

    /// `previous` is `None` after a gap in the chain.
    fn check(&mut self, number: u64, entry: &ChainedEntry, previous: Option<&String>, proof: Option<&Proof>) {
        let id = entry.link.0;
        let seen = self.unmet.remove(&id);
        let fault = match (&entry.stored, &seen, previous) {
            (None, ..) => "was removed",
            (_, None, _) if self.faults.contains_key(&id) => "was changed",
            (_, None, _) => "is in the chain twice",
            (_, _, None) => return,
            (Some(stored), Some(seen), Some(previous)) => match stored.removed_since(&entry.link, previous) {
                None => "was changed",
                Some(removed) if !removed.iter().all(|part| self.accounts_for(id, seen, part)) => {
                    "has lost values, and no erasure or purge accounts for that"
                }
                Some(_) if proof.is_some_and(|proof| number > proof.entries()) && is_backdated(id, seen, proof) => {
                    "was put in after the proof"
                }
                Some(removed)
                    if entry.in_index == Agreement::None
                        || (entry.in_index == Agreement::MoreMarks && removed.is_empty()) =>
                {
                    "is not what the index of the history says"
                }
                Some(removed) => return self.blanked += usize::from(!removed.is_empty()),
            },
        };
        self.faults.insert(id, format!("{} {fault}.", name(Some(number), id, seen.as_ref())));
    }

    fn accounts_for(&self, (revision, ..): EntryId, seen: &Seen, part: &str) -> bool {
        let owner = if part == ADDRESS { seen.address_owner } else { seen.person };
        let is_purge_of_it = |(field, purged_at): (&String, &u64)| {
            *purged_at >= revision && (WITH_DOCUMENTS.contains(&part) || *field == part.to_lowercase())
        };
        owner.is_some_and(|lmid| self.erased.contains_key(&lmid)) || self.purges.iter().any(is_purge_of_it)
    }
}

/// Whether an entry that the proof does not cover claims to be from before it.
fn is_backdated((revision, ..): EntryId, seen: &Seen, proof: Option<&Proof>) -> bool {
    proof.is_some_and(|proof| {
        let is_earlier = proof.created_at.parse::<Instant>().is_ok_and(|made_at| seen.at + LATENESS < made_at);
        is_earlier || (seen.is_change && revision <= proof.revision)
    })
}

/// `agreed` is the last checkpoint up to which the chain has the proof's hashes, and `end` the chain's last entry.
fn disagreement(proof: &Proof, agreed: u64, end: u64) -> Option<String> {
    let (first, last) = (agreed + 1, proof.checkpoints.iter().find(|checkpoint| checkpoint.entry > agreed)?.entry);
    Some(if last > end {
        let (missing, covered) = (end + 1, proof.entries());
        format!(
            "History entry {missing} is not in the chain, and the proof covers {covered}: entries were removed, or this is an older backup or another installation."
        )
    } else if first == last {
        format!("History entry {first} is not the one in the proof.")
    } else {
        format!("The first history entry that is not as in the proof is one of {first} to {last}.")
    })
}
