//! Nobody but a super administrator gains, or hands out, class or scope beyond their own.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};
use std::mem::discriminant;

use chrono::TimeDelta;
use model::Principal;
use model::records::*;
use model::search::Terms;
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::View;
use crate::testing::operations::{Verb, operation};
use crate::testing::sandbox::{Sandbox, seeded};

/// What a person could do on signing in. It is observed from outside, and shares no check with the grants.
#[derive(Debug, Default, PartialEq)]
struct Power {
    class: Class,
    roles: BTreeSet<BuiltIn>,
    units: BTreeSet<UnitId>,
}

impl Power {
    /// Only `known` units count: a new one in a subtree widens nobody's scope.
    fn of(sandbox: &Sandbox, person: Lmid, at: Instant, known: &[UnitId]) -> Self {
        let Ok(view) = View::new(sandbox.directory.clone(), Principal::Person(person), at) else {
            return Self::default();
        };
        let units = view.units(&Terms::default()).unwrap_or_default().into_iter().map(|unit| unit.id.clone());
        Self {
            class: view.rights().class,
            roles: BuiltIn::ALL
                .iter()
                .copied()
                .filter(|role| role.is_administration() && view.rights().has(*role))
                .collect(),
            units: units.filter(|unit| known.contains(unit)).collect(),
        }
    }

    fn beyond(&self, other: &Self) -> Self {
        Self {
            class: if self.class > other.class { self.class } else { Class::NONE },
            roles: &self.roles - &other.roles,
            units: &self.units - &other.units,
        }
    }
}

#[test]
fn only_a_super_administrator_hands_out_more_than_they_have() {
    let (start, succeeded) = (Sandbox::new(), RefCell::new(HashSet::new()));
    let outcome = TestRunner::new(seeded(150)).run(&prop::collection::vec(operation(), 40), |operations| {
        let mut sandbox = start.clone();
        for operation in &operations {
            let (before, units) = (sandbox.clone(), sandbox.units());
            let (actor, subject) = (operation.actor(&before), operation.person(&before));
            if operation.apply(&mut sandbox).is_err() {
                prop_assert!(sandbox.directory == before.directory, "a refusal changed something");
                continue;
            }
            let own = Power::of(&before, actor, sandbox.now, &units);
            if own.roles.contains(&BuiltIn::SuperAdmin) {
                continue;
            }
            succeeded.borrow_mut().insert(discriminant(&operation.verb));
            // Days ahead too, since a grant can be dated to wake up later.
            for at in (0..5).map(|days| sandbox.now + TimeDelta::days(days)) {
                for person in sandbox.people() {
                    let had = Power::of(&before, person, at, &units);
                    let gained = Power::of(&sandbox, person, at, &units).beyond(&had);
                    let excess = if person == actor { gained } else { gained.beyond(&own) };
                    prop_assert_eq!(excess, Power::default(), "{} gained it from {}", person, actor);
                    if person == subject
                        && person != actor
                        && matches!(operation.verb, Verb::Rename | Verb::SetPassword)
                    {
                        prop_assert_eq!(had.beyond(&own), Power::default(), "{} took over {}", actor, person);
                    }
                }
            }
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(succeeded.borrow().len() >= 10, "some kind of operation was never allowed, and so never checked");
}
