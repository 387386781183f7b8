//! One running Rolebook: its store, its copy of the directory, and what all requests share.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use api::account::Policy;
use api::status::Job;
use chrono::TimeDelta;
use domain::model::{Configuration, Instant};
use domain::{Decision, Directory};
use tokio::runtime::Handle;
use tokio::sync::{Mutex, Notify, RwLock, Semaphore, watch};
use url::Url;

use super::mail::Smtp;
use super::secrets::{Hasher, digest, new_uuid};
use super::store::{HistoryEntry, State, Store, StoreError};
use super::{Intent, Service, Upstream, aside};

pub type Clock = Arc<dyn Fn() -> Instant + Send + Sync>;

#[derive(Clone)]
pub struct NodeOptions {
    pub configuration: Configuration,
    pub clock: Clock,
    pub session_idle: TimeDelta,
    pub session_lifetime: TimeDelta,
    pub mail_folder: PathBuf,
    pub mail_sender: lettre::message::Mailbox,
    /// Without it, mail goes to the folder.
    pub smtp: Option<Smtp>,
    /// What links in mail start with, and the issuer of tokens. It never comes from a request.
    pub public_url: Url,
    pub policy: Option<String>,
    /// The provider through which people can sign in.
    pub upstream: Option<Upstream>,
    pub password_sign_in: bool,
    /// Threads for all work that can take long, so that searches never wait behind it.
    pub background: Option<Handle>,
}

pub struct Node {
    pub(super) store: Store,
    pub(super) options: NodeOptions,
    pub(super) hasher: Hasher,
    pub(super) writing: Mutex<()>,
    pub(super) work_waits: Notify,
    pub(super) mail_waits: Notify,
    pub(super) policy: Option<Policy>,
    /// Each errand holds a share while it runs.
    errands: Arc<RwLock<()>>,
    scans: Arc<Semaphore>,
    /// The jobs whose latest run failed, and since when they have.
    pub(super) failed_jobs: Mutex<BTreeMap<Job, Instant>>,
    epoch: String,
    /// Held by whoever is about to publish a newer directory.
    pub(super) publishing: Mutex<()>,
    directory: watch::Sender<Directory>,
}

impl Node {
    /// Migrates and loads the directory, and founds it if it is empty.
    pub async fn start(store: Store, options: NodeOptions) -> Decision<Arc<Self>> {
        store.prepare().await?;
        let epoch = store.state().await?.epoch;
        let directory = store.load(Directory::new(Arc::new(options.configuration.clone()))).await?;
        let policy = options.policy.clone().map(|text| Policy { version: digest(&text).expose().to_owned(), text });
        if let Some(policy) = &policy {
            store.keep_policy(policy).await?;
        }
        let node = Arc::new(Self {
            policy,
            epoch,
            mail_waits: Notify::new(),
            errands: Arc::default(),
            scans: Arc::new(Semaphore::new(std::thread::available_parallelism().map_or(1, usize::from))),
            store,
            options,
            hasher: Hasher::new(),
            writing: Mutex::new(()),
            work_waits: Notify::new(),
            failed_jobs: Mutex::default(),
            publishing: Mutex::new(()),
            directory: watch::Sender::new(directory),
        });
        Service::operator(&node).write(Intent::new("found"), |proposal| proposal.found(&new_uuid())).await?;
        Ok(node)
    }

    /// The last thing before the store is closed. It makes the next start quick, and holds up all further commits.
    pub async fn retire(self: &Arc<Self>) {
        if !self.store.is_own() {
            return;
        }
        std::mem::forget(self.writing.lock().await);
        let left = async { Decision::Ok(self.store.leave_cached(&Service::operator(self).view().await?).await?) };
        if !self.store.is_out_of_room()
            && let Err(refusal) = left.await
        {
            tracing::info!("the next start will have to read the whole database: {refusal}");
        }
    }

    pub fn background(&self) -> Handle {
        self.options.background.clone().unwrap_or_else(Handle::current)
    }

    /// A search that looks at everyone. One runs per core, so that those of earlier keystrokes are given up unstarted.
    pub(super) async fn scan<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Decision<T> + Send + 'static,
    ) -> Decision<T> {
        let turn = self.scans.clone().acquire_owned().await;
        aside(move || {
            let _turn = turn;
            work()
        })
        .await
    }

    /// Work that its request does not wait for: because it is long, or so that the answer's time tells nothing of it.
    pub(super) async fn run_errand(&self, errand: impl Future<Output = Decision> + Send + 'static) {
        let share = self.errands.clone().read_owned().await;
        self.background().spawn(async move {
            if let Err(refusal) = errand.await {
                tracing::warn!("work that a request left behind came to nothing: {refusal}");
            }
            drop(share);
        });
    }

    pub async fn finish_errands(&self) {
        drop(self.errands.write().await);
    }

    pub(super) fn now(&self) -> Instant {
        (self.options.clock)()
    }

    /// The directory as of the latest commit by any process. It shows nothing without an actor.
    pub async fn directory(&self) -> Decision<Directory> {
        let State { revision: stored, epoch } = self.store.state().await?;
        if epoch != self.epoch {
            return Err(StoreError::Replaced.into());
        }
        if self.revision() < stored && !self.store.is_out_of_room() {
            let _alone = self.publishing.lock().await;
            let known = self.directory.borrow().clone();
            if known.counters.revision < stored {
                self.publish(self.store.catch_up(&known).await?);
            }
        }
        Ok(self.directory.borrow().clone())
    }

    fn revision(&self) -> u64 {
        self.directory.borrow().counters.revision
    }

    pub(super) fn publish(&self, mut directory: Directory) {
        // Swapped, so that readers do not wait while the older one is freed.
        self.directory.send_modify(|current| {
            if directory.counters.revision > current.counters.revision {
                std::mem::swap(current, &mut directory);
            }
        });
    }

    pub(super) async fn record_event(&self, entry: &HistoryEntry) -> Decision {
        Ok(self.store.record_event(entry, self.revision()).await?)
    }
}
