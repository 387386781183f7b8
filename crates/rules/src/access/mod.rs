//! Who may see and do what.

pub mod proofs;
mod rights;
pub(crate) mod scope_filter;
#[cfg(test)]
mod tests;
mod visibility;

use model::records::{Configuration, Instant, Lmid, Record};
use model::{Language, Permission, Principal, Problem, Result};
pub use rights::{Rights, Scope};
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
}

impl View {
    /// Refuses a person who may not sign in, so that their sessions and tokens stop working as soon as they lose that
    /// right.
    pub fn new(directory: Directory, principal: Principal, now: Instant) -> Result<Self> {
        let rights = Rights::of(&directory, principal, now).ok_or(Problem::NotSignedIn)?;
        Ok(Self { directory, principal, now, language: Language::English, rights })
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

    /// LMIDs are never reused. So an LMID that was given out and has no person belongs to someone who was erased.
    pub fn is_erased(&self, lmid: Lmid) -> bool {
        (Lmid::FIRST_ADMINISTRATOR.0..self.directory.counters.next_lmid).contains(&lmid.0)
            && self.directory.people.get(lmid).is_none()
    }

    pub(crate) fn label(&self, record: &Record) -> String {
        if let Record::Role(role) = record { role.name(self.language).to_owned() } else { self.directory.label(record) }
    }
}
