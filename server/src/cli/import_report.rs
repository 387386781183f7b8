//! What `rolebook import` prints: its result on standard output, and everything else on standard error.

use std::io::Write;

use api::imports::{Counts, Effect, Layout, RejectedRow, StatusValue, TreeRow};
use formats::import::Occurrences;
use model::Language;
use model::records::contact::name_key;
use model::records::{Destination, StatusMeaning, StatusWord};
use model::source_records::EffectTopic;
use serde_json::json;
use services::{ImportReport, common_reasons};

/// How many people are named for each effect.
const EXAMPLES: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    People,
    Units,
    /// Assignments or roles.
    Access,
    Realm,
}

pub fn show_layout(layout: &Layout) {
    let width = layout.columns.iter().map(|column| column.name.chars().count()).max().unwrap_or(0);
    for column in &layout.columns {
        let also_key = if column.name == layout.key_column && column.field != Destination::Key { ", key" } else { "" };
        tell!("{:width$}  →  {}{also_key}", column.name.replace(char::is_control, " "), column.field);
    }
    for StatusValue { column, word, rows, meaning } in &layout.status_values {
        let meaning =
            meaning.map_or("unknown", |meaning| if meaning == StatusMeaning::Active { "active" } else { "inactive" });
        tell!("{}: “{}” means {meaning} ({rows})", column.escape_debug(), word.escape_debug());
    }
}

/// Only a warning, because a nightly command may give a word that tonight's file happens to lack.
pub fn show_unused_words(answers: &[StatusWord], layout: &Layout) {
    let words = || layout.status_values.iter().map(|value| &value.word);
    for answer in answers.iter().filter(|answer| words().all(|word| name_key(word) != name_key(&answer.word))) {
        let found: Vec<String> = words().map(|word| format!("“{}”", word.escape_debug())).collect();
        let found = if found.is_empty() { "none".to_owned() } else { found.join(", ") };
        tell!("No row has the status “{}” that --value names. The file has {found}.", answer.word.escape_debug());
    }
}

pub fn show_tree(tree: &[TreeRow]) {
    for TreeRow { depth, name, is_new, .. } in tree {
        tell!("{}{name}{}", "  ".repeat(*depth), if *is_new { "" } else { " (exists)" });
    }
}

pub fn show_effects(effects: &[Effect]) {
    for Effect { topic, role, count, people } in effects {
        let what = match topic {
            EffectTopic::Matched => "Recognised as existing".to_owned(),
            EffectTopic::Field(field) => format!("Field {field} changes"),
            EffectTopic::Loses(_) => format!("Role “{role}” is lost"),
            EffectTopic::Gains(_) => format!("Role “{role}” is gained"),
            EffectTopic::EndsLater => "Get a last day or a long absence".to_owned(),
            EffectTopic::Created | EffectTopic::Updated | EffectTopic::Disabled => continue,
        };
        let examples = people.iter().take(EXAMPLES).map(|person| match topic {
            EffectTopic::Field(_) => format!("{} ({:?} → {:?})", person.sign_in_name, person.before, person.after),
            _ => person.sign_in_name.clone(),
        });
        tell!("{what}: {count}, such as {}", examples.collect::<Vec<String>>().join(", "));
    }
}

pub fn explain(report: &ImportReport, dry_run: bool, result_counts_units: bool) {
    for (note, Occurrences { count, first_line }) in &report.notes {
        match (count, first_line) {
            (_, None) => tell!("{}", note.english),
            (1, Some(line)) => tell!("Line {line}: {}", note.english),
            (_, Some(line)) => tell!("Line {line}, and {} more: {}", count - 1, note.english),
        }
    }
    for name in &report.leavers {
        tell!("{} {name}.", if dry_run { "Would disable" } else { "Disabled" });
    }
    let Counts { units_created, units_updated, groups_created, members_added, members_removed, .. } = report.counts;
    if units_created + units_updated > 0 && !result_counts_units {
        tell!("Units: {units_created} created, {units_updated} updated.");
    }
    if groups_created + members_added + members_removed > 0 {
        tell!("Groups: {groups_created} created, {members_added} members added, {members_removed} removed.");
    }
    let Counts { business_roles_created, clients_created, .. } = report.counts;
    if business_roles_created + clients_created > 0 {
        tell!("Created: {business_roles_created} business roles, {clients_created} clients.");
    }
    if dry_run {
        tell!("This was a dry run: nothing was changed.");
    }
}

pub fn print(report: &ImportReport, json: bool, content: Content) -> std::io::Result<()> {
    let Counts { created, updated, unchanged, disabled, units_created, units_updated, .. } = report.counts;
    let Counts { granted, withdrawn, roles_created, .. } = report.counts;
    let rejected: Vec<RejectedRow> = report
        .rejected
        .iter()
        .map(|row| RejectedRow { line: row.line, reason: row.describe(Language::English) })
        .collect();
    let mut output = std::io::BufWriter::new(std::io::stdout().lock());
    if json {
        let counts = [("created", created), ("updated", updated), ("unchanged", unchanged), ("disabled", disabled)];
        let of_roles = [("granted", granted), ("withdrawn", withdrawn)].into_iter();
        let of_roles = of_roles.filter(|_| matches!(content, Content::Access | Content::Realm));
        let fields = counts.into_iter().chain(of_roles).map(|(name, count)| (name, json!(count)));
        writeln!(output, "{}", serde_json::Value::from_iter(fields.chain([("rejected", json!(rejected))])))?;
    } else {
        let common = common_reasons(&report.rejected);
        for (row, RejectedRow { line, reason }) in report.rejected.iter().zip(&rejected) {
            match common.get(&row.reason) {
                None => writeln!(output, "line {line}: {reason}")?,
                // Rows without a line can be told apart only by their names.
                Some(_) if *line == 0 => writeln!(output, "line {line}: {reason}")?,
                Some(Occurrences { count, first_line }) if *first_line == Some(*line) => {
                    writeln!(output, "line {line}, and {} more: {}", count - 1, row.reason.english)?
                }
                Some(_) => {}
            }
        }
        let of_roles = format!("{roles_created} roles created, {granted} granted, {withdrawn} withdrawn");
        let mut others = format!("{updated} updated, {unchanged} unchanged, {disabled} disabled");
        if content == Content::Realm {
            others = format!("{others}, {of_roles}");
        }
        let counts = match report.created_disabled {
            _ if content == Content::Access => format!("{of_roles}, {unchanged} unchanged"),
            _ if content == Content::Units => format!("Units: {units_created} created, {units_updated} updated"),
            0 => format!("{created} created, {others}"),
            leavers => format!("{created} created ({leavers} of them disabled), {others}"),
        };
        writeln!(output, "{counts}, {} rejected", rejected.len())?;
    }
    output.flush()
}
