//! Who may define roles and applications, and what a definition cannot change once it is in use.

use crate::testing::*;

fn role_admin(world: &World) -> Persona {
    world.appoint("roles", OTHER, &[ImsAdminTag, RoleAdmin, ApplicationAdmin])
}

#[test]
fn built_in_objects_cannot_be_edited_or_deleted() {
    let World { admin, .. } = &World::new();
    assert_eq!(admin.view().roles_of(ApplicationId::BUILT_IN).count(), 25);
    admin.edit(RoleAdmin.id(), json!({"class": 10})).refused(Forbidden, "built_in");
    admin.delete(OrgAdminTag.id()).refused(Forbidden, "built_in");
    admin.edit(ApplicationId::BUILT_IN, json!({"name": "Mine"})).refused(Forbidden, "built_in");
    admin.delete(ApplicationId::BUILT_IN).refused(Forbidden, "built_in");
}

#[test]
fn only_a_super_administrator_defines_tag_roles_and_nobody_converts_one() {
    let world = World::new();
    let roles = role_admin(&world);
    let details = world.role_details("delegate", json!({"tag": true, "class": 20}));
    roles.create_role(details).refused(Forbidden, "tag_role_needs_super_administrator");
    let tag = world.role("delegate", json!({"tag": true, "class": 20}));
    roles.edit(tag, json!({"name": "Mine"})).refused(Forbidden, "tag_role_needs_super_administrator");
    world.admin.edit(tag, json!({"tag": false})).invalid("tag", "tag_is_fixed");
    world.admin.edit(tag, json!({"class": 101})).invalid("class", "out_of_range");
}

#[test]
fn roles_are_managed_up_to_ones_own_class() {
    let world = World::new();
    let roles = role_admin(&world);
    roles.create_role(world.role_details("equal", json!({"class": 80}))).unwrap();
    roles.create_role(world.role_details("above", json!({"class": 81}))).refused(Forbidden, "class_above_own");
    roles.create_role(world.role_details("EQUAL", json!({}))).refused(Conflict, "name_taken");
    roles.delete(world.role("above", json!({"class": 81}))).refused(NotFound, "not_found");
}

#[test]
fn a_held_role_keeps_its_meaning_and_cannot_be_deleted() {
    let world = World::new();
    let (roles, anna, read) = (role_admin(&world), world.person("anna", &[]), world.role("read", json!({})));
    let other = roles.create_application(json!({"name": "CRM", "technical_name": "crm"})).unwrap();
    world.admin.grant(anna, read).unwrap();
    for change in [json!({"class": 0}), json!({"technical_name": "write"}), json!({"application": other})] {
        roles.edit(read, change).refused(Forbidden, "held_role_needs_super_administrator");
    }
    let erp = world.application();
    roles.edit(erp, json!({"technical_name": "bank"})).refused(Forbidden, "held_role_needs_super_administrator");
    roles.edit(read, json!({"name": "Read books"})).unwrap();
    world.admin.edit(read, json!({"class": 5})).unwrap();
    assert_eq!(world.admin.view().holder_count([read]), 1);

    roles.delete(read).refused(Conflict, "role_is_held");
    roles.delete(erp).refused(Conflict, "application_has_roles");
    world.admin.withdraw(anna, read).unwrap();
    roles.delete(read).unwrap();
    roles.delete(erp).unwrap();
}

#[test]
fn definitions_keep_fitting_the_stored_values() {
    let world = World::new();
    let parameters = |definition| json!({"parameters": [merged(json!({"name": "Code"}), definition)]});
    let (admin, anna, role) = (&world.admin, world.person("anna", &[]), world.role("read", parameters(json!({}))));
    admin.grant_with(anna, role, json!({"parameters": {"Code": ["AB"]}})).unwrap();
    admin
        .edit(role, parameters(json!({"format_pattern": "a)|(b"})))
        .invalid("parameters.0.format_pattern", "pattern_invalid");
    admin.edit(role, parameters(json!({"value_type": "entity"}))).invalid("parameters.0.entity_type", "required");
    admin.edit(role, parameters(json!({"value_type": "integer"}))).refused(Conflict, "assignments_would_not_fit");
    admin.edit(role, parameters(json!({"format_pattern": "[A-Z]+"}))).unwrap();
}

#[test]
fn a_conflict_shows_on_every_role_that_is_part_of_it_and_none_conflicts_with_itself() {
    let world = World::new();
    let (admin, anna) = (&world.admin, world.person("anna", &[]));
    let [a, b, c] = ["a", "b", "c"].map(|name| world.role(name, json!({})));
    for role in [a, b, c] {
        admin.grant(anna, role).unwrap();
    }
    admin.edit(a, json!({"segregation_filter": "OR(HAS_ROLE('erp:b'), HAS_ROLE('erp:c'))"})).unwrap();
    for role in [a, b, c] {
        let filter = PeopleFilter {
            role: Some(role),
            attention: Some(model::overview::Attention::InConflict),
            ..PeopleFilter::default()
        };
        assert_eq!(admin.search(&filter).unwrap(), ["anna"]);
    }
    let view = admin.view();
    assert_eq!(view.roles_excluding(view.role(c).unwrap()), [view.role(a).unwrap()]);
    admin
        .edit(b, json!({"segregation_filter": "HAS_ROLE('ERP:b')"}))
        .invalid("segregation_filter", "conflicts_with_itself");
}
