//! Which entries of the history each actor may read.

use std::collections::BTreeSet;

use super::{AuditLimit, AuditScope};
use crate::testing::*;

fn unit_auditor(world: &World) -> Persona {
    world.appoint("auditor", FINANCE, &[OrgAdminTag, OrgUserAdmin, AuditReader])
}

#[track_caller]
fn subject(scope: Result<AuditScope>) -> Key {
    let scope = scope.unwrap();
    let AuditLimit::Subject(key) = scope.limit() else { panic!("the scope is not about one object") };
    key.clone()
}

#[test]
fn every_scope_of_an_auditor_needs_the_role() {
    let world = World::new();
    let support = world.appoint("support", OTHER, &[ImsAdminTag, ImsUserAdmin]);
    let view = support.view();
    view.audit_scope().refused(Forbidden, "missing_right");
    view.may_read_whole_history().refused(Forbidden, "missing_right");
    view.may_read_history(&Key::new(Kind::Person, support.lmid)).refused(Forbidden, "missing_right");
    view.may_audit_holders(MyProfileUser.id()).refused(Forbidden, "missing_right");
    view.may_rewind(&[support.lmid].into()).refused(Forbidden, "missing_right");
}

#[test]
fn an_auditor_of_the_roles_own_class_reads_everything() {
    let world = World::new();
    let view = world.appoint("auditor", OTHER, &[ImsAdminTag, AuditReader]).view();
    assert!(matches!(view.audit_scope().unwrap().limit(), AuditLimit::Everything));
    view.may_read_whole_history().unwrap();
    for key in [Key::new(Kind::Unit, STORES), Key::new(Kind::Role, SuperAdmin.id())] {
        assert_eq!(subject(view.may_read_history(&key)), key);
    }
}

#[test]
fn an_auditor_of_a_lower_class_reads_the_people_and_units_of_their_subtrees() {
    let world = World::new();
    let (auditor, anna, ben) =
        (unit_auditor(&world), world.person("anna", &[PAYABLES]), world.person("ben", &[STORES]));
    let (equal, higher) = (world.role("equal", json!({"class": 30})), world.role("higher", json!({"class": 31})));
    let (view, person, unit) = (auditor.view(), |lmid| Key::new(Kind::Person, lmid), |id| Key::new(Kind::Unit, id));
    view.may_read_whole_history().refused(Forbidden, "missing_right");

    let scope = view.audit_scope().unwrap();
    let AuditLimit::Objects { people, units, roles } = scope.limit() else {
        panic!("the scope is not a list of objects")
    };
    assert_eq!((people, units), (&vec![anna, auditor.lmid], &vec![unit(FINANCE), unit(PAYABLES)]));
    assert!(roles.contains(&equal) && !roles.contains(&higher));

    assert_eq!(subject(view.may_read_history(&person(anna))), person(anna));
    for key in [person(ben), unit(FREIGHT), Key::new(Kind::Role, equal)] {
        view.may_read_history(&key).refused(NotFound, "not_found");
    }
    assert_eq!(view.may_audit_holders(equal).unwrap().id(), equal);
    view.may_audit_holders(higher).refused(NotFound, "not_found");

    assert_eq!(view.may_rewind(&[anna, ben].into()).unwrap().lmids(), &BTreeSet::from([anna]));
}

#[test]
fn everyone_with_a_profile_reads_their_own_history() {
    let world = World::new();
    let anna = world.member("anna", &[]);
    assert_eq!(subject(anna.view().own_history()), Key::new(Kind::Person, anna.lmid));
    world.admin.withdraw(anna.lmid, MyProfileUser).unwrap();
    anna.view().own_history().refused(Forbidden, "missing_right");
}

#[test]
fn whoever_may_open_an_object_learns_who_changed_it() {
    let world = World::new();
    let (unit, role) = (world.unit_admin(), Key::new(Kind::Role, world.role("read", json!({}))));
    let (view, payables) = (unit.view(), Key::new(Kind::Unit, PAYABLES));
    assert_eq!(subject(view.may_open(&payables)), payables);
    view.may_open(&Key::new(Kind::Unit, STORES)).refused(NotFound, "not_found");
    for key in
        [&role, &Key::new(Kind::Application, world.application()), &Key::new(Kind::Source, SourceId::REGISTRATION)]
    {
        view.may_open(key).refused(Forbidden, "missing_right");
    }
    assert_eq!(subject(world.appoint("roles", OTHER, &[ImsAdminTag, RoleAdmin]).view().may_open(&role)), role);
}
