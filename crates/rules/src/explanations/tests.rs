use super::{FailedTerm, Verdict};
use crate::testing::*;

#[test]
fn it_names_the_failing_terms_what_blocks_and_who_could_grant() {
    let world = World::new();
    let (unit, company) = (world.unit_admin(), world.company_admin());
    let anna = world.admin.create_user("anna", &[PAYABLES], json!({"extensions": {"job": "Clerk"}})).unwrap();
    let (read, pay) = (world.role("read", json!({})), world.role("pay", json!({"class": 30})));
    let filter = "AND(IN_UNIT('266000001'), EQUAL(extensions.job='Buyer'), IN_UNIT('031'))";
    world.create_business_role(business_role_details("Buyers", filter, &[read]));
    world.create_business_role(business_role_details("Payers", "IN_UNIT('266')", &[pay]));

    let view = company.view().for_reading();
    let found = view.explain(view.person(anna).unwrap(), &[read, pay].map(|role| view.role(role).unwrap()));
    let Verdict::Fails(terms) = &found[0].business_roles[0].1 else { panic!("the filter fails") };
    assert_eq!(terms[0].term.as_ref().unwrap().to_string(), "EQUAL(extensions.job='Buyer')");
    assert_eq!(terms[0].values, [("extensions.job".to_owned(), vec!["Clerk".to_owned()])]);
    assert_eq!(terms[1..], [FailedTerm { term: None, values: Vec::new() }]);
    assert_eq!((&found[0].obstacle, &found[0].granters[..]), (&None, &[unit.lmid, company.lmid][..]));

    assert_eq!(found[1].obstacle.as_ref().unwrap().code(), "person_class_too_low");
    assert_eq!(found[1].business_roles[0].1, Verdict::Blocked(found[1].obstacle.clone().unwrap()));
    assert!(found[1].granters.is_empty());
}

#[test]
fn an_administrator_outside_the_readers_scope_is_not_named() {
    let world = World::new();
    let (anna, role) = (world.person("anna", &[STORES]), world.role("read", json!({})));
    let reader = world.appoint("reader", STORES, &[DelegatedAdminTag]);
    world.admin.delegate(reader.lmid, UserReader, RETAIL).unwrap();
    let view = reader.view().for_reading();
    let found = view.explain(view.person(anna).unwrap(), &[view.role(role).unwrap()]).remove(0);
    assert_eq!((found.granters.len(), found.is_granted_elsewhere), (0, true));
}
