//! `rolebook import`

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use api::imports::{Choices, Format};
use encoding_rs::Encoding;
use formats::import::{FILE_SIZE_LIMIT, messages};
use indicatif::ProgressBar;
use model::Language;
use model::records::{DateOrder, GroupsAs, Level, Mapping, StatusWord, is_match_field};
use services::{Import, Service};

use super::import_report::{Content, explain, print, show_effects, show_layout, show_tree, show_unused_words};
use super::opening::with_directory_or_empty;
use super::{Failure, Settings, realm_files, with_directory};

const SOME_REJECTED: u8 = 3;

#[derive(clap::Args)]
#[group(id = "import")]
pub struct Arguments {
    /// A CSV, TSV, XLSX, XLS, ODS or LDIF file of people, units, assignments or roles, a Keycloak realm, or what `export` wrote
    #[arg(required_unless_present = "fetch")]
    file: Option<PathBuf>,
    /// Read the directory or the file that `source` has set up
    #[arg(long, requires = "source", conflicts_with = "file")]
    fetch: bool,
    /// The source that the people belong to [default: the file's name without its ending]
    #[arg(long, value_name = "NAME")]
    source: Option<String>,
    /// The organization to import into [default: a new corporation and company]
    #[arg(long, value_name = "UNIT_ID")]
    under: Option<String>,
    /// Correct what a column is taken for, such as Badge=key or Room=ignore; the source remembers it
    #[arg(long, value_name = "COLUMN=FIELD")]
    map: Vec<Mapping>,
    /// Say what a status word means, such as "Future Start=inactive"; the source remembers it
    #[arg(long = "value", value_name = "WORD=MEANING")]
    status_words: Vec<StatusWord>,
    /// Recognise existing people by email, username, key or extensions.NAME; the source remembers it
    #[arg(long = "match", value_name = "FIELD", value_parser = match_field)]
    match_field: Option<String>,
    /// The sheet of a workbook; the source remembers it [default: detected]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The realm of an export that has several; the source remembers it [default: the first but master]
    #[arg(long, value_name = "NAME", conflicts_with = "sheet")]
    realm: Option<String>,
    /// What a realm's groups become; the source remembers it [default: roles]
    #[arg(long, value_name = "roles|units", value_parser = groups_as)]
    groups_as: Option<GroupsAs>,
    /// What the topmost rows of a table of units become [default: as a type column says, or units]
    #[arg(long, value_name = "corporation|company|unit", value_parser = level)]
    top_level: Option<Level>,
    /// How to read 03/04/1990 [default: as the column shows]
    #[arg(long, value_name = "day-first|month-first", value_parser = date_order)]
    date_order: Option<DateOrder>,
    /// The file's encoding, such as windows-1252 or macintosh [default: detected]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// Create the roles that a table of assignments names and that do not exist
    #[arg(long)]
    create_roles: bool,
    /// The source's class: it changes people up to it, and grants roles below it; the source remembers it [default: 20]
    #[arg(long, value_name = "CLASS")]
    class: Option<u32>,
    /// Take passwords, their hashes and a realm's authenticator keys, for people who have none
    #[arg(long)]
    passwords: bool,
    /// The file lists only some of the source's people, so disable nobody for being missing
    #[arg(long)]
    partial: bool,
    /// Show the columns and what would happen, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Go ahead even if the file looks broken, or unusually many people would lose something
    #[arg(long)]
    confirm: bool,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
}

pub async fn run(arguments: Arguments, settings: &Settings) -> Result<ExitCode, Failure> {
    let Arguments {
        file, source, under, map, date_order, encoding, passwords, partial, dry_run, confirm, json, ..
    } = arguments;
    let file = file.map(|file| realm_files::main_file(file, arguments.realm.as_deref())).transpose()?;
    let bytes = file.as_deref().map(realm_files::read_with_users).transpose()?;
    let file = file.unwrap_or_else(|| source.clone().unwrap_or_default().into());
    let import = Import {
        source: source.unwrap_or_else(|| file.file_stem().unwrap_or_default().to_string_lossy().into_owned()),
        under: under.as_deref().map(Into::into),
        class: arguments.class.map(model::records::Class),
        file_name: file.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        choices: Choices {
            mapping: map,
            status_words: arguments.status_words.clone(),
            sheet: arguments.sheet.or(arguments.realm).unwrap_or_default(),
            match_field: arguments.match_field.unwrap_or_default(),
            top_level: arguments.top_level,
            date_order,
            encoding: encoding.map_or("", Encoding::name).to_owned(),
            passwords,
            partial,
            create_roles: arguments.create_roles,
            groups_as: arguments.groups_as,
        },
        fetched: None,
    };
    let mut content = Content::People;
    let work = async |service: &Service| {
        service.outwait_interrupted_run(&import.source).await?;
        let (bytes, import) = match bytes {
            Some(bytes) => (bytes.into(), import),
            None => service.fetch_for(import).await?,
        };
        let (layout, tried) = service.dry_run(bytes, import).await;
        layout.iter().filter(|_| dry_run).for_each(show_layout);
        if let Some(layout) = &layout {
            show_unused_words(&arguments.status_words, layout);
            content = match layout {
                _ if layout.format == Format::Realm => Content::Realm,
                _ if layout.of_access => Content::Access,
                _ if layout.of_units => Content::Units,
                _ => Content::People,
            };
        }
        let tried = tried.map_err(|refusal| Failure::Failed(format!("{}: {refusal}", file.display())))?;
        let warnings = tried.warnings.iter().filter(|_| !confirm).map(|warning| warning.message(Language::English));
        let warnings = warnings.collect::<Vec<String>>().join(" ");
        show_effects(&tried.presented(Language::English).effects);
        if dry_run {
            show_tree(&tried.report.tree);
            if !warnings.is_empty() {
                tell!("{warnings} That takes --confirm.");
            }
            return Ok(tried.report);
        }
        if !warnings.is_empty() {
            return Err(Failure::Failed(format!(
                "{warnings} --dry-run shows the columns and who is affected, --map corrects a renamed column, --partial is for a file of only some people, and --confirm goes ahead."
            )));
        }
        let bar = ProgressBar::new(100);
        let outcome = service.apply(tried, confirm, |percent| bar.set_position(percent as u64)).await;
        bar.finish_and_clear();
        Ok(outcome?)
    };
    let report =
        if dry_run { with_directory_or_empty(settings, work).await? } else { with_directory(settings, work).await? };
    explain(&report, dry_run, content == Content::Units && !json);
    print(&report, json, content)?;
    Ok(if report.rejected.is_empty() { ExitCode::SUCCESS } else { ExitCode::from(SOME_REJECTED) })
}

fn date_order(word: &str) -> Result<DateOrder, &'static str> {
    match word.to_lowercase().as_str() {
        "day-first" | "dmy" => Ok(DateOrder::DayFirst),
        "month-first" | "mdy" => Ok(DateOrder::MonthFirst),
        _ => Err("use day-first or month-first"),
    }
}

fn match_field(field: &str) -> Result<String, &'static str> {
    is_match_field(field).then(|| field.to_owned()).ok_or("use email, username, key or extensions.NAME")
}

fn groups_as(word: &str) -> Result<GroupsAs, &'static str> {
    serde_json::from_value(word.to_lowercase().into()).map_err(|_| "use roles or units")
}

fn level(word: &str) -> Result<Level, &'static str> {
    serde_json::from_value(word.to_lowercase().into()).map_err(|_| "use corporation, company or unit")
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or("this encoding is unknown; save the file as UTF-8")
}

pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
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
