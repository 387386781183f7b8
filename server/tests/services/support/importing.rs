//! Sample files, and helpers that import them.

#[path = "../../../../crates/formats/src/import/table/tests/xlsx_writer.rs"]
mod xlsx_writer;

use std::path::PathBuf;

pub use api::imports::{Choices, Counts};
use model::Result;
pub use services::{Dataset, Import, ImportReport};
pub use xlsx_writer::workbook;

use super::*;

pub const STAFF: &str = include_str!("../../../../samples/staff.csv");
pub const UNITS: &str = include_str!("../../../../samples/units.csv");
pub const DIRECTORY: &str = include_str!("../../../../samples/directory.ldif");

pub fn entry(uid: &str, more: &str) -> String {
    format!(
        "dn: uid={uid},ou=Sales,dc=test\nobjectClass: inetOrgPerson\nentryUUID: key-{uid}\nuid: {uid}\ngivenName: {uid}\n{more}\n\n"
    )
}

/// Reads a sample file from another project, which is not in this repository. Mark a test that uses one as ignored:
/// `scripts/test` runs it when `SAMPLE_FILES` is set.
pub fn public_sample(name: &str) -> Vec<u8> {
    let folder = std::env::var_os("SAMPLE_FILES").expect("SAMPLE_FILES names the folder of the sample files");
    std::fs::read(PathBuf::from(folder).join(name)).expect(name)
}

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/imports/{name}", env!("CARGO_MANIFEST_DIR"))).expect(name)
}

#[track_caller]
pub fn assert_noted(report: &ImportReport, text: &str) {
    assert!(report.notes.iter().any(|(note, _)| note.english.contains(text)), "{:#?}", report.notes);
}

pub fn into(source: &str) -> Import {
    Import { source: source.into(), ..Import::default() }
}

pub fn choosing(choices: Value) -> Import {
    Import { choices: serde_json::from_value(choices).unwrap(), ..into("hr") }
}

/// The report's counts: created, updated, unchanged, disabled and rejected.
pub fn numbers(report: &ImportReport) -> [usize; 5] {
    let Counts { created, updated, unchanged, disabled, rejected, .. } = report.counts;
    [created, updated, unchanged, disabled, rejected]
}

#[track_caller]
pub fn assert_rejected(report: &ImportReport, expected: &[(usize, &str)]) {
    let fits = report
        .rejected
        .iter()
        .zip(expected)
        .all(|(found, (line, cause))| found.line == *line && found.reason.english.contains(cause));
    assert!(fits && report.rejected.len() == expected.len(), "{:#?}", report.rejected);
}

impl Persona {
    pub async fn upload(&self, step: &str, order: &Value, file: &str) -> Answer {
        self.with_header("content-type", "application/octet-stream")
            .send("POST", &format!("/api/imports/{step}"), format!("{order}\n{file}"))
            .await
    }
}

impl World {
    pub async fn import_with(&self, file: impl AsRef<[u8]>, import: Import, confirmed: bool) -> Result<ImportReport> {
        let dry_run = self.operator.dry_run(file.as_ref().to_vec().into(), import).await.1?;
        let previewed = dry_run.report.clone();
        let report = self.operator.apply(dry_run, confirmed, |_| ()).await?;
        assert_eq!(report, previewed);
        Ok(report)
    }

    pub async fn import_as(&self, file: impl AsRef<[u8]>, import: Import) -> ImportReport {
        self.import_with(file, import, false).await.unwrap()
    }

    pub async fn import(&self, file: impl AsRef<[u8]>) -> ImportReport {
        self.import_as(file, into("hr")).await
    }

    /// Imports a file that must be refused as a whole, and returns the error message.
    pub async fn refusal_of(&self, file: impl AsRef<[u8]>) -> String {
        self.import_with(file, into("hr"), false).await.unwrap_err().to_string()
    }

    pub async fn find(&self, text: &str) -> Value {
        let lmid = self.admin.call("users/search", json!({"text": text})).await.ok()["items"][0]["lmid"].take();
        self.admin.on("users/get", lmid).await.ok()
    }

    /// The names of the units from the root down to the person's first unit.
    pub async fn place_of(&self, text: &str) -> Vec<Value> {
        let unit = self.find(text).await["units"][0].take();
        [each(&unit["path"], "/name"), vec![unit["name"].clone()]].concat()
    }

    pub async fn source(&self, name: &str) -> Value {
        self.admin.call("sources/search", json!({"text": name})).await.ok()["items"][0].take()
    }

    pub async fn scim(&self, source: &str) -> Persona {
        let token = self.operator.create_source_token(source, "").await.unwrap();
        self.stranger
            .with_header("authorization", format!("Bearer {}", token.expose()))
            .with_header("content-type", "application/scim+json")
    }
}
