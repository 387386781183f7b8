//! The keys of the local database. Locks and broadcast channels are named after them too.
//!
//! Browsers hold data under these keys, and windows of an older release may still be open, so no value may change.

/// Who was last known to be signed in, for a start without a connection.
pub const IDENTITY: &str = "identity";
/// The UUID of the user whose session has ended, until someone signs in.
pub const PREVIOUS_USER: &str = "previous-user";
/// Present after a log-out that has not reached the server yet.
pub const LOGGING_OUT: &str = "logging-out";

// The rest are prefixes within one user's store.

/// Followed by a request's path and body.
pub const RESPONSES: &str = "answer/";
/// Followed by a picker's subject.
pub const CHOICES: &str = "choices/";
/// Followed by a window's random name. In `sessionStorage`, this key holds the window's whole key.
pub const SAVED_TABS: &str = "desk/";
/// Followed by a tab's id.
pub const DRAFTS: &str = "draft/";
/// Followed by an entry's id.
pub const QUEUE: &str = "queue/";
