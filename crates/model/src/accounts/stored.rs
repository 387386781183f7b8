//! What Rolebook remembers of a target: each account and group as it was last confirmed, and the target's health.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::{Attributes, FailureKind, FoundAccount, Handle, TargetFailure};
use crate::records::{Instant, Lmid, RoleId};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredAccount {
    pub person: Lmid,
    /// `None` until the target has confirmed an account.
    pub handle: Option<Handle>,
    /// The target's epoch in which the handle was confirmed.
    pub epoch: u32,
    pub made_here: bool,
    /// As confirmed. Without a handle, they are those of a creation that may have succeeded.
    pub attributes: Attributes,
    /// The numbers that made values unique.
    pub numbers: BTreeMap<String, u32>,
    pub place: Vec<String>,
    pub enabled: bool,
    pub groups: BTreeSet<RoleId>,
    /// A request was about to be sent, and is not confirmed. The account can be in either state.
    pub in_doubt: bool,
    pub doubtful_groups: BTreeSet<RoleId>,
    /// Earlier references, which groups may still hold.
    pub former_references: BTreeSet<String>,
    pub confirmed_at: Option<Instant>,
    pub disabled_at: Option<Instant>,
    pub open: Option<OpenItem>,
    /// Its removal has passed the threshold, or was confirmed.
    pub is_cleared: bool,
    pub is_erased: bool,
    /// An administrator has said that none of the accounts there is this person's.
    pub never_matches: bool,
}

/// Something that is yet to happen to an account.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OpenItem {
    pub state: OpenState,
    pub since: Instant,
    /// When to look at it again. `None` if it waits for someone.
    pub due_at: Option<Instant>,
    pub attempts: u32,
    pub failure: Option<TargetFailure>,
    /// For a question: the IDs and names of the accounts that may be the person's.
    pub candidates: Vec<(String, String)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum OpenState {
    /// The target is paused or down.
    #[default]
    Waiting,
    Failed,
    /// Its removal waits for a confirmation.
    Held,
    /// It is unclear which existing account is the person's.
    Question,
    /// It is disabled, and will be deleted.
    Retiring,
}

impl StoredAccount {
    pub fn of(person: Lmid) -> Self {
        Self { person, ..Self::default() }
    }

    pub fn value(&self, attribute: &str) -> &str {
        self.attributes.get(attribute).map_or("", String::as_str)
    }

    pub fn state(&self) -> Option<OpenState> {
        self.open.as_ref().map(|open| open.state)
    }

    pub fn is_enabled(&self) -> bool {
        self.handle.is_some() && self.enabled
    }

    /// Whether there is nothing to remember.
    pub fn is_blank(&self) -> bool {
        self.handle.is_none() && !self.in_doubt && self.open.is_none()
    }

    /// Takes an account as it is at the target. Everything is then sent once, and so confirmed.
    pub fn link(&mut self, found: &FoundAccount, epoch: u32, now: Instant) {
        let FoundAccount { handle, attributes, place, enabled, .. } = found.clone();
        (self.handle, self.attributes, self.place, self.enabled) = (Some(handle), attributes, place, enabled);
        (self.epoch, self.confirmed_at, self.in_doubt) = (epoch, Some(now), true);
    }

    /// Forgets the account at the target, and keeps what is open for the person.
    pub fn unlink(&mut self) {
        let Self { person, is_erased, never_matches, .. } = *self;
        *self = Self { open: self.open.take(), is_erased, never_matches, ..Self::of(person) };
    }

    /// Has everything sent again.
    pub fn doubt(&mut self) {
        if self.handle.is_some() {
            self.in_doubt = true;
            self.doubtful_groups.extend(&self.groups);
        }
    }

    /// Keeps the time since which something has been open, and the count of attempts.
    pub fn leave_open(&mut self, state: OpenState, due_at: Option<Instant>, now: Instant) -> &mut OpenItem {
        let earlier =
            self.open.take().filter(|open| (open.state == OpenState::Retiring) == (state == OpenState::Retiring));
        let (since, attempts) = earlier.map_or((now, 0), |open| (open.since, open.attempts));
        self.open.insert(OpenItem { state, since, due_at, attempts, failure: None, candidates: Vec::new() })
    }

    pub fn fail(&mut self, failure: TargetFailure, now: Instant) {
        let open = self.leave_open(OpenState::Failed, None, now);
        open.due_at = Some(now + pause_after(open.attempts, TimeDelta::hours(1)));
        (open.attempts, open.failure) = (open.attempts + 1, Some(failure));
    }

    /// Keeps of an erased person only what it takes to remove them: the target's ID, the name of an account whose creation
    /// is unconfirmed, and earlier names that groups may still hold.
    pub fn erase(&mut self, name_attribute: &str) {
        let needs_name = self.handle.is_none();
        self.attributes.retain(|attribute, _| needs_name && attribute == name_attribute);
        self.handle.iter_mut().for_each(|handle| handle.reference.clear());
        if let Some(open) = &mut self.open {
            open.candidates.clear();
            // The target's words may quote the account.
            open.failure
                .iter_mut()
                .filter(|failure| failure.kind != FailureKind::Untraceable)
                .for_each(|failure| failure.words.clear());
        }
        (self.numbers, self.place, self.is_erased) = (BTreeMap::new(), Vec::new(), true);
    }
}

/// Two seconds after the first failure, and twice as long after each further one.
pub fn pause_after(earlier_failures: u32, longest: TimeDelta) -> TimeDelta {
    TimeDelta::seconds(2 << earlier_failures.min(20)).min(longest)
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredGroup {
    pub role: RoleId,
    pub name: String,
    pub handle: Option<Handle>,
    pub epoch: u32,
    /// Rolebook has tried to create it or has managed it, so a group of this name is its own.
    pub is_claimed: bool,
    pub failure: Option<TargetFailure>,
    pub due_at: Option<Instant>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct TargetHealth {
    /// The first delivery.
    pub since: Option<Instant>,
    pub enabled_accounts: usize,
    pub removals: Vec<Removals>,
    pub outage: Option<Outage>,
}

/// The removals of a quarter of an hour.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Removals {
    pub since: Instant,
    pub count: usize,
    /// The enabled accounts before the first of them.
    pub accounts: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outage {
    pub failure: TargetFailure,
    pub since: Instant,
    pub attempts: u32,
    pub until: Instant,
}

impl Outage {
    /// A pause that the other side asked for is kept, up to an hour.
    pub fn after(earlier: Option<&Self>, failure: TargetFailure, now: Instant) -> Self {
        let (since, attempts) = earlier.map_or((now, 0), |earlier| (earlier.since, earlier.attempts));
        let asked = failure.pause.map(|seconds| TimeDelta::seconds(seconds.clamp(1, 3600).into()));
        let pause = asked.unwrap_or_else(|| pause_after(attempts, TimeDelta::minutes(5)));
        Self { failure, since, attempts: attempts + 1, until: now + pause }
    }
}
