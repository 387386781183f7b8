//! `rolebook import`

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use encoding_rs::Encoding;

use super::{Failure, Settings, with_directory};
use crate::import::{FILE_SIZE_LIMIT, Feed, Mapping, Occurrences};
use crate::service::{ImportOptions, ImportReport};

const SOME_REJECTED: u8 = 3;

#[derive(clap::Args)]
#[group(id = "import")]
pub struct Arguments {
    /// An LDIF file
    file: PathBuf,
    /// The source that the people belong to [default: the file's name without its ending]
    #[arg(long, value_name = "NAME")]
    source: Option<String>,
    /// The organization to import into [default: a new corporation and company]
    #[arg(long, value_name = "UNIT_ID")]
    under: Option<String>,
    /// Fill a field from another attribute, such as employeeNumber=key or roomNumber=ignore
    #[arg(long, value_name = "COLUMN=FIELD")]
    map: Vec<Mapping>,
    /// The file's encoding, such as windows-1252 or macintosh [default: detected]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// Report what would happen, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Go ahead even if unusually many people would be disabled
    #[arg(long)]
    confirm: bool,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
}

pub async fn run(arguments: Arguments, settings: &Settings) -> Result<ExitCode, Failure> {
    let Arguments { file, source, under, map, encoding, dry_run, confirm, json } = arguments;
    let mut bytes = read(&file)?;
    if let Some(encoding) = encoding {
        bytes = encoding.decode(&bytes).0.into_owned().into_bytes();
    }
    let feed = Feed::from_ldif(&bytes, &map, &settings.node.configuration)
        .map_err(|error| Failure::Failed(format!("{}: {error}", file.display())))?;
    let source = source.unwrap_or_else(|| file.file_stem().unwrap_or_default().to_string_lossy().into_owned());
    let options = ImportOptions { source, under: under.as_deref().map(Into::into), dry_run, confirmed: confirm };
    let report = with_directory(settings, async |_, service| Ok(service.import(&feed, &options).await?)).await?;

    for (note, Occurrences { count, first_line }) in &feed.notes {
        match (count, first_line) {
            (_, None) => eprintln!("{note}."),
            (1, Some(line)) => eprintln!("{note} (the entry in line {line})."),
            (_, Some(line)) => eprintln!("{note} ({count} times, first in the entry in line {line})."),
        }
    }
    for name in &report.leavers {
        eprintln!("{} {name}.", if dry_run { "Would disable" } else { "Disabled" });
    }
    if report.needs_confirmation {
        eprintln!("Disabling so many needs --confirm.");
    }
    if feed.incomplete {
        eprintln!("Some entries could not be read, so nobody was disabled for being missing.");
    }
    if dry_run {
        eprintln!("This was a dry run: nothing was changed.");
    }
    print(&report, json)?;
    Ok(if report.rejected.is_empty() { ExitCode::SUCCESS } else { ExitCode::from(SOME_REJECTED) })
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
        // A pipe states no size.
        file.take(FILE_SIZE_LIMIT + 1).read_to_end(&mut bytes).map_err(unreadable())?;
    }
    if stated.max(bytes.len() as u64) > FILE_SIZE_LIMIT {
        return Err(Failure::Failed(format!(
            "{} is larger than the limit of {} MiB",
            path.display(),
            FILE_SIZE_LIMIT >> 20
        )));
    }
    Ok(bytes)
}

fn print(report: &ImportReport, json: bool) -> std::io::Result<()> {
    let mut output = std::io::stdout().lock();
    if json {
        serde_json::to_writer(&mut output, report)?;
        return writeln!(output);
    }
    let ImportReport { created, updated, unchanged, disabled, rejected, .. } = report;
    for rejection in rejected {
        writeln!(output, "line {}: {}", rejection.line, rejection.reason)?;
    }
    writeln!(
        output,
        "{created} created, {updated} updated, {unchanged} unchanged, {disabled} disabled, {} rejected",
        rejected.len()
    )
}
