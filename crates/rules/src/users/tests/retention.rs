//! When a person may be erased.

use model::mail::Topic;

use crate::testing::*;

fn retaining() -> World {
    World::configured(Configuration { retention_days: Some(30), ..Configuration::default() })
}

#[test]
fn a_person_is_kept_for_the_retention_period_after_they_stopped_being_active() {
    let world = retaining();
    let (active, disabled, absent) = (world.person("a", &[]), world.person("d", &[]), world.person("x", &[]));
    let left = world.admin.create_user("l", &[], json!({"last_day": world.day(4)})).unwrap();
    world.admin.edit(absent, json!({"absent_from": world.day(0)})).unwrap();
    world.admin.disable(disabled).unwrap();
    world.pass_days(10);
    // Enabling starts the count again.
    world.admin.enable(disabled).and(world.admin.disable(disabled)).unwrap();
    let erasable = || {
        let view = world.admin.view();
        [active, disabled, absent, left].map(|lmid| view.may_erase(view.person(lmid).unwrap()).is_ok())
    };
    for (days, expected) in [(24, [false; 4]), (1, [false, false, false, true]), (5, [false, true, false, true])] {
        world.pass_days(days);
        assert_eq!(erasable(), expected);
    }
    world.admin.delete(active).refused(Forbidden, "retained");
}

#[test]
fn a_request_lifts_the_retention_but_not_a_hold_and_can_be_declined() {
    let world = retaining();
    let (admin, anna) = (world.company_admin(), world.member("anna", &[FINANCE]));
    let twin = world.person("twin", &[FINANCE]);
    anna.act(|it| it.ask_for_erasure(true)).unwrap();
    admin.act(|it| it.set_hold(anna.lmid, true)).refused(Forbidden, "missing_right");
    world.admin.act(|it| it.set_hold(anna.lmid, true)).unwrap();
    world.admin.delete(anna.lmid).refused(Forbidden, "on_hold");
    admin.act(|it| it.merge(twin, anna.lmid)).refused(Forbidden, "on_hold");

    world.take_mail();
    admin.act(|it| it.decline_erasure(anna.lmid, "")).invalid("reason", "required");
    admin.act(|it| it.decline_erasure(anna.lmid, "A lawsuit")).unwrap();
    assert_eq!(world.take_mail()[0].1, Topic::ErasureDeclined { reason: "A lawsuit".into() });
    world.admin.act(|it| it.set_hold(anna.lmid, false)).unwrap();
    admin.delete(anna.lmid).refused(Forbidden, "retained");
    anna.act(|it| it.ask_for_erasure(true)).unwrap();
    admin.delete(anna.lmid).unwrap();
}

#[test]
fn neither_an_earlier_last_day_nor_a_merge_shortens_the_retention() {
    let world = retaining();
    let (anna, ben, leaver) = (world.person("anna", &[]), world.person("ben", &[]), world.person("leaver", &[]));
    world.admin.disable(leaver).unwrap();
    world.pass_days(100);
    world.admin.edit(anna, json!({"last_day": world.day(-60)})).unwrap();
    world.admin.act(|it| it.merge(leaver, ben)).unwrap();
    for lmid in [anna, leaver] {
        world.admin.delete(lmid).refused(Forbidden, "retained");
    }
    world.pass_days(30);
    world.admin.delete(anna).and(world.admin.delete(leaver)).unwrap();

    let (asking, other) = (world.member("asking", &[]), world.person("other", &[]));
    asking.act(|it| it.ask_for_erasure(true)).unwrap();
    world.admin.act(|it| it.merge(asking.lmid, other)).refused(Forbidden, "retained");
}
