//! The messages of an LDAP server (RFC 4511), its filters and its schema.

mod bounds;
mod filter;
mod request;
mod response;
mod schema;
#[cfg(test)]
mod tests;

pub use bounds::{MESSAGE_LIMIT, message_length};
pub use filter::{Entry, Filter};
pub use rasn_ldap::{ResultCode, SearchRequestScope as Scope};
pub use request::{Operation, Page, Request, Search};
pub use response::{Failure, Reply, ReplyKind, write_entry};
pub use schema::{Attribute, OBJECT_CLASSES};

pub const PAGED_RESULTS: &str = "1.2.840.113556.1.4.319";
pub const START_TLS: &str = "1.3.6.1.4.1.1466.20037";
pub const WHO_AM_I: &str = "1.3.6.1.4.1.4203.1.11.3";
