//! `rolebook import`

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use api::imports::{Choices, Counts, Layout, RejectedRow};
use encoding_rs::Encoding;
use formats::import::{FILE_SIZE_LIMIT, Occurrences, messages};
use indicatif::ProgressBar;
use model::Language;
use model::records::{DateOrder, Mapping, Target};
use serde_json::json;
use services::{Import, ImportReport};

use super::{Failure, Settings, with_directory};

const SOME_REJECTED: u8 = 3;

#[derive(clap::Args)]
#[group(id = "import")]
pub struct Arguments {
    /// A CSV, TSV, XLSX or LDIF file of people or of units, or what `export` wrote
    file: PathBuf,
    /// The source that the people belong to [default: the file's name without its ending]
    #[arg(long, value_name = "NAME")]
    source: Option<String>,
    /// The organization to import into [default: a new corporation and company]
    #[arg(long, value_name = "UNIT_ID")]
    under: Option<String>,
    /// Correct what a column is taken for, such as Badge=key or Room=ignore; the source remembers it
    #[arg(long, value_name = "COLUMN=FIELD")]
    map: Vec<Mapping>,
    /// How to read 03/04/1990 [default: as the column shows]
    #[arg(long, value_name = "day-first|month-first", value_parser = date_order)]
    date_order: Option<DateOrder>,
    /// The file's encoding, such as windows-1252 or macintosh [default: detected]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// Take passwords and their hashes, for people who have none
    #[arg(long)]
    passwords: bool,
    /// The file lists only some of the source's people, so disable nobody for being missing
    #[arg(long)]
    partial: bool,
    /// Show the columns and what would happen, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Go ahead even if the file is empty, or unusually many people would be disabled
    #[arg(long)]
    confirm: bool,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
}

pub async fn run(arguments: Arguments, settings: &Settings) -> Result<ExitCode, Failure> {
    let Arguments { file, source, under, map, date_order, encoding, passwords, partial, dry_run, confirm, json } =
        arguments;
    let bytes = read(&file)?.into();
    let import = Import {
        source: source.unwrap_or_else(|| file.file_stem().unwrap_or_default().to_string_lossy().into_owned()),
        under: under.as_deref().map(Into::into),
        file_name: file.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        choices: Choices {
            mapping: map,
            date_order,
            encoding: encoding.map_or("", Encoding::name).to_owned(),
            passwords,
            partial,
        },
    };
    let report = with_directory(settings, async |service| {
        service.outwait_interrupted_run(&import.source).await?;
        let (layout, tried) = service.dry_run(bytes, import).await;
        layout.iter().filter(|_| dry_run).for_each(show_layout);
        let tried = tried.map_err(|refusal| Failure::Failed(format!("{}: {refusal}", file.display())))?;
        let warning = tried.warning.as_ref().filter(|_| !confirm).map(|warning| warning.message(Language::English));
        if dry_run {
            warning.into_iter().for_each(|warning| tell!("{warning} That takes --confirm."));
            return Ok(tried.report);
        }
        if let Some(warning) = warning {
            return Err(Failure::Failed(format!(
                "{warning} --dry-run shows who; --confirm goes ahead, and --partial disables nobody."
            )));
        }
        let bar = ProgressBar::new(100);
        let outcome = service.apply(tried, confirm, |percent| bar.set_position(percent as u64)).await;
        bar.finish_and_clear();
        Ok(outcome?)
    })
    .await?;
    explain(&report, dry_run);
    print(&report, json)?;
    Ok(if report.rejected.is_empty() { ExitCode::SUCCESS } else { ExitCode::from(SOME_REJECTED) })
}

fn show_layout(layout: &Layout) {
    let width = layout.columns.iter().map(|column| column.name.chars().count()).max().unwrap_or(0);
    for column in &layout.columns {
        let also_key = if column.name == layout.key_column && column.field != Target::Key { ", key" } else { "" };
        tell!("{:width$}  →  {}{also_key}", column.name.replace(char::is_control, " "), column.field);
    }
}

fn explain(report: &ImportReport, dry_run: bool) {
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
    if units_created + units_updated > 0 {
        tell!("Units: {units_created} created, {units_updated} updated.");
    }
    if groups_created + members_added + members_removed > 0 {
        tell!("Groups: {groups_created} created, {members_added} members added, {members_removed} removed.");
    }
    if dry_run {
        tell!("This was a dry run: nothing was changed.");
    }
}

fn date_order(word: &str) -> Result<DateOrder, &'static str> {
    match word.to_lowercase().as_str() {
        "day-first" | "dmy" => Ok(DateOrder::DayFirst),
        "month-first" | "mdy" => Ok(DateOrder::MonthFirst),
        _ => Err("use day-first or month-first"),
    }
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or("this encoding is unknown; save the file as UTF-8")
}

fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let unreadable = || Failure::during(format!("read {}", path.display()));
    let file = File::open(path).map_err(unreadable())?;
    let stated = file.metadata().map_err(unreadable())?.len();
    let mut bytes = Vec::new();
    if stated <= FILE_SIZE_LIMIT {
        // Limit the read as well, since a pipe reports no size.
        file.take(FILE_SIZE_LIMIT + 1).read_to_end(&mut bytes).map_err(unreadable())?;
    }
    if stated.max(bytes.len() as u64) > FILE_SIZE_LIMIT {
        return Err(Failure::Failed(format!(
            "{}: {}",
            path.display(),
            messages::file_too_large(FILE_SIZE_LIMIT >> 20).english
        )));
    }
    Ok(bytes)
}

fn print(report: &ImportReport, json: bool) -> std::io::Result<()> {
    let Counts { created, updated, unchanged, disabled, .. } = report.counts;
    let rejected: Vec<RejectedRow> = report
        .rejected
        .iter()
        .map(|row| RejectedRow { line: row.line, reason: row.describe(Language::English) })
        .collect();
    let mut output = std::io::BufWriter::new(std::io::stdout().lock());
    if json {
        writeln!(
            output,
            "{}",
            json!({"created": created, "updated": updated, "unchanged": unchanged, "disabled": disabled, "rejected": rejected})
        )?;
    } else {
        rejected.iter().try_for_each(|RejectedRow { line, reason }| writeln!(output, "line {line}: {reason}"))?;
        writeln!(
            output,
            "{created} created, {updated} updated, {unchanged} unchanged, {disabled} disabled, {} rejected",
            rejected.len()
        )?;
    }
    output.flush()
}
