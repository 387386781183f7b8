//! Opens the database: on a SurrealDB server, in the data directory, or through the Rolebook that is serving it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use services::{ConnectionError, Database, Node, Service, StoreError};

use super::settings::KEY_FILE;
use super::{Failure, Settings, secret_key};

const DATABASE: &str = "database";
const CONTROL: &str = "control";
const OWN_ENTRIES: [&str; 5] = [DATABASE, CONTROL, KEY_FILE, "mail", "demo-password"];
/// How long to wait for another command to finish. Unlike a server, a command does not share its database.
const TIMEOUT: Duration = Duration::from_secs(60);
/// How long a command waits for a server before it says so.
const SILENCE: Duration = Duration::from_secs(2);
const PAUSE: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Server,
    Command,
}

impl Settings {
    /// Where the data is, for messages.
    pub fn place(&self) -> String {
        self.database.as_ref().map_or_else(|| self.data.display().to_string(), |server| server.address.clone())
    }

    pub fn is_yet_to_be_created(&self) -> bool {
        self.database.is_none() && matches!(self.data.join(DATABASE).try_exists(), Ok(false))
    }

    pub fn control_folder(&self) -> PathBuf {
        self.data.join(CONTROL)
    }

    pub fn failure(&self, cause: impl std::fmt::Display) -> Failure {
        Failure::Failed(format!("{}: {cause}", self.place()))
    }
}

/// Opens the database, creating it if need be, and closes it properly whatever the work's outcome.
pub async fn with_store<T>(
    settings: &Settings,
    role: Role,
    work: impl AsyncFnOnce(&Database) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let store = match &settings.database {
        Some(server) => Database::on_server(server.clone()),
        None => open_folder(settings, role).await?,
    };
    // Read the key only now, since the process that had the database may have made or rotated it.
    let outcome = async { work(&store.clone().with_keys(&secret_key::read(settings)?)).await }.await;
    let closed = store.close().await.map_err(|error| settings.failure(error));
    outcome.and_then(|value| closed.map(|()| value))
}

pub async fn with_directory<T>(
    settings: &Settings,
    work: impl AsyncFnOnce(&Service) -> Result<T, Failure>,
) -> Result<T, Failure> {
    with_store(settings, Role::Command, async |store| as_operator(settings, store, work).await).await
}

/// For work that changes nothing. If there is no data yet, it gets a new directory in memory, and none is created.
pub async fn with_directory_or_empty<T>(
    settings: &Settings,
    work: impl AsyncFnOnce(&Service) -> Result<T, Failure>,
) -> Result<T, Failure> {
    if !settings.is_yet_to_be_created() {
        return with_directory(settings, work).await;
    }
    settings.remark(&format!("There is no data in {} yet, so this is tried on an empty directory.", settings.place()));
    as_operator(settings, &Database::in_memory().await.map_err(|error| settings.failure(error))?, work).await
}

async fn as_operator<T>(
    settings: &Settings,
    store: &Database,
    work: impl AsyncFnOnce(&Service) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let node = start(settings, store).await?;
    let outcome = work(&Service::operator(&node)).await;
    node.prepare_shutdown().await;
    outcome
}

pub async fn start(settings: &Settings, store: &Database) -> Result<Arc<Node>, Failure> {
    let store = secret_key::with_first_key(settings, store).await?;
    let node = Node::start(store, settings.node.clone()).await.map_err(|refusal| settings.failure(refusal))?;
    let service = Service::operator(&node);
    if let Some(password) = &settings.admin_password
        && service.needs_first_password().await?
        && let Err(refusal) = service.set_first_password(password).await
        // The refusal is no error if another node has set the password in the meantime.
        && service.needs_first_password().await?
    {
        return Err(refusal.into());
    }
    Ok(node)
}

async fn open_folder(settings: &Settings, role: Role) -> Result<Database, Failure> {
    let is_new = settings.is_yet_to_be_created();
    create_folders(&settings.data).map_err(Failure::during(format!("use the data directory {}", settings.place())))?;
    if is_new {
        settings.remark(&format!("Creating a new directory in {}.", settings.place()));
    }
    let mut waited = Duration::ZERO;
    loop {
        // Look for a running server first, since even a failed attempt to open RocksDB takes the server's log file
        // away.
        match (Database::via_relay(&settings.control_folder()).await, role) {
            (Some(store), Role::Command) => return until_server_answers(settings, &store).await.map(|()| store),
            (Some(_), Role::Server) => return Err(settings.failure("another Rolebook is serving this data directory")),
            (None, _) => {}
        }
        match Database::embedded(&settings.data.join(DATABASE), settings.write_buffer).await {
            Err(StoreError::Connection(ConnectionError::InUse)) if waited < TIMEOUT => {}
            outcome => return outcome.map_err(|error| settings.failure(error)),
        }
        if waited.is_zero() {
            settings.remark(&format!("Waiting for another Rolebook process to finish with {}.", settings.place()));
        }
        tokio::time::sleep(PAUSE).await;
        waited += PAUSE;
    }
}

/// A frozen or overloaded server accepts the connection, and then says nothing.
async fn until_server_answers(settings: &Settings, store: &Database) -> Result<(), Failure> {
    let mut answer = std::pin::pin!(store.ping());
    if tokio::time::timeout(SILENCE, &mut answer).await.is_ok() {
        return Ok(());
    }
    settings.remark(&format!("Waiting for the Rolebook that serves {} to answer.", settings.place()));
    let outcome = tokio::time::timeout(TIMEOUT, answer).await;
    outcome
        .map_err(|_| settings.failure("the Rolebook that serves this data directory does not answer; is it suspended?"))
}

fn create_folders(data: &Path) -> std::io::Result<()> {
    private_folder::create(&data.join(DATABASE))?;
    // Restrict the folder's permissions only if it holds nothing but our files. It could be a home directory.
    if data.read_dir()?.flatten().all(|entry| OWN_ENTRIES.iter().any(|name| entry.file_name() == *name)) {
        // This fails on a mounted volume with another owner. That is fine, since what we put into it is private anyway.
        private_folder::create(data).ok();
    }
    Ok(())
}
