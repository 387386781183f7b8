//! Who decides a request, and under which rules.

use model::mail::Topic;

use crate::testing::*;

fn decision_mail(state: RequestState, answer: &str) -> (String, Topic) {
    let (role, answer) = ("ledger".into(), answer.into());
    let topic = Topic::RequestDecided { role, state, answer, recipient: None, granted: Vec::new(), end: None };
    ("anna@example.org".into(), topic)
}

#[test]
fn a_request_goes_to_those_who_could_grant_it() {
    let world = World::new();
    let ([_, ledger, _], anna) = (world.stock_shop(), world.member("anna", &[PAYABLES]));
    let (unit, company) = (world.unit_admin(), world.company_admin());
    let stores = world.appoint("stores", STORES, &[OrgAdminTag, OrgUserAdmin]);
    for (administrator, name) in [(&unit, "unit"), (&company, "company"), (&stores, "stores")] {
        world.admin.edit(administrator.lmid, json!({"email": format!("{name}@example.org")})).unwrap();
    }
    anna.order_with(ledger, json!({})).invalid("reason", "required");
    assert_eq!(anna.order(ledger).unwrap(), RequestState::Open);
    anna.order(ledger).refused(Conflict, "already_requested");

    let recipients: Vec<String> = world.take_mail().into_iter().map(|(address, _)| address).collect();
    assert_eq!(recipients, ["unit@example.org", "company@example.org"]);
    let id = anna.latest_request().id;
    assert!(stores.view().requests().unwrap().is_empty());
    stores.approve(id).refused(NotFound, "not_found");
    assert!(world.admin.assignments(anna.lmid, ledger).is_empty());

    unit.approve(id).unwrap();
    company.decline(id, "").refused(Conflict, "request_closed");
    assert_eq!(unit.assignment(anna.lmid, ledger).origin, Origin::Request(id));
    assert_eq!(anna.latest_request().decided_by, Some(unit.lmid));
    assert_eq!(world.take_mail(), [decision_mail(RequestState::Approved, "")]);
}

#[test]
fn approving_is_a_grant_under_the_rules_of_its_moment() {
    let world = World::new();
    let ([news, ledger, _], anna, unit) = (world.stock_shop(), world.member("anna", &[PAYABLES]), world.unit_admin());
    anna.order(ledger).unwrap();
    let id = anna.latest_request().id;

    world.admin.edit(ledger, json!({"active": false})).unwrap();
    unit.approve(id).refused(Forbidden, "role_inactive");
    world.admin.edit(ledger, json!({"active": true, "segregation_filter": "HAS_ROLE('erp:news')"})).unwrap();
    anna.order(news).unwrap();
    unit.approve(id).refused(Forbidden, "conflicts_with_role");
    let view = unit.view();
    view.may_approve(&view.request(id).unwrap()).refused(Forbidden, "conflicts_with_role");

    unit.decline(id, "Not with news.").unwrap();
    assert_eq!(world.take_mail(), [decision_mail(RequestState::Declined, "Not with news.")]);
    assert_eq!(anna.view().own_requests().unwrap()[1].0.state, RequestState::Declined);
}

#[test]
fn nobody_decides_on_their_own_request_but_they_can_cancel_it() {
    let world = World::new();
    let ([_, ledger, _], admin) = (world.stock_shop(), &world.admin);
    admin.join(admin.lmid, FINANCE).unwrap();
    admin.order(ledger).unwrap();
    let id = admin.latest_request().id;

    admin.approve(id).refused(Forbidden, "own_request");
    world.member("anna", &[FINANCE]).act(|transaction| transaction.cancel_request(id)).refused(NotFound, "not_found");
    admin.act(|transaction| transaction.cancel_request(id)).unwrap();
    assert_eq!(admin.latest_request().state, RequestState::Cancelled);
}
