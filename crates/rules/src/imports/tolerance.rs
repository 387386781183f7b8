//! Importing a row of a file although a field does not fit, or although its address has yet to become free.

use std::collections::BTreeSet;

use model::records::contact::name_key;
use model::records::*;
use model::source_records::{SourceRecord, UnitPlacement};
use model::{Problem, Refusal, RefusalKind, Result};

use super::ImportOutcome;
use super::people::NameCheck;
use crate::Transaction;
use crate::users::fields::overlay;

/// Each field that was left out, and why.
pub type LeftOut = Vec<(String, Problem)>;

impl Transaction {
    /// Imports the person without the fields that are refused. With `is_last_try`, that includes an address that a known
    /// person would take from someone else.
    pub fn import_what_fits(
        &mut self,
        mut record: SourceRecord,
        is_last_try: bool,
    ) -> Result<(ImportOutcome, LeftOut)> {
        let mut left_out = LeftOut::new();
        loop {
            self.clear_left_out(&mut record)?;
            let refusal = match self.import_person(record.clone()) {
                Ok(outcome) => return Ok((outcome, left_out)),
                Err(refusal) => refusal,
            };
            let is_known = self.supplied(&record.key).is_some() || !record.candidates.is_empty();
            let is_identified_by_address =
                name_key(&record.details.email) == record.key && record.details.username.is_empty();
            let mut unfit = unfit_fields(&refusal, is_last_try && is_known);
            unfit.retain(|(field, _)| {
                !(field == "email" && is_identified_by_address) && record.left_out.insert(field.clone())
            });
            if unfit.is_empty() {
                return Err(refusal);
            }
            left_out.extend(unfit);
        }
    }

    fn clear_left_out(&self, record: &mut SourceRecord) -> Result {
        if record.left_out.is_empty() {
            return Ok(());
        }
        record.details = overlay(&record.details, &PersonDetails::default(), &record.left_out)?;
        if record.left_out.contains("password") {
            (record.password_hash, record.authenticator_key) = (None, None);
        }
        if record.left_out.contains("units") {
            record.placement = UnitPlacement::Home;
        }
        let has_address = self.supplied(&record.key).is_some_and(|entry| !entry.person.details.email.is_empty());
        if record.details.sign_in_name().is_empty() && !has_address && record.candidates.is_empty() {
            record.details.username.clone_from(&record.key);
        }
        Ok(())
    }

    /// Imports those of the known people who only want each other's sign-in names, all at once. Returns their keys.
    pub fn import_swapping(&mut self, mut records: Vec<SourceRecord>) -> Result<BTreeSet<String>> {
        let lmid_of = |transaction: &Self, record: &SourceRecord| {
            transaction.supplied(&record.key).map(|entry| entry.person.lmid)
        };
        records.retain(|record| lmid_of(self, record).is_some() && record.left_out.is_empty());
        loop {
            let (members, count): (BTreeSet<Lmid>, usize) =
                (records.iter().filter_map(|record| lmid_of(self, record)).collect(), records.len());
            records.retain(|record| {
                let mut owners = record.details.sign_in_names().filter_map(|(_, name)| self.directory.account(name));
                owners.all(|owner| members.contains(&owner))
            });
            if records.len() == count {
                break;
            }
        }
        self.attempt(|transaction| {
            for record in &records {
                transaction.import_with(record.clone(), NameCheck::Afterwards)?;
            }
            for entry in records.iter().filter_map(|record| transaction.supplied(&record.key)) {
                transaction.check_names_and_tenant(&entry.person.details, Some(entry.person.lmid))?;
            }
            Ok(records.into_iter().map(|record| record.key).collect())
        })
    }
}

/// The fields without which the record might be accepted.
fn unfit_fields(refusal: &Refusal, drops_taken_address: bool) -> LeftOut {
    let causes = match &refusal.fields[..] {
        [] => vec![(String::new(), refusal.problem.clone())],
        fields => fields.to_vec(),
    };
    let unfit = |(field, problem): (String, Problem)| {
        let field = match (field.as_str(), &problem) {
            ("unit" | "department", _)
            | (_, Problem::UnknownUnit { .. } | Problem::UnknownUnitName { .. } | Problem::AmbiguousUnit { .. }) => {
                "units"
            }
            ("email", Problem::SignInNameTaken) if drops_taken_address => "email",
            // The person has more rights than the source, which holds up these fields and not the rest of the row.
            (
                field,
                Problem::CeilingAboveSourceClass { .. } | Problem::WiderAccount | Problem::WouldWakeWiderRights,
            ) if !field.is_empty() => field,
            ("" | "username" | "extensions", _) | (_, Problem::SignInNameRequired) => return None,
            (field, problem) => Some(field).filter(|_| problem.kind() == RefusalKind::Invalid)?,
        };
        Some((field.to_owned(), problem))
    };
    causes.into_iter().filter_map(unfit).collect()
}
