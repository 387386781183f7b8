//! A refused step leaves nothing behind in a transaction that goes on and commits, as bulk actions and imports do.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::testing::operations::any_operation;
use crate::testing::sandbox::{Sandbox, seeded};
use crate::testing::*;
use crate::transaction::Effect;
use crate::{Transaction, View};

#[test]
fn a_refused_step_leaves_no_change_and_no_effect() {
    let (start, refusals) = (Sandbox::furnished(), RefCell::new(BTreeSet::new()));
    let outcome = TestRunner::new(seeded(100)).run(&prop::collection::vec(any_operation(), 40), |operations| {
        let mut sandbox = start.clone();
        for operation in &operations {
            let Ok(view) = View::new(sandbox.directory.clone(), operation.actor(&sandbox), sandbox.now) else {
                continue;
            };
            let mut transaction = Transaction::new(view);
            let Err(refusal) = operation.run(&mut transaction, &sandbox) else {
                operation.apply(&mut sandbox).ok();
                continue;
            };
            refusals.borrow_mut().insert(refusal.problem.code());

            let change_set = transaction.into_change_set().unwrap();
            prop_assert_eq!(change_set.changes(), [], "{:?}: {}", operation.verb, refusal);
            prop_assert_eq!(change_set.effects(), [], "{:?}: {}", operation.verb, refusal);
            prop_assert!(change_set.into_directory() == sandbox.directory, "{:?}: {}", operation.verb, refusal);
        }
        Ok(())
    });
    outcome.unwrap();

    // These refusals come only after the step has changed something.
    for code in ["conflicts_with_role", "in_business_role", "would_gain_through_rule"] {
        assert!(refusals.borrow().contains(code), "no step was refused with {code}");
    }
}

#[test]
fn a_refused_step_takes_back_its_mail_and_leaves_the_steps_around_it() {
    let world = World::new();
    let (anna, ben) = (world.member("anna", &[]).lmid, world.person("ben", &[]));
    world.admin.grant(anna, world.role("pay", json!({"segregation_filter": "EQUAL(username='root')"}))).unwrap();

    let steps = |transaction: &mut Transaction| {
        transaction.set_enabled(ben, false)?;
        let person = transaction.person(anna)?.person.clone();
        let renamed = PersonDetails { username: "root".into(), ..person.details.clone() };
        transaction.update_person(anna, person.version, renamed).refused(Forbidden, "conflicts_with_role");
        transaction.add_member(anna, &FINANCE.into())
    };
    world.admin.act(steps).unwrap();

    assert_eq!(world.take_effects(), [Effect::EndAllSessions(ben)]);
    assert_eq!(world.admin.open(anna).unwrap().details.username, "anna");
    assert_eq!(world.admin.open(ben).unwrap().status, Status::Disabled);
    assert_eq!(world.admin.units_of(anna), [FINANCE]);
}

#[test]
fn attempt_takes_back_a_step_that_is_refused_only_by_the_checks_after_it() {
    let world = World::new();
    let own = world.admin.lmid;
    let held = world.admin.assignment(own, SuperAdmin).id;
    let steps = |transaction: &mut Transaction| Ok(transaction.attempt(|transaction| transaction.withdraw(own, held)));
    world.admin.act(steps).unwrap().refused(Conflict, "last_super_administrator");
    assert_eq!((world.admin.assignment(own, SuperAdmin).id, world.take_effects()), (held, vec![]));
}
