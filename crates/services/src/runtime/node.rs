//! One running Rolebook: its store, its copy of the directory, and what all requests share.

use std::collections::HashMap;
use std::sync::Arc;

use api::account::Policy;
use model::Result;
use model::records::{Instant, Secret, TargetId};
use rules::Directory;
use rules::status::Census;
use store::{HistoryEntry, HistoryIndex, Job, JobKind, Store, TestCopy};
use tokio::sync::{Mutex, RwLock, Semaphore, watch};

use super::job_signals::JobSignals;
use super::memory::{RecordedSignIns, ServedEntries};
use super::turns::Turns;
use super::{Connected, Database, NodeOptions, Operation, Service};
use crate::secrets::{Hasher, ParsedKeys, digest, new_uuid};

/// Each holds a thread and a snapshot of the directory for as long as its download takes.
const REPORTS_AT_ONCE: usize = 4;
const DIRECTORY_BINDS_AT_ONCE: usize = 8;

pub struct Node {
    pub(crate) store: Store,
    pub(crate) options: NodeOptions,
    pub(crate) is_test_copy: bool,
    pub(crate) hasher: Hasher,
    pub(crate) writing: Mutex<()>,
    pub(crate) jobs: JobSignals,
    pub(crate) policy: Option<Policy>,
    /// Each background task holds a read lock while it runs, so taking the write lock waits for them all.
    pub(super) background_tasks: Arc<RwLock<()>>,
    pub(super) scans: Arc<Semaphore>,
    /// One permit for each report that may be made at the same time.
    pub(crate) reports: Arc<Semaphore>,
    /// One permit for each password that a source's directory may be checking.
    pub(crate) directory_binds: Arc<Semaphore>,
    pub(crate) turns: Turns,
    pub(crate) connectors: Mutex<HashMap<TargetId, Arc<Connected>>>,
    /// One permit for each megabyte of uploaded files that may be read at the same time.
    pub(crate) uploads: Arc<Semaphore>,
    pub(crate) signing_keys: RwLock<Arc<ParsedKeys>>,
    pub(crate) recorded_sign_ins: RecordedSignIns,
    pub(crate) served_entries: ServedEntries,
    pub(crate) history_index: HistoryIndex,
    /// The latest count of everyone, from which the status counts only what has changed.
    pub(crate) census: Mutex<Option<Arc<Census>>>,
    /// Held while the start-up cache is checked or written.
    pub(super) caching: Mutex<()>,
    pub(super) epoch: String,
    /// Held while committing or catching up, until the newer directory is published.
    pub(crate) publishing: Mutex<()>,
    pub(super) directory: watch::Sender<Directory>,
}

impl Node {
    /// Migrates the database and loads the directory. Initializes the directory if it is empty.
    pub async fn start(database: Database, mut options: NodeOptions) -> Result<Arc<Self>> {
        database.seal().await?;
        let Database(store) = database;
        let (epoch, test_copy) = (store.state().await?.epoch, store.test_copy().await?);
        options.smtp.take_if(|_| test_copy.is_some());
        let directory = store.load(Directory::new(Arc::new(options.configuration.clone()))).await?;
        let policy = options.policy.clone().map(|text| Policy { version: digest(&text).expose().to_owned(), text });
        if let Some(policy) = &policy {
            store.keep_policy(policy).await?;
        }
        let node = Arc::new(Self {
            policy,
            epoch,
            is_test_copy: test_copy.is_some(),
            jobs: JobSignals::default(),
            background_tasks: Arc::default(),
            uploads: Arc::new(Semaphore::new(api::imports::UPLOAD_LIMIT >> 20)),
            scans: Arc::new(Semaphore::new(std::thread::available_parallelism().map_or(1, usize::from))),
            reports: Arc::new(Semaphore::new(REPORTS_AT_ONCE)),
            directory_binds: Arc::new(Semaphore::new(DIRECTORY_BINDS_AT_ONCE)),
            store,
            options,
            hasher: Hasher::new(),
            writing: Mutex::new(()),
            turns: Turns::default(),
            connectors: Mutex::default(),
            signing_keys: RwLock::default(),
            recorded_sign_ins: RecordedSignIns::default(),
            served_entries: ServedEntries::default(),
            history_index: HistoryIndex::default(),
            census: Mutex::default(),
            caching: Mutex::new(()),
            publishing: Mutex::new(()),
            directory: watch::Sender::new(directory),
        });
        Service::operator(&node)
            .write_idempotent(Operation::new("found"), |transaction| transaction.initialize(&new_uuid()))
            .await?;
        if test_copy == Some(TestCopy::Restored) {
            let pause =
                |transaction: &mut rules::Transaction| transaction.pause_connections(connectors::webhooks::new_secret);
            Service::operator(&node).write_once(Operation::new("restore"), pause).await?;
            node.store.note_test_copy_ready().await?;
        }
        Ok(node)
    }

    pub fn is_test_copy(&self) -> bool {
        self.is_test_copy
    }

    pub(crate) fn now(&self) -> Instant {
        (self.options.clock)()
    }

    pub(crate) async fn enqueue(&self, jobs: &[Job]) -> Result {
        self.store.enqueue(jobs).await?;
        self.jobs.wake_for(jobs);
        Ok(())
    }

    /// Also ends the sign-ons that were made from the session, whose applications may be waiting to be told.
    pub(crate) async fn end_session(&self, hash: &Secret) -> Result {
        self.store.end_session(hash).await?;
        self.jobs.wake_up(JobKind::Logout).notify_one();
        Ok(())
    }

    pub(crate) async fn end_sign_on(&self, id: &str) -> Result {
        self.store.end_sign_on(id).await?;
        self.jobs.wake_up(JobKind::Logout).notify_one();
        Ok(())
    }

    pub(crate) async fn record_event(&self, entry: &HistoryEntry) -> Result {
        Ok(self.store.record_event(entry, self.revision()).await?)
    }
}
