//! Reports for auditors. Every call needs AUDIT_READER, and covers the people whose history the caller may read.

use model::check::{Checker, NAME_LIMIT};
use model::paging::Page;
use model::query::QUERY_LIMIT;
use model::records::*;
use model::{Check, Problem};
use serde::{Deserialize, Serialize};

use crate::{ById, New, Nothing};

/// Takes a [`Download`], and streams the file.
pub const DOWNLOAD_PATH: &str = "/api/reports/download";
pub const DEFAULT_DAYS: u32 = 90;
pub const DAYS_LIMIT: u32 = 36_500;
pub const SAVED_REPORT_LIMIT: usize = 50;

area! {
    Reports;
    /// One page of a report.
    "reports/preview" fn preview(ReportSearch) -> Page<ReportRow>;
    /// The caller's own saved reports.
    "reports/saved" fn saved(Nothing) -> Vec<SavedReport>;
    /// Replaces the caller's report of the same name.
    "reports/save" fn save(New<SavedReportDetails>) -> SavedReport;
    "reports/delete" fn delete(ById<String>) -> ();
}

search_request! {
    ReportSearch ordered by ReportOrder {
        kind: ReportKind,
        /// For holdings, administrators and conflicts: the instant to report on. Without one, it is now.
        at: Option<Instant>,
        /// The members of this unit and of those below it.
        unit: Option<UnitId>,
        /// For holdings and conflicts.
        application: Option<ApplicationId>,
        role: Option<RoleId>,
        /// For leavers: how far to look back. For dormant people: for how long they have not signed in. 90 unless given.
        days: Option<u32>,
        /// For holdings and administrators: also the assignments that were not in force.
        not_in_force: bool,
        /// Adds a column for each extension.
        extensions: bool,
        query: String,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum ReportOrder {
    #[default]
    Name,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum ReportKind {
    #[default]
    Holdings,
    Leavers,
    Dormant,
    WithoutSecondFactor,
    Administrators,
    Conflicts,
}

impl ReportKind {
    pub const ALL: [Self; 6] = [
        Self::Holdings,
        Self::Leavers,
        Self::Dormant,
        Self::WithoutSecondFactor,
        Self::Administrators,
        Self::Conflicts,
    ];

    /// Whether this criterion of a search means anything for the kind. One that does not is refused.
    pub fn takes(self, criterion: &str) -> bool {
        match criterion {
            "at" => matches!(self, Self::Holdings | Self::Administrators | Self::Conflicts),
            "application" | "role" => matches!(self, Self::Holdings | Self::Conflicts),
            "days" => matches!(self, Self::Leavers | Self::Dormant),
            "not_in_force" => matches!(self, Self::Holdings | Self::Administrators),
            _ => true,
        }
    }

    pub fn title(self, language: model::Language) -> String {
        use model::translate;
        match self {
            Self::Holdings => translate!(language, "Who held what", "Wer hatte was"),
            Self::Leavers => translate!(language, "Leavers", "Austritte"),
            Self::Dormant => translate!(language, "Dormant people", "Ruhende Konten"),
            Self::WithoutSecondFactor => translate!(language, "Without a second factor", "Ohne zweiten Faktor"),
            Self::Administrators => translate!(language, "Administrators", "Administratoren"),
            Self::Conflicts => translate!(language, "Conflicts", "Konflikte"),
        }
    }
}

impl Check for ReportSearch {
    fn check(&mut self, checker: &mut Checker<'_>) {
        for (criterion, is_set) in [
            ("at", self.at.is_some()),
            ("application", self.application.is_some()),
            ("role", self.role.is_some()),
            ("days", self.days.is_some()),
            ("not_in_force", self.not_in_force),
        ] {
            checker.report_if(is_set && !self.kind.takes(criterion), criterion, Problem::NotForThisReport);
        }
        let is_unusable = self.days.is_some_and(|days| !(1..=DAYS_LIMIT).contains(&days));
        checker.report_if(is_unusable, "days", Problem::OutOfRange { least: 1, most: DAYS_LIMIT });
        checker.line("text", &mut self.text, NAME_LIMIT);
        checker.paragraph("query", &mut self.query, QUERY_LIMIT);
    }
}

/// The name and the value of each column, in the order of the file.
pub type ReportRow = Vec<(String, serde_json::Value)>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum FileFormat {
    #[default]
    Csv,
    Xlsx,
}

impl FileFormat {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
        }
    }

    pub fn content_type(self) -> &'static str {
        match self {
            Self::Csv => "text/csv; charset=utf-8",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema), schemars(rename = "ReportDownload"))]
#[serde(default, deny_unknown_fields)]
pub struct Download {
    /// Its page is ignored.
    pub search: ReportSearch,
    pub format: FileFormat,
}

/// A scheduled report is mailed to its owner at the start of each such period. A week starts on Monday.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Period {
    Daily,
    Weekly,
    Monthly,
    Quarterly,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct SavedReportDetails {
    pub name: String,
    pub search: ReportSearch,
    pub format: FileFormat,
    pub schedule: Option<Period>,
}

impl Check for SavedReportDetails {
    fn check(&mut self, checker: &mut Checker<'_>) {
        checker.required_line("name", &mut self.name, NAME_LIMIT);
        checker.report_if(self.schedule.is_some() && self.search.at.is_some(), "schedule", Problem::ScheduleWithDate);
        self.search.check(checker);
        (self.search.offset, self.search.limit) = (0, None);
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct SavedReport {
    pub id: String,
    pub details: SavedReportDetails,
    /// When it is mailed next.
    pub due_at: Option<Instant>,
}
