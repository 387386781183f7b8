//! What the shop offers, and booking and giving back a role.

use crate::testing::*;

fn on_offer(person: &Persona) -> Vec<(RoleId, Offer)> {
    person.view().shop().unwrap().iter().map(|entry| (entry.product().role().unwrap().id, entry.offer())).collect()
}

fn give_back(person: &Persona, id: AssignmentId) -> Result {
    person.act(|transaction| transaction.give_back(id))
}

#[test]
fn the_shop_follows_units_class_and_tenant() {
    let world = World::new();
    let [news, ledger, hidden] = world.stock_shop();
    let (anna, ben, cleo) =
        (world.member("anna", &[PAYABLES]), world.member("ben", &[STORES]), world.member("cleo", &[]));
    assert_eq!(on_offer(&anna), [(news, Offer::SelfService), (ledger, Offer::OnRequest)]);
    anna.order(hidden).refused(NotFound, "not_found");
    ben.order(news).refused(NotFound, "not_found");

    let catalogue =
        world.admin.create_catalogue(json!({"name": "Public", "roles": [news], "self_service": [news]})).unwrap();
    let tenant = world.admin.create_tenant(json!({"name": "Partners", "catalogue": catalogue})).unwrap();
    for person in [&ben, &cleo] {
        world.admin.edit(person.lmid, json!({"tenant": tenant})).unwrap();
    }
    assert_eq!((on_offer(&ben), on_offer(&cleo)), (vec![], vec![(news, Offer::SelfService)]));
    world.admin.delete(catalogue).refused(Conflict, "catalogue_serves_tenant");
}

#[test]
fn a_booked_role_is_held_at_once_and_given_back() {
    let world = World::new();
    let ([news, ledger, _], anna) = (world.stock_shop(), world.member("anna", &[FINANCE]));
    world.admin.edit(news, json!({"validity_days": 30})).unwrap();
    anna.order_with(news, json!({"valid_until": world.in_days(31)})).invalid("valid_until", "longer_than_period");
    assert_eq!(anna.order(news).unwrap(), RequestState::Booked);
    anna.order(news).refused(Conflict, "already_held");
    let held = world.admin.assignment(anna.lmid, news);
    assert_eq!(
        (held.origin, held.details.valid_until),
        (Origin::Request(anna.latest_request().id), Some(world.in_days(30)))
    );
    assert_eq!(world.admin.states(anna.lmid, news), [AssignmentState::InForce]);

    let granted = world.admin.grant(anna.lmid, ledger).unwrap();
    give_back(&anna, granted).refused(Forbidden, "not_from_shop");
    give_back(&world.member("ben", &[]), held.id).refused(NotFound, "not_found");
    world.admin.change(anna.lmid, news, json!({"enabled": false})).unwrap();
    give_back(&anna, held.id).refused(Forbidden, "switched_off_by_administrator");
    anna.order(news).refused(Forbidden, "switched_off_by_administrator");
    world.admin.change(anna.lmid, news, json!({"enabled": true})).unwrap();
    give_back(&anna, held.id).unwrap();
    assert!(world.admin.assignments(anna.lmid, news).is_empty());
}

#[test]
fn self_service_is_no_way_around_segregation_class_or_parameters() {
    let world = World::new();
    let ([news, ledger, _], anna) = (world.stock_shop(), world.member("anna", &[FINANCE]));
    world.admin.edit(ledger, json!({"segregation_filter": "HAS_ROLE('erp:news')"})).unwrap();
    world.admin.grant_with(anna.lmid, ledger, json!({"valid_from": world.in_days(5)})).unwrap();
    anna.order(news).refused(Forbidden, "conflicts_with_role");

    let manager = world.appoint("manager", OTHER, &[SupportTag, CatalogueManager]);
    let parameters = json!({"parameters": [{"name": "Limit", "mandatory": true}]});
    let open =
        |role: RoleId| manager.create_catalogue(json!({"name": "Mine", "roles": [role], "self_service": [role]}));
    open(world.role("top", json!({"class": 70}))).refused(Forbidden, "role_class_too_high");
    open(world.role("pay", parameters.clone())).invalid("roles", "needs_values");
    world.admin.edit(news, parameters).unwrap();
    assert_eq!(on_offer(&anna), [(news, Offer::OnRequest), (ledger, Offer::OnRequest)]);
}

#[test]
fn a_catalogue_manager_has_to_ask_for_a_self_service_role() {
    let world = World::new();
    let [news, ..] = world.stock_shop();
    let manager = world.appoint("manager", FINANCE, &[SupportTag, CatalogueManager]);
    assert_eq!(manager.order(news).unwrap(), RequestState::Open);
}

#[test]
fn a_role_is_booked_again_only_for_longer() {
    let world = World::new();
    let ([news, ..], anna) = (world.stock_shop(), world.member("anna", &[FINANCE]));
    let until = |days: i64| anna.order_with(news, json!({"valid_until": world.in_days(days)}));
    until(5).unwrap();
    until(5).refused(Conflict, "already_held");
    until(6).unwrap();
}
