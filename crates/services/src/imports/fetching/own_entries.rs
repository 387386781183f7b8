//! What Rolebook has written to directories. Entries have IDs that are unique across directories, so it does not matter
//! under which address a target reaches the one that is read.

use formats::import::{OwnEntries, OwnEntry};
use model::Result;
use model::records::{Disabling, TargetKind, TargetState};

use crate::runtime::Service;

impl Service {
    pub(super) async fn add_own_entries(&self, own: &mut OwnEntries) -> Result {
        let view = self.view().await?;
        for target in view.targets()?.filter(|it| it.details.is_directory() && it.state != TargetState::Draft) {
            // Wait until a delivery that is under way has stored what it has done.
            self.node.lock_target(target.id).await?.release().await;
            let (details, groups) = (&target.details, self.node.store.target_groups(target.id).await?);
            let demand = view.demand(target)?;
            own.groups.extend(groups.into_values().filter_map(|group| Some(group.handle?.id.to_lowercase())));
            for account in self.node.store.all_accounts(target.id).await? {
                let Some(handle) = &account.handle else {
                    let name = account.attributes.get(details.kind.name_attribute()).filter(|_| account.in_doubt);
                    own.unconfirmed_names.extend(name.map(|name| name.to_lowercase()));
                    continue;
                };
                // A request that is not confirmed may have disabled it, but only if the person is no longer due it.
                let is_disabled = !account.enabled || (account.in_doubt && demand.of(account.person).is_none());
                let is_moved_away =
                    is_disabled && details.kind == TargetKind::Ldap && details.disabling == Disabling::Move;
                let blank = || OwnEntry { person: account.person, ..OwnEntry::default() };
                let entry = own.accounts.entry(handle.id.to_lowercase()).or_insert_with(blank);
                entry.is_disabled |= is_disabled;
                entry.moved_to = is_moved_away.then(|| handle.reference.clone()).or(entry.moved_to.take());
                entry.is_placed |= details.follows_units;
                if !entry.written.contains(&account.attributes) {
                    entry.written.push(account.attributes);
                }
            }
        }
        Ok(())
    }
}
