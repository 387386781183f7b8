//! The clients for targets, behind one trait. Every change can be repeated without harm, except creating.

mod directory;
mod sample;
mod scim;

use std::sync::Arc;

use async_trait::async_trait;
use model::accounts::{FoundAccount, Handle, WantedAccount};
use model::records::{Instant, Secret, TargetDetails};
pub use sample::Sample;

pub use crate::network::Outcome;

pub type Clock = Arc<dyn Fn() -> Instant + Send + Sync>;
pub type Pages = tokio::sync::mpsc::Sender<Vec<FoundAccount>>;

#[derive(Clone, Copy, PartialEq)]
pub enum MemberChange {
    Add,
    Remove,
}

#[async_trait]
pub trait Connector: Send + Sync {
    /// Tries the address, the credentials and the rights, and changes nothing.
    async fn check(&self) -> Outcome<()>;

    /// Sends every account. If it fails, the pages so far prove nothing missing.
    async fn list(&self, pages: Pages) -> Outcome<()>;

    /// How many values one call of [`Self::find`] should get.
    fn lookup_size(&self) -> usize;

    /// Everything that has one of the values, and perhaps more.
    async fn find(&self, attribute: &str, values: &[String]) -> Outcome<Vec<FoundAccount>>;

    async fn read(&self, account: &Handle) -> Outcome<FoundAccount>;

    /// After a failure of the kind `Uncertain`, the account may exist.
    async fn create(&self, wanted: &WantedAccount) -> Outcome<Handle>;

    /// Reads the account and changes what differs. Returns its reference.
    async fn update(&self, account: &Handle, wanted: &WantedAccount) -> Outcome<String>;

    /// Returns false if the target does not delete accounts.
    async fn delete(&self, account: &Handle) -> Outcome<bool>;

    async fn set_password(&self, account: &Handle, password: &Secret) -> Outcome<()>;

    async fn find_group(&self, name: &str) -> Outcome<Option<Handle>>;

    async fn create_group(&self, name: &str) -> Outcome<Handle>;

    async fn rename_group(&self, group: &Handle, name: &str) -> Outcome<Handle>;

    /// The references of the members. `None` if the answer says nothing about members.
    async fn members(&self, group: &Handle) -> Outcome<Option<Vec<String>>>;

    /// How many members one call of [`Self::change_members`] may get. Some SCIM services refuse more than this default.
    fn members_per_request(&self) -> usize {
        100
    }

    async fn change_members(&self, group: &Handle, change: MemberChange, references: &[String]) -> Outcome<()>;
}

/// Sends nothing until the first call.
pub fn connect(details: &TargetDetails, secret: Secret, clock: Clock) -> Outcome<Arc<dyn Connector>> {
    Ok(if details.is_directory() {
        Arc::new(directory::Directory::new(details, secret)?)
    } else {
        Arc::new(scim::Scim::new(details, secret, clock)?)
    })
}
