//! Sources, their tokens and their past runs. Changing them needs SUPERADMIN, and an auditor can read them.

use model::paging::Page;
use model::records::*;
use serde::{Deserialize, Serialize};

use crate::assignments::Author;
use crate::imports::{Counts, Order, Preview, Report};
use crate::{ById, Csv, ExposedSecret, Link, New, Reason, Save};

area! {
    Sources;
    "sources/search" fn search(SourceSearch) -> Page<SourceView>;
    "sources/get" fn get(ById<SourceId>) -> SourceView;
    "sources/create" fn create(New<SourceDetails>) -> SourceView;
    "sources/update" fn update(Save<SourceId, SourceDetails>) -> SourceView;
    "sources/delete" fn delete(ById<SourceId>) -> ();
    "sources/tokens" fn tokens(ById<SourceId>) -> Vec<SourceToken>;
    /// Answers with a token for SCIM, which is shown only this once.
    "sources/create-token" fn create_token(NewSourceToken) -> ExposedSecret;
    "sources/revoke-token" fn revoke_token(TokenKey) -> ();
    /// Stores the password with which the source reads its directory.
    "sources/set-secret" fn set_secret(SourceSecret) -> ();
    /// Reads the source's directory or file, and changes nothing.
    "sources/preview-fetch" fn preview_fetch(Order) -> Preview;
    /// Reads it again, and answers with the id of the run, which continues in the background.
    "sources/fetch" fn fetch(Order) -> String;
    "sources/fetch-status" fn fetch_status(ById<SourceId>) -> FetchStatus;
    "sources/runs" fn runs(RunSearch) -> Page<RunRow>;
    "sources/report" fn report(ById<String>) -> Report;
    /// The line and the reason of a run's rejected rows. The rows themselves are not kept.
    "sources/rejections" fn rejections(ById<String>) -> Csv;
}

search_request! {
    SourceSearch ordered by SourceOrder {}
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum SourceOrder {
    #[default]
    Name,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct SourceView {
    pub id: SourceId,
    pub version: Version,
    pub details: SourceDetails,
    pub people: usize,
    pub home: Option<Link>,
    /// The one whose roles are its groups.
    pub application: Option<Link>,
    #[serde(default)]
    pub has_secret: bool,
    pub cannot_edit: Option<Reason>,
    pub cannot_delete: Option<Reason>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct SourceSecret {
    pub id: SourceId,
    pub secret: ExposedSecret,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct FetchStatus {
    /// When what it fetched was last imported, or found to change nothing.
    pub succeeded_at: Option<Instant>,
    /// When its schedule fetches next.
    pub due_at: Option<Instant>,
    pub trouble: Option<FetchTrouble>,
}

/// Why the schedule has imported nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct FetchTrouble {
    /// True if the import waits for a confirmation, and false if it failed.
    pub is_held: bool,
    pub since: Instant,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct SourceToken {
    /// It names the token, and opens nothing.
    pub id: String,
    #[serde(default)]
    pub name: String,
    pub created_at: Instant,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct NewSourceToken {
    pub id: SourceId,
    /// What the token is for.
    #[serde(default)]
    pub name: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct TokenKey {
    pub source: SourceId,
    pub id: String,
}

search_request! {
    RunSearch ordered by RunOrder {
        source: SourceId,
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum RunOrder {
    /// The newest first, unless `descending` turns it round.
    #[default]
    Age,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RunRow {
    pub id: String,
    pub file_name: String,
    pub author: Author,
    pub started_at: Instant,
    pub state: RunState,
    pub percent: usize,
    pub counts: Counts,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum RunState {
    Running,
    Done,
    /// It failed, or its process ended. What it had done stays, and it can be repeated.
    Interrupted,
}
