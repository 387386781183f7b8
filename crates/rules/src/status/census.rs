//! Counting everyone once, and from then on only those who have changed.

use std::collections::BTreeSet;

use chrono::TimeDelta;
use model::overview::{Attention, ENDING_SOON};
use model::records::{Lmid, Status};
use model::{Permission, Result};

use crate::View;
use crate::directory::Entry;
use crate::jobs::Affected;

/// The dates of roles and units have no index, so a count can lag behind those by this much.
const LIFETIME: TimeDelta = TimeDelta::seconds(90);

/// In the order in which [`View::totals`] takes them apart.
pub(super) type Counts = [usize; 11];

/// The counts of the status, as a super administrator saw them at one moment.
pub struct Census {
    view: View,
    counts: Counts,
}

impl View {
    pub fn census(self) -> Result<Census> {
        self.require(Permission::System)?;
        Ok(Census { counts: self.count(self.directory.people.all_prefetched()), view: self })
    }

    pub(super) fn count<'a>(&self, people: impl Iterator<Item = &'a Entry>) -> Counts {
        let mut counts = Counts::default();
        for entry in people {
            let needs = |attention: Attention| usize::from(self.needs_attention(attention, entry, |_| true));
            let own: Counts = [
                1,
                usize::from(self.status(&entry.person) == Status::Disabled),
                usize::from(entry.person.status == Status::PendingConfirmation),
                self.assignments(entry).count(),
                usize::from(entry.person.units.is_empty()),
                needs(Attention::EndingSoon),
                needs(Attention::InConflict),
                needs(Attention::ErasureRequested),
                needs(Attention::RolesToCheck),
                needs(Attention::ManagerLeft),
                needs(Attention::Blocked),
            ];
            counts.iter_mut().zip(own).for_each(|(count, own)| *count += own);
        }
        counts
    }
}

impl Census {
    /// `None` if anyone's counts may have changed, or if the actor sees less than a super administrator.
    pub(super) fn carried_forward_to(&self, view: &View) -> Option<Counts> {
        let (then, now, since) = (&self.view.directory, &view.directory, self.view.now);
        let is_recent = (since..since + LIFETIME).contains(&view.now) && self.view.today() == view.today();
        let has_same_definitions = then.tree == now.tree
            && then.roles == now.roles
            && then.business_roles == now.business_roles
            && then.applications == now.applications
            && then.catalogues == now.catalogues
            && then.sources == now.sources
            && then.tenants == now.tenants;
        let affected = view.affected_by_dates(since).ok().filter(|_| is_recent && has_same_definitions)?;
        let Affected::People(mut changed) = affected else { return None };
        let nearing =
            now.people.dates_after(since + ENDING_SOON).take_while(|(date, _)| *date <= view.now + ENDING_SOON);
        changed.extend(nearing.map(|(_, lmid)| lmid).chain(now.people.changed_since(&then.people)));
        // Whether a manager who has left still has reports depends on those.
        let entries =
            changed.iter().flat_map(|lmid| [then, now].map(|directory| directory.people.get(*lmid))).flatten();
        let managers: BTreeSet<Lmid> = entries.filter_map(|entry| entry.person.details.manager).collect();
        changed.extend(managers);

        let [before, after] = [&self.view, view]
            .map(|view| view.count(changed.iter().filter_map(|lmid| view.directory.people.get(*lmid))));
        let mut counts = self.counts;
        for ((count, before), after) in counts.iter_mut().zip(before).zip(after) {
            *count = *count - before + after;
        }
        Some(counts)
    }
}

#[cfg(test)]
mod tests {
    use model::Principal;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::operations::{any_operation, people_operation};
    use crate::testing::sandbox::{Sandbox, seeded};

    proptest! {
        #![proptest_config(seeded(8))]

        #[test]
        fn a_census_carried_forward_equals_a_new_count(
            operations in prop::collection::vec(prop_oneof![people_operation(), any_operation()], 60),
        ) {
            let view = |sandbox: &Sandbox| View::new(sandbox.directory.clone(), Principal::Operator, sandbox.now).unwrap();
            let (mut sandbox, mut carried) = (Sandbox::furnished(), 0);
            for pair in operations.chunks(2) {
                let census = view(&sandbox).census().unwrap();
                pair.iter().for_each(|operation| drop(operation.apply(&mut sandbox)));
                let later = view(&sandbox);
                carried += usize::from(census.carried_forward_to(&later).is_some_and(|counts| counts != census.counts));
                prop_assert_eq!(later.totals(Some(&census)).unwrap(), later.totals(None).unwrap());
            }
            prop_assert!(carried > 0);
        }
    }
}
