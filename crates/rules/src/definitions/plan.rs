//! What applying a file has done, found by comparing the directory before and after.

use std::collections::BTreeSet;

use model::Result;
use model::definitions::{Definitions, PlanAction, PlanStep, SECTIONS};
use model::records::contact::name_key;
use model::records::*;

use super::names::{Names, name_in};
use crate::{Transaction, View};

impl View {
    /// The definitions that a file could have and does not, each with its heading and name. None refers to a later one.
    pub(super) fn lacking_in(&self, wanted: &Definitions) -> Vec<(&'static str, Record, String)> {
        let mut lacking = Vec::new();
        for (kind, heading) in SECTIONS.into_iter().filter(|(kind, _)| ![Kind::Unit, Kind::Source].contains(kind)) {
            let listed: BTreeSet<String> =
                wanted.get(&kind).into_iter().flatten().map(|it| name_key(&name_in(kind, it))).collect();
            let own = self.directory.records(kind).filter(|record| !self.directory.is_predefined(record));
            let named =
                own.filter_map(|record| self.directory.definition_name(&record).map(|name| (heading, record, name)));
            lacking.extend(named.filter(|(_, _, name)| !listed.contains(&name_key(name))));
        }
        // A tenant can name a catalogue, and a catalogue a business role.
        let order = [Kind::Application, Kind::Role, Kind::BusinessRole, Kind::Catalogue, Kind::Tenant];
        lacking.sort_by_key(|(_, record, _)| {
            order.iter().position(|kind| *kind == record.key().kind).unwrap_or(usize::MAX)
        });
        lacking
    }
}

impl Transaction {
    pub(super) fn plan_since(&self, before: &View, wanted: &Definitions, deletes: bool) -> Result<Vec<PlanStep>> {
        let (earlier, now, mut steps) = (Names::of(&before.directory), Names::of(&self.directory), Vec::new());
        for (kind, _) in SECTIONS {
            for name in wanted.get(&kind).into_iter().flatten().map(|definition| name_in(kind, definition)) {
                let step = PlanStep { action: PlanAction::Create, kind, name, fields: Vec::new(), losing: 0 };
                let Some((old, new)) = earlier.find(kind, &step.name).zip(now.find(kind, &step.name)) else {
                    steps.push(step);
                    continue;
                };
                let (was, is) = (before.directory.definition(old), self.directory.definition(new));
                let fields: BTreeSet<&String> =
                    was.keys().chain(is.keys()).filter(|field| was.get(*field) != is.get(*field)).collect();
                if !fields.is_empty() {
                    let (fields, losing) = (fields.into_iter().cloned().collect(), self.losing_by(before, old)?);
                    steps.push(PlanStep { action: PlanAction::Change, fields, losing, ..step });
                }
            }
        }
        for (_, record, name) in before.lacking_in(wanted) {
            let (action, losing) =
                if deletes { (PlanAction::Delete, self.losing_by(before, &record)?) } else { (PlanAction::Leave, 0) };
            steps.push(PlanStep { action, kind: record.key().kind, name, fields: Vec::new(), losing });
        }
        Ok(steps)
    }

    fn losing_by(&self, before: &View, record: &Record) -> Result<usize> {
        Ok(match record {
            Record::BusinessRole(set) => {
                self.impacts(set.id)?.iter().filter(|impact| !impact.losses.is_empty()).count()
            }
            Record::Role(role) => {
                let holds = |view: &View, lmid: Lmid| {
                    let entry = view.directory.people.get(lmid);
                    entry.is_some_and(|entry| {
                        view.directory.in_force(entry, view.now).any(|(held, _)| held.role == role.id)
                    })
                };
                let holders = before.directory.people.holders(role.id).map(|entry| entry.person.lmid);
                holders.filter(|lmid| holds(before, *lmid) && !holds(self, *lmid)).count()
            }
            _ => 0,
        })
    }
}
