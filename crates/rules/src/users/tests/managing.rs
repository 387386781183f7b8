//! Whom an administrator may manage, pick up, and change the sign-in of.

use crate::testing::*;

#[test]
fn a_person_with_a_higher_ceiling_is_read_only() {
    let world = World::new();
    let (unit, boss) = (world.unit_admin(), world.appoint("boss", PAYABLES, &[CompanyAdminTag]).lmid);
    let view = unit.view();
    view.may_manage(view.person(boss).unwrap()).refused(Forbidden, "ceiling_above_own_class");
    unit.edit(boss, json!({"title": "Dr."})).refused(Forbidden, "ceiling_above_own_class");
    unit.disable(boss).refused(Forbidden, "ceiling_above_own_class");
    unit.join(boss, FINANCE).refused(Forbidden, "ceiling_above_own_class");
    unit.leave(boss, PAYABLES).refused(Forbidden, "ceiling_above_own_class");
    let peer = world.appoint("peer", PAYABLES, &[OrgAdminTag]).lmid;
    unit.edit(peer, json!({"title": "Dr."})).unwrap();
}

#[test]
fn people_and_memberships_are_made_only_inside_the_scope() {
    let world = World::new();
    let (company, both) = (world.company_admin(), world.person("both", &[FINANCE, STORES]));
    company.create_user("anna", &[], json!({})).invalid("units", "unit_required");
    company.create_user("anna", &[FINANCE, STORES], json!({})).refused(NotFound, "not_found");
    company.join(both, RETAIL).refused(NotFound, "not_found");
    company.leave(both, STORES).refused(NotFound, "not_found");
    company.join(world.person("outside", &[STORES]), FINANCE).refused(NotFound, "not_found");
    assert_eq!(company.units_of(both), [FINANCE]);
}

#[test]
fn only_harmless_people_of_the_units_tenant_can_be_picked_up() {
    let world = World::new();
    let (admin, company) = (&world.admin, world.company_admin());
    let (staff, partners) = (world.tenant("Staff"), world.tenant("Partners"));
    admin.edit(GROUP, json!({"tenant": staff})).unwrap();
    let plain = world.person("plain", &[]);
    admin.create_user("colleague", &[], json!({"tenant": staff, "telephone": "555"})).unwrap();

    let partner = admin.create_user("partner", &[], json!({"tenant": partners})).unwrap();
    let (senior, delegated) = (world.person("senior", &[]), world.person("delegated", &[]));
    admin.grant_with(senior, SupportTag, json!({"enabled": false})).unwrap();
    admin.grant(delegated, OrgAdminTag).unwrap();
    admin.delegate(delegated, OrgUserAdmin, STORES).unwrap();

    let offered = |text: &str| {
        let view = company.view();
        let candidates = view.pick_up_candidates(&FINANCE.into(), &Terms::parse(text).unwrap()).unwrap();
        candidates.iter().map(|person| person.details.display_name()).collect::<Vec<_>>()
    };
    assert_eq!(offered(""), ["colleague Test", "plain Test"]);
    assert!(offered("555").is_empty());
    for person in [partner, senior, delegated, admin.lmid] {
        company.join(person, FINANCE).refused(NotFound, "not_found");
    }
    company.open(plain).refused(NotFound, "not_found");
    company.join(plain, FINANCE).unwrap();
    company.open(plain).unwrap();
}

#[test]
fn a_peer_cannot_take_over_a_wider_account() {
    let world = World::new();
    let unit = world.appoint("unit", FINANCE, &[OrgAdminTag, OrgUserAdmin, ResetPassword]);
    let peer = world.appoint("peer", PAYABLES, &[OrgAdminTag, OrgUserAdmin]).lmid;
    unit.set_password(peer).unwrap();

    let due = json!({"parameters": {"OUID": [STORES]}, "valid_from": world.in_days(30)});
    world.admin.grant_with(peer, OrgUserAdmin, due).unwrap();
    unit.set_password(peer).refused(Forbidden, "wider_account");
    for field in ["email", "unvalidated_email", "username"] {
        unit.edit(peer, json!({field: "mine@example.org"})).refused(Forbidden, "wider_account");
    }
    unit.edit(peer, json!({"title": "Dr."})).unwrap();
    unit.disable(peer).unwrap();
    unit.enable(peer).refused(Forbidden, "would_wake_wider_rights");
}

#[test]
fn a_dormant_role_of_a_higher_class_protects_the_sign_in_too() {
    let world = World::new();
    let (unit, demoted) = (world.unit_admin(), world.appoint("demoted", PAYABLES, &[CompanyAdminTag]).lmid);
    world.admin.grant(demoted, world.role("release", json!({"class": 40}))).unwrap();
    world.admin.withdraw(demoted, CompanyAdminTag).unwrap();
    unit.edit(demoted, json!({"username": "mine"})).refused(Forbidden, "wider_account");
}

#[test]
fn erasing_needs_every_membership_in_scope_and_nobody_disables_themselves() {
    let world = World::new();
    let (company, anna) = (world.company_admin(), world.person("anna", &[FINANCE, STORES]));
    company.delete(anna).refused(Forbidden, "member_outside_scope");
    world.admin.leave(anna, STORES).unwrap();
    company.delete(anna).unwrap();
    for actor in [&company, &world.admin] {
        actor.disable(actor.lmid).refused(Forbidden, "disables_own_account");
    }
}
