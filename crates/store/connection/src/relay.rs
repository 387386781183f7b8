//! Sharing the embedded database, which only one process can open, with commands that run while a server is up.
//!
//! A command sends its statements through a socket that only the data's owner can reach, and so acts as another node.
//! Each message is its length in eight bytes, followed by a value in SurrealDB's encoding.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use async_trait::async_trait;
use surrealdb::types::{self, Object, SurrealValue, Value};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{UnixListener, UnixStream};
use tokio::sync::{Mutex, watch};
use tokio::task::{JoinHandle, JoinSet};

use crate::{Connection, ConnectionError, ConnectionResult, Ownership};

const SOCKET: &str = "socket";
/// A client sends this in place of statements to make its connection read from one snapshot from then on.
const SNAPSHOT: &str = "";

/// The server's end of the socket. Dropping it stops the sharing.
pub struct Relay {
    task: JoinHandle<()>,
    folders: Vec<PathBuf>,
    /// Each connected client holds a receiver, so the channel closes when the last client leaves.
    presence: watch::Sender<()>,
}

impl Relay {
    pub fn open(folder: &Path, connection: Arc<dyn Connection>) -> io::Result<Self> {
        // We have the database open, so any existing socket was left by a process that died.
        std::fs::remove_file(folder.join(SOCKET)).ok();
        private_folder::create(folder)?;
        let mut folders = vec![folder.to_owned()];
        let listener = UnixListener::bind(folder.join(SOCKET)).or_else(|error| {
            if error.kind() != io::ErrorKind::InvalidInput {
                return Err(error);
            }
            // A socket's path is limited to about 100 bytes. Bind a shorter path, and link to it from the folder.
            let short = std::env::temp_dir().join(format!("rolebook-{:016x}", rand::random::<u64>()));
            private_folder::create(&short)?;
            std::os::unix::fs::symlink(short.join(SOCKET), folder.join(SOCKET))?;
            folders.push(short.clone());
            UnixListener::bind(short.join(SOCKET))
        })?;
        let presence = watch::Sender::new(());
        Ok(Self { task: tokio::spawn(accept_clients(listener, connection, presence.clone())), folders, presence })
    }

    pub async fn until_clients_have_left(&self) {
        self.presence.closed().await;
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        self.task.abort();
        for folder in &self.folders {
            std::fs::remove_file(folder.join(SOCKET)).and_then(|()| std::fs::remove_dir(folder)).ok();
        }
    }
}

async fn accept_clients(listener: UnixListener, connection: Arc<dyn Connection>, presence: watch::Sender<()>) {
    let mut clients = JoinSet::new();
    loop {
        match listener.accept().await {
            Ok((stream, _)) => drop(clients.spawn(host(stream, connection.clone(), presence.subscribe()))),
            // The error is usually temporary, such as too many open files.
            Err(_) => tokio::time::sleep(std::time::Duration::from_secs(1)).await,
        }
        while clients.try_join_next().is_some() {}
    }
}

async fn host(mut stream: UnixStream, database: Arc<dyn Connection>, _presence: watch::Receiver<()>) {
    let mut snapshot = None;
    while let Ok((statements, values)) = receive::<(String, Object)>(&mut stream).await {
        let outcome = match statements.as_str() {
            SNAPSHOT => database.clone().snapshot().await.map(|taken| snapshot = Some(taken)).map(|()| Vec::new()),
            _ => snapshot.as_ref().unwrap_or(&database).run(&statements, values).await,
        };
        let answer = match outcome {
            Ok(results) => results.into_value(),
            Err(ConnectionError::Conflict) => Value::None,
            Err(ConnectionError::Database(cause)) => cause.into_value(),
            Err(other) => other.to_string().into_value(),
        };
        if send(&mut stream, answer).await.is_err() {
            break;
        }
    }
    if let Some(snapshot) = snapshot {
        snapshot.close().await.ok();
    }
}

pub struct RelayClient {
    socket: PathBuf,
    /// Taken out during an exchange. If that is cancelled, the stream is dropped and nobody reads the stale response.
    stream: Mutex<Option<UnixStream>>,
    is_snapshot: bool,
}

impl RelayClient {
    /// Connects to the socket in `folder`. `None` if no server is listening there.
    pub async fn enter(folder: &Path) -> Option<Self> {
        let socket = std::fs::read_link(folder.join(SOCKET)).unwrap_or_else(|_| folder.join(SOCKET));
        let stream = UnixStream::connect(&socket).await.ok()?;
        Some(Self { socket, stream: Mutex::new(Some(stream)), is_snapshot: false })
    }
}

#[async_trait]
impl Connection for RelayClient {
    fn ownership(&self) -> Ownership<'_> {
        Ownership::Borrowed
    }

    async fn snapshot(self: Arc<Self>) -> ConnectionResult<Arc<dyn Connection>> {
        let client = Self { socket: self.socket.clone(), stream: Mutex::default(), is_snapshot: false };
        client.run(SNAPSHOT, Object::new()).await?;
        Ok(Arc::new(Self { is_snapshot: true, ..client }))
    }

    async fn run(&self, statements: &str, values: Object) -> ConnectionResult<Vec<Value>> {
        let mut place = self.stream.lock().await;
        let exchange = async {
            let mut stream = match place.take() {
                Some(stream) => stream,
                None if self.is_snapshot => return Err(io::ErrorKind::NotConnected.into()),
                None => UnixStream::connect(&self.socket).await?,
            };
            send(&mut stream, (statements.to_owned(), values).into_value()).await?;
            let answer: Value = receive(&mut stream).await?;
            *place = Some(stream);
            io::Result::Ok(answer)
        };
        match exchange.await.map_err(|_| ConnectionError::ServerStopped)? {
            Value::Array(results) => Ok(results.into_iter().collect()),
            Value::String(cause) => Err(ConnectionError::of(cause)),
            _ => Err(ConnectionError::Conflict),
        }
    }
}

async fn send(stream: &mut UnixStream, value: Value) -> io::Result<()> {
    let bytes = types::encode(&value).map_err(io::Error::other)?;
    stream.write_u64(bytes.len() as u64).await?;
    stream.write_all(&bytes).await
}

async fn receive<T: SurrealValue>(stream: &mut UnixStream) -> io::Result<T> {
    let (length, mut bytes) = (stream.read_u64().await?, Vec::new());
    if stream.take(length).read_to_end(&mut bytes).await? as u64 != length {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    types::decode(&bytes).map_err(io::Error::other)
}
