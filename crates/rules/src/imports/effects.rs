//! What an import has done to its source's people, found by comparing the directory before and after.

use std::collections::{BTreeMap, BTreeSet};

use model::history::differences;
use model::records::*;
use model::source_records::{EffectExample, EffectTopic, ImportEffect};
use model::{Problem, Result};
use serde_json::{Value, json};

use crate::directory::Entry;
use crate::{Directory, View};

/// How many people a report keeps for each effect.
const EXAMPLE_LIMIT: usize = 100;
const VALUE_LENGTH_LIMIT: usize = 200;
const NAME_FIELDS: [&str; 4] = ["first_name", "last_name", "username", "email"];

/// Whether so many lose something that the file may be broken: more than five people, and more than a tenth.
pub fn is_mass_loss(count: usize, of: usize) -> bool {
    count > 5 && count * 10 > of
}

#[derive(Default)]
struct Tally(BTreeMap<EffectTopic, (usize, Vec<EffectExample>)>);

impl Tally {
    fn add_roles(&mut self, person: Lmid, had: &BTreeSet<RoleId>, has: &BTreeSet<RoleId>) {
        had.difference(has).for_each(|role| self.add(EffectTopic::Loses(*role), person, Default::default));
        has.difference(had).for_each(|role| self.add(EffectTopic::Gains(*role), person, Default::default));
    }

    fn add(&mut self, topic: EffectTopic, person: Lmid, values: impl FnOnce() -> [String; 2]) {
        let (count, examples) = self.0.entry(topic).or_default();
        *count += 1;
        if examples.len() < EXAMPLE_LIMIT {
            let [before, after] = values().map(|value| value.chars().take(VALUE_LENGTH_LIMIT).collect());
            examples.push(EffectExample { person, before, after });
        }
    }
}

impl Directory {
    /// Without the roles that everyone has.
    pub(crate) fn roles_in_force(&self, entry: &Entry, now: Instant) -> BTreeSet<RoleId> {
        let states = self.assignment_states(entry, now);
        let held =
            states.filter(|(held, _, state)| *state == AssignmentState::InForce && held.origin != Origin::System);
        held.map(|(_, role, _)| role.id).collect()
    }

    fn unit_names(&self, person: &Person) -> String {
        let names = person.units.iter().filter_map(|unit| Some(self.tree.get(unit)?.details.name.as_str()));
        names.collect::<Vec<&str>>().join(", ")
    }
}

impl View {
    /// The effects, and the reasons for which they need a confirmation. `columns` has the fields of a table.
    pub fn effects_since(
        &self,
        earlier: &Self,
        columns: Option<&BTreeSet<String>>,
    ) -> Result<(Vec<ImportEffect>, Vec<Problem>)> {
        let (source, mut tally, mut renamed) = (self.acting_source()?.id, Tally::default(), 0);
        for entry in self.directory.people.supplied_by(source) {
            let (before, lmid) = (earlier.directory.people.get(entry.person.lmid), entry.person.lmid);
            match before {
                Some(before) if std::ptr::eq(before, entry) => continue,
                Some(before) => {
                    renamed +=
                        usize::from(self.tally_changes(&mut tally, source, earlier, &before.person, &entry.person))
                }
                None => tally.add(EffectTopic::Created, lmid, Default::default),
            }
            let had = before.map(|before| earlier.directory.roles_in_force(before, self.now)).unwrap_or_default();
            let has = self.directory.roles_in_force(entry, self.now);
            tally.add_roles(lmid, &had, &has);
        }
        self.tally_moved_units(&mut tally, earlier);
        let effects: Vec<ImportEffect> =
            tally.0.into_iter().map(|(topic, (count, examples))| ImportEffect { topic, count, examples }).collect();
        let people = earlier.supplied_people().count();
        let renaming = is_mass_loss(renamed, people).then_some(Problem::TooManyRenamed { count: renamed, people });
        let warnings = effects.iter().filter_map(|effect| self.warning_about(effect, earlier, columns));
        let warnings = renaming.into_iter().chain(warnings).collect();
        Ok((effects, warnings))
    }

    /// The same for a table of assignments, which changes only the roles of these people.
    pub fn role_effects_since(&self, earlier: &Self, people: &BTreeSet<Lmid>) -> (Vec<ImportEffect>, Vec<Problem>) {
        let mut tally = Tally::default();
        for lmid in people {
            let roles = |directory: &Directory| {
                directory.people.get(*lmid).map(|entry| directory.roles_in_force(entry, self.now))
            };
            tally.add_roles(
                *lmid,
                &roles(&earlier.directory).unwrap_or_default(),
                &roles(&self.directory).unwrap_or_default(),
            );
        }
        let effects: Vec<ImportEffect> =
            tally.0.into_iter().map(|(topic, (count, examples))| ImportEffect { topic, count, examples }).collect();
        let warnings = effects.iter().filter_map(|effect| self.warning_about(effect, earlier, None)).collect();
        (effects, warnings)
    }

    pub fn created_disabled_since(&self, earlier: &Self) -> usize {
        let disabled = self.supplied_people().filter(|entry| entry.person.status == Status::Disabled);
        disabled.filter(|entry| earlier.directory.people.get(entry.person.lmid).is_none()).count()
    }

    /// Counts the people who gain or lose a role because their unit has moved, whichever source they are from.
    fn tally_moved_units(&self, tally: &mut Tally, earlier: &Self) {
        let (before, after) = (&earlier.directory, &self.directory);
        let moved =
            after.tree.all().filter(|unit| before.tree.get(&unit.id).is_some_and(|old| old.parent != unit.parent));
        let movers: BTreeSet<Lmid> =
            moved.flat_map(|unit| after.people_within(&unit.id)).map(|entry| entry.person.lmid).collect();
        for (lmid, old, new) in
            movers.into_iter().filter_map(|lmid| Some((lmid, before.people.get(lmid)?, after.people.get(lmid)?)))
        {
            // Someone whose own record has changed is counted already.
            if std::ptr::eq(old, new) || !self.is_source_of(&new.person) {
                tally.add_roles(lmid, &before.roles_due(old, self.now), &after.roles_due(new, self.now));
            }
        }
    }

    /// Returns whether the person's name or sign-in name has changed or gone.
    fn tally_changes(
        &self,
        tally: &mut Tally,
        source: SourceId,
        earlier: &Self,
        before: &Person,
        after: &Person,
    ) -> bool {
        let text = |value: &Value| {
            value
                .as_str()
                .map_or_else(|| if value.is_null() { String::new() } else { value.to_string() }, str::to_owned)
        };
        let changes = differences(json!(before.details), json!(after.details));
        for change in &changes {
            // Reports are stored, so they hold a manager's LMID and not their name, which an erasure would miss.
            tally.add(EffectTopic::Field(change.field.clone()), after.lmid, || {
                [text(&change.before), text(&change.after)]
            });
        }
        if before.units != after.units {
            let names = || [earlier.directory.unit_names(before), self.directory.unit_names(after)];
            tally.add(EffectTopic::Field("units".to_owned()), after.lmid, names);
        }
        if !before.has_source(source) {
            tally.add(EffectTopic::Matched, after.lmid, Default::default);
        }
        let [was_active, is_active] = [before, after].map(|person| self.inactive_reason(person).is_none());
        // A last day that the person had as an extension, from before there was a field for it, is no news.
        let is_known =
            |day: chrono::NaiveDate| before.details.extensions.iter().any(|(_, value)| *value == day.to_string());
        let ends_later =
            was_active && is_active && self.directory.activity_change(before, after, self.now).removes_days;
        if ends_later && (before.details.last_day.is_some() || !after.details.last_day.is_some_and(is_known)) {
            tally.add(EffectTopic::EndsLater, after.lmid, Default::default);
        }
        if was_active && !is_active {
            tally.add(EffectTopic::Disabled, after.lmid, Default::default);
        } else if before != after {
            tally.add(EffectTopic::Updated, after.lmid, Default::default);
        }
        changes.iter().any(|change| NAME_FIELDS.contains(&change.field.as_str()) && !change.before.is_null())
    }

    fn warning_about(
        &self,
        effect: &ImportEffect,
        earlier: &Self,
        columns: Option<&BTreeSet<String>>,
    ) -> Option<Problem> {
        let count = effect.count;
        match &effect.topic {
            EffectTopic::Loses(id) if is_mass_loss(count, 0) => {
                let holds = |entry: &&Entry| earlier.directory.roles_in_force(entry, self.now).contains(id);
                let holders = earlier.directory.people.holders(*id).filter(holds).count();
                let role = earlier.directory.roles.get(id)?.details.name.clone();
                is_mass_loss(count, holders).then_some(Problem::TooManyLoseRole { role, count, holders })
            }
            EffectTopic::EndsLater => {
                let active =
                    earlier.supplied_people().filter(|entry| earlier.inactive_reason(&entry.person).is_none()).count();
                is_mass_loss(count, active).then_some(Problem::TooManyEndLater { count, active })
            }
            EffectTopic::Field(field) if self.directory.is_used_by_filter(field) => {
                let delivers =
                    |entry: &Entry| self.own_link(&entry.person).is_some_and(|link| link.fields.contains(field));
                let is_gone = match columns {
                    Some(columns) => !columns.contains(field),
                    None => field != "units" && !self.supplied_people().any(delivers),
                };
                is_gone.then(|| Problem::FilterColumnGone { field: field.clone() })
            }
            _ => None,
        }
    }
}
