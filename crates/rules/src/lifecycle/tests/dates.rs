//! First and last days, long absences and overrides.

use model::history::Action;
use model::mail::{LinkPurpose, Topic};
use model::records::InactiveReason::*;

use super::{deliver, reason};
use crate::testing::*;
use crate::transaction::Effect;

fn set_override(actor: &Persona, person: Lmid, active: bool, until: chrono::NaiveDate) -> Result {
    let set = StatusOverride { active, until, reason: "Handover".into() };
    actor.act(|transaction| transaction.set_override(person, Some(set)))
}

#[test]
fn roles_are_in_force_from_the_first_to_the_last_day_without_a_job() {
    let world = World::new();
    let (pay, news) = (world.role("pay", json!({})), world.role("news", json!({})));
    world.create_business_role(business_role_details("Staff", &format!("IN_UNIT('{FINANCE}')"), &[news]));
    let days = json!({"first_day": world.day(1), "last_day": world.day(2)});
    let anna = world.persona(world.admin.create_user("anna", &[FINANCE], days).unwrap());
    world.admin.grant(anna.lmid, pay).unwrap();

    for expected in [Some(NotStarted), None, None, Some(Left)] {
        assert_eq!(reason(&world, anna.lmid), expected);
        assert_eq!(anna.sign_in().is_ok(), expected.is_none());
        let state = if expected.is_none() { AssignmentState::InForce } else { AssignmentState::PersonNotActive };
        assert_eq!([pay, news].map(|role| world.admin.states(anna.lmid, role)), [[state], [state]]);
        world.pass_days(1);
    }
}

#[test]
fn a_day_ends_at_local_midnight_when_summer_time_has_begun() {
    let world = World::configured(Configuration { time_zone: "Europe/Berlin".into(), ..Default::default() });
    let days = json!({"first_day": "2030-03-31", "last_day": "2030-03-31"});
    let anna = world.admin.create_user("anna", &[], days).unwrap();
    for (time, expected) in [
        ("2030-03-30T22:59:59Z", Some(NotStarted)),
        ("2030-03-30T23:00:00Z", None),
        ("2030-03-31T21:59:59Z", None),
        ("2030-03-31T22:00:00Z", Some(Left)),
    ] {
        world.pass(time.parse::<Instant>().unwrap() - world.now());
        assert_eq!(reason(&world, anna), expected, "{time}");
    }
}

#[test]
fn the_job_records_each_passed_day_once_and_ends_sessions() {
    let world = World::new();
    let [first, from, until, last] = [1, 2, 2, 3].map(|days| world.day(days));
    let days = json!({"first_day": first, "absent_from": from, "absent_until": until, "last_day": last});
    let anna = world.admin.create_user("anna", &[], days).unwrap();
    world.take_effects();
    for (action, ends_sessions) in
        [(Action::Started, false), (Action::AbsenceBegan, true), (Action::AbsenceEnded, false), (Action::Left, true)]
    {
        world.pass_days(1);
        world.run_jobs();
        assert_eq!(world.last_actions(), [action]);
        assert_eq!(world.take_effects().contains(&Effect::EndAllSessions(anna)), ends_sessions, "{action:?}");
        assert_eq!(world.admin.view().upkeep().unwrap().expired, []);
    }
}

#[test]
fn the_invitation_of_a_joiner_waits_for_their_first_day() {
    let world = World::new();
    let anna = deliver(&world, FINANCE, json!({"email": "anna@example.org", "first_day": world.day(1)}), None);
    let send = || {
        let due = world.admin.view().upkeep().unwrap().to_invite;
        world.act_as(Principal::Operator, |transaction| transaction.send_due_invitations(&due, true)).unwrap();
        world.take_mail()
    };
    world.admin.act(|transaction| transaction.invite(anna)).unwrap();
    assert_eq!(send(), []);
    world.pass_days(1);
    assert_eq!(send(), [("anna@example.org".to_owned(), Topic::Link(LinkPurpose::Invitation))]);
    assert_eq!(send(), []);
}

#[test]
fn a_leavers_requests_close_and_those_of_someone_absent_stay() {
    for (field, days, expected) in [("last_day", 0, RequestState::Cancelled), ("absent_from", 1, RequestState::Open)] {
        let world = World::new();
        let ([_, ledger, _], anna) = (world.stock_shop(), world.member("anna", &[FINANCE]));
        anna.order(ledger).unwrap();
        world.admin.edit(anna.lmid, json!({field: world.day(days)})).unwrap();
        world.pass_days(1);
        world.run_jobs();
        let view = world.admin.view();
        assert_eq!(Vec::from_iter(view.directory.requests_of(anna.lmid).map(|request| request.state)), [expected]);
    }
}

#[test]
fn a_date_needs_what_disabling_or_enabling_needs() {
    let world = World::new();
    let (admin, peer) = (world.unit_admin(), world.appoint("peer", FINANCE, &[OrgAdminTag]));
    world.admin.delegate(peer.lmid, OrgUserAdmin, STORES).unwrap();
    admin.edit(peer.lmid, json!({"last_day": world.day(5)})).unwrap();
    admin.edit(peer.lmid, json!({"last_day": world.day(4)})).unwrap();
    for later in [json!(world.day(6)), Value::Null] {
        admin.edit(peer.lmid, json!({"last_day": later})).refused(Forbidden, "would_wake_wider_rights");
    }
    admin.edit(admin.lmid, json!({"last_day": world.day(5)})).refused(Forbidden, "own_dates");
    world.admin.edit(admin.lmid, json!({"last_day": world.day(5)})).unwrap();
    admin.edit(admin.lmid, json!({"last_day": world.day(6)})).refused(Forbidden, "own_dates");
}

#[test]
fn a_super_administrator_with_a_last_day_does_not_count_as_one_who_stays() {
    let world = World::new();
    let second = world.appoint("second", GROUP, &[ImsAdminTag, SuperAdmin]);
    second.edit(world.admin.lmid, json!({"last_day": world.day(30)})).unwrap();
    for field in ["last_day", "absent_from"] {
        world.admin.edit(second.lmid, json!({field: world.day(30)})).refused(Conflict, "last_super_administrator");
    }
    world.admin.disable(second.lmid).refused(Conflict, "last_super_administrator");
}

#[test]
fn days_in_the_wrong_order_are_refused() {
    let world = World::new();
    let create = |days: Value| world.admin.create_user("anna", &[], days);
    create(json!({"first_day": "2030-05-02", "last_day": "2030-05-01"})).invalid("last_day", "last_day_before_first");
    create(json!({"absent_until": "2030-05-01"})).invalid("absent_from", "required");
}

#[test]
fn enabling_does_not_pretend_to_lift_a_date() {
    let world = World::new();
    let anna = world.admin.create_user("anna", &[], json!({"first_day": world.day(3)})).unwrap();
    world.admin.enable(anna).refused(Conflict, "inactive_by_date");
}

#[test]
fn a_first_day_after_the_last_lets_no_joiner_in_and_sends_nobody_home_early() {
    for (first_day, expected) in [(-100, None), (60, Some(NotStarted))] {
        let world = World::new();
        deliver(&world, FINANCE, json!({"first_day": world.day(first_day)}), None);
        let anna = deliver(&world, FINANCE, json!({"first_day": world.day(60), "last_day": world.day(30)}), None);
        assert_eq!(reason(&world, anna), expected);
    }
}

#[test]
fn a_merge_takes_no_last_day_from_an_old_record() {
    let world = World::new();
    let old = world.admin.create_user("old", &[], json!({"last_day": world.day(-100)})).unwrap();
    let anna = deliver(&world, FINANCE, json!({}), None);
    world.admin.act(|transaction| transaction.merge(anna, old)).unwrap();
    assert_eq!(reason(&world, anna), None);
}

#[test]
fn an_extension_by_hand_outlasts_the_next_import_until_its_day() {
    let world = World::new();
    let contract = json!({"last_day": world.day(1)});
    let anna = deliver(&world, FINANCE, contract.clone(), None);
    world.admin.edit(anna, json!({"last_day": world.day(4)})).refusal();
    set_override(&world.admin, anna, true, world.day(4)).unwrap();
    world.pass_days(4);
    deliver(&world, FINANCE, contract, Some(false));
    assert_eq!(reason(&world, anna), None);
    world.pass_days(1);
    assert_eq!(reason(&world, anna), Some(Left));
}

#[test]
fn an_override_needs_a_source_a_day_to_come_and_no_disabling_by_hand() {
    let world = World::new();
    let (anna, ben) = (deliver(&world, FINANCE, json!({}), None), world.person("ben", &[]));
    set_override(&world.admin, ben, true, world.day(1)).refused(Conflict, "nothing_to_override");
    set_override(&world.admin, anna, false, world.day(-1)).invalid("until", "already_ended");
    set_override(&world.admin, anna, false, world.day(0)).unwrap();
    assert_eq!(reason(&world, anna), Some(Overridden));

    set_override(&world.admin, anna, true, world.day(1)).unwrap();
    world.admin.disable(anna).unwrap();
    assert_eq!(reason(&world, anna), Some(Disabled));
    set_override(&world.admin, anna, true, world.day(1)).refused(Conflict, "disabled_by_hand");
}
