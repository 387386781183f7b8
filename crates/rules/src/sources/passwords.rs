//! Whose password a source's directory checks.

use model::records::*;
use model::{Principal, Problem, Result};

use crate::{Directory, View};

impl Directory {
    /// The source that checks this person's password, and its key for them. Whoever runs that directory can sign in as
    /// the person, so this holds only while the source may change how they sign in. That excludes administrators.
    pub fn password_source(&self, lmid: Lmid, now: Instant) -> Option<(&Source, &str)> {
        let entry = self.people.get(lmid)?;
        let source = self.sources.get(&entry.person.source)?;
        let checks = source.details.source_kind == SourceKind::Directory && source.details.checks_passwords;
        let link = entry.person.link_to(source.id).filter(|_| checks)?;
        View::new(self.clone(), Principal::Source(source.id), now).ok()?.may_change_sign_in(entry).ok()?;
        Some((source, &link.key))
    }
}

impl View {
    pub fn password_source_name(&self, lmid: Lmid) -> Option<String> {
        self.directory.password_source(lmid, self.now).map(|(source, _)| source.details.name.clone())
    }

    pub(crate) fn keeps_own_password(&self, lmid: Lmid) -> Result {
        self.password_source_name(lmid).map_or(Ok(()), |source| Err(Problem::PasswordInDirectory { source }.into()))
    }
}
