use surrealdb::types::QueryError;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("another Rolebook process is using this data directory")]
    InUse,
    #[error("the data has format {found}, but this release knows formats up to {known}; use a newer release")]
    NewerFormat { found: usize, known: usize },
    #[error("the running server is of an older release; restart it first")]
    OlderServer,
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
    #[error("a restore is under way here, or was interrupted; in that case, run it again")]
    Restoring,
    #[error("there is data here already; restore into an empty place")]
    HasData,
    #[error("there is no data here")]
    Empty,
    #[error("the database was restored or migrated after this process started; restart it")]
    Replaced,
    #[error("other writers kept getting in between")]
    Conflict,
    #[error("the database failed: {0}")]
    Database(String),
    #[error("a stored record cannot be read: {0}")]
    Unreadable(#[from] serde_json::Error),
}

pub type StoreResult<T> = Result<T, StoreError>;

impl StoreError {
    /// The storage engine's failures reach us only as text.
    pub(crate) fn of(cause: impl ToString) -> Self {
        match cause.to_string() {
            cause if cause.contains("No space left on device") || cause == Self::DiskFull.to_string() => Self::DiskFull,
            cause if cause.contains("/LOCK: Resource temporarily unavailable") => Self::InUse,
            cause => Self::Database(cause),
        }
    }
}

impl From<surrealdb::Error> for StoreError {
    fn from(error: surrealdb::Error) -> Self {
        match error.query_details() {
            Some(QueryError::TransactionConflict) => Self::Conflict,
            _ if error.is_connection() => Self::Unreachable(error.to_string()),
            _ if error.is_not_allowed() => Self::NotAdmitted,
            _ => Self::of(error),
        }
    }
}

impl From<StoreError> for model::Refusal {
    fn from(error: StoreError) -> Self {
        model::Problem::Failed { cause: error.to_string() }.into()
    }
}
