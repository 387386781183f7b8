//! File imports, which need SUPERADMIN. Preview and apply are plain routes, since a server function takes only JSON.
//! The body is an [`Order`] as one line of JSON, followed by the file. The server does not keep the file after a
//! preview, so applying uploads it again.

use model::records::{DateOrder, Destination, GroupsAs, Level, Lmid, Mapping, SourceId, StatusMeaning, StatusWord};
use model::source_records::EffectTopic;
use serde::{Deserialize, Serialize};

use crate::{Csv, Reason, Request};

/// Answers with a [`Preview`], and changes nothing.
pub const PREVIEW_PATH: &str = "/api/imports/preview";
/// Answers with the id of the run, which continues in the background.
pub const APPLY_PATH: &str = "/api/imports/apply";
pub const CONTENT_TYPE: &str = "application/octet-stream";
pub const UPLOAD_LIMIT: usize = 256 << 20;

pub fn preview(order: &Order) -> Request<Preview> {
    Request::new(PREVIEW_PATH, order)
}

pub fn apply(order: &Order) -> Request<String> {
    Request::new(APPLY_PATH, order)
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[cfg_attr(feature = "ssr", schemars(rename = "ImportOrder"))]
pub struct Order {
    pub source: SourceId,
    pub file_name: String,
    pub choices: Choices,
    /// Go ahead despite the preview's warnings.
    pub confirmed: bool,
    /// A preview's. With it, the import is refused unless it still has exactly that effect.
    pub fingerprint: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub struct Choices {
    /// Corrections to what is detected and saved. The source keeps them, and the next four choices.
    pub mapping: Vec<Mapping>,
    pub date_order: Option<DateOrder>,
    pub status_words: Vec<StatusWord>,
    pub sheet: String,
    /// The field by which to recognise people who exist already.
    pub match_field: String,
    /// What the topmost rows of a table of units become.
    pub top_level: Option<Level>,
    /// Empty to have it detected.
    pub encoding: String,
    pub passwords: bool,
    /// The file lists only some of the source's people, so nobody is missing from it.
    pub partial: bool,
    /// For a table of assignments: create the roles that it names and that do not exist.
    pub create_roles: bool,
    /// For a Keycloak realm. The source keeps this choice.
    pub groups_as: Option<GroupsAs>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[cfg_attr(feature = "ssr", schemars(rename = "ImportPreview"))]
pub struct Preview {
    pub layout: Option<Layout>,
    /// Why there is no report.
    pub obstacle: Option<Reason>,
    pub report: Option<Report>,
    /// Why applying needs `confirmed`.
    pub warning: Option<Reason>,
    /// Every such reason, the first one included.
    #[serde(default)]
    pub warnings: Vec<Reason>,
    /// The first of the source's units as they would be, parents first. Empty if no unit would be created.
    #[serde(default)]
    pub tree: Vec<TreeRow>,
    /// The first of those who would be disabled.
    pub leavers: Vec<String>,
    /// As they are in the file but for their secrets, each with its line and reason.
    pub rejected_rows: Csv,
    pub fingerprint: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Layout {
    pub format: Format,
    pub of_units: bool,
    /// It is a table of assignments, or a list of roles.
    #[serde(default)]
    pub of_access: bool,
    /// Empty if each person's sign-in name is their key.
    pub key_column: String,
    /// What a column of this file can be taken for, besides an extension.
    pub fields: Vec<Destination>,
    pub columns: Vec<ColumnView>,
    /// The distinct values of the status columns.
    #[serde(default)]
    pub status_values: Vec<StatusValue>,
    /// A workbook's sheets or a file's realms, and the one that was read.
    #[serde(default)]
    pub sheets: Vec<String>,
    #[serde(default)]
    pub sheet: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct StatusValue {
    pub column: String,
    pub word: String,
    pub rows: usize,
    /// Without one, the rows wait.
    pub meaning: Option<StatusMeaning>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[cfg_attr(feature = "ssr", schemars(rename = "ImportTreeRow"))]
pub struct TreeRow {
    pub depth: usize,
    pub name: String,
    pub code: String,
    pub level: Level,
    pub is_new: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Format {
    Delimited,
    Workbook,
    JsonLines,
    Ldif,
    /// An export of Keycloak.
    Realm,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct ColumnView {
    pub name: String,
    pub field: Destination,
    /// Its name, should it be an extension.
    pub extension: String,
    pub is_secret: bool,
    pub samples: Vec<String>,
    /// What the column might be instead. Until it is mapped, the rows that it could make leavers wait.
    #[serde(default)]
    pub might_be: Option<Destination>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Counts {
    /// These four count people.
    pub created: usize,
    pub updated: usize,
    pub unchanged: usize,
    pub disabled: usize,
    pub rejected: usize,
    pub units_created: usize,
    pub units_updated: usize,
    pub groups_created: usize,
    pub members_added: usize,
    pub members_removed: usize,
    /// These three are for a realm, and for a table of assignments or roles, whose rows `unchanged` counts too.
    #[serde(default)]
    pub granted: usize,
    #[serde(default)]
    pub withdrawn: usize,
    #[serde(default)]
    pub roles_created: usize,
    #[serde(default)]
    pub business_roles_created: usize,
    #[serde(default)]
    pub clients_created: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Report {
    pub counts: Counts,
    /// The first of them. Line 0 stands for something that is missing from the file.
    pub rejected: Vec<RejectedRow>,
    pub notes: Vec<Note>,
    /// Each reason that many rows share.
    #[serde(default)]
    pub common_rejections: Vec<Note>,
    #[serde(default)]
    pub effects: Vec<Effect>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
#[cfg_attr(feature = "ssr", schemars(rename = "ImportEffect"))]
pub struct Effect {
    pub topic: EffectTopic,
    /// The name of the role that is gained or lost.
    pub role: String,
    pub count: usize,
    /// The first of them.
    pub people: Vec<AffectedPerson>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct AffectedPerson {
    pub lmid: Lmid,
    pub name: String,
    pub sign_in_name: String,
    pub before: String,
    pub after: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct RejectedRow {
    pub line: usize,
    pub reason: String,
}

/// Something that was left out or changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "ssr", derive(schemars::JsonSchema))]
pub struct Note {
    pub text: String,
    pub count: usize,
    pub first_line: Option<usize>,
}
