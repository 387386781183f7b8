//! Before anything is written: finding the accounts that exist already, and names that are still free.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use connectors::targets::Outcome;
use futures_util::FutureExt;
use model::Result;
use model::accounts::*;
use model::records::Lmid;
use rules::targets::{Step, match_key, numbered};
use store::{DeliveryRecord, OwnerKey};

use super::{Delivery, Item, Line};
use crate::runtime::{Claimants, Connected};
use crate::targets::connecting::side_by_side;

const HIGHEST_NUMBER: u32 = 10_000;
/// How many numbers are looked up at once, at most, for a name that very many people have.
const WIDEST_LOOKUP: u32 = 64;
const CANDIDATES_KEPT: usize = 10;

/// What the target has answered in this step, by attribute and match key, and whose the accounts in it are.
#[derive(Default)]
struct Lookups {
    found: HashMap<(String, String), Outcome<Vec<FoundAccount>>>,
    owners: HashMap<OwnerKey, Lmid>,
}

impl Lookups {
    fn of(&self, attribute: &str, value: &str) -> Outcome<&[FoundAccount]> {
        self.found
            .get(&(attribute.to_owned(), match_key(value)))
            .map_or(Ok(&[]), |found| found.as_deref().map_err(Clone::clone))
    }
}

impl Delivery {
    pub(super) async fn find_accounts(&mut self, line: Line<'_>, connected: &Connected, items: &mut [Item]) -> Result {
        let mut lookups = Lookups::default();
        self.recover(line, &mut lookups, items).await?;
        self.match_existing(line, connected, &mut lookups, items).await?;
        let demand = self.demand.clone();
        for row in demand.details().mapping.iter().filter(|row| row.unique) {
            self.number(line, &mut lookups, &row.attribute, items).await?;
        }
        Ok(())
    }

    fn id_key(&self, found: &FoundAccount) -> OwnerKey {
        OwnerKey::of_account(self.target(), self.target().epoch, &found.handle.id)
    }

    fn name_key(&self, found: &FoundAccount) -> OwnerKey {
        OwnerKey::of_name(self.target().id, found.value(self.demand.name_attribute()))
    }

    async fn look_up(
        &self,
        line: Line<'_>,
        lookups: &mut Lookups,
        attribute: &str,
        values: BTreeSet<String>,
    ) -> Result {
        let is_new = |value: &String| {
            !value.is_empty() && !lookups.found.contains_key(&(attribute.to_owned(), match_key(value)))
        };
        let values: Vec<String> = values.into_iter().filter(is_new).collect();
        // The first answer shows whether the target can filter, and so how to ask for the rest.
        let (first, rest) = values.split_at(values.len().min(line.connector.lookup_size()));
        let mut keys = Vec::new();
        for values in [first, rest] {
            let parts: Vec<&[String]> = values.chunks(line.connector.lookup_size()).collect();
            let requests =
                parts.iter().map(|part| line.breaker.call(line.connector.find(attribute, part)).boxed()).collect();
            for (part, outcome) in parts.iter().zip(side_by_side(requests).await) {
                let mut by_key: HashMap<String, Vec<FoundAccount>> =
                    part.iter().map(|value| (match_key(value), Vec::new())).collect();
                for found in outcome.iter().flatten() {
                    if let Some(same) = by_key.get_mut(&match_key(found.value(attribute))) {
                        keys.extend([self.id_key(found), self.name_key(found)]);
                        same.push(found.clone());
                    }
                }
                let answer = |found: Vec<FoundAccount>| outcome.as_ref().map(|_| found).map_err(Clone::clone);
                lookups
                    .found
                    .extend(by_key.into_iter().map(|(key, found)| ((attribute.to_owned(), key), answer(found))));
            }
        }
        lookups.owners.extend(keys.iter().filter_map(|key| Some((key.clone(), *self.intended.get(key)?))));
        lookups.owners.extend(self.service.node.store.owners(&keys).await?);
        Ok(())
    }

    fn link(&self, lookups: &mut Lookups, item: &mut Item, found: &FoundAccount) {
        lookups.owners.insert(self.id_key(found), item.account.person);
        item.account.link(found, self.target().epoch, self.demand.now);
        item.choose_step(&self.demand);
    }

    /// Looks for the accounts whose creation was never confirmed, and for those that were linked at an earlier address.
    async fn recover(&self, line: Line<'_>, lookups: &mut Lookups, items: &mut [Item]) -> Result {
        let (attribute, epoch) = (self.demand.name_attribute(), self.target().epoch);
        let is_unsure =
            |account: &StoredAccount| if account.handle.is_some() { account.epoch != epoch } else { account.in_doubt };
        let mut unsure: Vec<&mut Item> =
            items.iter_mut().filter(|item| item.can_go() && is_unsure(&item.account)).collect();
        let names = unsure.iter().map(|item| item.account.value(attribute).to_owned()).collect();
        self.look_up(line, lookups, attribute, names).await?;
        for item in &mut unsure {
            let found = match lookups.of(attribute, item.account.value(attribute)) {
                Ok(found) => found.to_vec(),
                Err(failure) => {
                    item.fail(failure);
                    continue;
                }
            };
            // An earlier step may be making that account for someone else at this moment.
            let is_chosen = self.chosen.contains(&(attribute.to_owned(), match_key(item.account.value(attribute))));
            let is_free = |found: &&FoundAccount| {
                !found.is_foreign && !is_chosen && !lookups.owners.contains_key(&self.id_key(found))
            };
            match (&item.account.handle, found.iter().find(is_free)) {
                (Some(known), _)
                    if self.demand.details().is_directory()
                        || found.iter().any(|found| found.handle.id == known.id) =>
                {
                    item.account.epoch = epoch;
                    item.account.doubt();
                }
                (None, Some(found)) if item.account.epoch == epoch => self.link(lookups, item, found),
                // A removal must not be forgotten because its account cannot be found here.
                (Some(known), _) if item.due.is_none() && item.account.enabled && !item.is_resent => {
                    item.fail(FailureKind::Untraceable.with(&known.id));
                }
                _ => item.account.unlink(),
            }
            item.choose_step(&self.demand);
        }
        Ok(())
    }

    async fn match_existing(
        &self,
        line: Line<'_>,
        connected: &Connected,
        lookups: &mut Lookups,
        items: &mut [Item],
    ) -> Result {
        let (details, name) = (self.demand.details(), self.demand.name_attribute());
        let value = |item: &Item| {
            item.due.as_ref().map(|due| self.demand.first_choice(due, details.matched_by())).unwrap_or_default()
        };
        let is_new = |item: &&mut Item| item.can_go() && item.step == Step::Create && !item.account.never_matches;
        let new: Vec<&mut Item> = items.iter_mut().filter(is_new).collect();
        self.look_up(line, lookups, details.matched_by(), new.iter().map(|item| value(item)).collect()).await?;
        for item in new {
            let is_candidate = |found: &&FoundAccount| {
                let is_owned =
                    [self.id_key(found), self.name_key(found)].iter().any(|key| lookups.owners.contains_key(key));
                !found.is_foreign && !is_owned && !details.protects(found.value(name))
            };
            let candidates = lookups.of(details.matched_by(), &value(item));
            match candidates.map(|found| found.iter().filter(is_candidate).cloned().collect::<Vec<_>>()).as_deref() {
                Err(failure) => item.fail(failure.clone()),
                Ok([]) => {}
                // A disabled account may be that of a leaver of the same name.
                Ok([found])
                    if found.enabled
                        && !self.has_rival(connected, item.account.person, &value(item)).await?
                        && !self.has_chosen_value(item.account.person).await? =>
                {
                    self.link(lookups, item, found);
                }
                Ok(several) => {
                    let label = |found: &FoundAccount| (found.handle.id.clone(), found.value(name).to_owned());
                    item.candidates = several.iter().take(CANDIDATES_KEPT).map(label).collect();
                }
            }
        }
        Ok(())
    }

    /// Whoever has edited the value themselves may have taken the name of an account that is not theirs.
    async fn has_chosen_value(&self, person: Lmid) -> Result<bool> {
        let edited = self.service.node.store.fields_edited_by_themselves(person).await?;
        Ok(edited.iter().any(|field| self.demand.is_matched_by(field)))
    }

    /// After a merge, a person without an account gets that of their duplicate.
    pub(super) async fn hand_over_from_duplicates(&self, people: &[Lmid]) -> Result {
        let store = &self.service.node.store;
        for person in people.iter().copied().filter(|person| !self.demand.duplicates_of(*person).is_empty()) {
            let own = store.account(self.target().id, person).await?;
            let others = store.accounts(self.target().id, self.demand.duplicates_of(person)).await?;
            if let Some(other) =
                others.into_iter().find(|other| other.handle.is_some() && own.handle.is_none() && !own.in_doubt)
            {
                let accounts = vec![StoredAccount::of(other.person), StoredAccount { person, ..other }];
                let record = DeliveryRecord { accounts, ..DeliveryRecord::default() };
                store.record_delivery(self.target(), record, self.revision).await?;
            }
        }
        Ok(())
    }

    /// Whether someone else without an account would be matched by the same value.
    async fn has_rival(&self, connected: &Connected, person: Lmid, value: &str) -> Result<bool> {
        let mut known = connected.claimants.lock().await;
        let claimants: Claimants = match &*known {
            Some((revision, claimants)) if *revision == self.revision => claimants.clone(),
            _ => known.insert((self.revision, Arc::new(self.demand.claimants()))).1.clone(),
        };
        let others: Vec<Lmid> =
            claimants.get(&match_key(value)).into_iter().flatten().copied().filter(|other| *other != person).collect();
        if others.is_empty() {
            return Ok(false);
        }
        let accounts = self.service.node.store.accounts(self.target().id, &others).await?;
        Ok(accounts.iter().any(|account| account.handle.is_none() && !account.never_matches))
    }

    /// Gives each new value of a unique attribute the lowest number that makes it so.
    async fn number(&mut self, line: Line<'_>, lookups: &mut Lookups, attribute: &str, items: &mut [Item]) -> Result {
        let details = self.demand.details();
        let mut pending: Vec<(&mut Item, String)> = Vec::new();
        for item in items.iter_mut().filter(|item| item.can_go()) {
            let Some(due) = &item.due else { continue };
            let is_naming = details.kind.naming_attributes().contains(&attribute);
            if item.step == Step::Create && is_naming && self.demand.first_choice(due, attribute).is_empty() {
                item.fail(FailureKind::Nameless.with(attribute));
            } else if self.demand.needing_numbers(&item.account, due).contains(attribute) {
                let value = due.values.get(attribute).cloned().unwrap_or_default();
                pending.push((item, value));
            }
        }
        let mut numbers = 1..2;
        while !pending.is_empty() {
            let choices = |value: &str| {
                numbers
                    .clone()
                    .map(|number| (number, numbered(details.kind, attribute, value, number)))
                    .collect::<Vec<_>>()
            };
            let values = pending.iter().flat_map(|(_, value)| choices(value)).map(|(_, value)| value).collect();
            self.look_up(line, lookups, attribute, values).await?;
            pending.retain_mut(|(item, value)| {
                for (number, value) in choices(value) {
                    let own = item.account.handle.as_ref().map(|handle| &handle.id);
                    let is_reserved = attribute == self.demand.name_attribute() && details.protects(&value);
                    match lookups.of(attribute, &value) {
                        Ok(found) if is_reserved || found.iter().any(|found| Some(&found.handle.id) != own) => continue,
                        Ok(_) if !self.chosen.insert((attribute.to_owned(), match_key(&value))) => continue,
                        Ok(_) if number == 1 => drop(item.account.numbers.remove(attribute)),
                        Ok(_) => drop(item.account.numbers.insert(attribute.to_owned(), number)),
                        Err(failure) => item.fail(failure),
                    }
                    return false;
                }
                if numbers.end > HIGHEST_NUMBER {
                    item.fail(FailureKind::Taken.with(attribute));
                }
                item.failure.is_none()
            });
            numbers = numbers.end..numbers.end + (numbers.end - 1).min(WIDEST_LOOKUP);
        }
        Ok(())
    }
}
