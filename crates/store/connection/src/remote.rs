//! A SurrealDB server, over a WebSocket.
//!
//! The library's own reconnection blocks requests for as long as an outage lasts. So we drop a client
//! that stops responding, and the next request connects again.

use std::sync::Arc;
use std::time::Duration;

use async_trait::async_trait;
use surrealdb::Surreal;
use surrealdb::engine::any::{self, Any};
use surrealdb::method::Transaction;
use surrealdb::opt::auth::{Database, Root};
use surrealdb::opt::{Config, WebsocketConfig};
use surrealdb::types::{Object, Value};
use tokio::sync::Mutex;
use tokio::time::{sleep, timeout};

use crate::{Connection, ConnectionError, ConnectionResult, NAME, results};

/// The timeout for connecting, and for a health check.
const TIMEOUT: Duration = Duration::from_secs(5);
/// How often to check the server's health while a slow statement runs.
const HEALTH_CHECK_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct ServerAddress {
    /// `ws://HOST:PORT` or `wss://HOST:PORT`.
    pub address: String,
    pub namespace: Option<String>,
    pub database: Option<String>,
    /// The name and password of a root user, or of a user of the database.
    pub user: Option<(String, String)>,
}

type Client = Arc<Surreal<Any>>;

pub struct Remote {
    server: ServerAddress,
    client: Mutex<Option<Client>>,
}

struct Snapshot(Arc<Remote>, Transaction<Any>);

impl Remote {
    pub fn new(server: ServerAddress) -> Self {
        // Two crypto providers are compiled in, so rustls cannot choose one by itself.
        rustls::crypto::aws_lc_rs::default_provider().install_default().ok();
        Self { server, client: Mutex::default() }
    }

    async fn client(&self) -> ConnectionResult<Client> {
        let present_or_new = async {
            let mut slot = self.client.lock().await;
            match &*slot {
                Some(client) => Ok(client.clone()),
                None => Ok(slot.insert(Arc::new(self.connect().await?)).clone()),
            }
        };
        timeout(TIMEOUT, present_or_new).await.unwrap_or_else(|_| Err(silence()))
    }

    async fn connect(&self) -> ConnectionResult<Surreal<Any>> {
        let ServerAddress { address, namespace, database, user } = self.server.clone();
        let [namespace, database] = [namespace, database].map(|name| name.unwrap_or_else(|| NAME.to_owned()));
        let config = Config::new().websocket(WebsocketConfig::new().max_message_size(None))?;
        let client = any::connect((address, config)).await?;
        if let Some((username, password)) = user
            && client.signin(Root { username: username.clone(), password: password.clone() }).await.is_err()
        {
            let own = Database { namespace: namespace.clone(), database: database.clone(), username, password };
            client.signin(own).await?;
        }
        client.use_ns(namespace).use_db(database).await?;
        Ok(client)
    }

    /// Runs `work` without a timeout, but fails if the server stops answering health checks.
    async fn watched<T>(
        &self,
        client: &Client,
        work: impl Future<Output = ConnectionResult<T>>,
    ) -> ConnectionResult<T> {
        let falls_silent = async {
            loop {
                sleep(HEALTH_CHECK_INTERVAL).await;
                if !matches!(timeout(TIMEOUT, client.health()).await, Ok(Ok(()))) {
                    return Err(silence());
                }
            }
        };
        let outcome = tokio::select! { outcome = work => outcome, outcome = falls_silent => outcome };
        if let Err(ConnectionError::Unreachable(_) | ConnectionError::NotAdmitted) = outcome {
            self.client.lock().await.take_if(|present| Arc::ptr_eq(present, client));
        }
        outcome
    }
}

#[async_trait]
impl Connection for Remote {
    async fn run(&self, statements: &str, values: Object) -> ConnectionResult<Vec<Value>> {
        let client = self.client().await?;
        self.watched(&client, results(client.query(statements), values)).await
    }

    async fn snapshot(self: Arc<Self>) -> ConnectionResult<Arc<dyn Connection>> {
        let client = self.client().await?;
        let transaction = self.watched(&client, async { Ok(client.as_ref().clone().begin().await?) }).await?;
        Ok(Arc::new(Snapshot(self, transaction)))
    }

    async fn describe(&self) -> ConnectionResult<String> {
        let client = self.client().await?;
        Ok(format!("SurrealDB {}, on a server", self.watched(&client, async { Ok(client.version().await?) }).await?))
    }
}

#[async_trait]
impl Connection for Snapshot {
    async fn run(&self, statements: &str, values: Object) -> ConnectionResult<Vec<Value>> {
        let Self(remote, transaction) = self;
        remote.watched(&remote.client().await?, results(transaction.query(statements), values)).await
    }

    async fn snapshot(self: Arc<Self>) -> ConnectionResult<Arc<dyn Connection>> {
        Ok(self)
    }
}

fn silence() -> ConnectionError {
    ConnectionError::Unreachable(format!("no answer in {} seconds", TIMEOUT.as_secs()))
}
