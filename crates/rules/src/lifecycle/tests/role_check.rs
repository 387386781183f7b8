//! Moving a person, returning, and choosing which direct roles stay.

use model::history::Action;
use model::records::AssignmentState::{InForce, SwitchedOff};

use super::deliver;
use crate::testing::*;

/// Each role to check, with whether the person's present units offer it.
fn to_check(actor: &Persona, person: Lmid) -> Vec<(RoleId, bool)> {
    let view = actor.view();
    let entry = view.person(person).unwrap();
    let open = view.roles_to_check(entry);
    open.iter().map(|open| (open.assignments[0].1.id, view.is_offered_where_they_are(&entry.person, open))).collect()
}

fn decide(actor: &Persona, person: Lmid, keep: &[RoleId], withdraw: &[RoleId]) -> Result {
    let [keep, withdraw] = [keep, withdraw]
        .map(|roles| Vec::from_iter(roles.iter().map(|role| actor.assignment(person, *role).direct_role().unwrap())));
    actor.act(|transaction| transaction.decide_roles(person, &keep, &withdraw))
}

/// A clerk in FINANCE who holds `invoices`, which only FREIGHT offers, and `news`, which the whole GROUP offers.
fn clerk(world: &World, details: Value) -> (Lmid, [RoleId; 2]) {
    let roles = ["invoices", "news"].map(|name| world.role(name, json!({})));
    world.catalogue("Finance", "customer_specific", &roles[..1], Some(FREIGHT));
    world.catalogue("All", "customer_specific", &roles[1..], Some(GROUP));
    let anna = deliver(world, FINANCE, details, None);
    for role in roles {
        world.admin.grant(anna, role).unwrap();
    }
    (anna, roles)
}

#[test]
fn a_move_is_one_entry_and_asks_which_roles_stay() {
    let world = World::new();
    let (anna, [invoices, news]) = clerk(&world, json!({}));
    world.admin.move_person(anna, FINANCE).refused(Conflict, "already_member");
    world.admin.move_person(anna, STORES).unwrap();
    assert_eq!((world.last_actions(), world.admin.units_of(anna)), (vec![Action::Moved], vec![STORES.to_owned()]));
    assert_eq!(to_check(&world.admin, anna), [(invoices, false), (news, true)]);
    assert_eq!(world.admin.states(anna, invoices), [InForce]);

    decide(&world.admin, anna, &[news], &[]).unwrap();
    decide(&world.admin, anna, &[news], &[]).refused(Conflict, "no_role_check");
    decide(&world.admin, anna, &[], &[invoices]).unwrap();
    assert_eq!([invoices, news].map(|role| world.admin.states(anna, role)), [vec![], vec![InForce]]);
    assert_eq!(world.admin.open(anna).unwrap().role_check, None);
}

#[test]
fn a_move_by_a_source_asks_too_and_a_second_unit_does_not() {
    let world = World::new();
    let (anna, [invoices, news]) = clerk(&world, json!({}));
    deliver(&world, STORES, json!({}), None);
    assert_eq!(to_check(&world.admin, anna), [(invoices, false), (news, true)]);

    let ben = world.person("ben", &[FINANCE]);
    world.admin.grant(ben, invoices).unwrap();
    world.admin.join(ben, STORES).unwrap();
    assert_eq!(to_check(&world.admin, ben), []);
}

#[test]
fn a_move_stays_in_the_scope_and_leaves_other_memberships() {
    let world = World::new();
    let (admin, anna) = (world.unit_admin(), world.person("anna", &[FINANCE, STORES]));
    admin.move_person(anna, RETAIL).refused(NotFound, "not_found");
    admin.move_person(anna, PAYABLES).unwrap();
    assert_eq!(world.admin.units_of(anna), [STORES, PAYABLES]);
}

#[test]
fn someone_who_returns_has_their_direct_roles_switched_off_until_they_are_kept() {
    let world = World::new();
    let (anna, [invoices, news]) = clerk(&world, json!({"last_day": world.day(0)}));
    world.pass_days(30);
    assert_eq!(deliver(&world, FINANCE, json!({"last_day": world.day(300)}), None), anna);
    assert!(world.persona(anna).sign_in().is_ok());
    assert_eq!([invoices, news].map(|role| world.admin.states(anna, role)), [[SwitchedOff], [SwitchedOff]]);

    decide(&world.admin, anna, &[news], &[invoices]).unwrap();
    assert_eq!([invoices, news].map(|role| world.admin.states(anna, role)), [vec![], vec![InForce]]);
}

#[test]
fn correcting_a_source_on_the_same_day_is_no_return() {
    for (days, expected) in [(0, InForce), (1, SwitchedOff)] {
        let world = World::new();
        let (anna, [invoices, _]) = clerk(&world, json!({}));
        deliver(&world, FINANCE, json!({}), Some(false));
        world.pass_days(days);
        deliver(&world, FINANCE, json!({}), Some(true));
        assert_eq!(world.admin.states(anna, invoices), [expected]);
    }
}

#[test]
fn enabling_or_overriding_by_hand_is_a_return_too() {
    for overrides in [false, true] {
        let world = World::new();
        let (anna, [invoices, _]) = clerk(&world, json!({}));
        deliver(&world, FINANCE, json!({}), Some(false));
        world.pass_days(300);
        let set = Some(StatusOverride { active: true, until: world.day(5), reason: "Rehired".into() });
        let bring_back = |transaction: &mut crate::Transaction| match overrides {
            true => transaction.set_override(anna, set),
            false => transaction.set_enabled(anna, true),
        };
        world.admin.act(bring_back).unwrap();
        assert_eq!((world.admin.states(anna, invoices), to_check(&world.admin, anna).len()), (vec![SwitchedOff], 2));
    }
}

#[test]
fn a_source_that_disables_people_until_they_start_or_are_back_causes_no_return() {
    for days in [json!({"first_day": "2030-03-10"}), json!({"absent_from": "2030-03-01", "absent_until": "2030-03-09"})]
    {
        let world = World::new();
        let (anna, [invoices, _]) = clerk(&world, days.clone());
        deliver(&world, FINANCE, days.clone(), Some(false));
        world.pass_days(9);
        deliver(&world, FINANCE, days, Some(true));
        assert_eq!(world.admin.states(anna, invoices), [InForce]);
    }
}

#[test]
fn a_move_or_a_merge_by_hand_stands_until_the_source_moves_the_person() {
    for merges in [false, true] {
        let world = World::new();
        let anna = deliver(&world, PAYABLES, json!({}), None);
        if merges {
            world.admin.act(|transaction| transaction.merge_unit(&PAYABLES.into(), &FINANCE.into(), 10)).unwrap();
        } else {
            world.admin.move_person(anna, FINANCE).unwrap();
            deliver(&world, PAYABLES, json!({}), None);
        }
        assert_eq!(world.admin.units_of(anna), [FINANCE]);
        deliver(&world, STORES, json!({}), None);
        assert_eq!(world.admin.units_of(anna), [STORES]);
    }
}

#[test]
fn an_absence_keeps_the_roles_for_the_return() {
    let world = World::new();
    let (anna, [invoices, _]) = clerk(&world, json!({"absent_from": world.day(1), "absent_until": world.day(90)}));
    for (days, expected) in [(1, AssignmentState::PersonNotActive), (90, InForce)] {
        world.pass_days(days);
        world.run_jobs();
        assert_eq!((world.admin.states(anna, invoices), to_check(&world.admin, anna)), (vec![expected], vec![]));
    }
}
