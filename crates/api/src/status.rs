//! The state of the installation. It needs IMS_USER_ADMIN.

use model::overview::Totals;
use model::records::Instant;
use serde::{Deserialize, Serialize};

use crate::{Link, Nothing};

/// How many days the counts of changes cover.
pub const ACTIVITY_DAYS: i64 = 30;

area! {
    Statuses;
    "status/get" fn get(Nothing) -> StatusView;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct StatusView {
    pub totals: Totals,
    pub version: String,
    pub database: String,
    pub data_format: usize,
    pub revision: u64,
    pub running_jobs: Vec<RunningJob>,
    pub failed_jobs: Vec<FailedJob>,
    pub mail: MailStatus,
    /// The sources that need attention. Only a super administrator sees any.
    #[serde(default)]
    pub sources: Vec<SourceAlert>,
    /// The targets that have been switched on, and the webhooks. Only a super administrator sees any.
    #[serde(default)]
    pub connections: Vec<ConnectionStatus>,
    /// Without a secret key, whoever can read the database can read the stored secrets.
    #[serde(default)]
    pub lacks_secret_key: bool,
    /// Only a super administrator sees any.
    #[serde(default)]
    pub lacks: Vec<Lack>,
    /// When the newest scheduled backup was made.
    #[serde(default)]
    pub last_backup: Option<Instant>,
    /// Changes by quarter of an hour, so that the reader can add them up by the days of any zone.
    pub changes: Vec<(Instant, usize)>,
}

/// Something that an installation needs before people depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Lack {
    PublicUrl,
    MailServer,
    BackupSchedule,
    RecentBackup,
    SecondFactors,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RunningJob {
    pub business_role: Link,
    pub percent: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Job {
    BusinessRoles,
    Ends,
    Reminders,
    Mail,
    Keys,
    TidyingUp,
    Undo,
    Targets,
    Events,
    Reviews,
    Sources,
    Logouts,
    Backups,
    Proofs,
}

/// A job whose latest run on this server failed. It is tried again, and the log has the cause.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct FailedJob {
    pub job: Job,
    pub since: Instant,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct MailStatus {
    /// Otherwise mail is written to files.
    pub uses_smtp: bool,
    pub waiting: usize,
    /// The oldest of those that could not be delivered so far.
    pub failures: Vec<MailFailure>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct MailFailure {
    pub address: String,
    pub since: Instant,
    pub attempts: u32,
    pub cause: String,
    /// The mail server has refused the mail for good, so it is not tried again.
    #[serde(default)]
    pub rejected: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct SourceAlert {
    pub source: Link,
    /// The rows that its last import rejected, or that wait for an answer.
    pub rejected: usize,
    pub is_overdue: bool,
    pub last_import: Option<Instant>,
    #[serde(default)]
    pub trouble: Option<crate::sources::FetchTrouble>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ConnectionStatus {
    pub connection: Link,
    pub is_paused: bool,
    pub backlog: Backlog,
}

/// What is yet to reach a target or a webhook.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Backlog {
    /// People or events. This includes people who will turn out to need no change.
    pub waiting: usize,
    pub failed: usize,
    pub held: usize,
    pub questions: usize,
    pub oldest: Option<Instant>,
    /// Why nothing gets through.
    pub outage: Option<String>,
    pub next_attempt: Option<Instant>,
}

impl Backlog {
    /// Whether something has failed, or waits for a decision.
    pub fn is_stuck(&self) -> bool {
        self.outage.is_some() || self.failed + self.held + self.questions > 0
    }

    pub fn total(&self) -> usize {
        self.waiting + self.failed + self.held + self.questions
    }
}
