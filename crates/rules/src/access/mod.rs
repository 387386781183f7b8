//! Who may see and do what.

pub mod proofs;
mod rights;
mod scope;
pub(crate) mod scope_filter;
#[cfg(test)]
mod tests;
mod visibility;

use std::collections::HashMap;
use std::sync::Arc;

use model::records::{ApplicationId, Configuration, Instant, Lmid, Record};
use model::{Language, Permission, Principal, Problem, Result};
pub use rights::Rights;
pub use scope::Scope;
pub(crate) use visibility::Visibility;

use crate::Directory;

/// The directory as one actor sees it at one instant. A record outside their scope is reported as missing.
#[derive(Clone)]
pub struct View {
    pub(crate) directory: Directory,
    pub principal: Principal,
    pub now: Instant,
    /// The language in which built-in roles are named.
    pub language: Language,
    pub(crate) rights: Rights,
    /// When each person last signed in. That is stored outside the directory, and loaded only for a search that needs it.
    pub(crate) sign_ins: Option<Arc<HashMap<Lmid, Instant>>>,
}

impl View {
    /// Refuses a person who may not sign in, so that their sessions and tokens stop working as soon as they lose that
    /// right.
    pub fn new(directory: Directory, principal: Principal, now: Instant) -> Result<Self> {
        let rights = Rights::of(&directory, principal, now).ok_or(Problem::NotSignedIn)?;
        Ok(Self { directory, principal, now, language: Language::English, rights, sign_ins: None })
    }

    /// Adds what the actor may only read, as a reader, a help desk or an auditor. A transaction takes that away again.
    pub fn for_reading(self) -> Self {
        Self { rights: self.rights.for_reading(), ..self }
    }

    pub fn for_administering(self) -> Self {
        Self { rights: self.rights.for_administering(), ..self }
    }

    pub fn with_sign_ins(self, sign_ins: HashMap<Lmid, Instant>) -> Self {
        Self { sign_ins: Some(sign_ins.into()), ..self }
    }

    pub fn last_sign_in(&self, lmid: Lmid) -> Option<Instant> {
        self.sign_ins.as_ref()?.get(&lmid).copied()
    }

    /// The same view of another instant.
    pub(crate) fn at(&self, now: Instant) -> Self {
        Self { now, ..self.clone() }
    }

    pub fn rights(&self) -> &Rights {
        &self.rights
    }

    pub fn configuration(&self) -> &Configuration {
        &self.directory.configuration
    }

    /// In the deployment's time zone.
    pub fn today(&self) -> chrono::NaiveDate {
        self.directory.day_of(self.now)
    }

    pub fn day_of(&self, instant: Instant) -> chrono::NaiveDate {
        self.directory.day_of(instant)
    }

    pub fn start_of(&self, day: chrono::NaiveDate) -> Instant {
        self.directory.start_of(day)
    }

    pub fn allows(&self, permission: Permission) -> bool {
        self.rights.allows(permission)
    }

    pub fn require(&self, permission: Permission) -> Result {
        Problem::SecondFactorRequired.when(self.rights.needs_second_factor)?;
        if self.allows(permission) { Ok(()) } else { Err(permission.missing().into()) }
    }

    pub fn may_read(&self, permission: Permission) -> bool {
        self.rights.may_read(permission)
    }

    /// Like `require`, but in a view for reading it also admits whoever may only read.
    pub fn require_reading(&self, permission: Permission) -> Result {
        if self.may_read(permission) { Ok(()) } else { self.require(permission) }
    }

    /// LMIDs are never reused. So an LMID that was given out and has no person belongs to someone who was erased.
    pub fn is_erased(&self, lmid: Lmid) -> bool {
        (Lmid::FIRST_ADMINISTRATOR.0..self.directory.counters.next_lmid).contains(&lmid.0)
            && self.directory.people.get(lmid).is_none()
    }

    /// Whether the person is gone, and was not merged into someone who is still there.
    pub fn is_gone_for_good(&self, lmid: Lmid) -> bool {
        self.directory.successor_of(lmid).is_none()
    }

    pub(crate) fn label(&self, record: &Record) -> String {
        match record {
            Record::Role(role) => role.name(self.language).to_owned(),
            Record::Application(own) if own.id == ApplicationId::BUILT_IN => own.details.display_name.clone(),
            other => self.directory.label(other),
        }
    }
}
