//! A report as a file, which is written while it is sent.

use std::io::{self, BufWriter, Write};
use std::time::Duration;

use api::reports::{DEFAULT_DAYS, Download, FileFormat, ReportSearch};
use bytes::Bytes;
use chrono::SecondsFormat;
use formats::spreadsheet::{Spreadsheet, Workbook};
use model::history::{Action, FieldChange};
use model::records::{Instant, Kind};
use model::{Problem, Refusal, Result};
use serde_json::{Value, json};
use store::HistoryEntry;
use tokio::runtime::Handle;
use tokio::sync::{OwnedSemaphorePermit, mpsc};

use super::inputs::Inputs;
use super::rows::Table;
use crate::runtime::{Service, spawn_blocking};

const CHUNK_SIZE: usize = 64 * 1024;
const CHUNKS_AHEAD: usize = 8;
/// A reader who takes nothing for this long is given up on.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct ReportStream {
    pub file_name: String,
    pub content_type: &'static str,
    /// An empty chunk marks the end. Without it, the file is incomplete.
    chunks: mpsc::Receiver<Bytes>,
}

impl ReportStream {
    /// Runs `write` on a thread of its own, which holds the permit.
    pub(crate) fn written_by(
        file_name: String,
        content_type: &'static str,
        permit: OwnedSemaphorePermit,
        write: impl FnOnce(&mut dyn Write) -> Result + Send + 'static,
    ) -> Self {
        let (sender, chunks) = mpsc::channel(CHUNKS_AHEAD);
        let pipe = Pipe(sender, Handle::current());
        tokio::task::spawn_blocking(move || {
            let (_permit, mut output) = (permit, BufWriter::with_capacity(CHUNK_SIZE, &pipe));
            let written = write(&mut output);
            if let Err(refusal) = written.and_then(|()| output.flush().and_then(|()| pipe.send(&[])).map_err(failed)) {
                tracing::info!("a report was not sent to its end: {refusal}");
                // Dropping it would wait for the reader once more.
                drop(output.into_parts());
            }
        });
        Self { file_name, content_type, chunks }
    }

    pub async fn next(&mut self) -> Result<Option<Bytes>> {
        let chunk = self.chunks.recv().await.ok_or_else(|| failed("a report broke off"))?;
        Ok(Some(chunk).filter(|chunk| !chunk.is_empty()))
    }
}

struct Pipe(mpsc::Sender<Bytes>, Handle);

impl Pipe {
    fn send(&self, bytes: &[u8]) -> io::Result<()> {
        self.1.block_on(self.0.send_timeout(Bytes::copy_from_slice(bytes), PATIENCE)).map_err(io::Error::other)
    }
}

impl Write for &Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.is_empty() { Ok(0) } else { self.send(bytes).map(|()| bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn failed(cause: impl ToString) -> Refusal {
    Problem::Failed { cause: cause.to_string() }.into()
}

impl Service {
    /// Whatever refuses the report does so before the first byte.
    pub async fn download_report(&self, Download { search, format }: Download) -> Result<ReportStream> {
        self.view_for(model::Permission::History).await?;
        let permit = self.node.reports.clone().try_acquire_owned().map_err(|_| Problem::ReportsBusy)?;
        let inputs = self.report_inputs(search).await?;
        let (inputs, rows) = spawn_blocking(move || count_rows(&inputs).map(|rows| (inputs, rows))).await?;
        let (search, now) = (&inputs.search, inputs.today.now);
        let kind = json!(search.kind).as_str().unwrap_or_default().replace('_', "-");
        let file_name = format!("{kind}-{}.{}", inputs.then.today(), format.extension());

        // The search text and the query are left out, since an erasure would not find a name in them.
        let criteria =
            [("application", json!(search.application)), ("units", json!(search.unit.as_ref().map(|unit| [unit])))];
        let fields = changes(
            criteria.into_iter().chain([("roles", json!(search.role.map(|role| [role]))), ("rows", rows.into())]),
        );
        let event = HistoryEntry::of_event(Action::Exported, None, &self.audit_context(now));
        self.node.record_event(&HistoryEntry { label: file_name.clone(), fields, ..event }).await?;

        let write = move |output: &mut dyn Write| write_file(&inputs, rows, format, output);
        Ok(ReportStream::written_by(file_name, format.content_type(), permit, write))
    }
}

fn count_rows(inputs: &Inputs) -> Result<usize> {
    let mut count = 0;
    Table::of(inputs)?.each_row(&mut |_| {
        count += 1;
        Ok(())
    })?;
    Ok(count)
}

fn write_file(inputs: &Inputs, rows: usize, format: FileFormat, output: impl Write) -> Result {
    let (table, about) = (Table::of(inputs)?, stamp(inputs, rows));
    let columns = table.columns();
    let columns: Vec<&str> = columns.iter().map(String::as_str).collect();
    match format {
        FileFormat::Csv => {
            let mut sheet = Spreadsheet::stamped(output, &about, &columns).map_err(failed)?;
            table.each_row(&mut |row| sheet.write(&row()).map_err(failed))?;
            sheet.finish().map_err(failed)
        }
        FileFormat::Xlsx => {
            let mut workbook = Workbook::new(output, &columns).map_err(failed)?;
            table.each_row(&mut |row| workbook.write(&row()).map_err(failed))?;
            workbook.finish(&about).map_err(failed)
        }
    }
}

/// What the file says about itself. Like the columns, these names are the same in every language.
fn stamp(inputs: &Inputs, rows: usize) -> Vec<(String, String)> {
    let ReportSearch { kind, at, unit, application, role, days, not_in_force, text, query, .. } = &inputs.search;
    let (today, time) = (&inputs.today, |at: Instant| at.to_rfc3339_opts(SecondsFormat::Secs, true));
    let named = |kind: Kind, id: &dyn ToString| {
        format!("{} ({})", inputs.name_of(kind, id.to_string()).unwrap_or_default(), id.to_string())
    };
    let roots = || today.children(None).unwrap_or_default().into_iter().map(|unit| named(Kind::Unit, &unit.id));
    let reads_all = today.rights().scope == rules::access::Scope::Everything;
    let is_forecast = at.is_some_and(|at| at > today.now);
    let parts = [
        ("Report", Some(kind.title(model::Language::English))),
        (if is_forecast { "Forecast for" } else { "As of" }, at.map(time)),
        ("Organization", unit.as_ref().map(|id| named(Kind::Unit, id))),
        ("Application", application.map(|id| named(Kind::Application, &id))),
        ("Role", role.map(|id| named(Kind::Role, &id))),
        ("Days", kind.takes("days").then(|| days.unwrap_or(DEFAULT_DAYS).to_string())),
        ("Assignments", kind.takes("not_in_force").then(|| if *not_in_force { "all" } else { "in force" }.to_owned())),
        ("Search", Some(text.clone())),
        ("Query", Some(query.clone())),
        ("Scope", Some(if reads_all { "everyone".to_owned() } else { roots().collect::<Vec<_>>().join(" + ") })),
        ("Rows", Some(rows.to_string())),
        ("Created", Some(time(today.now))),
        ("Revision", Some(today.revision().to_string())),
        ("Author", today.own_person().map(|author| named(Kind::Person, &author.lmid))),
    ];
    parts.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value.filter(|it| !it.is_empty())?))).collect()
}

/// The values that are there, as the fields of a history entry.
pub(super) fn changes<'a>(values: impl IntoIterator<Item = (&'a str, Value)>) -> Vec<FieldChange> {
    let change = |(field, after): (&str, Value)| FieldChange { field: field.to_owned(), before: Value::Null, after };
    values.into_iter().filter(|(_, value)| !value.is_null()).map(change).collect()
}
