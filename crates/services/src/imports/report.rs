//! What an import did, or would do.

use std::collections::{BTreeMap, BTreeSet};

use api::imports::{AffectedPerson, Counts, Effect, Note, RejectedRow, Report, TreeRow};
use formats::import::messages::Message;
use formats::import::{Ending, Feed, Occurrences, Rejection};
use model::records::{Key, Kind, RoleId};
use model::source_records::{EffectExample, EffectTopic, ImportEffect};
use model::{Language, Problem};
use rules::View;
use rules::imports::is_mass_loss;
use serde_json::json;
use store::Findings;

use crate::secrets::digest;

const SHOWN_LIMIT: usize = 100;
const STORED_LIMIT: usize = 10_000;
/// Up to this many rows with one reason are listed one by one.
const FEW: usize = 5;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ImportReport {
    pub counts: Counts,
    /// How many of the people who were created are disabled.
    pub created_disabled: usize,
    pub rejected: Vec<Rejection>,
    pub notes: Vec<(Message, Occurrences)>,
    /// The sign-in names of those who were disabled.
    pub leavers: Vec<String>,
    /// How many of the source's people were active before the import.
    pub(crate) active_before: usize,
    pub(crate) enabled_again: usize,
    pub effects: Vec<ImportEffect>,
    /// The effects that take so much that they need a confirmation.
    pub(crate) losses: Vec<Problem>,
    pub(crate) adds_tree_to_departments: bool,
    pub tree: Vec<TreeRow>,
}

impl ImportReport {
    pub(crate) fn has_no_usable_rows(&self) -> bool {
        self.counts == Counts { rejected: self.counts.rejected, ..Counts::default() }
    }

    pub(crate) fn warnings(&self, feed: &Feed, is_partial: bool) -> Vec<Problem> {
        let (count, active) = (self.counts.disabled, self.active_before);
        // A cut empties or shortens a field, and changes it in no other way.
        let takes_something = |effect: &ImportEffect| match &effect.topic {
            EffectTopic::Field(_) => effect.examples.iter().any(|example| example.before.starts_with(&example.after)),
            topic => matches!(topic, EffectTopic::Disabled | EffectTopic::Loses(_)),
        };
        let is_cut_off = feed.ending == Ending::CutOff
            || (feed.ending == Ending::Doubtful && self.effects.iter().any(takes_something));
        let own = [
            (feed.is_empty(), Problem::EmptyFeed { count }),
            (!feed.is_empty() && is_mass_loss(count, active), Problem::TooManyLeavers { count, active }),
            (is_cut_off, Problem::FileCutOff),
            (self.adds_tree_to_departments, Problem::TreeOverDepartments),
        ];
        let gone = feed.gone_columns.iter().filter(|_| self.enabled_again > 0 && !is_partial);
        let gone =
            gone.map(|gone| Problem::LeavingColumnGone { column: gone.column.clone(), count: self.enabled_again });
        own.into_iter()
            .filter_map(|(applies, warning)| applies.then_some(warning))
            .chain(gone)
            .chain(self.losses.clone())
            .collect()
    }

    /// A hash of the report, used to check that the import still does what the preview showed.
    pub(crate) fn fingerprint(&self) -> String {
        let effects: Vec<_> = self.effects.iter().map(|effect| (&effect.topic, effect.count)).collect();
        digest(&json!([self.counts, self.rejected, self.leavers, effects]).to_string()).expose().to_owned()
    }

    pub(crate) fn findings(&self) -> Findings {
        let common = common_reasons(&self.rejected).into_iter();
        Findings {
            rejected: self.rejected.iter().take(STORED_LIMIT).cloned().collect(),
            notes: self.notes.iter().take(SHOWN_LIMIT).cloned().collect(),
            common_rejections: common
                .take(SHOWN_LIMIT)
                .map(|(reason, occurrences)| (reason.clone(), occurrences))
                .collect(),
            effects: self.effects.clone(),
            people: self.effects.iter().flat_map(|effect| &effect.examples).map(|example| example.person).collect(),
        }
    }
}

/// The reasons that many rejected rows share, each with how many do.
pub fn common_reasons(rejected: &[Rejection]) -> BTreeMap<&Message, Occurrences> {
    let mut reasons: BTreeMap<&Message, Occurrences> = BTreeMap::new();
    for Rejection { line, reason, .. } in rejected {
        reasons.entry(reason).or_insert(Occurrences { count: 0, first_line: Some(*line) }).count += 1;
    }
    reasons.retain(|_, occurrences| occurrences.count > FEW);
    reasons
}

pub fn presented(view: &View, counts: Counts, findings: &Findings, language: Language) -> Report {
    let note = |words: &Message, Occurrences { count, first_line }: &Occurrences| Note {
        text: words.for_browser(language),
        count: *count,
        first_line: *first_line,
    };
    let row = |row: &Rejection| RejectedRow { line: row.line, reason: row.describe_for_browser(language) };
    let mut effects: Vec<Effect> = findings.effects.iter().map(|effect| presented_effect(view, effect)).collect();
    tell_namesakes_apart(view, &mut effects);
    Report {
        counts,
        rejected: findings.rejected.iter().take(SHOWN_LIMIT).map(row).collect(),
        notes: findings.notes.iter().map(|(words, occurrences)| note(words, occurrences)).collect(),
        common_rejections: findings
            .common_rejections
            .iter()
            .map(|(words, occurrences)| note(words, occurrences))
            .collect(),
        effects,
    }
}

/// Roles of several applications can have one name.
fn tell_namesakes_apart(view: &View, effects: &mut [Effect]) {
    let role_of = |effect: &Effect| match effect.topic {
        EffectTopic::Gains(id) | EffectTopic::Loses(id) => Some(id),
        _ => None,
    };
    let mut roles: BTreeMap<String, BTreeSet<RoleId>> = BTreeMap::new();
    effects.iter().for_each(|effect| roles.entry(effect.role.clone()).or_default().extend(role_of(effect)));
    for effect in effects.iter_mut().filter(|effect| roles.get(&effect.role).is_some_and(|ids| ids.len() > 1)) {
        let application = role_of(effect).and_then(|id| view.role(id).ok()?.details.application);
        if let Some(name) = application.and_then(|id| view.name_of(&Key::new(Kind::Application, id))) {
            effect.role = format!("{name}: {}", effect.role);
        }
    }
}

fn presented_effect(view: &View, ImportEffect { topic, count, examples }: &ImportEffect) -> Effect {
    let role = match topic {
        EffectTopic::Gains(id) | EffectTopic::Loses(id) => {
            view.name_of(&Key::new(Kind::Role, id)).unwrap_or_else(|| id.to_string())
        }
        _ => String::new(),
    };
    let person = |EffectExample { person, before, after }: &EffectExample| {
        let details = &view.person(*person).ok()?.person.details;
        let (name, sign_in_name) = (details.display_name(), details.sign_in_name().to_owned());
        Some(AffectedPerson { lmid: *person, name, sign_in_name, before: before.clone(), after: after.clone() })
    };
    Effect { topic: topic.clone(), role, count: *count, people: examples.iter().filter_map(person).collect() }
}
