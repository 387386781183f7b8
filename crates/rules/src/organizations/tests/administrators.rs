//! Appointing administrators, and listing them.

use crate::testing::*;

#[test]
fn one_step_grants_the_class_and_the_role_or_neither() {
    let world = World::new();
    let (admin, anna) = (world.company_admin(), world.person("anna", &[FINANCE]));
    let appoint = |unit: &str, duty| admin.act(|it| it.appoint(anna, &unit.into(), duty, None));
    appoint(FREIGHT, Duty::Administrator).refused(Forbidden, "role_class_too_high");
    appoint(FINANCE, Duty::HelpDesk).refused(Forbidden, "administration_role_not_held");
    assert_eq!(admin.class_of(anna), 10);
    appoint(FINANCE, Duty::Administrator).unwrap();
    // A lesser duty does not demote her.
    appoint(FREIGHT, Duty::Reader).unwrap();
    assert_eq!(admin.class_of(anna), 30);

    world.corporate_admin();
    let view = admin.view();
    let listed = view.administrators_of(&PAYABLES.into()).unwrap();
    let listed = listed.iter().map(|it| (&*it.entry.person.details.username, it.at.id.as_str()));
    assert_eq!(Vec::from_iter(listed), [("anna", FINANCE), ("anna", FREIGHT), ("company", FREIGHT)]);
}
