//! Requests under a policy.

use model::mail::Topic;

use crate::shop::Product;
use crate::testing::*;
use RequestState::{Approved, Open};

/// Anna reports to Max, and Olga owns `ledger`. Its policy asks the manager and then the owners.
struct Scene {
    world: World,
    news: RoleId,
    ledger: RoleId,
    anna: Persona,
    max: Persona,
    olga: Persona,
}

impl Scene {
    fn new() -> Self {
        let world = World::new();
        let [news, ledger, _] = world.stock_shop();
        let (max, olga) = (world.member("max", &[FINANCE]), world.member("olga", &[STORES]));
        let scene = Self { anna: world.report_of(&max, "anna", PAYABLES), world, news, ledger, max, olga };
        scene.set_stages(json!([{"deciders": "manager"}, {"deciders": "owners"}]));
        scene
    }

    fn set_stages(&self, stages: Value) {
        self.world
            .admin
            .set_policy(Kind::Role, self.ledger, json!({"owners": [self.olga.lmid], "stages": stages}))
            .unwrap();
    }

    fn ask(&self) -> RequestId {
        self.ask_with(json!({}))
    }

    fn ask_with(&self, details: Value) -> RequestId {
        assert_eq!(self.anna.order_with(self.ledger, merged(json!({"reason": "Month end"}), details)).unwrap(), Open);
        self.anna.latest_request().id
    }

    fn is_granted(&self) -> bool {
        !self.world.admin.assignments(self.anna.lmid, self.ledger).is_empty()
    }

    fn mailed(&self) -> Vec<String> {
        self.world.take_mail().into_iter().map(|(address, _)| address.replace("@example.org", "")).collect()
    }

    fn follow_up(&self) -> Vec<Lmid> {
        let (ids, people): (Vec<_>, Vec<_>) = self.world.admin.view().overdue_requests().unwrap().into_iter().unzip();
        self.world.act_as(Principal::Operator, |transaction| transaction.follow_up_requests(&ids)).unwrap();
        people.concat()
    }
}

#[test]
fn the_stages_decide_in_turn_and_the_last_one_grants() {
    let scene @ Scene { max, olga, world, .. } = &Scene::new();
    let id = scene.ask();
    assert_eq!((scene.mailed(), max.to_decide(), olga.to_decide()), (vec!["max".into()], vec![id], vec![]));
    olga.approve(id).refused(NotFound, "not_found");
    world.admin.approve(id).refused(Forbidden, "not_your_stage");

    assert_eq!(max.approve(id).unwrap(), Open);
    assert_eq!((scene.mailed(), scene.is_granted(), olga.to_decide()), (vec!["olga".into()], false, vec![id]));
    assert_eq!(olga.approve(id).unwrap(), Approved);
    assert_eq!(world.admin.assignment(scene.anna.lmid, scene.ledger).origin, Origin::Request(id));
    let approvers: Vec<_> = scene.anna.latest_request().approvals.iter().map(|given| given.by).collect();
    assert_eq!((approvers, scene.mailed()), (vec![Some(max.lmid), Some(olga.lmid)], vec!["anna".into()]));
}

#[test]
fn any_one_of_the_holders_or_the_named_people_decides_a_stage() {
    let scene @ Scene { max, olga, world, .. } = &Scene::new();
    let (holder, other) = (world.member("holder", &[FINANCE]), world.member("other", &[FINANCE]));
    holder.order(scene.news).unwrap();
    other.order(scene.news).unwrap();
    scene.set_stages(
        json!([{"deciders": "holders", "role": scene.news}, {"deciders": "named", "people": [max.lmid, olga.lmid]}]),
    );
    let id = scene.ask();

    assert_eq!((other.to_decide(), holder.approve(id).unwrap()), (vec![id], Open));
    other.approve(id).refused(Forbidden, "not_your_stage");
    assert_eq!(max.decline(id, "No").unwrap(), RequestState::Declined);
    olga.approve(id).refused(Conflict, "request_closed");
    assert!(!scene.is_granted());
}

#[test]
fn whoever_asked_or_decided_before_leaves_a_stage_to_the_administrators() {
    let scene @ Scene { max, olga, anna, world, .. } = &Scene::new();
    let unit = world.unit_admin();
    let details = RequestDetails { reason: "New task".into(), ..RequestDetails::default() };
    let order = |by: &Persona, person: &Persona| {
        by.act(|transaction| {
            transaction.order_several(Some(person.lmid), vec![(ProductId::Role(scene.ledger), details.clone())])
        })
    };
    order(olga, anna).refused(NotFound, "not_found");
    order(max, anna).unwrap();
    let id = anna.latest_request().id;

    [max, anna].into_iter().for_each(|party| drop(party.approve(id).refused(Forbidden, "own_request")));
    assert_eq!(unit.approve(id).unwrap(), Open);
    world
        .admin
        .set_policy(
            Kind::Role,
            scene.ledger,
            json!({"owners": [unit.lmid, anna.lmid], "stages": [{"deciders": "manager"}, {"deciders": "owners"}]}),
        )
        .unwrap();
    unit.approve(id).refused(Forbidden, "decided_earlier_stage");
    assert_eq!((scene.is_granted(), world.admin.approve(id).unwrap()), (false, Approved));
}

#[test]
fn someone_who_made_themselves_the_manager_decides_only_what_they_could_grant() {
    let scene @ Scene { anna, world, .. } = &Scene::new();
    let unit = world.unit_admin();
    scene.set_stages(json!([{"deciders": "manager"}]));
    unit.edit(anna.lmid, json!({"manager": unit.lmid})).unwrap();
    let id = scene.ask();
    assert_eq!(unit.to_decide(), [id]);

    world.admin.withdraw(unit.lmid, OrgUserAdmin).unwrap();
    unit.approve(id).refused(NotFound, "not_found");
    assert_eq!(world.admin.to_decide(), [id]);

    // Named by someone else, they are an ordinary manager.
    world.admin.edit(anna.lmid, json!({"manager": scene.max.lmid})).unwrap();
    world.admin.edit(anna.lmid, json!({"manager": unit.lmid})).unwrap();
    assert_eq!(unit.approve(id).unwrap(), Approved);
}

#[test]
fn choosing_the_manager_helps_neither_a_deputy_nor_the_recipient() {
    let scene @ Scene { anna, world, .. } = &Scene::new();
    let (unit, friend) = (world.unit_admin(), world.member("friend", &[FINANCE]));
    scene.set_stages(json!([{"deciders": "manager"}]));
    friend.name_deputy(&unit, 5).unwrap();
    unit.edit(anna.lmid, json!({"manager": friend.lmid})).unwrap();
    unit.edit(unit.lmid, json!({"manager": friend.lmid})).unwrap();
    world.admin.withdraw(unit.lmid, OrgUserAdmin).unwrap();
    // A last day for someone with reports of their own changes nothing about who chose their manager.
    world.report_of(anna, "ben", PAYABLES);
    world.admin.edit(anna.lmid, json!({"last_day": world.day(90)})).unwrap();

    let annas = scene.ask();
    unit.approve(annas).refused(Forbidden, "not_your_stage");
    unit.order(scene.ledger).unwrap();
    assert_eq!((friend.to_decide(), world.admin.to_decide()), (vec![annas], vec![unit.latest_request().id]));
}

#[test]
fn editing_a_business_role_voids_its_approvals_and_gives_the_editor_nothing() {
    let Scene { max, olga, world, news, ledger, .. } = &Scene::new();
    let editor = world.appoint("editor", FINANCE, &[ImsAdminTag, RoleAdmin]);
    world.admin.edit(editor.lmid, json!({"manager": max.lmid})).unwrap();
    let clerk = world.create_business_role(business_role_details("Clerk", "", &[*news]));
    let details = json!({"name": "Sets", "catalogue_type": "customer_specific", "business_roles": [clerk]});
    world.admin.attach(world.admin.create_catalogue(details).unwrap(), FREIGHT).unwrap();
    let policy = json!({"owners": [olga.lmid], "stages": [{"deciders": "manager"}, {"deciders": "owners"}]});
    world.admin.set_policy(Kind::BusinessRole, clerk, policy).unwrap();
    let order = (ProductId::BusinessRole(clerk), parsed(json!({"reason": "New task"})));
    editor.act(|transaction| transaction.order_several(None, vec![order])).unwrap();
    let id = editor.latest_request().id;
    max.approve(id).unwrap();

    editor.confirm(editor.revision(clerk, json!({"roles": [{"role": news}, {"role": ledger}]}), false)).unwrap();
    assert_eq!([max, olga, &world.admin].map(|decider| decider.approve(id).unwrap()), [Open, Open, Approved]);
}

#[test]
fn a_leaver_decides_nothing_and_is_given_nothing() {
    let scene @ Scene { max, olga, anna, world, .. } = &Scene::new();
    let (id, unit) = (scene.ask(), world.unit_admin());
    world.admin.disable(max.lmid).unwrap();
    assert_eq!(unit.approve(id).unwrap(), Open);

    let deputy = world.member("deputy", &[STORES]);
    olga.name_deputy(&deputy, 5).unwrap();
    world.admin.edit(olga.lmid, json!({"last_day": world.day(0)})).unwrap();
    assert_eq!(deputy.to_decide(), [id]);
    world.pass_days(1);
    assert_eq!((deputy.to_decide(), world.admin.to_decide()), (vec![], vec![id]));

    world.admin.disable(anna.lmid).unwrap();
    world.admin.approve(id).refused(Conflict, "no_longer_offered");
}

#[test]
fn a_request_goes_on_when_whoever_asked_for_it_or_a_deputy_leaves() {
    let scene @ Scene { max, olga, anna, world, .. } = &Scene::new();
    scene.set_stages(json!([{"deciders": "owners"}]));
    let order = (ProductId::Role(scene.ledger), parsed(json!({"reason": "New task"})));
    max.act(|transaction| transaction.order_several(Some(anna.lmid), vec![order])).unwrap();
    let (id, deputy) = (anna.latest_request().id, world.member("deputy", &[STORES]));
    olga.name_deputy(&deputy, 5).unwrap();
    [max, &deputy].into_iter().for_each(|leaver| world.admin.disable(leaver.lmid).unwrap());
    deputy.approve(id).refused(Unauthenticated, "not_signed_in");
    assert_eq!((olga.approve(id).unwrap(), scene.is_granted()), (Approved, true));
}

#[test]
fn the_last_approval_checks_again_what_a_grant_checks() {
    let scene @ Scene { max, olga, anna, world, ledger, .. } = &Scene::new();
    let (id, admin) = (scene.ask(), &world.admin);
    max.approve(id).unwrap();

    admin.edit(*ledger, json!({"active": false})).unwrap();
    olga.approve(id).refused(Forbidden, "role_inactive");
    admin.edit(*ledger, json!({"active": true, "segregation_filter": "HAS_ROLE('erp:news')"})).unwrap();
    anna.order(scene.news).unwrap();
    olga.approve(id).refused(Forbidden, "conflicts_with_role");
    admin.change(anna.lmid, scene.news, json!({"valid_until": world.in_days(9)})).unwrap();
    let view = olga.view();
    view.conflict_as_asked(&view.request(id).unwrap()).refused(Forbidden, "conflicts_with_role");
    admin.withdraw(anna.lmid, scene.news).unwrap();
    admin.move_person(anna.lmid, STORES).unwrap();
    olga.approve(id).refused(Conflict, "no_longer_offered");
    assert!(!scene.is_granted());

    admin.move_person(anna.lmid, FINANCE).unwrap();
    assert_eq!(olga.approve(id).unwrap(), Approved);
}

#[test]
fn other_parameters_or_a_later_end_void_the_earlier_approvals() {
    let scene @ Scene { max, olga, world, .. } = &Scene::new();
    world.admin.edit(scene.ledger, json!({"parameters": [{"name": "Limit", "value_type": "integer"}]})).unwrap();
    let id = scene.ask_with(json!({"valid_until": world.in_days(10), "parameters": {"Limit": ["5"]}}));
    for changes in [json!({"valid_until": world.in_days(11)}), json!({"parameters": {"Limit": ["6"]}})] {
        max.approve(id).unwrap();
        assert_eq!(olga.approve_with(id, changes).unwrap(), Open);
        assert_eq!((max.to_decide(), scene.is_granted()), (vec![id], false));
        assert_eq!(scene.anna.latest_request().changed_by, Some(olga.lmid));
    }

    max.approve(id).unwrap();
    assert_eq!(olga.approve_with(id, json!({"valid_until": world.in_days(2)})).unwrap(), Approved);
    let AssignmentDetails { valid_until, parameters, .. } =
        world.admin.assignment(scene.anna.lmid, scene.ledger).details.to_value();
    assert_eq!((valid_until, json!(parameters)), (Some(world.in_days(2)), json!({"Limit": ["6"]})));
}

#[test]
fn a_decision_on_what_a_colleague_has_decided_since_has_no_effect() {
    let scene @ Scene { max, olga, .. } = &Scene::new();
    let both = json!({"deciders": "named", "people": [max.lmid, olga.lmid]});
    scene.set_stages(json!([both, both]));
    let id = scene.ask();
    let seen = Some(scene.anna.latest_request().version);
    let approve = |by: &Persona| by.act(|it| it.decide(id, seen, Some(AssignmentDetails::default()), String::new()));

    approve(max).unwrap();
    approve(olga).refused(Conflict, "request_moved_on");
    assert_eq!((scene.anna.latest_request().approvals.len(), scene.is_granted()), (1, false));
}

#[test]
fn an_unanswered_request_is_recalled_and_then_lapses() {
    let scene @ Scene { max, world, .. } = &Scene::new();
    let id = scene.ask();
    let days_of_reminders: Vec<i64> = (1..=31)
        .filter(|_| {
            world.pass_days(1);
            scene.follow_up() == [max.lmid]
        })
        .collect();

    assert_eq!(days_of_reminders, [3, 10, 17, 24]);
    assert_eq!((scene.anna.latest_request().state, scene.is_granted()), (RequestState::Lapsed, false));
    assert!(matches!(world.take_mail().pop(), Some((_, Topic::RequestDecided { state: RequestState::Lapsed, .. }))));
    assert!(max.approve(id).is_err());
}

#[test]
fn a_request_without_a_policy_never_lapses() {
    let scene = Scene::new();
    scene.set_stages(json!([]));
    scene.ask();
    for _ in 0..10 {
        scene.world.pass_days(10);
        scene.follow_up();
    }
    assert_eq!(scene.anna.latest_request().state, Open);
}

#[test]
fn a_deputy_decides_for_their_period_and_cannot_pass_it_on() {
    let scene @ Scene { max, olga, anna, world, .. } = &Scene::new();
    let (dora, second) = (world.member("dora", &[FINANCE]), world.member("second", &[FINANCE]));
    max.name_deputy(olga, 1).invalid("person", "unknown_reference");
    max.name_deputy(&dora, 1).unwrap();
    dora.name_deputy(&second, 9).unwrap();
    let id = scene.ask();
    assert_eq!((dora.to_decide(), second.to_decide()), (vec![id], vec![]));

    world.pass_days(2);
    dora.approve(id).refused(NotFound, "not_found");
    max.name_deputy(anna, 1).unwrap();
    anna.approve(id).refused(Forbidden, "own_request");
    max.name_deputy(&dora, 0).unwrap();
    dora.approve(id).unwrap();
    let given = &anna.latest_request().approvals[0];
    assert_eq!((given.by, given.on_behalf_of), (Some(dora.lmid), Some(max.lmid)));

    // Both have had their part.
    scene.set_stages(json!([{"deciders": "manager"}, {"deciders": "named", "people": [max.lmid, dora.lmid]}]));
    [max, &dora].into_iter().for_each(|party| drop(party.approve(id).refused(Forbidden, "decided_earlier_stage")));
}

#[test]
fn an_owner_sees_only_the_recipients_roles_in_that_application() {
    let scene @ Scene { max, olga, anna, world, .. } = &Scene::new();
    let payroll = world.admin.create_application(json!({"name": "Payroll", "technical_name": "payroll"})).unwrap();
    world.admin.grant(anna.lmid, world.role("salaries", json!({"application": payroll}))).unwrap();
    anna.order(scene.news).unwrap();
    let id = scene.ask();
    let seen_by = |decider: &Persona| {
        let view = decider.view();
        Vec::from_iter(view.held_by_recipient(&view.request(id).unwrap()).iter().map(|role| role.details.name.clone()))
    };

    assert_eq!(seen_by(max), ["news", "salaries"]);
    max.approve(id).unwrap();
    assert_eq!(seen_by(olga), ["news"]);
    assert!(olga.open(anna.lmid).is_err());
}

#[test]
fn deleting_the_role_ends_its_requests() {
    let scene @ Scene { max, world, .. } = &Scene::new();
    let id = scene.ask();
    let shop = world.admin.view().catalogues(&Terms::default()).unwrap()[0].id;
    world.admin.edit(shop, json!({"roles": [], "on_request": [], "self_service": []})).unwrap();
    world.admin.delete(scene.ledger).unwrap();
    max.approve(id).refused(NotFound, "not_found");
    assert!(scene.anna.view().own_requests().unwrap().is_empty());
}

#[test]
fn a_business_role_and_a_role_are_asked_for_together_and_decided_one_by_one() {
    let scene @ Scene { max, anna, world, .. } = &Scene::new();
    let [read, write] = ["read", "write"].map(|name| world.role(name, json!({})));
    let clerk = world.create_business_role(business_role_details("Clerk", "", &[read, write]));
    let catalogue = world
        .admin
        .create_catalogue(json!({"name": "Sets", "catalogue_type": "customer_specific", "business_roles": [clerk]}))
        .unwrap();
    world.admin.attach(catalogue, FREIGHT).unwrap();
    world.admin.set_policy(Kind::BusinessRole, clerk, json!({"stages": [{"deciders": "manager"}]})).unwrap();
    assert!(anna.view().shop().unwrap().iter().any(|entry| matches!(entry.product(), Product::BusinessRole(_))));

    let details = RequestDetails { reason: "New task".into(), ..RequestDetails::default() };
    let order = |products: &[ProductId]| {
        anna.act(|it| it.order_several(None, products.iter().map(|product| (*product, details.clone())).collect()))
    };
    order(&[ProductId::BusinessRole(clerk), ProductId::Role(read)]).refused(NotFound, "not_found");
    assert!(max.to_decide().is_empty());
    order(&[ProductId::BusinessRole(clerk), ProductId::Role(scene.ledger)]).unwrap();
    assert_eq!(scene.mailed(), ["max"]);

    assert_eq!(max.approve(max.to_decide()[0]).unwrap(), Approved);
    assert_eq!([read, write].map(|role| world.admin.origins(anna.lmid, role)), [["business_role"]; 2]);
    let (_, Topic::RequestDecided { granted, .. }) = world.take_mail().remove(0) else { panic!() };
    assert_eq!(granted, ["read", "write"]);
    let review = world.admin.start_review(json!({"roles": [write]})).unwrap();
    max.decide_items(&[world.items(review)[0].0], model::review_items::Decision::Revoke).unwrap();
    anna.act(|transaction| transaction.give_back_business_role(clerk)).unwrap();
    assert!(world.admin.origins(anna.lmid, read).is_empty());

    // Asking again does not bring back what a review has revoked.
    order(&[ProductId::BusinessRole(clerk)]).unwrap();
    max.approve(anna.latest_request().id).unwrap();
    assert_eq!([read, write].map(|role| world.admin.assignments(anna.lmid, role).len()), [1, 0]);
}
