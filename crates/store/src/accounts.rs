//! The accounts and groups of targets, as each target last confirmed them.

use std::collections::{BTreeMap, HashMap};

use model::accounts::{OpenState, StoredAccount, StoredGroup, TargetHealth};
use model::records::{Instant, Lmid, RoleId, Target, TargetId};
use rules::targets::match_key;
use serde::{Deserialize, Serialize};
use serde_json::json;
use surrealdb::types::{Object, Value};

use crate::connections::{own_row, part_key, part_row};
use crate::history::{APPEND, NewEntries};
use crate::jobs::ENQUEUE;
use crate::rows::STORE;
use crate::{HistoryEntry, Job, Store, StoreResult, rows};

const OWNERS: &str = "SELECT VALUE [owner_key, content.person] FROM account WHERE owner_key IN $keys";
const DUE: &str = "SELECT VALUE content.person FROM account WHERE open_at = $target AND due_at != NONE AND due_at <= $now LIMIT $limit";
const INTENTS: &str = "account_intent";

type Intent = Vec<(StoredAccount, Option<OwnerKey>)>;

/// What ties an account at a target to a person: its ID or, while its creation is unconfirmed, its name.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct OwnerKey(String);

/// What one step of a delivery stores, in one transaction.
#[derive(Default)]
pub struct DeliveryRecord {
    pub accounts: Vec<StoredAccount>,
    /// Those that are known to have no row yet.
    pub new_accounts: Vec<StoredAccount>,
    /// Accounts without a row that are about to be created. They share one row, which costs far less than one for each.
    pub intent: Vec<StoredAccount>,
    /// The first person of each intent whose accounts all have their own rows now.
    pub fulfilled_intents: Vec<Lmid>,
    pub groups: Vec<StoredGroup>,
    pub health: Option<TargetHealth>,
    pub history: Vec<HistoryEntry>,
    pub jobs: Vec<Job>,
}

impl DeliveryRecord {
    fn is_empty(&self) -> bool {
        let Self { accounts, new_accounts, intent, fulfilled_intents, groups, health, history, jobs } = self;
        let accounts = accounts.len() + new_accounts.len() + intent.len();
        health.is_none() && accounts + fulfilled_intents.len() + groups.len() + history.len() + jobs.len() == 0
    }
}

#[derive(Deserialize)]
pub struct OpenCount {
    pub state: OpenState,
    pub count: usize,
    pub oldest: Instant,
}

impl OwnerKey {
    pub fn of_name(target: TargetId, name: &str) -> Self {
        Self(format!("{target} name {}", match_key(name)))
    }

    /// `None` if there is neither an account nor the intent to create one.
    pub fn of(target: &Target, account: &StoredAccount) -> Option<Self> {
        match &account.handle {
            Some(handle) => Some(Self::of_account(target, account.epoch, &handle.id)),
            None => {
                account.in_doubt.then(|| Self::of_name(target.id, account.value(target.details.kind.name_attribute())))
            }
        }
    }

    /// A directory's IDs mean the same at any address, so their keys have no epoch.
    pub fn of_account(target: &Target, epoch: u32, id: &str) -> Self {
        Self(format!("{} {} {id}", target.id, if target.details.is_directory() { 0 } else { epoch }))
    }
}

fn link(target: TargetId, person: Lmid) -> Value {
    rows::link("account", part_key(target.0, person.0))
}

fn intent_link(target: TargetId, first: Lmid) -> Value {
    rows::link(INTENTS, part_key(target.0, first.0))
}

fn row(target: TargetId, account: &StoredAccount, owner_key: Option<OwnerKey>) -> Object {
    let open = account.open.as_ref();
    let fields = json!({
        "content": account,
        "owner_key": owner_key.map(|key| key.0),
        "open_at": open.map(|_| target),
        "state": account.state(),
        "created_at": open.map(|open| open.since),
        "due_at": open.and_then(|open| open.due_at),
    });
    rows::row("account", part_key(target.0, account.person.0), fields)
}

impl Store {
    /// One for each person, in their order. It is blank if nothing is stored.
    pub async fn accounts(&self, target: TargetId, people: &[Lmid]) -> StoreResult<Vec<StoredAccount>> {
        let links = rows::list(people.iter().map(|person| link(target, *person)));
        let found: Vec<StoredAccount> =
            self.fetch("SELECT VALUE content FROM $accounts", [("accounts", links)]).await?;
        let mut found: HashMap<Lmid, StoredAccount> =
            found.into_iter().map(|account| (account.person, account)).collect();
        Ok(people.iter().map(|person| found.remove(person).unwrap_or_else(|| StoredAccount::of(*person))).collect())
    }

    pub async fn account(&self, target: TargetId, person: Lmid) -> StoreResult<StoredAccount> {
        Ok(self.accounts(target, &[person]).await?.pop().unwrap_or_default())
    }

    pub async fn all_accounts(&self, target: TargetId) -> StoreResult<Vec<StoredAccount>> {
        // The intents first, since an account moves from there to its own row.
        let intended =
            self.intents(target).await?.into_values().flatten().map(|(account, _)| (account.person.0, account));
        let all: BTreeMap<u32, StoredAccount> = intended.chain(self.parts("account", target.0).await?).collect();
        Ok(all.into_values().collect())
    }

    async fn intents(&self, target: TargetId) -> StoreResult<BTreeMap<Lmid, Intent>> {
        let stored: Vec<(u32, String)> = self.parts(INTENTS, target.0).await?;
        stored.into_iter().map(|(first, list)| Ok((Lmid(first), serde_json::from_str(&list)?))).collect()
    }

    /// Gives the accounts of an interrupted sweep their own rows. Call it on taking the target's lock.
    pub async fn adopt_intents(&self, target: TargetId) -> StoreResult<()> {
        for (first, intent) in self.intents(target).await? {
            let stored =
                self.accounts(target, &Vec::from_iter(intent.iter().map(|(account, _)| account.person))).await?;
            let lacking = intent.into_iter().zip(stored).filter(|(_, stored)| stored.is_blank());
            let lacking = rows::list(lacking.map(|((account, owner_key), _)| row(target, &account, owner_key)));
            let values = [("new", lacking), ("intent", intent_link(target, first))];
            self.run("BEGIN; INSERT $new RETURN NONE; DELETE $intent; COMMIT;", values).await?;
        }
        Ok(())
    }

    pub async fn owners(&self, keys: &[OwnerKey]) -> StoreResult<HashMap<OwnerKey, Lmid>> {
        if keys.is_empty() {
            return Ok(HashMap::new());
        }
        let keys = rows::list(keys.iter().map(|key| key.0.clone()));
        Ok(self.fetch::<Vec<(OwnerKey, Lmid)>>(OWNERS, [("keys", keys)]).await?.into_iter().collect())
    }

    /// The people whose accounts are to be looked at again by now.
    pub async fn due_accounts(&self, target: TargetId, now: Instant, limit: usize) -> StoreResult<Vec<Lmid>> {
        self.fetch(DUE, [("target", rows::plain(target)), ("now", rows::instant(now)), ("limit", rows::plain(limit))])
            .await
    }

    pub async fn open_counts(&self, target: TargetId) -> StoreResult<Vec<OpenCount>> {
        let statement = "SELECT state, count() AS count, time::min(created_at) AS oldest FROM account WHERE open_at = $target GROUP BY state";
        self.fetch(statement, [("target", rows::plain(target))]).await
    }

    /// In the order of the LMIDs.
    pub async fn open_accounts(
        &self,
        target: TargetId,
        state: OpenState,
        offset: usize,
        limit: usize,
    ) -> StoreResult<Vec<StoredAccount>> {
        let statement =
            "SELECT VALUE content FROM account WHERE open_at = $target AND state = $state LIMIT $limit START $offset";
        let page = [("offset", offset), ("limit", limit)]
            .map(|(name, number)| (name, rows::plain(number.min(i32::MAX as usize))));
        self.fetch(statement, page.into_iter().chain([("target", rows::plain(target)), ("state", rows::plain(state))]))
            .await
    }

    pub async fn target_groups(&self, target: TargetId) -> StoreResult<BTreeMap<RoleId, StoredGroup>> {
        Ok(self.parts("target_group", target.0).await?.into_iter().map(|(role, group)| (RoleId(role), group)).collect())
    }

    pub async fn target_health(&self, target: TargetId) -> StoreResult<TargetHealth> {
        Ok(self.own_content("target_health", target.0).await?.unwrap_or_default())
    }

    /// A blank account is deleted. The history entries follow the changes of `revision`.
    pub async fn record_delivery(&self, target: &Target, record: DeliveryRecord, revision: u64) -> StoreResult<()> {
        if record.is_empty() {
            return Ok(());
        }
        let DeliveryRecord { accounts, new_accounts, intent, fulfilled_intents, groups, health, history, jobs } =
            record;
        let row = |account: &StoredAccount| row(target.id, account, OwnerKey::of(target, account));
        let mut new = Vec::from_iter(new_accounts.iter().filter(|account| !account.is_blank()).map(row));
        if let Some(first) = intent.first() {
            let list = Vec::from_iter(intent.iter().map(|account| (account, OwnerKey::of(target, account))));
            new.push(part_row(INTENTS, target.id.0, first.person.0, serde_json::to_string(&list)?));
        }
        let (blank, kept): (Vec<&StoredAccount>, Vec<&StoredAccount>) =
            accounts.iter().partition(|account| account.is_blank());
        let gone = (blank.into_iter().map(|account| link(target.id, account.person)))
            .chain(fulfilled_intents.into_iter().map(|first| intent_link(target.id, first)));
        let stored = (kept.into_iter().map(row))
            .chain(groups.iter().map(|group| part_row("target_group", target.id.0, group.role.0, group)))
            .chain(health.map(|health| own_row("target_health", target.id.0, health)));
        let mut entries = NewEntries::default();
        history.iter().for_each(|entry| entries.add_event(entry, revision));
        let statements = format!(
            "BEGIN;
            DELETE $gone;
            INSERT $new RETURN NONE;
            {STORE}
            {APPEND} {ENQUEUE}
            COMMIT;"
        );
        let values = [
            ("gone", rows::list(gone)),
            ("new", rows::list(new)),
            ("rows", rows::list(stored)),
            ("jobs", self.job_rows(&jobs)?),
        ];
        self.run(&statements, values.into_iter().chain(entries.into_values())).await.map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn owners_and_due_accounts_are_found_through_indexes() {
        let store = Store::prepared().await;
        for (statement, index) in [(OWNERS, "account_by_owner_key"), (DUE, "open_accounts")] {
            let values = [
                ("keys", rows::plain(["a", "b"])),
                ("target", rows::plain(1)),
                ("now", rows::instant(Instant::default())),
                ("limit", rows::plain(1)),
            ];
            let plan: serde_json::Value = store.fetch(&format!("{statement} EXPLAIN"), values).await.unwrap();
            assert!(plan.to_string().contains(index), "{plan}");
        }
    }
}
