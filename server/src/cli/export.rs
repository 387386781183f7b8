//! `rolebook export`

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use serde::Serializer;
use serde_json::Value;

use super::Failure;
use crate::service::{Dataset, Service};

#[derive(clap::Args)]
#[group(id = "export")]
pub struct Arguments {
    dataset: Dataset,
    #[arg(long, value_enum, default_value_t = Format::Csv)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Csv,
    Jsonl,
}

pub async fn run(Arguments { dataset, format }: Arguments, service: &Service) -> Result<ExitCode, Failure> {
    let mut output = BufWriter::new(io::stdout());
    match format {
        Format::Csv => {
            let mut table = csv::Writer::from_writer(&mut output);
            table.write_record(dataset.columns()).map_err(output_failure)?;
            service.export(dataset, |row| table.write_record(row.iter().map(cell)).map_err(output_failure)).await?;
            table.flush()?;
        }
        Format::Jsonl => {
            let write = |row: Vec<Value>| {
                serde_json::Serializer::new(&mut output)
                    .collect_map(dataset.columns().iter().zip(row))
                    .map_err(io::Error::from)?;
                Ok::<(), Failure>(writeln!(output)?)
            };
            service.export(dataset, write).await?;
        }
    }
    output.flush()?;
    Ok(ExitCode::SUCCESS)
}

fn output_failure(error: csv::Error) -> Failure {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => Failure::Output(error),
        other => Failure::Failed(format!("cannot write CSV: {other:?}")),
    }
}

/// A spreadsheet shows a cell that starts with an apostrophe as text, and so never runs it.
fn cell(value: &Value) -> String {
    let text = match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) if items.iter().all(Value::is_string) => {
            items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(" ")
        }
        Value::Object(fields) if fields.is_empty() => String::new(),
        other => other.to_string(),
    };
    // A text's own apostrophe gets one too, so that a reader can always take the first one off.
    if text.starts_with(['=', '+', '-', '@', '\t', '\r', '\'']) { format!("'{text}") } else { text }
}
