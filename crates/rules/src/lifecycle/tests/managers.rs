//! Who is whose manager, and what a manager sees.

use proptest::prelude::*;

use crate::testing::operations::any_operation;
use crate::testing::sandbox::{Sandbox, seeded};
use crate::testing::*;

fn manager_of(world: &World, person: Lmid) -> Option<Lmid> {
    world.admin.view().manager_of(&world.admin.open(person).unwrap())
}

fn team(manager: &Persona) -> Vec<String> {
    manager.view().own_reports().unwrap().iter().map(|entry| entry.person.details.first_name.clone()).collect()
}

#[test]
fn the_named_manager_comes_first_and_then_the_nearest_unit_with_someone_else() {
    let world = World::new();
    let [chief, head, anna, mentor] = [("chief", FREIGHT), ("head", FINANCE), ("anna", PAYABLES), ("mentor", STORES)]
        .map(|(name, unit)| world.member(name, &[unit]));
    world.admin.edit(FREIGHT, json!({"manager": chief.lmid})).unwrap();
    world.admin.edit(FINANCE, json!({"manager": head.lmid})).unwrap();
    assert_eq!([&anna, &head, &chief].map(|it| manager_of(&world, it.lmid)), [Some(head.lmid), Some(chief.lmid), None]);
    assert_eq!([team(&chief), team(&head)], [["head"], ["anna"]]);

    world.admin.edit(anna.lmid, json!({"manager": mentor.lmid})).unwrap();
    assert_eq!((team(&mentor), team(&head)), (vec!["anna".to_owned()], vec![]));

    world.admin.edit(mentor.lmid, json!({"absent_from": world.day(0), "last_day": world.day(0)})).unwrap();
    assert_eq!(manager_of(&world, anna.lmid), Some(mentor.lmid));
    world.pass_days(1);
    assert_eq!(manager_of(&world, anna.lmid), Some(head.lmid));
}

#[test]
fn a_loop_of_named_managers_is_refused() {
    let world = World::new();
    let [anna, ben, cleo] = ["anna", "ben", "cleo"].map(|name| world.person(name, &[]));
    world.admin.edit(anna, json!({"manager": ben})).unwrap();
    world.admin.edit(ben, json!({"manager": cleo})).unwrap();
    for manager in [anna, cleo] {
        world.admin.edit(cleo, json!({"manager": manager})).invalid("manager", "manager_loop");
    }
}

#[test]
fn a_director_who_sits_in_a_lower_unit_has_no_manager() {
    let world = World::new();
    let [director, head] = ["director", "head"].map(|name| world.person(name, &[FINANCE]));
    world.admin.edit(FREIGHT, json!({"manager": director})).unwrap();
    world.admin.edit(FINANCE, json!({"manager": head})).unwrap();
    assert_eq!([director, head].map(|person| manager_of(&world, person)), [None, Some(director)]);
}

#[test]
fn an_administrator_names_managers_in_their_scope_and_keeps_others() {
    let world = World::new();
    let (admin, anna, far) = (world.unit_admin(), world.person("anna", &[FINANCE]), world.person("far", &[STORES]));
    admin.edit(anna, json!({"manager": far})).invalid("manager", "unknown_reference");
    world.admin.edit(anna, json!({"manager": far})).unwrap();
    admin.edit(anna, json!({"manager": null, "first_name": "Anne"})).unwrap();
    assert_eq!(manager_of(&world, anna), Some(far));
}

#[test]
fn a_manager_sees_the_application_roles_of_reports_and_no_more() {
    let world = World::new();
    let (boss, anna, ben) =
        (world.member("boss", &[FINANCE]), world.unit_admin().lmid, world.person("ben", &[FINANCE]));
    let pay = world.role("pay", json!({}));
    world.admin.edit(anna, json!({"manager": boss.lmid})).unwrap();
    for person in [anna, ben] {
        world.admin.grant(person, pay).unwrap();
    }
    let view = boss.view();
    let seen = |person: Lmid| {
        Vec::from_iter(
            view.application_roles_of(view.directory.people.get(person).unwrap()).map(|(_, role, _)| role.id),
        )
    };
    assert_eq!([seen(anna), seen(ben)], [vec![pay], vec![]]);
    assert!(boss.open(anna).is_err());
}

#[test]
fn erasing_a_manager_leaves_no_reference() {
    let world = World::new();
    let [anna, boss] = ["anna", "boss"].map(|name| world.person(name, &[]));
    world.admin.edit(anna, json!({"manager": boss})).unwrap();
    world.admin.delete(boss).unwrap();
    assert_eq!(world.admin.open(anna).unwrap().details.manager, None);
}

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn managers_form_no_loop_and_agree_with_reports(
        heads in prop::collection::vec(any::<[prop::sample::Index; 2]>(), 6),
        operations in prop::collection::vec(any_operation(), 40),
    ) {
        let mut sandbox = Sandbox::furnished();
        for [unit, person] in heads {
            let (id, manager) = (unit.get(&sandbox.units()).clone(), Some(*person.get(&sandbox.people())));
            sandbox.arrange(|transaction| {
                let unit = transaction.unit(&id)?.clone();
                transaction.update_unit(&id, unit.version, UnitDetails { manager, ..unit.details })
            });
        }
        for operation in operations {
            operation.apply(&mut sandbox).ok();
        }
        let (directory, now, people) = (&sandbox.directory, sandbox.now, sandbox.people());
        let person = |lmid: &Lmid| &directory.people.get(*lmid).unwrap().person;
        let above = |lmid: &Lmid| directory.manager_of(person(lmid), now).map(|entry| entry.person.lmid);
        for lmid in &people {
            prop_assert_eq!(std::iter::successors(Some(*lmid), above).nth(people.len()), None);
            let mut reports = Vec::from_iter(directory.reports_of(*lmid, now).iter().map(|entry| entry.person.lmid));
            reports.sort();
            let is_report = |other: &&Lmid| above(other) == Some(*lmid) && !directory.is_leaver(person(other), now);
            prop_assert_eq!(reports, Vec::from_iter(people.iter().filter(is_report).copied()));
        }
    }
}
