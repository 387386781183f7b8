//! What a commit stores apart from records. Secrets travel this way, so they never enter a record or the history.

use model::mail::Mail;
use model::records::*;

/// What a commit does besides writing records.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    StorePassword {
        person: Lmid,
        hash: Secret,
    },
    StoreToken {
        person: Lmid,
        token: NewToken,
    },
    RevokeTokens(Lmid),
    RevokeToken {
        hash: Secret,
    },
    StoreSourceToken {
        source: SourceId,
        hash: Secret,
    },
    RevokeSourceToken {
        hash: Secret,
    },
    /// Removes its tokens and the reports of its runs.
    ForgetSource(SourceId),
    StoreClientSecret {
        client: ClientId,
        hash: Secret,
    },
    /// Removes its secret, and ends every sign-in to it.
    ResetClient(ClientId),
    /// Lets a person sign in with their password for a while, even where that is switched off.
    Rescue {
        person: Lmid,
        until: Instant,
    },
    StoreSecondFactor {
        person: Lmid,
        factor: SecondFactor,
    },
    StoreRecoveryCodes {
        person: Lmid,
        hashes: Vec<Secret>,
    },
    ClearSecondFactor(Lmid),
    /// Ends their sessions, their mailed links and the tokens that they made themselves.
    ShutOut(Lmid),
    /// Ends their mailed links, their sign-ins to applications, and every session but the one with this hash.
    EndOtherSessions {
        person: Lmid,
        kept: Option<Secret>,
    },
    EndLinks(Lmid),
    /// Removes all that is stored of them outside the directory, and their values from the history.
    Erase(Lmid),
    Send(Mail),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct NewToken {
    pub hash: Secret,
    /// A token from the command line has neither.
    pub name: String,
    pub valid_until: Option<Instant>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SecondFactor {
    pub key: Secret,
    /// The time step of the code that was used to set it up.
    pub last_step: u64,
    pub recovery_hashes: Vec<Secret>,
}
