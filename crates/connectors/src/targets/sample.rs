//! The demo's target, which lives in memory.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, MutexGuard, PoisonError};

use async_trait::async_trait;
use model::accounts::{FailureKind, FoundAccount, Handle, WantedAccount};
use model::records::Secret;

use super::{Connector, MemberChange, Outcome, Pages};

pub struct Sample(Mutex<Contents>);

struct Contents {
    accounts: BTreeMap<String, FoundAccount>,
    /// The name and the members of each group, by its ID.
    groups: BTreeMap<String, (String, BTreeSet<String>)>,
}

fn handle(id: &str) -> Handle {
    Handle { id: id.to_owned(), reference: id.to_owned() }
}

fn new_handle() -> Handle {
    handle(&format!("{:016x}", rand::random::<u64>()))
}

fn known<T>(found: Option<T>) -> Outcome<T> {
    found.ok_or_else(|| FailureKind::Gone.with(""))
}

impl Sample {
    pub fn new(accounts: Vec<FoundAccount>, groups: BTreeMap<String, (String, BTreeSet<String>)>) -> Self {
        let accounts = accounts.into_iter().map(|account| (account.handle.id.clone(), account)).collect();
        Self(Mutex::new(Contents { accounts, groups }))
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[async_trait]
impl Connector for Sample {
    async fn check(&self) -> Outcome<()> {
        Ok(())
    }

    async fn list(&self, pages: Pages) -> Outcome<()> {
        pages.send(self.find("", &[]).await?).await.map_err(|error| FailureKind::Uncertain.with(error))
    }

    fn lookup_size(&self) -> usize {
        1000
    }

    async fn find(&self, _: &str, _: &[String]) -> Outcome<Vec<FoundAccount>> {
        Ok(self.contents().accounts.values().cloned().collect())
    }

    async fn read(&self, account: &Handle) -> Outcome<FoundAccount> {
        known(self.contents().accounts.get(&account.id).cloned())
    }

    async fn create(&self, wanted: &WantedAccount) -> Outcome<Handle> {
        let handle = new_handle();
        self.contents()
            .accounts
            .insert(handle.id.clone(), FoundAccount { handle: handle.clone(), ..Default::default() });
        self.update(&handle, wanted).await.map(|_| handle)
    }

    async fn update(&self, account: &Handle, wanted: &WantedAccount) -> Outcome<String> {
        let mut contents = self.contents();
        let found = known(contents.accounts.get_mut(&account.id))?;
        found.attributes.extend(wanted.attributes.clone());
        (found.enabled, found.place) = (wanted.enabled, wanted.place.clone().unwrap_or_default());
        Ok(account.id.clone())
    }

    async fn delete(&self, account: &Handle) -> Outcome<bool> {
        known(self.contents().accounts.remove(&account.id)).map(|_| true)
    }

    async fn set_password(&self, _: &Handle, _: &Secret) -> Outcome<()> {
        Err(FailureKind::Refused.with("the sample keeps no passwords"))
    }

    async fn find_group(&self, name: &str) -> Outcome<Option<Handle>> {
        Ok(self.contents().groups.iter().find(|(_, (own, _))| own == name).map(|(id, _)| handle(id)))
    }

    async fn create_group(&self, name: &str) -> Outcome<Handle> {
        let handle = new_handle();
        self.contents().groups.insert(handle.id.clone(), (name.to_owned(), BTreeSet::new()));
        Ok(handle)
    }

    async fn rename_group(&self, group: &Handle, name: &str) -> Outcome<Handle> {
        name.clone_into(&mut known(self.contents().groups.get_mut(&group.id))?.0);
        Ok(group.clone())
    }

    async fn members(&self, group: &Handle) -> Outcome<Option<Vec<String>>> {
        Ok(Some(known(self.contents().groups.get(&group.id))?.1.iter().cloned().collect()))
    }

    async fn change_members(&self, group: &Handle, change: MemberChange, references: &[String]) -> Outcome<()> {
        let mut contents = self.contents();
        let (_, members) = known(contents.groups.get_mut(&group.id))?;
        match change {
            MemberChange::Add => members.extend(references.iter().cloned()),
            MemberChange::Remove => members.retain(|member| !references.contains(member)),
        }
        Ok(())
    }
}
