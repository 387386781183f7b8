//! The errors of a database connection, and how SurrealDB's errors map to them.

use surrealdb::types::QueryError;

#[derive(Debug, thiserror::Error)]
pub enum ConnectionError {
    #[error("another Rolebook process is using this data directory")]
    InUse,
    #[error(
        "the server that lent this command its database has stopped; part of the work may be done, so run it again"
    )]
    ServerStopped,
    #[error("the database server cannot be reached: {0}")]
    Unreachable(String),
    #[error("the database server does not admit us; check database_user and database_password")]
    NotAdmitted,
    #[error("the disk is full")]
    DiskFull,
    #[error("other writers kept getting in between")]
    Conflict,
    #[error("the database failed: {0}")]
    Database(String),
}

pub type ConnectionResult<T> = Result<T, ConnectionError>;

impl ConnectionError {
    /// Classifies an error by its message, because the storage engine's failures reach us only as text.
    pub fn of(cause: impl ToString) -> Self {
        match cause.to_string() {
            cause if cause.contains("No space left on device") || cause == Self::DiskFull.to_string() => Self::DiskFull,
            cause if cause.contains("/LOCK: Resource temporarily unavailable") => Self::InUse,
            cause => Self::Database(cause),
        }
    }
}

impl From<surrealdb::Error> for ConnectionError {
    fn from(error: surrealdb::Error) -> Self {
        match error.query_details() {
            Some(QueryError::TransactionConflict) => Self::Conflict,
            _ if error.is_connection() => Self::Unreachable(error.to_string()),
            _ if error.is_not_allowed() => Self::NotAdmitted,
            _ => Self::of(error),
        }
    }
}
