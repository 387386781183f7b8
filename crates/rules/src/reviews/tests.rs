//! What a review takes, who decides it, and what its decisions and its end do.

use model::review_items::Decision::{Keep, Revoke};
use model::review_items::{ItemId, Tally};

use crate::testing::*;

/// Anna reports to Max, and holds `ledger` directly.
struct Scene {
    world: World,
    ledger: RoleId,
    anna: Persona,
    max: Persona,
}

impl Scene {
    fn new() -> Self {
        let world = World::new();
        let (ledger, max) = (world.role("ledger", json!({})), world.member("max", &[FINANCE]));
        let anna = world.report_of(&max, "anna", PAYABLES);
        world.admin.grant(anna.lmid, ledger).unwrap();
        Self { world, ledger, anna, max }
    }

    fn start(&self, changes: Value) -> ReviewId {
        self.world.admin.start_review(merged(json!({"applications": [self.world.application()]}), changes)).unwrap()
    }

    fn annas(&self, review: ReviewId, role: RoleId) -> [ItemId; 1] {
        [self.world.item(review, self.anna.lmid, role).0]
    }

    fn holds(&self, role: RoleId) -> bool {
        !self.world.admin.origins(self.anna.lmid, role).is_empty()
    }

    fn add_reports(&self, count: usize) {
        for number in 0..count {
            self.world
                .admin
                .grant(self.world.report_of(&self.max, &format!("p{number}"), FINANCE).lmid, self.ledger)
                .unwrap();
        }
    }
}

#[test]
fn a_review_takes_what_is_in_force_and_chosen_at_its_start() {
    let Scene { world, ledger, anna, max } = &Scene::new();
    let (admin, sam) = (&world.admin, world.person("sam", &[STORES]));
    let [risky, future] = ["risky", "future"].map(|name| world.role(name, json!({})));
    admin.set_policy(Kind::Role, risky, json!({"risk": "high"})).unwrap();
    admin.grant(sam, risky).unwrap();
    admin.grant_with(anna.lmid, future, json!({"valid_from": world.in_days(1)})).unwrap();

    let (annas, sams) = ((anna.lmid, *ledger), (sam, risky));
    for (choice, expected) in [
        (json!({"people": [anna.lmid, max.lmid]}), vec![annas]),
        (json!({"units": [FREIGHT]}), vec![annas]),
        (json!({"applications": [world.application()]}), vec![sams, annas]),
        (json!({"units": [GROUP], "roles": [risky]}), vec![sams]),
        (json!({"risk": "medium"}), vec![sams]),
    ] {
        let review = admin.start_review(merged(json!({"name": choice.to_string()}), choice)).unwrap();
        let taken = world.items(review).into_iter().map(|(_, item)| (item.person.unwrap(), item.role.unwrap()));
        assert_eq!(taken.collect::<Vec<_>>(), expected);
    }
}

#[test]
fn only_a_review_manager_starts_a_review_and_only_once() {
    let scene @ Scene { world, max, .. } = &Scene::new();
    for other in [max, &world.corporate_admin()] {
        assert_eq!(other.start_review(json!({})).refusal().problem.kind(), Forbidden);
    }
    let manager = world.appoint("manager", GROUP, &[SupportTag, ReviewManager]);
    manager.start_review(json!({"ends_on": world.day(-1)})).invalid("ends_on", "already_ended");
    world.admin.grant(world.admin.lmid, scene.ledger).unwrap();
    let review = manager.start_review(json!({})).unwrap();
    manager.start_review(json!({"name": "spring"})).refused(Conflict, "review_running");

    assert!(
        world.items(review).iter().all(|(_, item)| item.person != Some(world.admin.lmid)),
        "it is above their class"
    );
    assert!(max.view().review(review).is_err());
    assert_eq!(world.item(review, scene.anna.lmid, scene.ledger).1.reviewer, Some(max.lmid));
}

#[test]
fn nobody_reviews_their_own_access_and_the_fallback_takes_the_rest() {
    let scene @ Scene { world, ledger, anna, max } = &Scene::new();
    let (admin, fallback) = (&world.admin, world.member("fallback", &[STORES]));
    for person in [max, &fallback] {
        admin.grant(person.lmid, *ledger).unwrap();
    }
    admin.set_policy(Kind::Role, ledger, json!({"owners": [anna.lmid]})).unwrap();
    let reviewers = |by: &str| {
        let review = scene.start(json!({"name": by, "reviewed_by": by, "reviewers": [fallback.lmid]}));
        (review, [anna, max, &fallback].map(|person| world.item(review, person.lmid, *ledger).1.reviewer))
    };
    assert_eq!(reviewers("owners").1, [Some(fallback.lmid), Some(anna.lmid), Some(anna.lmid)]);
    assert_eq!(reviewers("named").1, [Some(fallback.lmid), Some(fallback.lmid), None]);
    let (review, by_manager) = reviewers("manager");
    assert_eq!(by_manager, [Some(max.lmid), Some(fallback.lmid), None]);

    let item = scene.annas(review, *ledger);
    anna.decide_items(&item, Keep).refused(NotFound, "not_found");
    max.name_deputy(anna, 1).unwrap();
    anna.decide_items(&item, Keep).refused(Forbidden, "own_access");
    admin.decide_items(&item, Keep).refused(Forbidden, "not_your_item");
    let sheets = world.sheets(review);
    assert_eq!(admin.act(|it| it.reassign_items(&sheets, |_, _, _| true, anna.lmid)).unwrap(), 2);
    assert_eq!(world.item(review, anna.lmid, *ledger).1.reviewer, Some(max.lmid));
}

#[test]
fn a_deputy_reviews_until_their_period_ends_and_both_are_recorded() {
    let scene @ Scene { world, ledger, anna, max } = &Scene::new();
    let (review, dora) = (scene.start(json!({})), world.member("dora", &[FINANCE]));
    let item = scene.annas(review, *ledger);
    max.name_deputy(&dora, 0).unwrap();
    dora.decide_items(&item, Keep).unwrap();
    let verdict = world.item(review, anna.lmid, *ledger).1.verdict.unwrap();
    assert_eq!((verdict.by, verdict.on_behalf_of, scene.holds(*ledger)), (Some(dora.lmid), Some(max.lmid), true));

    max.decide_items(&item, Revoke).refused(Conflict, "item_decided");
    world.pass_days(1);
    dora.decide_items(&item, Revoke).refused(NotFound, "not_found");
}

#[test]
fn a_reviewer_who_leaves_is_replaced() {
    let scene @ Scene { world, ledger, anna, max } = &Scene::new();
    let fallback = world.member("fallback", &[STORES]);
    let review = scene.start(json!({"reviewers": [fallback.lmid]}));
    for (leaver, next) in [(max, Some(fallback.lmid)), (&fallback, None)] {
        world.admin.disable(leaver.lmid).unwrap();
        let sheets = world.sheets(review);
        world.act_as(Principal::Operator, |transaction| transaction.replace_reviewers(&sheets)).unwrap();
        assert_eq!(world.item(review, anna.lmid, *ledger).1.reviewer, next);
    }
    world.admin.decide_items(&scene.annas(review, *ledger), Revoke).unwrap();
}

#[test]
fn a_leaver_under_review_loses_the_role_and_a_deputy_who_has_left_decides_nothing() {
    let scene @ Scene { world, ledger, anna, max } = &Scene::new();
    let (review, dora) = (scene.start(json!({})), world.member("dora", &[FINANCE]));
    max.name_deputy(&dora, 5).unwrap();
    [anna, &dora].into_iter().for_each(|leaver| world.admin.disable(leaver.lmid).unwrap());
    dora.decide_items(&scene.annas(review, *ledger), Keep).refused(Unauthenticated, "not_signed_in");
    max.decide_items(&scene.annas(review, *ledger), Revoke).unwrap();
    assert!(!scene.holds(*ledger));
}

#[test]
fn an_open_review_outlasts_a_deleted_role_and_an_erased_person() {
    let scene @ Scene { world, ledger, anna, max } = &Scene::new();
    scene.add_reports(1);
    let review = scene.start(json!({"unanswered": "revoke"}));
    let report =
        world.items(review).into_iter().filter_map(|(_, item)| item.person).find(|it| *it != anna.lmid).unwrap();
    world.admin.delete(report).unwrap();
    world.admin.withdraw(anna.lmid, *ledger).unwrap();
    world.admin.delete(*ledger).unwrap();
    max.decide_items(&scene.annas(review, *ledger), Revoke).unwrap();
    world.pass_days(11);
    assert_eq!((world.advance(review), world.tally(review).open), (ReviewState::Closed, 0));
}

#[test]
fn revoking_withdraws_that_assignment_and_not_a_later_one() {
    let scene @ Scene { world, ledger, anna, max } = &Scene::new();
    let review = scene.start(json!({}));
    max.decide_items(&scene.annas(review, *ledger), Revoke).unwrap();
    assert_eq!((scene.holds(*ledger), world.tally(review).unconfirmed), (false, 0));
    max.decide_items(&scene.annas(review, *ledger), Keep).refused(Conflict, "item_decided");

    world.admin.grant(anna.lmid, *ledger).unwrap();
    let review = scene.start(json!({"name": "Autumn"}));
    world.admin.withdraw(anna.lmid, *ledger).unwrap();
    world.admin.grant(anna.lmid, *ledger).unwrap();
    max.decide_items(&scene.annas(review, *ledger), Revoke).unwrap();
    assert_eq!((scene.holds(*ledger), world.tally(review).unconfirmed), (true, 1));
}

#[test]
fn a_revoked_role_of_a_rule_stays_away_until_an_administrator_lifts_that() {
    let scene @ Scene { world, anna, max, .. } = &Scene::new();
    let [read, write] = ["read", "write"].map(|name| world.role(name, json!({})));
    let clerks =
        world.create_business_role(business_role_details("Clerks", &format!("IN_UNIT('{FINANCE}')"), &[read, write]));
    let review = scene.start(json!({}));
    let revoked = world.admin.assignment(anna.lmid, write).id;
    max.decide_items(&scene.annas(review, write), Revoke).unwrap();
    let revocation = world.last_commit();

    world.revise(clerks, json!({"filter": format!("IN_UNIT('{FREIGHT}')")}), false);
    [STORES, PAYABLES].into_iter().for_each(|unit| world.admin.move_person(anna.lmid, unit).unwrap());
    assert_eq!((scene.holds(read), scene.holds(write)), (true, false));
    assert_eq!(world.admin.origins(max.lmid, write), ["rule"]);
    let sheets = world.sheets(review);
    assert_eq!(
        (world.admin.undo(&revocation).is_ok(), scene.holds(write), world.sheets(review)),
        (true, false, sheets)
    );

    let lift = |by: &Persona| by.act(|transaction| transaction.lift_exclusion(anna.lmid, revoked));
    assert!(lift(max).is_err() && lift(anna).is_err());
    lift(&world.admin).unwrap();
    assert!(scene.holds(write));
}

#[test]
fn a_revocation_holds_although_the_rule_has_stopped_and_begun_to_match() {
    for returns_first in [true, false] {
        let scene @ Scene { world, anna, max, .. } = &Scene::new();
        let read = world.role("read", json!({}));
        world.create_business_role(business_role_details("Clerks", &format!("IN_UNIT('{PAYABLES}')"), &[read]));
        let review = scene.start(json!({}));
        world.admin.move_person(anna.lmid, STORES).unwrap();
        let come_back = || world.admin.move_person(anna.lmid, PAYABLES).unwrap();
        returns_first.then(come_back);
        max.decide_items(&scene.annas(review, read), Revoke).unwrap();
        (!returns_first).then(come_back);
        assert_eq!((scene.holds(read), world.tally(review).unconfirmed), (false, 0));
    }
}

#[test]
fn a_deputys_own_items_do_not_wait_for_their_absent_manager() {
    let scene @ Scene { world, ledger, anna, max } = &Scene::new();
    max.name_deputy(anna, 9).unwrap();
    let review = scene.start(json!({}));
    world.admin.edit(max.lmid, json!({"absent_from": world.day(0)})).unwrap();
    let sheets = world.sheets(review);
    world.act_as(Principal::Operator, |transaction| transaction.replace_reviewers(&sheets)).unwrap();
    assert_eq!(world.item(review, anna.lmid, *ledger).1.reviewer, None);
}

#[test]
fn a_review_takes_neither_the_last_super_administrator_nor_a_demotion() {
    let Scene { world, max, .. } = &Scene::new();
    let (admin, demoted) = (&world.admin, world.unit_admin().lmid);
    world.pass_days(1);
    admin.grant(demoted, RegisteredUserTag).unwrap();
    let review =
        admin.start_review(json!({"reviewed_by": "named", "reviewers": [max.lmid], "unanswered": "revoke"})).unwrap();

    let [last, demotion] = [(admin.lmid, SuperAdmin), (demoted, RegisteredUserTag)]
        .map(|(person, role)| world.item(review, person, role.id()).0);
    assert_eq!(max.decide_items(&[last], Revoke).refusal().problem, model::Problem::LastSuperAdministrator);
    assert_eq!(max.decide_items(&[demotion], Revoke).refusal().problem, model::Problem::RevokingRaisesClass);

    let tally = world.tally(review);
    admin.act(|transaction| transaction.end_review(review, tally, Some(tally.open), false)).unwrap();
    assert_eq!(world.advance(review), ReviewState::Closing);
    assert!(admin.view().rights().is_super());
    assert!(
        world
            .item(review, admin.lmid, SuperAdmin.id())
            .1
            .removal()
            .is_some_and(|it| it.gone_at.is_none() && it.obstacle.is_some())
    );
    world.pass_days(7);
    assert_eq!(world.advance(review), ReviewState::Closed);
}

#[test]
fn the_end_decides_what_is_unanswered_as_chosen_and_a_late_decision_is_refused() {
    for (unanswered, stays) in [("keep", true), ("revoke", false)] {
        let scene @ Scene { world, ledger, max, .. } = &Scene::new();
        let review = scene.start(json!({"unanswered": unanswered}));
        world.pass_days(10);
        assert_eq!(world.advance(review), ReviewState::Open);
        world.pass_days(1);
        max.decide_items(&scene.annas(review, *ledger), Keep).refused(Conflict, "review_not_open");
        assert_eq!((world.advance(review), scene.holds(*ledger)), (ReviewState::Closed, stays));
        assert!(world.items(review)[0].1.verdict.as_ref().unwrap().is_unanswered);
    }
}

#[test]
fn many_unanswered_items_wait_for_a_confirmation() {
    let scene @ Scene { world, ledger, .. } = &Scene::new();
    scene.add_reports(45);
    let review = scene.start(json!({"unanswered": "revoke"}));
    world.pass_days(11);
    assert_eq!((world.advance(review), scene.holds(*ledger)), (ReviewState::Held, true));

    let tally = world.tally(review);
    let end = |seen: Option<usize>| world.admin.act(|transaction| transaction.end_review(review, tally, seen, false));
    [None, Some(45)].into_iter().for_each(|seen| assert_eq!(end(seen).refusal().problem.code(), "more_unanswered"));
    end(Some(46)).unwrap();
    assert_eq!(world.advance(review), ReviewState::Closed);
    assert_eq!(world.tally(review), Tally { total: 46, revoked: 46, ..Tally::default() });
}

#[test]
fn a_closed_review_changes_only_by_erasure() {
    let scene @ Scene { world, ledger, anna, max } = &Scene::new();
    let (admin, review) = (&world.admin, scene.start(json!({})));
    let (sheets, item) = (world.sheets(review), scene.annas(review, *ledger));
    max.act(|transaction| transaction.decide_items(&sheets, &item, Revoke, "Anna has a new job")).unwrap();
    world.pass_days(11);
    assert_eq!(world.advance(review), ReviewState::Closed);

    let (sheets, day) = (world.sheets(review), world.day(5));
    admin.act(|transaction| transaction.extend_review(review, day)).refused(Conflict, "review_not_open");
    admin
        .act(|transaction| transaction.reassign_items(&sheets, |_, _, _| true, admin.lmid))
        .refused(Conflict, "review_not_open");
    admin.act(|transaction| transaction.note_removals(&sheets[0], &[(item[0], Default::default())])).unwrap();
    admin.delete(*ledger).unwrap();
    assert_eq!((world.sheets(review), sheets[0].roles[ledger].0.as_str()), (sheets.clone(), "ledger"));

    admin.act(|transaction| transaction.erase(anna.lmid)).unwrap();
    admin.act(|transaction| transaction.erase_from_sheets(&sheets)).unwrap();
    let verdict = world.items(review).remove(0).1.verdict.unwrap();
    assert_eq!((verdict.decision, verdict.by, verdict.reason.as_str()), (Some(Revoke), Some(max.lmid), ""));
}

#[test]
fn a_review_repeats_once_when_it_is_due() {
    let scene @ Scene { world, .. } = &Scene::new();
    let review = scene.start(json!({"repeat_months": 3}));
    for (days, count) in [(91, 1), (1, 2), (1, 2)] {
        world.pass_days(days);
        world.act_as(Principal::Operator, |transaction| transaction.repeat_review(review)).unwrap();
        assert_eq!(world.admin.view().reviews(&Terms::default()).unwrap().len(), count);
    }
    let next = world.admin.view().reviews(&Terms::default()).unwrap()[0].clone();
    assert_eq!(json!([next.details.ends_on, next.next_on]), json!(["2030-06-11", "2030-09-01"]));
}

#[test]
fn the_roles_to_check_after_a_move_can_go_to_the_new_manager() {
    let scene @ Scene { world, ledger, anna, max } = &Scene::new();
    let (admin, nina, kept) = (&world.admin, world.member("nina", &[STORES]), world.role("kept", json!({})));
    admin.grant(anna.lmid, kept).unwrap();
    admin.move_person(anna.lmid, STORES).unwrap();
    admin.edit(anna.lmid, json!({"manager": nina.lmid})).unwrap();
    let send = |by: &Persona| by.act(|transaction| transaction.send_to_manager(anna.lmid));
    assert!(send(max).is_err());
    let review = send(admin).unwrap();
    assert_eq!(send(admin).refusal().problem, model::Problem::WithManager);

    nina.decide_items(&scene.annas(review, kept), Keep).unwrap();
    nina.decide_items(&scene.annas(review, *ledger), Revoke).unwrap();
    assert_eq!((world.advance(review), scene.holds(kept), scene.holds(*ledger)), (ReviewState::Closed, true, false));
    let view = admin.view();
    assert!(view.roles_to_check(view.person(anna.lmid).unwrap()).is_empty());
}

#[test]
fn the_hints_name_what_is_unusual_and_what_is_in_conflict() {
    let scene @ Scene { world, ledger, anna, max } = &Scene::new();
    scene.add_reports(4);
    let rare = world.role("rare", json!({}));
    world.admin.join(anna.lmid, FINANCE).unwrap();
    world.admin.grant(anna.lmid, rare).unwrap();
    let review = scene.start(json!({}));
    world.admin.edit(rare, json!({"segregation_filter": "HAS_ROLE('erp:ledger')"})).unwrap();

    let view = max.view();
    let hints = |role: RoleId| {
        let found = view.circumstances(
            view.review_as_reviewer(review).unwrap().0,
            &world.item(review, anna.lmid, role).1,
            true,
        );
        (found.is_unusual, found.conflict.is_some())
    };
    assert_eq!((hints(rare), hints(*ledger).0), ((true, true), false));
}
