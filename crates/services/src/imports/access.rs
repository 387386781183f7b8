//! The steps for a table of assignments, or a list of roles.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use formats::import::{Rejection, messages};
use model::Result;
use model::records::contact::name_key;
use model::records::{Lmid, RoleId, Source};
use model::source_records::{AssignmentRow, RoleRow};
use rules::imports::AssignmentOutcome;

use super::notes::Notes;
use super::run::Run;
use crate::runtime::{BATCH, assignment_batches, spawn_blocking};

/// A row, with the person and the role that it means.
type Resolved<'a> = (&'a AssignmentRow, (Lmid, RoleId));

/// A log of changes can grant a role and withdraw it later, or the reverse. Its last word counts.
fn without_overruled<'a>(rows: Vec<Resolved<'a>>, notes: &mut Notes) -> Vec<Resolved<'a>> {
    let withdrawn: HashSet<(Lmid, RoleId)> =
        rows.iter().filter(|(row, _)| row.withdraws).map(|(_, pair)| *pair).collect();
    let (mut later, mut kept) = (BTreeMap::<(Lmid, RoleId), Vec<&AssignmentRow>>::new(), Vec::new());
    for (row, pair) in rows.into_iter().rev() {
        let overrules = |other: &&AssignmentRow| {
            let is_alike =
                (&other.details.parameters, &other.other_cells) == (&row.details.parameters, &row.other_cells);
            other.withdraws != row.withdraws && (is_alike || (other.withdraws && other.details.parameters.is_empty()))
        };
        if later.get(&pair).is_some_and(|later| later.iter().any(overrules)) {
            notes.add(row.line, messages::overruled_row());
            continue;
        }
        if withdrawn.contains(&pair) {
            later.entry(pair).or_default().push(row);
        }
        kept.push((row, pair));
    }
    kept.reverse();
    kept
}

impl<'a> Run<'a> {
    pub async fn import_access(&mut self, source: &Source) -> Result {
        let (before, mut notes) = (self.view().await?, Notes::default());
        self.import_roles(source, &mut notes).await?;
        let rows = self.resolve(&mut notes).await?;
        let mut people = BTreeSet::new();
        for batch in assignment_batches(&rows, |(row, _)| usize::from(row.withdraws)) {
            let outcomes: Vec<Result<AssignmentOutcome>> = self
                .step(|transaction| {
                    Ok(batch.iter().map(|(row, pair)| transaction.import_assignment(source, *pair, row)).collect())
                })
                .await?;
            for ((row, (lmid, _)), outcome) in batch.iter().zip(outcomes) {
                let counts = &mut self.report.counts;
                people.extend(
                    matches!(outcome, Ok(AssignmentOutcome::Granted | AssignmentOutcome::Withdrawn)).then_some(*lmid),
                );
                match outcome {
                    Ok(AssignmentOutcome::Granted) => counts.granted += 1,
                    Ok(AssignmentOutcome::Withdrawn) => counts.withdrawn += 1,
                    Ok(AssignmentOutcome::Unchanged) => counts.unchanged += 1,
                    Ok(AssignmentOutcome::HeldOtherwise) => {
                        counts.unchanged += 1;
                        notes.add(row.line, messages::held_on_other_terms());
                    }
                    Err(refusal) => {
                        let about = messages::about_role(&row.role.to_string());
                        self.reject((row.line, row.person.text()), Some(about), Some(*lmid), refusal).await?
                    }
                }
            }
            self.advance(batch.len()).await?;
        }
        let after = self.view().await?;
        (self.report.effects, self.report.losses) =
            spawn_blocking(move || Ok(after.role_effects_since(&before, &people))).await?;
        self.report.notes.extend(notes);
        Ok(())
    }

    /// Creates the missing roles of a list or, if the user has asked for that, of a table of assignments.
    async fn import_roles(&mut self, source: &Source, notes: &mut Notes) -> Result {
        let (plan, view) = (self.plan, self.view().await?);
        let (index, mut seen) = (view.role_index()?, HashSet::new());
        let named = plan.feed.assignments.iter().filter(|row| plan.import.choices.create_roles && !row.withdraws);
        let named = named.filter(|row| seen.insert(&row.role)).map(|row| RoleRow {
            line: row.line,
            role: (*row.role).clone(),
            ..RoleRow::default()
        });
        let mut rows: Vec<RoleRow> = plan.feed.roles.iter().cloned().chain(named).collect();
        for row in rows.extract_if(.., |row| !plan.feed.roles.is_empty() && index.find(&row.role).is_err()) {
            if let Err(refusal) = index.find(&row.role) {
                self.reject((row.line, ""), None, None, refusal).await?;
            }
        }
        let (count, mut keys) = (rows.len(), HashSet::new());
        rows.retain(|row| index.find(&row.role) == Ok(None) && keys.insert(name_key(&row.role.to_string())));
        self.report.counts.unchanged += if plan.feed.roles.is_empty() { 0 } else { count - rows.len() };
        for batch in rows.chunks(BATCH) {
            let outcomes: Vec<Result<RoleId>> = self
                .step(|transaction| Ok(batch.iter().map(|row| transaction.import_role(source, row)).collect()))
                .await?;
            for (row, outcome) in batch.iter().zip(outcomes) {
                let name = row.role.to_string();
                match outcome {
                    Ok(_) => {
                        self.report.counts.roles_created += 1;
                        notes.add(row.line, messages::new_role(&name));
                    }
                    Err(refusal) => {
                        self.reject((row.line, ""), Some(messages::about_role(&name)), None, refusal).await?
                    }
                }
            }
            self.advance(0).await?;
        }
        Ok(())
    }

    /// Withdrawals come first, since they can end a conflict, and then tag roles, whose class other roles may need.
    async fn resolve(&mut self, notes: &mut Notes) -> Result<Vec<Resolved<'a>>> {
        let (plan, view) = (self.plan, self.view().await?);
        let (index, mut rows) = (view.role_index()?, Vec::new());
        for row in &plan.feed.assignments {
            let subject = (row.line, row.person.text());
            match view.referenced_person(&row.person).and_then(|lmid| Ok((lmid, index.find(&row.role)?))) {
                Ok((lmid, Some(role))) => rows.push((row, (lmid, role))),
                Ok((_, None)) => {
                    let name = row.role.to_string();
                    notes.add(row.line, messages::missing_role(&name));
                    let reason = messages::unknown_role(&name);
                    self.report.rejected.push(Rejection { line: row.line, subject: subject.1.to_owned(), reason });
                }
                Err(refusal) => self.reject(subject, None, None, refusal).await?,
            }
        }
        let mut rows = without_overruled(rows, notes);
        // Grants of one moment have no order, so a demotion would lose against the tag role before it.
        let (is_tag, mut tagged) =
            (|role: &RoleId| view.role(*role).is_ok_and(|role| role.details.tag), HashSet::new());
        rows.reverse();
        rows.retain(|(row, (lmid, role))| {
            let is_lasting = !row.withdraws && row.details == Default::default() && is_tag(role);
            let is_superseded = is_lasting && !tagged.insert(*lmid);
            if is_superseded {
                notes.add(row.line, messages::superseded_tag());
            }
            !is_superseded
        });
        rows.reverse();
        rows.sort_by_cached_key(|(row, (_, role))| (!row.withdraws, !is_tag(role)));
        Ok(rows)
    }
}
