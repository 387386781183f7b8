//! The statement of the history so far that an auditor keeps.

use model::records::Instant;
use serde::{Deserialize, Serialize};

const FORMAT: u32 = 1;
const CHECKPOINTS: u64 = 32;
/// In bytes. A proof has about 4,000.
pub const PROOF_LIMIT: u64 = 100_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    pub rolebook_proof: u32,
    pub issuer: String,
    /// In RFC 3339. It stays text, because the signature covers its spelling.
    pub created_at: String,
    pub revision: u64,
    /// The last one is the end of the chain.
    pub checkpoints: Vec<Checkpoint>,
    pub public_key: String,
    pub signature: String,
}

/// The hash of the entry with this number, counted from 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Checkpoint {
    pub entry: u64,
    pub hash: String,
}

impl Proof {
    pub fn unsigned(issuer: String, now: Instant, revision: u64, checkpoints: Vec<Checkpoint>) -> Self {
        let created_at = now.to_rfc3339_opts(chrono::SecondsFormat::Secs, true);
        let (public_key, signature) = Default::default();
        Self { rolebook_proof: FORMAT, issuer, created_at, revision, checkpoints, public_key, signature }
    }

    /// The entries whose hashes a proof holds. They show where a chain begins to differ that was computed anew.
    pub fn checkpoint_numbers(entries: u64) -> Vec<u64> {
        let mut numbers: Vec<u64> = (1..=CHECKPOINTS).map(|step| (entries * step).div_ceil(CHECKPOINTS)).collect();
        numbers.dedup();
        numbers
    }

    /// Also takes UTF-16 with a byte-order mark, as PowerShell writes it. It does not check the signature.
    pub fn read(file: &[u8]) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Versioned {
            rolebook_proof: u32,
        }
        let text = encoding_rs::UTF_8.decode(file).0;
        let foreign = |error: serde_json::Error| {
            format!("this is no proof ({error}); give the file as it was exported, or as it was attached to the mail")
        };
        if serde_json::from_str::<Versioned>(&text).map_err(foreign)?.rolebook_proof != FORMAT {
            return Err("this proof is from a newer release; check it with that".to_owned());
        }
        serde_json::from_str(&text).map_err(foreign)
    }

    pub fn to_text(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    pub fn signed_text(&self) -> String {
        let Self { rolebook_proof, issuer, created_at, revision, checkpoints, .. } = self;
        let lines: String = checkpoints.iter().map(|Checkpoint { entry, hash }| format!("{entry} {hash}\n")).collect();
        format!("rolebook proof {rolebook_proof}\n{issuer}\n{created_at}\n{revision}\n{lines}")
    }

    pub fn entries(&self) -> u64 {
        self.checkpoints.last().map_or(0, |last| last.entry)
    }
}
