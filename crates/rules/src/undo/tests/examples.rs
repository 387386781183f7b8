//! Undoing one change at a time.

use model::records::AssignmentState::InForce;

use crate::testing::*;

const NOTHING: [&str; 0] = [];

#[test]
fn an_edit_is_set_back_but_for_the_fields_changed_since() {
    let world = World::new();
    let anna = world.person("anna", &[FINANCE]);
    world.admin.edit(anna, json!({"first_name": "Wrong", "last_name": "Wrong"})).unwrap();
    let wrong = world.last_commit();
    world.admin.edit(anna, json!({"last_name": "Mended"})).unwrap();

    let left_alone = world.admin.act(|transaction| transaction.undo(&transaction.may_undo()?, &wrong)).unwrap();
    assert_eq!(Vec::from_iter(left_alone.iter().map(|left| left.fields.join(" "))), ["last_name"]);
    let details = world.admin.open(anna).unwrap().details;
    assert_eq!((details.first_name.as_str(), details.last_name.as_str()), ("anna", "Mended"));
}

#[test]
fn undoing_twice_changes_nothing_more_and_an_undo_can_be_undone() {
    let world = World::new();
    let (anna, pay) = (world.person("anna", &[FINANCE]), world.role("pay", json!({})));
    world.admin.grant(anna, pay).unwrap();
    let grant = world.last_commit();
    assert_eq!(world.admin.undo(&grant).unwrap(), NOTHING);
    let withdrawal = world.last_commit();
    assert_eq!((world.admin.undo(&grant).unwrap(), world.admin.states(anna, pay)), (vec![], vec![]));
    for _ in 0..2 {
        world.pass(TimeDelta::seconds(1));
        world.admin.undo(&withdrawal).unwrap();
        assert_eq!(world.admin.states(anna, pay), [InForce]);
    }
}

#[test]
fn a_new_person_is_disabled_and_not_erased_unless_someone_has_edited_them() {
    let world = World::new();
    let [(anna, first), (ben, second)] = ["anna", "ben"].map(|name| (world.person(name, &[]), world.last_commit()));
    world.admin.edit(ben, json!({"last_name": "Wanted"})).unwrap();
    assert_eq!(world.admin.undo(&first).unwrap(), NOTHING);
    assert_eq!(world.admin.undo(&second).unwrap(), ["changed_since"]);
    assert_eq!([anna, ben].map(|person| world.admin.open(person).unwrap().status), [Status::Disabled, Status::Active]);
}

#[test]
fn erasures_and_credentials_are_final() {
    let world = World::new();
    let anna = world.person("anna", &[]);
    let creation = world.last_commit();
    world.admin.set_password(anna).unwrap();
    world.admin.undo(&world.last_commit()).refused(Conflict, "cannot_be_undone");
    world.admin.delete(anna).unwrap();
    world.admin.undo(&world.last_commit()).refused(Conflict, "cannot_be_undone");
    assert_eq!(world.admin.undo(&creation).unwrap(), ["gone_since"]);
}

#[test]
fn an_undo_is_under_the_rules_of_whoever_does_it() {
    let world = World::new();
    let (admin, peer) = (world.unit_admin(), world.appoint("peer", FINANCE, &[OrgAdminTag]));
    world.admin.delegate(peer.lmid, OrgUserAdmin, STORES).unwrap();
    admin.disable(peer.lmid).unwrap();
    let disabling = world.last_commit();
    assert_eq!(admin.undo(&disabling).unwrap(), ["would_wake_wider_rights"]);
    world.member("anna", &[]).undo(&disabling).refused(Forbidden, "missing_right");
    assert_eq!(world.admin.undo(&disabling).unwrap(), NOTHING);
    assert!(peer.sign_in().is_ok());
}

#[test]
fn an_undo_tells_nothing_about_people_outside_the_scope() {
    let world = World::new();
    let (admin, far) = (world.unit_admin(), world.person("far", &[STORES]));
    world.admin.disable(far).unwrap();
    assert_eq!(admin.undo(&world.last_commit()).unwrap(), NOTHING);
    assert_eq!(world.admin.open(far).unwrap().status, Status::Disabled);
}

#[test]
fn a_return_that_stands_keeps_its_task_and_its_roles_switched_off() {
    for (is_changed_since, state) in [(true, AssignmentState::SwitchedOff), (false, AssignmentState::PersonNotActive)] {
        let world = World::new();
        let (anna, pay) = (world.person("anna", &[]), world.role("pay", json!({})));
        world.admin.grant(anna, pay).unwrap();
        world.admin.edit(anna, json!({"last_day": world.day(-1)})).unwrap();
        world.admin.edit(anna, json!({"last_day": null})).unwrap();
        let return_ = world.last_commit();
        if is_changed_since {
            world.admin.edit(anna, json!({"last_day": world.day(90)})).unwrap();
        }
        world.admin.undo(&return_).unwrap();
        assert_eq!(world.admin.states(anna, pay), [state]);
        assert_eq!(world.admin.open(anna).unwrap().role_check.is_some(), is_changed_since);
    }
}

#[test]
fn a_business_role_that_someone_was_granted_since_stays() {
    let world = World::new();
    let id = world.admin.define(business_role_details("Clerks", "", &[world.role("pay", json!({}))])).unwrap();
    let creation = world.last_commit();
    world.admin.grant_business_role(world.person("anna", &[]), id).unwrap();
    assert_eq!(world.admin.undo(&creation).unwrap(), ["role_is_held"]);
}

#[test]
fn a_merged_unit_comes_back_with_its_id_its_members_and_its_sub_units() {
    let world = World::new();
    let anna = world.person("anna", &[FINANCE]);
    world.admin.act(|transaction| transaction.merge_unit(&FINANCE.into(), &STORES.into(), 10)).unwrap();
    assert_eq!(world.admin.undo(&world.last_commit()).unwrap(), NOTHING);
    assert_eq!(world.admin.units_of(anna), [FINANCE]);
    assert_eq!(world.admin.open(PAYABLES).unwrap().parent, Some(FINANCE.into()));
}
