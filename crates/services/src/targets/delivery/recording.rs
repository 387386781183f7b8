//! Storing the state of a delivery, with a history entry for all that the target has confirmed.

use model::accounts::StoredAccount;
use model::history::{Action, FieldChange};
use model::records::{Key, Kind, Lmid};
use model::{Problem, Result};
use serde_json::{Value, json};
use store::{DeliveryRecord, HistoryEntry, OwnerKey};

use super::{Delivery, Item};

impl Delivery {
    pub(super) async fn save(&mut self, items: &mut [Item]) -> Result {
        let record = self.changes(items);
        self.begin_commit(record).await.await
    }

    /// Like `save`, with the accounts that are about to be created in one intent. Returns its first person.
    pub(super) async fn save_with_intent(&mut self, items: &mut [Item]) -> Result<Option<Lmid>> {
        let is_new = |item: &Item| item.saved.is_blank() && item.account.in_doubt && item.account.handle.is_none();
        let (new, others): (Vec<&mut Item>, Vec<&mut Item>) = items.iter_mut().partition(|item| is_new(item));
        let mut record = self.changes(others);
        for item in new {
            (item.saved, item.lacks_row) = (item.account.clone(), true);
            self.intended.extend(OwnerKey::of(&self.demand.target, &item.account).zip(Some(item.account.person)));
            record.intent.push(item.account.clone());
        }
        let first = record.intent.first().map(|account| account.person);
        self.begin_commit(record).await.await.map(|()| first)
    }

    /// Returns the commit, beside which the delivery can go on with other people.
    pub(super) async fn begin_commit(&self, record: DeliveryRecord) -> impl Future<Output = Result> + use<> {
        // Only these rows are in several commits, which therefore have to keep their order.
        let has_common_rows = record.health.is_some() || !record.groups.is_empty();
        let mut turn = if has_common_rows { Some(self.is_saved_wrong.clone().lock_owned().await) } else { None };
        let (node, demand) = (self.service.node.clone(), self.demand.clone());
        async move {
            let has_failed = turn.as_mut().is_some_and(|is_wrong| std::mem::replace(&mut **is_wrong, true));
            Problem::Failed { cause: "an earlier step of the delivery was not stored".to_owned() }.when(has_failed)?;
            let jobs = record.jobs.clone();
            node.store.record_delivery(&demand.target, record, node.revision()).await?;
            turn.into_iter().for_each(|mut is_wrong| *is_wrong = false);
            node.jobs.wake_for(&jobs);
            Ok(())
        }
    }

    /// What is new since the last save. From here on it counts as saved.
    pub(super) fn changes<'a>(&mut self, items: impl IntoIterator<Item = &'a mut Item>) -> DeliveryRecord {
        let mut record = DeliveryRecord { jobs: std::mem::take(&mut self.jobs), ..DeliveryRecord::default() };
        for item in items {
            let event = |(action, fields): (Action, Vec<FieldChange>)| self.entry(action, item, fields);
            let password = item.has_passed_password.then(|| (Action::PasswordPassedOn, Vec::new()));
            record.history.extend(confirmed_change(item).into_iter().chain(password).map(event));
            let lacks_row = std::mem::take(&mut item.lacks_row);
            if !lacks_row && (item.account == item.saved || (item.account.is_blank() && item.saved.is_blank())) {
                continue;
            }
            let count = self.health.enabled_accounts + usize::from(item.account.is_enabled());
            self.health.enabled_accounts = count.saturating_sub(item.saved.is_enabled().into());
            item.saved = item.account.clone();
            let mut stored = item.account.clone();
            if stored.is_erased {
                stored.erase(self.demand.name_attribute());
            }
            if lacks_row { &mut record.new_accounts } else { &mut record.accounts }.push(stored);
        }
        record.health = Some(self.health.clone()).filter(|health| *health != self.saved.0);
        record.groups =
            self.groups.values().filter(|group| self.saved.1.get(&group.role) != Some(group)).cloned().collect();
        self.saved = (self.health.clone(), self.groups.clone());
        record
    }

    fn entry(&self, action: Action, item: &Item, fields: Vec<FieldChange>) -> HistoryEntry {
        let (target, person) = (self.target(), item.account.person);
        let context = self.service.audit_context(self.service.now());
        HistoryEntry {
            label: target.details.name.clone(),
            person: Some(person),
            fields: if self.demand.knows(person) { fields } else { Vec::new() },
            ..HistoryEntry::of_event(action, Some(Key::new(Kind::Target, target.id)), &context)
        }
    }
}

fn confirmed_change(item: &Item) -> Option<(Action, Vec<FieldChange>)> {
    let (before, after) = (&item.saved, &item.account);
    let id = |account: &StoredAccount| account.handle.as_ref().map(|handle| handle.id.clone());
    if after.handle.is_none() {
        return (item.is_gone && before.handle.is_some()).then(|| (Action::AccountDeleted, Vec::new()));
    }
    if id(before) != id(after) {
        let action = if after.made_here { Action::AccountCreated } else { Action::AccountLinked };
        return Some((action, differences(&StoredAccount::default(), after)));
    }
    let fields = differences(before, after);
    match (before.enabled, after.enabled) {
        (true, false) => Some((Action::AccountDisabled, fields)),
        (false, true) => Some((Action::AccountEnabled, fields)),
        _ => (!fields.is_empty()).then_some((Action::AccountChanged, fields)),
    }
}

fn differences(before: &StoredAccount, after: &StoredAccount) -> Vec<FieldChange> {
    let attribute = |name: &String| (format!("account.{name}"), json!(before.value(name)), json!(after.value(name)));
    let others = [
        ("container".to_owned(), json!(before.place.join(" / ")), json!(after.place.join(" / "))),
        ("groups".to_owned(), json!(before.groups), json!(after.groups)),
    ];
    let filled = |value: Value| if value == "" || value == json!([]) { Value::Null } else { value };
    let all = after.attributes.keys().map(attribute).chain(others).filter(|(_, before, after)| before != after);
    all.map(|(field, before, after)| FieldChange { field, before: filled(before), after: filled(after) }).collect()
}
