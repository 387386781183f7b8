//! Who decides a request, and under which rules.

use model::mail::Topic;

use crate::testing::*;

fn approve(decider: &Persona, id: RequestId) -> Result {
    decider.act(|transaction| transaction.decide(id, Some(AssignmentDetails::default()), String::new()))
}

fn decline(decider: &Persona, id: RequestId, answer: &str) -> Result {
    decider.act(|transaction| transaction.decide(id, None, answer.into()))
}

fn decision_mail(approved: bool, answer: &str) -> (String, Topic) {
    ("anna@example.org".into(), Topic::RequestDecided { role: "ledger".into(), approved, answer: answer.into() })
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
    approve(&stores, id).refused(NotFound, "not_found");
    assert!(world.admin.assignments(anna.lmid, ledger).is_empty());

    approve(&unit, id).unwrap();
    decline(&company, id, "").refused(Conflict, "request_closed");
    assert_eq!(unit.assignment(anna.lmid, ledger).origin, Origin::Request(id));
    assert_eq!(anna.latest_request().decided_by, Some(unit.lmid));
    assert_eq!(world.take_mail(), [decision_mail(true, "")]);
}

#[test]
fn approving_is_a_grant_under_the_rules_of_its_moment() {
    let world = World::new();
    let ([news, ledger, _], anna, unit) = (world.stock_shop(), world.member("anna", &[PAYABLES]), world.unit_admin());
    anna.order(ledger).unwrap();
    let id = anna.latest_request().id;

    world.admin.edit(ledger, json!({"active": false})).unwrap();
    approve(&unit, id).refused(Forbidden, "role_inactive");
    world.admin.edit(ledger, json!({"active": true, "segregation_filter": "HAS_ROLE('erp:news')"})).unwrap();
    anna.order(news).unwrap();
    approve(&unit, id).refused(Forbidden, "conflicts_with_role");
    unit.view().may_approve(id).refused(Forbidden, "conflicts_with_role");

    decline(&unit, id, "Not with news.").unwrap();
    assert_eq!(world.take_mail(), [decision_mail(false, "Not with news.")]);
    assert_eq!(anna.view().own_requests().unwrap()[1].0.state, RequestState::Declined);
}

#[test]
fn nobody_decides_on_their_own_request_but_they_can_cancel_it() {
    let world = World::new();
    let ([_, ledger, _], admin) = (world.stock_shop(), &world.admin);
    admin.join(admin.lmid, FINANCE).unwrap();
    admin.order(ledger).unwrap();
    let id = admin.latest_request().id;

    approve(admin, id).refused(Forbidden, "own_request");
    world.member("anna", &[FINANCE]).act(|transaction| transaction.cancel_request(id)).refused(NotFound, "not_found");
    admin.act(|transaction| transaction.cancel_request(id)).unwrap();
    assert_eq!(admin.latest_request().state, RequestState::Cancelled);
}
