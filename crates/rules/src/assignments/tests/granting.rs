//! What a grant, a change and a withdrawal need.

use crate::testing::*;

#[test]
fn the_person_must_be_manageable_and_someone_else() {
    let world = World::new();
    let (company, read) = (world.company_admin(), world.role("read", json!({})));
    company.grant(world.person("outside", &[STORES]), read).refused(NotFound, "not_found");
    company
        .grant(world.appoint("boss", FINANCE, &[CorporateAdminTag]).lmid, read)
        .refused(Forbidden, "ceiling_above_own_class");
    company.grant(company.lmid, read).refused(Forbidden, "own_assignments");
    company.withdraw(company.lmid, MyProfileUser).refused(Forbidden, "own_assignments");
    world.admin.grant(world.admin.lmid, read).unwrap();
}

#[test]
fn the_administrator_outranks_the_role_and_for_a_tag_the_person() {
    let world = World::new();
    let (company, peer) = (world.company_admin(), world.appoint("peer", FINANCE, &[CompanyAdminTag]).lmid);
    let (equal, lower) = (world.role("equal", json!({"class": 40})), world.role("lower", json!({"class": 39})));
    company.grant(peer, equal).refused(Forbidden, "role_class_too_high");
    company.grant(peer, lower).unwrap();
    company.grant(peer, OrgAdminTag).refused(Forbidden, "tag_needs_class_above_ceiling");
    company.withdraw(peer, RegisteredUserTag).refused(Forbidden, "tag_needs_class_above_ceiling");

    world.admin.grant(peer, equal).unwrap();
    company.withdraw(peer, equal).refused(Forbidden, "role_class_too_high");
    company.change(peer, equal, json!({"enabled": false})).refused(Forbidden, "role_class_too_high");
}

#[test]
fn the_role_must_be_grantable_even_for_a_super_administrator() {
    let world = World::new();
    let (admin, anna) = (&world.admin, world.person("anna", &[]));
    for (name, details, code) in [
        ("inactive", json!({"active": false}), "role_inactive"),
        ("early", json!({"valid_from": world.in_days(1)}), "outside_grant_window"),
        ("late", json!({"valid_until": world.now()}), "outside_grant_window"),
        ("senior", json!({"class": 11}), "person_class_too_low"),
    ] {
        admin.grant(anna, world.role(name, details)).refused(Forbidden, code);
    }
}

#[test]
fn widening_an_assignment_is_a_grant_and_narrowing_is_not() {
    let world = World::new();
    let (admin, anna) = (&world.admin, world.person("anna", &[]));
    let role = world.role("read", json!({"parameters": [{"name": "Code"}]}));
    admin.grant_with(anna, role, json!({"valid_until": world.in_days(9)})).unwrap();
    admin.edit(role, json!({"active": false})).unwrap();
    admin.change(anna, role, json!({"valid_until": world.in_days(5), "enabled": false})).unwrap();
    for wider in
        [json!({"valid_until": world.in_days(6)}), json!({"enabled": true}), json!({"parameters": {"Code": ["A"]}})]
    {
        admin.change(anna, role, wider).refused(Forbidden, "role_inactive");
    }
    admin.withdraw(anna, role).unwrap();
}

#[test]
fn a_delegation_names_a_unit_of_its_level_inside_the_scope() {
    let world = World::new();
    let (company, anna) = (world.company_admin(), world.appoint("anna", FINANCE, &[OrgAdminTag]).lmid);
    company.grant(anna, OrgUserAdmin).invalid("parameters.OUID", "required");
    company.delegate(anna, OrgUserAdmin, STORES).invalid("parameters.OUID", "unknown_reference");
    company.delegate(anna, OrgUserAdmin, FREIGHT).invalid("parameters.OUID", "wrong_unit_level");
    world.admin.delegate(anna, OrgUserAdmin, FREIGHT).invalid("parameters.OUID", "wrong_unit_level");

    world.admin.delegate(anna, OrgUserAdmin, STORES).unwrap();
    company.withdraw(anna, OrgUserAdmin).refused(Forbidden, "scope_beyond_own");
    let (view, held) = (company.view(), company.assignment(anna, OrgUserAdmin));
    assert_eq!(view.hidden_values(&OrgUserAdmin.role(), &held.details), [("OUID", STORES)]);
    company.delegate(anna, OrgUserAdmin, PAYABLES).unwrap();
}

#[test]
fn an_administration_role_comes_only_from_someone_who_holds_it() {
    let world = World::new();
    let ims = world.appoint("ims", OTHER, &[ImsAdminTag, ImsUserAdmin]);
    let anna = world.appoint("anna", FINANCE, &[SupportTag]).lmid;
    ims.grant(anna, ResetPassword).refused(Forbidden, "administration_role_not_held");
    ims.delegate(anna, CorporateUserAdmin, GROUP).unwrap();
    world.admin.grant(ims.lmid, ResetPassword).unwrap();
    ims.grant(anna, ResetPassword).unwrap();
}

#[test]
fn a_promotion_cannot_wake_rights_that_the_administrator_lacks() {
    let world = World::new();
    let (company, anna) = (world.company_admin(), world.appoint("anna", STORES, &[OrgAdminTag, OrgUserAdmin]).lmid);
    world.admin.withdraw(anna, OrgAdminTag).unwrap();
    world.admin.join(anna, FINANCE).unwrap();
    company.grant(anna, OrgAdminTag).refused(Forbidden, "would_wake_wider_rights");
}

#[test]
fn parameters_fit_their_definitions() {
    let world = World::new();
    let anna = world.person("anna", &[]);
    let mut parameters: Vec<Value> = ["boolean", "integer", "float", "date", "long_string"]
        .iter()
        .map(|name| json!({"name": name, "value_type": name}))
        .collect();
    parameters.push(json!({"name": "code", "format_pattern": "[A-Z]{2}", "mandatory": true, "multiple": true}));
    parameters.push(json!({"name": "site", "value_type": "entity", "entity_type": "unit"}));
    let role = world.role("count", json!({"parameters": parameters}));
    let grant =
        |values| world.admin.grant_with(anna, role, json!({"parameters": merged(json!({"code": ["AB"]}), values)}));

    for (name, values, code) in [
        ("boolean", json!(["maybe"]), "not_a_boolean"),
        ("integer", json!(["1.5"]), "not_an_integer"),
        ("integer", json!(["1", "2"]), "too_many"),
        ("float", json!(["NaN"]), "not_a_number"),
        ("date", json!(["2031-02-29"]), "not_a_date"),
        ("long_string", json!(["a".repeat(4001)]), "too_long"),
        ("code", json!(["AB", "ABC"]), "pattern_mismatch"),
        ("code", json!([" "]), "required"),
        ("site", json!(["31"]), "unknown_reference"),
        ("colour", json!(["red"]), "unknown_parameter"),
    ] {
        grant(json!({name: values})).invalid(&format!("parameters.{name}"), code);
    }
    grant(json!({"boolean": ["TRUE"], "integer": ["+07"], "code": ["CD", "AB"], "site": [RETAIL]})).unwrap();
    assert_eq!(
        json!(world.admin.assignment(anna, role).details.parameters),
        json!({"boolean": ["true"], "integer": ["7"], "code": ["AB", "CD"], "site": ["031"]})
    );
}

#[test]
fn the_last_lasting_super_administrator_stays() {
    let world = World::new();
    let (admin, own) = (&world.admin, world.admin.lmid);
    let temporary = world.appoint("temporary", OTHER, &[ImsAdminTag]).lmid;
    admin.grant_with(temporary, SuperAdmin, json!({"valid_until": world.in_days(99)})).unwrap();
    world.pass(TimeDelta::seconds(1));
    for outcome in [
        admin.withdraw(own, SuperAdmin),
        admin.withdraw(own, ImsAdminTag),
        admin.change(own, SuperAdmin, json!({"enabled": false})),
        admin.change(own, ImsAdminTag, json!({"valid_until": world.in_days(9)})),
        admin.grant_with(own, SupportTag, json!({"valid_from": world.in_days(9)})).map(drop),
    ] {
        outcome.refused(Conflict, "last_super_administrator");
    }
    admin.change(temporary, SuperAdmin, json!({"valid_until": null})).unwrap();
    admin.withdraw(own, SuperAdmin).unwrap();
}
