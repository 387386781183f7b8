//! One running Rolebook: its store, its copy of the directory, and what all requests share.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use api::account::Policy;
use api::status::Job;
use chrono::TimeDelta;
use domain::model::{Configuration, Instant};
use domain::{Decision, Directory};
use tokio::sync::{Mutex, Notify, RwLock, watch};
use url::Url;

use super::mail::Smtp;
use super::secrets::{Hasher, digest, new_uuid};
use super::store::{HistoryEntry, State, Store, StoreError};
use super::{Intent, Service, Upstream};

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
    /// The jobs whose latest run failed, and since when they have.
    pub(super) failed_jobs: Mutex<BTreeMap<Job, Instant>>,
    epoch: String,
    catching_up: Mutex<()>,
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
            store,
            options,
            hasher: Hasher::new(),
            writing: Mutex::new(()),
            work_waits: Notify::new(),
            failed_jobs: Mutex::default(),
            catching_up: Mutex::new(()),
            directory: watch::Sender::new(directory),
        });
        Service::operator(&node).write(Intent::new("found"), |proposal| proposal.found(&new_uuid())).await?;
        Ok(node)
    }

    /// Work that its request does not wait for: because it is long, or so that the answer's time tells nothing of it.
    pub(super) async fn run_errand(&self, errand: impl Future<Output = Decision> + Send + 'static) {
        let share = self.errands.clone().read_owned().await;
        tokio::spawn(async move {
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
            let _alone = self.catching_up.lock().await;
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

    pub(super) fn publish(&self, newer: Directory) {
        self.directory.send_modify(|current| {
            if newer.counters.revision > current.counters.revision {
                *current = newer;
            }
        });
    }

    pub(super) async fn record_event(&self, entry: &HistoryEntry) -> Decision {
        Ok(self.store.record_event(entry, self.revision()).await?)
    }
}
