//! One person's account in the course of a delivery.

use std::collections::BTreeSet;

use model::accounts::*;
use model::records::{Instant, RoleId};
use rules::targets::{Demand, DueAccount, Step};
use store::PassedPassword;

pub(super) struct Item {
    pub account: StoredAccount,
    /// As it is stored.
    pub saved: StoredAccount,
    /// It is stored only as part of an intent.
    pub lacks_row: bool,
    pub due: Option<DueAccount>,
    pub step: Step,
    pub is_held: bool,
    pub password: Option<PassedPassword>,
    /// The first thing that went wrong.
    pub failure: Option<TargetFailure>,
    /// The IDs and names of the accounts that may be the person's.
    pub candidates: Vec<(String, String)>,
    /// The target no longer has the account that was stored.
    pub is_gone: bool,
    /// The target has told the account's reference in this step.
    pub is_located: bool,
    /// Someone has asked for everything to be sent.
    pub is_resent: bool,
    pub has_passed_password: bool,
}

impl Item {
    pub fn new(account: StoredAccount, due: Option<DueAccount>) -> Self {
        Self {
            saved: account.clone(),
            account,
            lacks_row: false,
            due,
            step: Step::Nothing,
            is_held: false,
            password: None,
            failure: None,
            candidates: Vec::new(),
            is_gone: false,
            is_located: false,
            is_resent: false,
            has_passed_password: false,
        }
    }

    pub fn choose_step(&mut self, demand: &Demand) {
        let is_all_held = self.is_held && self.due.is_none();
        self.step = if is_all_held { Step::Nothing } else { demand.step(&self.account, self.due.as_ref()) };
    }

    pub fn has_work(&self) -> bool {
        self.step != Step::Nothing || self.password.is_some()
    }

    /// Whether a deletion or a password has to follow the memberships.
    pub fn has_last_request(&self) -> bool {
        self.step == Step::Delete || self.password.is_some()
    }

    /// Whether the account's own request can go out.
    pub fn can_go(&self) -> bool {
        self.step != Step::Nothing && self.failure.is_none() && self.candidates.is_empty()
    }

    pub fn fail(&mut self, failure: TargetFailure) {
        self.failure.get_or_insert(failure);
    }

    pub fn due_groups(&self) -> BTreeSet<RoleId> {
        self.due.as_ref().filter(|_| !self.is_gone).map(|due| due.groups.clone()).unwrap_or_default()
    }

    /// Marks all that is about to be sent as unconfirmed.
    pub fn note_intent(&mut self, demand: &Demand) {
        let is_creating = self.step == Step::Create && self.can_go();
        if self.step == Step::Nothing || (self.account.handle.is_none() && !is_creating) {
            return;
        }
        let (changing, account) = (&self.account.groups ^ &self.due_groups(), &mut self.account);
        account.doubtful_groups.extend(changing);
        account.in_doubt |=
            self.due.as_ref().map_or(account.enabled, |due| is_creating || demand.differs(account, due));
        if is_creating {
            (account.made_here, account.epoch) = (true, demand.target.epoch);
            account.attributes = demand.wanted(account, self.due.as_ref()).attributes;
        }
    }

    /// Decides what stays open. `resumption` is when the target takes requests again, unless it is paused.
    pub fn settle(&mut self, demand: &Demand, resumption: Option<Instant>, now: Instant) {
        let account = &mut self.account;
        match self.failure.clone() {
            Some(failure) if failure.kind.is_outage() => drop(account.leave_open(OpenState::Waiting, resumption, now)),
            Some(failure) => account.fail(failure, now),
            None if !self.candidates.is_empty() => {
                account.leave_open(OpenState::Question, None, now).candidates = self.candidates.clone();
            }
            None if self.is_held => drop(account.leave_open(OpenState::Held, None, now)),
            // The next step makes it again. Failing makes the pauses grow, should it keep vanishing.
            None if self.is_gone && self.due.is_some() => account.fail(FailureKind::Gone.with(""), now),
            None if account.is_erased => *account = StoredAccount::of(account.person),
            None => {
                account.is_cleared = false;
                match demand.deletion_of(account).filter(|_| self.due.is_none()) {
                    Some(at) => drop(account.leave_open(OpenState::Retiring, Some(at), now)),
                    None => account.open = None,
                }
            }
        }
    }
}
