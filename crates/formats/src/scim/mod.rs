//! The JSON side of SCIM 2.0 (RFC 7643, RFC 7644): schemas, filters, patches and attribute selection.

pub mod discovery;
mod document;
mod filter;
mod listing;
mod patch;
mod purging;
mod schema;
pub mod user;

pub use document::{Document, read_document, replaced};
pub use listing::{Listing, Selection, list_response};
use model::{Language, Problem, Refusal, RefusalKind};
pub use patch::{patched, patched_members};
pub use purging::without_extension;
pub use schema::ResourceType;
use serde_json::{Value, json};

pub type ScimResult<T> = Result<T, Error>;

/// Whether a resource has one of the versions in an `If-Match` or `If-None-Match` header.
pub fn has_version(resource: &Value, tags: &str) -> bool {
    let bare = |tag: &str| tag.trim().trim_start_matches("W/").to_owned();
    let own = resource.pointer("/meta/version").and_then(Value::as_str).map(bare);
    tags.split(',').any(|tag| tag.trim() == "*" || Some(bare(tag)) == own)
}

#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    pub status: u16,
    scim_type: Option<&'static str>,
    pub detail: String,
}

impl Error {
    pub fn new(status: u16, detail: impl ToString) -> Self {
        Self { status, scim_type: None, detail: detail.to_string() }
    }

    pub fn bad(scim_type: &'static str, detail: impl ToString) -> Self {
        Self { scim_type: Some(scim_type), ..Self::new(400, detail) }
    }

    pub fn body(&self) -> Value {
        let mut body = Document::from_iter([
            ("schemas".to_owned(), json!(["urn:ietf:params:scim:api:messages:2.0:Error"])),
            ("status".to_owned(), json!(self.status.to_string())),
            ("detail".to_owned(), json!(self.detail)),
        ]);
        body.extend(self.scim_type.map(|scim_type| ("scimType".to_owned(), json!(scim_type))));
        body.into()
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        let detail = refusal.describe(Language::English);
        match refusal.problem.kind() {
            _ if matches!(refusal.problem, Problem::SignInNameTaken | Problem::NameTaken) => {
                Self { status: 409, ..Self::bad("uniqueness", detail) }
            }
            RefusalKind::NotFound if refusal.problem == Problem::NotFound => Self::new(404, detail),
            RefusalKind::Invalid | RefusalKind::NotFound => Self::bad("invalidValue", detail),
            RefusalKind::Unauthenticated => Self::new(401, "Send a source’s token as `Authorization: Bearer …`."),
            RefusalKind::Forbidden => Self::new(403, detail),
            RefusalKind::Conflict => Self::new(409, detail),
            RefusalKind::Stale => Self::new(412, detail),
            RefusalKind::TooLarge => Self::new(413, detail),
            RefusalKind::Throttled => Self::new(429, detail),
            RefusalKind::Unavailable => Self::new(503, detail),
        }
    }
}
