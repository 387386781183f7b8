//! The errors of the store.

use connection::ConnectionError;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error(transparent)]
    Connection(#[from] ConnectionError),
    #[error("the data has format {found}, but this release knows formats up to {known}; use a newer release")]
    NewerFormat { found: usize, known: usize },
    #[error("the running server is of an older release; restart it first")]
    OlderServer,
    #[error("a restore is under way here, or was interrupted; in that case, run it again")]
    Restoring,
    #[error("an upgrade of the data is under way, or was interrupted; in that case, start Rolebook to finish it")]
    Upgrading,
    #[error("there is data here already; restore into an empty place")]
    HasData,
    #[error("there is no data here")]
    Empty,
    #[error("the database was restored or migrated after this process started; restart it")]
    Replaced,
    #[error(
        "the secrets in this data are sealed, and their key is missing; put the file secret-key back into the data directory, or set secret_key or secret_key_file"
    )]
    KeyMissing,
    #[error("the secrets in this data are sealed under another key than the one in secret_key or the key file")]
    WrongKey,
    #[error("a sealed secret is damaged")]
    BrokenSeal,
    #[error("a stored record cannot be read: {0}")]
    Unreadable(#[from] serde_json::Error),
}

pub type StoreResult<T> = Result<T, StoreError>;

impl From<StoreError> for model::Refusal {
    fn from(error: StoreError) -> Self {
        model::Problem::Failed { cause: error.to_string() }.into()
    }
}
