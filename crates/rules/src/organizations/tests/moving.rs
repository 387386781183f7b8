//! Moving a unit, and merging one into another.

use crate::Transaction;
use crate::lifecycle::RoleShift;
use crate::organizations::ScopeShift;
use crate::testing::*;

fn merge(actor: &Persona, unit: &str, into: &str, limit: usize) -> Result<bool> {
    actor.act(|transaction| transaction.merge_unit(&unit.into(), &into.into(), limit))
}

/// Gives a role of this name to everyone at or below the unit.
fn role_for(world: &World, name: &str, unit: &str) -> RoleId {
    let role = world.role(name, json!({}));
    world.create_business_role(business_role_details(name, &format!("IN_UNIT('{unit}')"), &[role]));
    role
}

#[test]
fn roles_and_scopes_follow_a_move_as_its_preview_says() {
    let world = World::new();
    let (anna, old) = (world.person("anna", &[PAYABLES]), world.company_admin());
    let new = world.appoint("new", RETAIL, &[CompanyAdminTag, CompanyUserAdmin]);
    let [freight, retail] = [("freight", FREIGHT), ("retail", RETAIL)].map(|(name, unit)| role_for(&world, name, unit));

    let mut trial = Transaction::new(world.admin.view());
    trial.move_unit(&FINANCE.into(), &STORES.into()).unwrap();
    let preview = trial.reorganization_since(&world.admin.view(), &FINANCE.into());
    assert_eq!((preview.people, preview.sub_units), (1, 1));
    assert_eq!(preview.roles[&freight], RoleShift { gaining: vec![], losing: vec![anna] });
    assert_eq!(preview.roles[&retail], RoleShift { gaining: vec![anna], losing: vec![] });
    let shift = |administrator: &Persona, gains, loses| ScopeShift { administrator: administrator.lmid, gains, loses };
    assert_eq!(preview.administrators, [shift(&old, 0, 1), shift(&new, 1, 0)]);

    world.admin.move_unit(FINANCE, STORES).unwrap();
    assert_eq!((old.open(anna).is_ok(), new.open(anna).is_ok()), (false, true));
    assert_eq!(world.admin.origins(anna, freight), [""; 0]);
    world.run_jobs();
    assert_eq!(world.admin.origins(anna, retail), ["rule"]);
    assert_eq!(world.admin.units_of(anna), [PAYABLES]);
}

#[test]
fn a_unit_goes_below_a_company_or_a_unit_and_a_company_below_a_corporation() {
    let world = World::new();
    for (unit, parent, code) in [
        (FINANCE, PAYABLES, "moves_into_itself"),
        (FINANCE, FINANCE, "moves_into_itself"),
        (FINANCE, GROUP, "wrong_parent"),
        (FREIGHT, RETAIL, "wrong_parent"),
        (FINANCE, FREIGHT, "already_there"),
        (GROUP, OTHER, "corporation_cannot_move"),
    ] {
        assert_eq!(world.admin.move_unit(unit, parent).refusal().first_cause().code(), code, "{unit} to {parent}");
    }
    world.admin.move_unit(FREIGHT, OTHER).unwrap();
}

#[test]
fn the_mover_needs_both_parents_in_scope_and_neither_locked() {
    let world = World::new();
    world.company_admin().move_unit(PAYABLES, STORES).refused(NotFound, "not_found");
    let admin = world.unit_admin();
    world.admin.delegate(admin.lmid, OrgUserAdmin, STORES).unwrap();
    admin.move_unit(FINANCE, STORES).refused(Forbidden, "parent_outside_scope");
    for (locked, code) in [(FINANCE, "parent_locked"), (STORES, "unit_locked")] {
        world.admin.set_locked(locked, true).unwrap();
        assert_eq!(admin.move_unit(PAYABLES, STORES).refusal().first_cause().code(), code);
        world.admin.set_locked(locked, false).unwrap();
    }
    admin.move_unit(PAYABLES, STORES).unwrap();
}

#[test]
fn the_mover_must_be_able_to_manage_everyone_who_moves() {
    let world = World::new();
    world.appoint("higher", PAYABLES, &[ImsAdminTag]);
    let admin = world.corporate_admin();
    admin.move_unit(FINANCE, RETAIL).refused(Forbidden, "moves_higher_class");
    merge(&admin, PAYABLES, STORES, 10).refused(Forbidden, "for_moved_person");
}

#[test]
fn a_move_gives_nobody_a_role_that_the_mover_could_not_grant() {
    let world = World::new();
    let details = business_role_details("Resetters", &format!("IN_UNIT('{RETAIL}')"), &[ResetPassword.id()]);
    world.create_business_role(details);
    world.appoint("anna", PAYABLES, &[OrgAdminTag]);
    world.corporate_admin().move_unit(FINANCE, RETAIL).refused(Forbidden, "for_moved_person");
    world.admin.move_unit(FINANCE, RETAIL).unwrap();
}

#[test]
fn a_merge_goes_in_batches_and_deletes_the_emptied_unit() {
    let world = World::new();
    let people = [world.person("anna", &[FINANCE]), world.person("ben", &[FINANCE, STORES])];
    assert_eq!([(); 2].map(|()| merge(&world.admin, FINANCE, STORES, 2).unwrap()), [false, true]);
    assert_eq!(people.map(|person| world.admin.units_of(person)), [[STORES], [STORES]]);
    assert_eq!(world.admin.open(PAYABLES).unwrap().parent, Some(STORES.into()));
    world.admin.open(FINANCE).refused(NotFound, "not_found");
}

#[test]
fn a_merged_unit_that_a_filter_names_is_locked() {
    let world = World::new();
    role_for(&world, "finance", FINANCE);
    assert!(merge(&world.admin, FINANCE, STORES, 10).unwrap());
    assert!(world.admin.open(FINANCE).unwrap().locked);
}
