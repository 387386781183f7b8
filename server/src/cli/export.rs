//! `rolebook export`

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use formats::spreadsheet::Spreadsheet;
use serde::Serializer;
use serde_json::Value;
use services::{Dataset, Service};

use super::Failure;

#[derive(clap::Args)]
#[group(id = "export")]
pub struct Arguments {
    dataset: Part,
    #[arg(long, value_enum, default_value_t = Format::Csv)]
    format: Format,
    /// Only the matching units, or the matching people with their assignments and history
    #[arg(long, value_name = "QUERY")]
    filter: Option<String>,
}

impl Arguments {
    /// A proof of a directory that a mistyped path has just created would mislead.
    pub fn needs_data(&self) -> bool {
        matches!(self.dataset, Part::Proof | Part::Chain)
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    Users,
    Units,
    Assignments,
    History,
    /// The definitions as TOML, for `apply`
    Model,
    /// A signed statement of the history so far, for `verify --proof`
    Proof,
    /// The history with its hashes, as JSON lines, for a checker of your own
    Chain,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Csv,
    Jsonl,
}

pub async fn run(Arguments { dataset, format, filter }: Arguments, service: &Service) -> Result<ExitCode, Failure> {
    let dataset = match dataset {
        Part::Users => Dataset::Users,
        Part::Units => Dataset::Units,
        Part::Assignments => Dataset::Assignments,
        Part::History => Dataset::History,
        Part::Model if filter.is_some() || matches!(format, Format::Jsonl) => {
            return Err(Failure::Usage("the model is always written whole, and as TOML".to_owned()));
        }
        Part::Proof | Part::Chain if filter.is_some() => {
            return Err(Failure::Usage("a proof and the chain always cover the whole history".to_owned()));
        }
        Part::Proof => {
            io::stdout().write_all(api::history::History::proof(service, api::Nothing {}).await?.as_bytes())?;
            return Ok(ExitCode::SUCCESS);
        }
        Part::Chain => {
            let mut output = BufWriter::new(io::stdout());
            service.export_chain(|line| writeln!(output, "{line}").map_err(Failure::Output)).await?;
            output.flush()?;
            return Ok(ExitCode::SUCCESS);
        }
        Part::Model => {
            io::stdout()
                .write_all(api::definitions::Definitions::export(service, api::Nothing {}).await?.as_bytes())?;
            return Ok(ExitCode::SUCCESS);
        }
    };
    // Check the filter first, so that nothing is printed if it is invalid, not even the header.
    let filter =
        service.export_filter(dataset, filter.as_deref()).await.map_err(|refusal| match refusal.problem.kind() {
            model::RefusalKind::Invalid => Failure::Usage(refusal.to_string()),
            _ => refusal.into(),
        })?;
    let mut output = BufWriter::new(io::stdout());
    match format {
        Format::Csv => {
            let mut sheet = Spreadsheet::new(&mut output, dataset.columns())?;
            service.export(dataset, filter.as_ref(), |row| sheet.write(&row).map_err(Failure::Output)).await?;
            sheet.finish()?;
        }
        Format::Jsonl => {
            let write = |row: Vec<Value>| {
                serde_json::Serializer::new(&mut output)
                    .collect_map(dataset.columns().iter().zip(row))
                    .map_err(io::Error::from)?;
                Ok::<(), Failure>(writeln!(output)?)
            };
            service.export(dataset, filter.as_ref(), write).await?;
        }
    }
    output.flush()?;
    Ok(ExitCode::SUCCESS)
}
