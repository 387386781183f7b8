//! A preview shows what its own change does, and nothing else.

use crate::testing::*;

const FINANCE_STAFF: &str = "IN_UNIT('266000001')";

#[test]
fn the_pending_work_of_another_business_role_is_left_out() {
    let world = World::new();
    let [read, write] = ["read", "write"].map(|name| world.role(name, json!({})));
    world.person("anna", &[FINANCE]);
    world.person("ben", &[STORES]);
    world.admin.define(business_role_details("Waiting", "PRESENT(orgUnits)", &[write])).unwrap();
    let details = parsed(business_role_details("Finance", FINANCE_STAFF, &[read]));
    assert_eq!(world.admin.preview(BusinessRoleChange::Create { details }), ["anna gains read"]);
}

#[test]
fn nobody_loses_a_role_that_they_also_hold_in_another_way() {
    let world = World::new();
    let (admin, read) = (&world.admin, world.role("read", json!({})));
    let [anna, ben, _] = ["anna", "ben", "cleo"].map(|name| world.person(name, &[FINANCE]));
    let id = world.create_business_role(business_role_details("Finance", FINANCE_STAFF, &[read]));
    let other = world.create_business_role(business_role_details("Readers", "", &[read]));
    admin.grant(anna, read).unwrap();
    admin.grant_business_role(ben, other).unwrap();
    assert_eq!(admin.preview(BusinessRoleChange::Delete { id, keep: false }), ["cleo loses read"]);
    assert_eq!(admin.preview(admin.revision(other, json!({"active": false}), false)), [""; 0]);
}
