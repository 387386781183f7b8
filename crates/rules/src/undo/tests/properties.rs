//! A change and its undo leave the same access as before.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use crate::View;
use crate::testing::operations::{Verb, any_operation};
use crate::testing::sandbox::{Sandbox, seeded};
use crate::testing::*;

/// One line for each role in force and each unit in scope, for everyone, today and on the next days.
fn access(sandbox: &Sandbox, now: Instant) -> BTreeSet<String> {
    let mut lines = BTreeSet::new();
    for (days, entry) in
        [0, 1, 3].into_iter().flat_map(|days| sandbox.directory.people.in_name_order().map(move |it| (days, it)))
    {
        let (at, lmid) = (now + TimeDelta::days(days), entry.person.lmid);
        let held =
            sandbox.directory.assignment_states(entry, at).filter(|(.., state)| *state == AssignmentState::InForce);
        lines.extend(
            held.map(|(held, role, _)| format!("+{days} {lmid} {} {:?}", role.details.name, held.details.parameters)),
        );
        if let Ok(view) = View::new(sandbox.directory.clone(), Principal::Person(lmid), at) {
            let units = view.units(&Terms::default()).unwrap_or_default();
            lines.extend(units.iter().map(|unit| format!("+{days} {lmid} manages {}", unit.id)));
        }
    }
    lines
}

#[test]
fn a_change_and_its_undo_leave_the_same_access() {
    let (start, undone) = (Sandbox::furnished(), RefCell::new(BTreeSet::new()));
    let outcome = TestRunner::new(seeded(40)).run(&prop::collection::vec(any_operation(), 30), |operations| {
        let mut sandbox = start.clone();
        for operation in &operations {
            let before = sandbox.clone();
            let is_change = operation.apply(&mut sandbox).is_ok() && sandbox.commits.len() > before.commits.len();
            let commit = sandbox.commits.last().unwrap().clone();
            sandbox.run_jobs();
            if !is_change {
                continue;
            }
            let mut after = sandbox.clone();
            let undo =
                after.act(Principal::Operator, |transaction| transaction.undo(&transaction.may_undo()?, &commit));
            let Ok(left_alone) = undo else { continue };
            // What is left alone is listed, and a rule may forbid the way back. But nothing has changed since.
            prop_assert!(
                left_alone.iter().all(|left| left.problem.code() != "changed_since"),
                "{:?}: {:?}",
                operation.verb,
                left_alone
            );
            if left_alone.is_empty() {
                after.run_jobs();
                let [had, has] = [&before, &after].map(|sandbox| access(sandbox, after.now));
                prop_assert_eq!(
                    Vec::from_iter(had.symmetric_difference(&has)),
                    Vec::<&String>::new(),
                    "{:?}",
                    operation.verb
                );
                undone.borrow_mut().insert(operation.verb.name());
            }
        }
        Ok(())
    });
    outcome.unwrap();
    let expected = [
        Verb::Withdraw,
        Verb::Enable(false),
        Verb::CreatePerson,
        Verb::GrantBusinessRole,
        Verb::MovePerson,
        Verb::MoveUnit,
        Verb::MergeUnit,
        Verb::SetDays([None; 4]),
        Verb::SetManager,
        Verb::ImportPerson { enabled: None },
        Verb::Undo,
    ];
    for verb in expected {
        assert!(undone.borrow().contains(&verb.name()), "{verb:?} was never undone");
    }
}
