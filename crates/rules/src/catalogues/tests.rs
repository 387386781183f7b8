//! Which catalogues apply where, who manages them, and what an assigner may do.

use crate::testing::*;

#[test]
fn the_nearest_standard_catalogue_and_all_specific_ones_bind_delegated_administrators() {
    let world = World::new();
    let (corporate, unit) = (world.corporate_admin(), world.unit_admin());
    let [far, near, special, retail] = ["far", "near", "special", "retail"].map(|name| world.role(name, json!({})));
    let (anna, ben) = (world.person("anna", &[PAYABLES, STORES]), world.person("ben", &[PAYABLES]));
    world.catalogue("Far", "standard", &[far], Some(GROUP));
    world.catalogue("Near", "standard", &[near], Some(FINANCE));
    world.catalogue("Special", "customer_specific", &[special], Some(FREIGHT));
    world.catalogue("Retail", "customer_specific", &[retail], Some(RETAIL));

    let view = unit.view();
    let catalogue_offering = |role: RoleId| {
        Some(view.catalogue_offering(view.person(anna).unwrap(), view.role(role).unwrap())?.details.name.as_str())
    };
    assert_eq!([near, special, far].map(catalogue_offering), [Some("Near"), Some("Special"), None]);
    unit.grant(anna, near).unwrap();
    unit.grant(anna, special).unwrap();
    // Her other unit is outside this administrator's scope, and does not count.
    for role in [far, retail] {
        unit.grant(anna, role).refused(Forbidden, "not_in_catalogue");
        corporate.grant(anna, role).unwrap();
    }
    unit.change(anna, far, json!({"enabled": false})).unwrap();
    unit.change(anna, far, json!({"enabled": true})).refused(Forbidden, "not_in_catalogue");
    corporate.grant(ben, OrgAdminTag).unwrap();
    corporate
        .grant_business_role(ben, world.create_business_role(business_role_details("Far", "", &[far])))
        .refused(Forbidden, "in_business_role");
    world.appoint("support", OTHER, &[SupportTag, ImsUserAdmin]).grant(ben, far).unwrap();
    let applying = view.catalogues_at(view.unit(&PAYABLES.into()).unwrap());
    let attached_to: Vec<_> = applying.iter().map(|(_, unit)| view.name_of(&unit.key())).collect();
    assert_eq!(attached_to, [Some("Finance".to_owned()), None]);
}

#[test]
fn the_class_decides_alone_only_in_a_corporation_without_any_catalogue() {
    let world = World::new();
    let (unit, role) = (world.unit_admin(), world.role("read", json!({})));
    let catalogue = world.catalogue("Some", "standard", &[role], Some(OTHER));
    unit.grant(world.person("anna", &[FINANCE]), role).unwrap();
    let loose = world.person("loose", &[]);
    world.admin.grant(loose, role).unwrap();

    world.admin.attach(catalogue, STORES).unwrap();
    unit.grant(world.person("ben", &[FINANCE]), role).refused(Forbidden, "not_in_catalogue");
    unit.join(loose, FINANCE).refused(NotFound, "not_found");
}

#[test]
fn a_manager_defines_and_attaches_catalogues_and_does_nothing_else() {
    let world = World::new();
    let (manager, role) =
        (world.appoint("manager", OTHER, &[SupportTag, CatalogueManager]), world.role("read", json!({})));
    let high = world.role("high", json!({"class": 80}));
    world.corporate_admin().create_catalogue(json!({"name": "Mine"})).refused(Forbidden, "missing_right");
    manager.search(&PeopleFilter::default()).refused(Forbidden, "missing_right");
    for barred in [OrgAdminTag, MyProfileUser] {
        manager
            .create_catalogue(json!({"name": "Mine", "roles": [barred.id()]}))
            .invalid("roles", "not_for_catalogues");
    }
    let first = world.catalogue("First", "standard", &[high], None);
    manager.edit(first, json!({"roles": [role]})).unwrap();
    assert_eq!(world.admin.open(first).unwrap().details.roles, [role, high].into());

    let view = manager.view();
    let units = view.units_for_catalogues(&Terms::parse("fin").unwrap()).unwrap();
    assert_eq!(units.iter().map(|unit| unit.id.as_str()).collect::<Vec<_>>(), [FINANCE]);
    manager.attach(first, FINANCE).unwrap();
    manager.attach(first, FINANCE).refused(Conflict, "already_attached");
    let second = manager.create_catalogue(json!({"name": "Second"})).unwrap();
    manager.attach(second, FINANCE).refused(Conflict, "has_standard_catalogue");
    manager
        .edit(first, json!({"catalogue_type": "customer_specific", "roles": [role]}))
        .refused(Conflict, "catalogue_is_attached");
    manager.delete(first).refused(Conflict, "catalogue_is_attached");
    world.admin.delete(role).refused(Conflict, "role_in_set");
    world.admin.set_locked(STORES, true).unwrap();
    manager.attach(first, STORES).refused(Conflict, "unit_locked");
    manager.act(|transaction| transaction.detach(first, &FINANCE.into())).unwrap();
    manager.delete(first).unwrap();
}

#[test]
fn an_assigner_finds_the_catalogues_people_and_grants_its_roles_and_nothing_else() {
    let world = World::new();
    let [read, high, other] =
        [world.role("read", json!({})), world.role("high", json!({"class": 30})), world.role("other", json!({}))];
    let catalogue = world.catalogue("Finance", "customer_specific", &[read, high], Some(FINANCE));
    let (anna, ben) = (world.person("anna", &[PAYABLES, STORES]), world.person("ben", &[STORES]));
    let senior = world.appoint("senior", FINANCE, &[CompanyAdminTag]);
    let assigner = world.appoint("assigner", FINANCE, &[OrgAdminTag]);
    let parameters = json!({"parameters": {"Catalogue": [catalogue.to_string()]}});
    world.company_admin().grant_with(assigner.lmid, CatalogueRoleAssigner, parameters).unwrap();

    assigner.grant(anna, read).unwrap();
    let view = assigner.view();
    let found = view.grantees(&Terms::default()).unwrap();
    let names: Vec<&str> = found.iter().map(|entry| entry.person.details.sign_in_name()).collect();
    assert_eq!(names, ["anna", "assigner", "senior"]);
    assert!(view.assigned_units(&found[0].person).map(|unit| unit.id.as_str()).eq([PAYABLES]));
    assert!(view.assignments(found[0]).map(|(held, ..)| held.role).eq([read]));
    assert_eq!(assigner.role_names("").unwrap(), ["read", "high"]);
    assigner.grant(anna, high).refused(Forbidden, "role_class_too_high");
    assigner.grant(anna, other).refused(NotFound, "not_found");
    assigner.grant(anna, RegisteredUserTag).refused(NotFound, "not_found");
    assigner.grant(ben, read).refused(NotFound, "not_found");
    assigner.grant(assigner.lmid, read).refused(Forbidden, "own_assignments");
    assigner.grant(senior.lmid, read).refused(Forbidden, "ceiling_above_own_class");
    assigner.open(anna).refused(Forbidden, "missing_right");
    let held = world.admin.assignment(anna, read).id;
    assigner.act(|transaction| transaction.withdraw(anna, held)).refused(Forbidden, "missing_right");
}

#[test]
fn nobody_appoints_an_assigner_who_would_reach_further_than_they_do() {
    let world = World::new();
    let (company, anna) = (world.company_admin(), world.appoint("anna", FINANCE, &[OrgAdminTag]).lmid);
    for (unit, kind, code) in [(GROUP, Forbidden, "scope_beyond_own"), (RETAIL, Invalid, "unknown_reference")] {
        let catalogue = world.catalogue(unit, "customer_specific", &[], Some(unit));
        let parameters = json!({"parameters": {"Catalogue": [catalogue.to_string()]}});
        company.grant_with(anna, CatalogueRoleAssigner, parameters).refused(kind, code);
    }
}
