//! How much each kind of actor may know of each kind of record.

use crate::access::Visibility::{self, *};
use crate::testing::*;

fn level(actor: &Persona, kind: Kind, id: impl ToString) -> Visibility {
    let view = actor.view();
    view.visibility(&view.directory.find(&Key::new(kind, id), None).unwrap())
}

fn assigner_in_stores(world: &World, roles: &[RoleId]) -> (Persona, CatalogueId) {
    let catalogue = world.catalogue("Stores", "standard", roles, Some(STORES));
    let assigner = world.appoint("assigner", OTHER, &[OrgAdminTag]);
    let parameters = json!({"parameters": {"Catalogue": [catalogue.to_string()]}});
    world.admin.grant_with(assigner.lmid, CatalogueRoleAssigner, parameters).unwrap();
    (assigner, catalogue)
}

#[test]
fn a_person_is_in_scope_or_hidden_and_everyone_knows_their_own_name() {
    let world = World::new();
    let (unit, anna, ben) = (world.unit_admin(), world.member("anna", &[PAYABLES]), world.person("ben", &[STORES]));
    assert_eq!([anna.lmid, ben].map(|person| level(&unit, Kind::Person, person)), [InScope, Hidden]);
    assert_eq!([anna.lmid, unit.lmid].map(|person| level(&anna, Kind::Person, person)), [Named, Hidden]);
    assert_eq!(anna.view().name_of(&Key::new(Kind::Person, anna.lmid)).as_deref(), Some("anna Test"));
    assert_eq!(anna.view().entity(EntityType::Person, &anna.lmid.to_string()), None);

    let held = world.admin.assignment(ben, MyProfileUser);
    assert_eq!(world.admin.view().visibility(&held.into()), Hidden);
}

#[test]
fn an_assigner_chooses_a_unit_and_a_catalogue_manager_only_names_it() {
    let world = World::new();
    let (unit, (assigner, _)) = (world.unit_admin(), assigner_in_stores(&world, &[]));
    let manager = world.appoint("manager", OTHER, &[SupportTag, CatalogueManager]);
    let levels = |actor| [FREIGHT, PAYABLES, STORES].map(|id| level(actor, Kind::Unit, id));
    assert_eq!(levels(&unit), [Hidden, InScope, Hidden]);
    assert_eq!(levels(&assigner), [Hidden, Hidden, Choosable]);
    assert_eq!(levels(&manager), [Named; 3]);

    let (stores, actors) = (Key::new(Kind::Unit, STORES), [unit, manager, assigner].map(|actor| actor.view()));
    assert_eq!(actors.each_ref().map(|view| view.name_of(&stores).is_some()), [false, true, true]);
    assert_eq!(actors.each_ref().map(|view| view.entity(EntityType::Unit, STORES).is_some()), [false, false, true]);
}

#[test]
fn definitions_follow_the_class_the_catalogues_and_the_clients_of_the_actor() {
    let world = World::new();
    let roles =
        [("offered", 10), ("equal", 30), ("higher", 31)].map(|(name, class)| world.role(name, json!({"class": class})));
    let (unit, (assigner, catalogue)) = (world.unit_admin(), assigner_in_stores(&world, &roles[..1]));
    assert_eq!(roles.map(|role| level(&unit, Kind::Role, role)), [InScope, InScope, Hidden]);
    assert_eq!(roles.map(|role| level(&assigner, Kind::Role, role)), [InScope, Hidden, Hidden]);

    let business_roles = [
        world.create_business_role(business_role_details("Low", "", &roles[..2])),
        world.create_business_role(business_role_details("High", "", &roles)),
    ];
    assert_eq!(business_roles.map(|id| level(&unit, Kind::BusinessRole, id)), [InScope, Hidden]);
    assert_eq!([&unit, &assigner].map(|actor| level(actor, Kind::Catalogue, catalogue)), [Hidden, InScope]);

    let (tenant, application) = (world.tenant("Staff"), world.application());
    let details =
        json!({"name": "ERP", "tenant": tenant, "application": application, "redirect_uris": ["https://erp.test/"]});
    let client = world.admin.act(|transaction| transaction.create_client("erp".into(), parsed(details))).unwrap();
    assert_eq!([&unit, &world.admin].map(|actor| level(actor, Kind::Client, client)), [Hidden, InScope]);
    assert_eq!([level(&unit, Kind::Tenant, tenant), level(&unit, Kind::Application, application)], [InScope; 2]);
}

#[test]
fn a_reader_of_the_whole_history_knows_every_name_but_chooses_nothing() {
    let world = World::new();
    let view = world.appoint("auditor", OTHER, &[ImsAdminTag, AuditReader]).view();
    assert_eq!(view.name_of(&Key::new(Kind::Unit, STORES)).as_deref(), Some("Stores"));
    assert_eq!(view.entity(EntityType::Unit, STORES), None);
}

#[test]
fn an_entity_has_only_one_spelling() {
    let world = World::new();
    let (role, view) = (world.role("read", json!({})), world.admin.view());
    assert_eq!(view.entity(EntityType::Role, &role.to_string()), Some(Key::new(Kind::Role, role)));
    assert_eq!(view.entity(EntityType::Role, &format!("0{role}")), None);
}
