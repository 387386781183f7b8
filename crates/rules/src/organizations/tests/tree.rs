//! IDs, levels, locks and deletion in the organization tree.

use crate::testing::*;

#[test]
fn ids_follow_their_level_and_are_unique() {
    let World { admin, .. } = &World::new();
    admin.create_unit(Level::Company, Some(GROUP), Some("31"), "Short").invalid("id", "unit_id_format");
    admin.create_unit(Level::Unit, Some(FREIGHT), Some("031000009"), "Foreign").invalid("id", "unit_id_format");
    admin.create_unit(Level::Company, Some(GROUP), Some(OTHER), "Twin").refused(Conflict, "unit_id_taken");
    let view = admin.view();
    let pattern = view.may_create_unit(Level::Unit, Some(&STORES.into())).unwrap().pattern;
    assert_eq!(view.next_free_id(&pattern).unwrap().as_str(), "031000002");
}

#[test]
fn id_patterns_are_configuration() {
    let mut configuration = Configuration::default();
    configuration.company.id_pattern = IdPattern::parse("{corporation}-##", Level::Company).unwrap();
    let World { admin, .. } = &World::empty(configuration);
    admin.create_unit(Level::Corporation, None, None, "Group").unwrap();
    assert_eq!(admin.create_unit(Level::Company, Some("001"), None, "Freight").unwrap().as_str(), "001-01");
}

#[test]
fn levels_nest_in_order_and_to_a_limit() {
    let World { admin, .. } = &World::new();
    admin.create_unit(Level::Unit, Some(GROUP), None, "Skipping").invalid("parent", "wrong_parent");
    admin.create_unit(Level::Corporation, Some(GROUP), None, "Nested").invalid("parent", "wrong_parent");
    admin.create_unit(Level::Company, None, None, "Orphan").invalid("parent", "required");
    let mut parent = UnitId::from(PAYABLES);
    for _ in 4..64 {
        parent = admin.create_unit(Level::Unit, Some(parent.as_str()), None, "Deep").unwrap();
    }
    admin.create_unit(Level::Unit, Some(parent.as_str()), None, "Too deep").invalid("parent", "tree_too_deep");
}

#[test]
fn a_name_holds_64_characters() {
    let World { admin, .. } = &World::new();
    admin.edit(FINANCE, json!({"name": "ü".repeat(64)})).unwrap();
    admin.edit(FINANCE, json!({"description": "a".repeat(65)})).invalid("description", "too_long");
}

#[test]
fn being_manager_gives_no_rights() {
    let world = World::new();
    let manager = world.appoint("manager", FINANCE, &[]);
    world.admin.edit(FINANCE, json!({"manager": manager.lmid})).unwrap();
    manager.open(FINANCE).refused(Forbidden, "missing_right");
}

#[test]
fn only_an_unused_unit_is_deleted() {
    let world = World::new();
    let admin = &world.admin;
    admin.delete(RETAIL).refused(Conflict, "unit_has_children");
    let anna = world.appoint("anna", STORES, &[OrgAdminTag, OrgUserAdmin]).lmid;
    admin.delete(STORES).refused(Conflict, "unit_has_members");
    admin.leave(anna, STORES).unwrap();
    admin.delete(STORES).refused(Conflict, "named_by_assignment");
    admin.withdraw(anna, OrgUserAdmin).unwrap();
    admin.delete(STORES).unwrap();
    admin.open(STORES).refused(NotFound, "not_found");
}

#[test]
fn a_lock_stops_new_members_and_edits_of_that_unit_only() {
    let world = World::new();
    let (admin, anna, ben) = (&world.admin, world.person("anna", &[FINANCE]), world.person("ben", &[]));
    admin.set_locked(FINANCE, true).unwrap();
    admin.join(ben, FINANCE).refused(Conflict, "unit_locked");
    admin.create_user("cleo", &[FINANCE], json!({})).refused(Conflict, "unit_locked");
    admin.edit(FINANCE, json!({"name": "Money"})).refused(Conflict, "unit_locked");
    admin.edit(FINANCE, json!({"valid_until": world.in_days(9)})).unwrap();
    admin.join(ben, PAYABLES).unwrap();
    assert_eq!(admin.units_of(anna), [FINANCE]);

    admin.set_locked(FINANCE, false).unwrap();
    admin.join(ben, FINANCE).unwrap();
    world.pass(TimeDelta::days(9));
    admin.create_user("cleo", &[FINANCE], json!({})).refused(Conflict, "unit_locked");
}

#[test]
fn corporations_and_tenants_are_not_for_delegated_administrators() {
    let world = World::new();
    let corporate = world.corporate_admin();
    let tenant = world.admin.create_tenant(json!({"name": "Staff"})).unwrap();
    corporate.create_unit(Level::Corporation, None, None, "Mine").refused(Forbidden, "missing_right");
    corporate.create_unit(Level::Company, Some(OTHER), None, "Theirs").refused(NotFound, "not_found");
    corporate.edit(FREIGHT, json!({"tenant": tenant})).refused(Forbidden, "missing_right");
    world.admin.edit(FREIGHT, json!({"tenant": tenant})).unwrap();
    assert_eq!(corporate.view().effective_tenant(&corporate.open(PAYABLES).unwrap()), Some(tenant));
    world.admin.delete(tenant).refused(Conflict, "tenant_in_use");
}

#[test]
fn a_deleted_units_id_is_not_proposed_and_its_forms_do_not_save_into_a_successor() {
    let world = World::new();
    let (admin, old) = (&world.admin, world.admin.open(PAYABLES).unwrap());
    admin.delete(PAYABLES).unwrap();
    assert_eq!(admin.create_unit(Level::Unit, Some(FINANCE), None, "Next").unwrap().as_str(), "266000003");

    admin.create_unit(Level::Unit, Some(FINANCE), Some(PAYABLES), "Successor").unwrap();
    admin.act(|transaction| transaction.update_unit(&old.id, old.version, old.details)).refused(NotFound, "not_found");
    admin.edit(PAYABLES, json!({"name": "Renamed"})).unwrap();
}
