//! Counting everyone once, and from then on only those who have changed.

use std::collections::BTreeSet;

use chrono::TimeDelta;
use model::overview::{Attention, ENDING_SOON, Totals};
use model::records::{Lmid, Status};
use model::{Permission, Result};

use crate::View;
use crate::directory::Entry;
use crate::jobs::Affected;

/// The dates of roles and units have no index, so a count can lag behind those by this much.
const LIFETIME: TimeDelta = TimeDelta::seconds(90);

type Counted = (fn(&mut Totals) -> &mut usize, fn(&View, &Entry) -> usize);

/// Each total that depends on people, with one person's share in it.
const COUNTED: [Counted; 11] = [
    (|all| &mut all.people, |_, _| 1),
    (|all| &mut all.disabled, |view, entry| (view.status(&entry.person) == Status::Disabled).into()),
    (|all| &mut all.pending_confirmation, |_, entry| (entry.person.status == Status::PendingConfirmation).into()),
    (|all| &mut all.assignments, |view, entry| view.assignments(entry).count()),
    (|all| &mut all.without_unit, |_, entry| entry.person.units.is_empty().into()),
    (|all| &mut all.ending_soon, |view, entry| needs(view, entry, Attention::EndingSoon)),
    (|all| &mut all.in_conflict, |view, entry| needs(view, entry, Attention::InConflict)),
    (|all| &mut all.erasure_requested, |view, entry| needs(view, entry, Attention::ErasureRequested)),
    (|all| &mut all.roles_to_check, |view, entry| needs(view, entry, Attention::RolesToCheck)),
    (|all| &mut all.managers_left, |view, entry| needs(view, entry, Attention::ManagerLeft)),
    (|all| &mut all.blocked, |view, entry| needs(view, entry, Attention::Blocked)),
];

fn needs(view: &View, entry: &Entry, attention: Attention) -> usize {
    view.needs_attention(attention, entry, |_| true).into()
}

/// The counts of the status, as a super administrator saw them at one moment.
pub struct Census {
    view: View,
    counts: Totals,
}

impl View {
    pub fn census(self) -> Result<Census> {
        self.require(Permission::System)?;
        Ok(Census { counts: self.count(self.directory.people.all_prefetched()), view: self })
    }

    /// Fills in only the totals that depend on people.
    pub(super) fn count<'a>(&self, people: impl Iterator<Item = &'a Entry>) -> Totals {
        let mut totals = Totals::default();
        for entry in people {
            for (total, share) in COUNTED {
                *total(&mut totals) += share(self, entry);
            }
        }
        totals
    }
}

impl Census {
    /// `None` if anyone's counts may have changed, or if the actor sees less than a super administrator.
    pub(super) fn carried_forward_to(&self, view: &View) -> Option<Totals> {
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

        let [mut before, mut after] = [&self.view, view]
            .map(|view| view.count(changed.iter().filter_map(|lmid| view.directory.people.get(*lmid))));
        let mut counts = self.counts.clone();
        for (total, _) in COUNTED {
            *total(&mut counts) = *total(&mut counts) - *total(&mut before) + *total(&mut after);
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
