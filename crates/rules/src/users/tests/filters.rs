//! The filters of a search for people.

use crate::testing::*;

#[test]
fn a_unit_can_include_those_below_it() {
    let world = World::new();
    for (name, unit) in [("anna", FINANCE), ("ben", PAYABLES), ("cleo", STORES)] {
        world.person(name, &[unit]);
    }
    let filter = PeopleFilter { unit: Some(FINANCE.into()), ..PeopleFilter::default() };
    assert_eq!(world.admin.search(&filter).unwrap(), ["anna"]);
    assert_eq!(world.admin.search(&PeopleFilter { sub_units: true, ..filter }).unwrap(), ["anna", "ben"]);
}

#[test]
fn someone_whose_assignment_has_ended_is_no_holder() {
    let world = World::new();
    let (admin, read) = (&world.admin, world.role("read", json!({})));
    admin.grant_with(world.person("anna", &[]), read, json!({"valid_until": world.in_days(1)})).unwrap();
    admin.grant_with(world.person("ben", &[]), read, json!({"enabled": false})).unwrap();
    world.pass(TimeDelta::days(1));
    let filter = PeopleFilter { role: Some(read), ..PeopleFilter::default() };
    assert_eq!((admin.search(&filter).unwrap(), admin.view().holder_count([read])), (vec!["ben".to_owned()], 1));
    assert_eq!(admin.search(&PeopleFilter { ended: true, ..filter }).unwrap(), ["anna", "ben"]);
}
