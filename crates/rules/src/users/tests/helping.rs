//! The help desk and the reader.

use model::mail::{LinkPurpose, Topic};

use crate::testing::*;

fn appointed(world: &World, name: &str, unit: &str, duty: Duty) -> Persona {
    let lmid = world.person(name, &[OTHER]);
    world.admin.act(|transaction| transaction.appoint(lmid, &unit.into(), duty, None)).unwrap();
    world.persona(lmid)
}

fn reads(reader: &Persona, person: Lmid) -> bool {
    reader.view().for_reading().person(person).is_ok()
}

#[test]
fn a_help_desk_helps_in_its_subtree_and_changes_nothing_else() {
    let world = World::new();
    let desk = appointed(&world, "desk", FREIGHT, Duty::HelpDesk);
    let (anna, ben) = (world.member("anna", &[PAYABLES]).lmid, world.member("ben", &[STORES]).lmid);
    assert_eq!([anna, ben].map(|person| reads(&desk, person)), [true, false]);
    desk.act(|it| it.unlock(anna).and(it.end_sessions(anna)).and(it.invite(anna))).unwrap();
    world.take_mail();
    desk.act(|it| it.send_password_link(anna)).unwrap();
    assert_eq!(world.take_mail(), [("anna@example.org".to_owned(), Topic::Link(LinkPurpose::PasswordReset))]);
    desk.act(|it| it.clear_second_factor(anna)).refused(Conflict, "no_second_factor");

    desk.act(|it| it.unlock(ben)).refused(NotFound, "not_found");
    for refused in [desk.disable(anna), desk.set_password(anna), desk.delete(anna), desk.join(anna, FINANCE)] {
        refused.refused(Forbidden, "missing_right");
    }
    desk.grant(anna, world.role("read", json!({}))).refused(Forbidden, "missing_right");
}

#[test]
fn a_help_desk_cannot_help_an_account_that_is_wider_than_its_own() {
    let world = World::new();
    let desk = appointed(&world, "desk", GROUP, Duty::HelpDesk);
    let (peer, global) = (world.person("peer", &[FINANCE]), world.appoint("global", FINANCE, &[OrgAdminTag, HelpDesk]));
    world.admin.act(|it| it.appoint(peer, &FREIGHT.into(), Duty::HelpDesk, None)).unwrap();
    desk.act(|it| it.send_password_link(peer)).refused(Conflict, "no_address");
    for wider in [global.lmid, world.unit_admin().lmid] {
        desk.act(|it| it.end_sessions(wider)).refused(Forbidden, "wider_account");
    }
    let senior = world.company_admin().lmid;
    desk.act(|it| it.unlock(senior)).refused(Forbidden, "ceiling_above_own_class");
    global.act(|it| it.unlock(global.lmid)).refused(Forbidden, "own_sign_in");
}

#[test]
fn reading_more_widens_nothing_that_an_administrator_may_do() {
    let world = World::new();
    let (admin, ben) = (world.company_admin(), world.person("ben", &[STORES]));
    let elsewhere = world.appoint("elsewhere", FINANCE, &[OrgAdminTag]).lmid;
    world.admin.delegate(elsewhere, OrgUserAdmin, STORES).unwrap();
    for role in [UserReader, ResetPassword] {
        world.admin.grant(admin.lmid, role).unwrap();
    }
    let reading = admin.view().for_reading();
    reading.may_manage(reading.person(ben).unwrap()).refused(Forbidden, "read_only");
    reading.may_set_password(reading.person(elsewhere).unwrap()).refused(Forbidden, "wider_account");
    crate::Transaction::new(reading).set_enabled(ben, false).refused(NotFound, "not_found");
    admin.act(|it| it.unlock(ben)).refused(NotFound, "not_found");
}

#[test]
fn these_roles_are_given_only_as_far_as_the_giver_reaches() {
    let world = World::new();
    let (admin, anna) = (world.company_admin(), world.appoint("anna", FINANCE, &[OrgAdminTag]).lmid);
    admin.delegate(anna, UserReader, FINANCE).unwrap();
    admin.grant(anna, UserReader).refused(Forbidden, "scope_beyond_own");
    admin.change(anna, UserReader, json!({"parameters": {}})).refused(Forbidden, "scope_beyond_own");
    // A help desk clears second factors, which this administrator cannot.
    admin.delegate(anna, HelpDesk, FINANCE).refused(Forbidden, "administration_role_not_held");
    world.admin.grant(admin.lmid, ResetPassword).unwrap();
    admin.delegate(anna, HelpDesk, FINANCE).unwrap();
    admin.grant(anna, HelpDesk).refused(Forbidden, "scope_beyond_own");
}

#[test]
fn a_search_finds_former_names_but_not_a_corrected_mistake() {
    let world = World::new();
    let anna = world.admin.create_user("anna", &[], json!({"last_name": "Schmidt"})).unwrap();
    for name in ["Okafor", "Wrong", "Okafor"] {
        world.admin.edit(anna, json!({"last_name": name})).unwrap();
    }
    let found = |text| world.admin.search(&PeopleFilter { terms: Terms::parse(text).unwrap(), ..Default::default() });
    assert_eq!(["anna schmidt", "okafor", "wrong"].map(|text| found(text).unwrap().len()), [1, 1, 0]);
}

#[test]
fn a_role_can_require_a_reason_but_not_from_a_filter() {
    let world = World::new();
    let (anna, role) = (world.person("anna", &[FINANCE]), world.role("pay", json!({"requires_reason": true})));
    let grant = |reason| world.admin.act(|it| it.with_reason(reason, |it| it.grant(anna, role, Default::default())));
    grant(" ").invalid("reason", "reason_required");
    let id = grant("T-1").unwrap();
    world.admin.act(|it| it.with_reason("", |it| it.withdraw(anna, id))).invalid("reason", "reason_required");
    world.create_business_role(business_role_details("Stores", "IN_UNIT('031')", &[role]));
    world.admin.act(|it| it.with_reason("", |it| it.add_member(anna, &STORES.into()))).unwrap();
    assert_eq!(world.admin.origins(anna, role), ["person", "rule"]);
}
