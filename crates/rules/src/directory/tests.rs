//! The indexes say what the records say, whatever the order of the changes.

use model::records::*;
use model::search::Terms;
use model::{Permission, Principal};
use proptest::prelude::*;
use proptest::sample::Index;

use super::unit_index::UnitIndex;
use crate::View;
use crate::access::scope_filter::ScopeFilter;
use crate::testing::operations::any_operation;
use crate::testing::sandbox::{Sandbox, seeded};

#[test]
fn directories_differ_if_their_scope_index_has_another_parent_for_a_unit() {
    let sound = Sandbox::new().directory;
    let mut damaged = sound.clone();
    damaged.people.unit_index.place(&"110000002".into(), Some(&"120".into()));
    assert!(sound != damaged);
    damaged.people.unit_index.place(&"110000002".into(), Some(&"110000001".into()));
    assert!(sound == damaged);
}

#[test]
fn directories_differ_if_their_scope_index_has_another_unit_for_a_person() {
    let sound = Sandbox::new().directory;
    // The same tree with other numbers, while the people keep the old numbers.
    let (mut damaged, mut renumbered) = (sound.clone(), UnitIndex::default());
    renumbered.place(&"999".into(), None);
    sound.tree.all().for_each(|unit| renumbered.place(&unit.id, unit.parent.as_ref()));
    assert!(renumbered == sound.people.unit_index);
    damaged.people.unit_index = renumbered;
    assert!(sound != damaged);
}

/// No rule moves a unit, but rewinding the history can give an ID another parent.
fn move_a_leaf(sandbox: &mut Sandbox, leaf: Index, parent: Index) {
    let tree = sandbox.directory.tree.clone();
    let leaves: Vec<&Unit> = tree.all().filter(|unit| tree.child_ids(Some(&unit.id)).next().is_none()).collect();
    let leaf = *leaf.get(&leaves);
    let others: Vec<&Unit> = tree.all().filter(|unit| unit.id != leaf.id).collect();
    sandbox.directory.put(Unit { parent: Some(parent.get(&others).id.clone()), ..leaf.clone() }.into());
}

fn assert_the_scope_filter_agrees_with(view: &View) {
    let (directory, mut filter) = (&view.directory, ScopeFilter::of(view));
    for unit in directory.tree.all() {
        assert_eq!(filter.sees_unit(&unit.id), view.sees_unit(&unit.id), "{:?} {}", view.principal, unit.id);
    }
    let everyone = || directory.people.in_name_order();
    let expected: Vec<_> = everyone().filter(|entry| view.sees_person(&entry.person)).collect();
    assert!(everyone().filter(|entry| filter.sees_person(&entry.person)).eq(expected.clone()), "{:?}", view.principal);
    assert!(filter.candidates(&Terms::default()) == expected, "{:?}", view.principal);
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn a_directory_changed_step_by_step_equals_one_loaded_from_its_records(
        rounds in prop::collection::vec((prop::collection::vec(any_operation(), 20), any::<[Index; 2]>()), 3),
    ) {
        let mut sandbox = Sandbox::furnished();
        for (operations, [leaf, parent]) in rounds {
            operations.iter().for_each(|operation| drop(operation.apply(&mut sandbox)));
            move_a_leaf(&mut sandbox, leaf, parent);
            prop_assert!(sandbox.directory == sandbox.reloaded());
        }
    }

    #[test]
    fn the_scope_filter_agrees_with_asking_about_each_unit_and_person(
        operations in prop::collection::vec(any_operation(), 40),
        [leaf, parent] in any::<[Index; 2]>(),
    ) {
        let mut sandbox = Sandbox::furnished();
        operations.iter().for_each(|operation| drop(operation.apply(&mut sandbox)));
        move_a_leaf(&mut sandbox, leaf, parent);
        let sources = sandbox.directory.sources.keys().copied().map(Principal::Source);
        let actors = sandbox.people().into_iter().map(Principal::Person).chain(sources);
        let views: Vec<View> = actors.filter_map(|actor| View::new(sandbox.directory.clone(), actor, sandbox.now).ok()).collect();
        prop_assert!(views.iter().any(|view| view.allows(Permission::People) && !view.allows(Permission::AllPeople)));
        views.iter().for_each(assert_the_scope_filter_agrees_with);
    }
}
