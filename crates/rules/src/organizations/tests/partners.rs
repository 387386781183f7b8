//! Partner organizations. FINANCE is the partner, and its administrator is `own`.

use model::history::Action;

use crate::jobs::Affected;
use crate::testing::*;

fn mark(admin: &Persona, unit: &str, domains: Option<&[&str]>) -> Result {
    let partner = domains.map(|domains| parsed(json!({"mail_domains": domains})));
    admin.act(|transaction| transaction.set_partner(&unit.into(), partner))
}

fn partnership() -> (World, Persona, Persona) {
    let world = World::new();
    let (host, own) = (world.company_admin(), world.unit_admin());
    mark(&own, FINANCE, Some(&[])).refused(Forbidden, "not_above_unit");
    mark(&host, FINANCE, Some(&[" @Partner.example"])).unwrap();
    (world, host, own)
}

#[test]
fn only_someone_above_sets_the_terms() {
    let (world, host, own) = partnership();
    let end = json!({"valid_until": world.in_days(9)});
    let catalogue = world.catalogue("All", "standard", &[], None);
    world.admin.grant(own.lmid, SupportTag).and(world.admin.grant(own.lmid, CatalogueManager)).unwrap();
    for refused in [
        own.edit(FINANCE, end.clone()),
        own.set_locked(FINANCE, true),
        mark(&own, FINANCE, None),
        mark(&own, FINANCE, Some(&["host.example"])),
        own.attach(catalogue, FINANCE),
        own.attach(catalogue, PAYABLES),
    ] {
        refused.refused(Forbidden, "partner_terms");
    }
    own.edit(FINANCE, json!({"description": "Ours"})).and(own.set_locked(PAYABLES, true)).unwrap();
    // The end would disable someone whom the host's administrator cannot manage.
    host.edit(FINANCE, end.clone()).refused(Forbidden, "for_moved_person");
    world.admin.edit(FINANCE, end).unwrap();
}

#[test]
fn its_administrators_grant_only_from_a_catalogue() {
    let (world, host, own) = partnership();
    let (anna, [news, payroll]) =
        (world.person("anna", &[PAYABLES]), ["news", "pay"].map(|it| world.role(it, json!({}))));
    own.grant(anna, news).refused(Forbidden, "partner_grants_from_catalogue");
    own.grant(anna, DelegatedAdminTag).refused(Forbidden, "partner_grants_from_catalogue");
    own.join(world.person("stray", &[]), FINANCE).refused(NotFound, "not_found");
    host.grant(anna, payroll).unwrap();
    world.catalogue("Partners", "standard", &[news], Some(FINANCE));
    own.grant(anna, news).unwrap();
    own.grant(anna, payroll).refused(Forbidden, "partner_grants_from_catalogue");
}

#[test]
fn its_people_get_addresses_only_in_its_domains() {
    let (world, host, own) = partnership();
    for field in ["email", "username", "unvalidated_email"] {
        own.create_user("x", &[PAYABLES], json!({field: "boss@host.example"}))
            .invalid(field, "mail_domain_not_allowed");
    }
    let anna = own.create_user("anna", &[PAYABLES], json!({"email": "anna@PARTNER.example"})).unwrap();
    own.edit(anna, json!({"email": "anna@host.example"})).invalid("email", "mail_domain_not_allowed");
    let entered = world.persona(anna).act(|it| it.enter_own_address("anna@host.example".into()));
    entered.invalid("unvalidated_email", "mail_domain_not_allowed");
    host.edit(anna, json!({"email": "anna@host.example"})).unwrap();
    own.edit(anna, json!({"title": "Dr."})).unwrap();
    mark(&host, FINANCE, Some(&[])).unwrap();
    own.edit(anna, json!({"email": "anna@partner.example"})).invalid("email", "no_mail_domain");
    mark(&host, FINANCE, Some(&["not a domain"])).invalid("mail_domains", "not_a_domain");
}

#[test]
fn its_end_suspends_those_who_belong_nowhere_else() {
    let (world, host, own) = partnership();
    let (anna, both) = (world.member("anna", &[PAYABLES]), world.member("both", &[PAYABLES, STORES]));
    host.edit(FINANCE, json!({"valid_until": world.in_days(2)})).unwrap();
    own.leave(anna.lmid, PAYABLES).refused(Forbidden, "leaves_partner");
    let before = world.now();
    world.pass_days(2);
    assert_eq!([&anna, &own, &both].map(|person| person.sign_in().is_ok()), [false, false, true]);
    let view = world.admin.view();
    assert_eq!(view.stopped_at(&view.person(anna.lmid).unwrap().person), Some(world.now()));
    assert_eq!(view.affected_by_dates(before).unwrap(), Affected::Everyone);
    world.run_jobs();
    assert!(world.last_actions().contains(&Action::StatusChangedByDate));
    assert!(world.take_effects().contains(&crate::transaction::Effect::EndAllSessions(anna.lmid)));

    // Bringing someone back needs their rights, whichever way it is done.
    world.admin.grant(own.lmid, ResetPassword).unwrap();
    host.edit(FINANCE, json!({"valid_until": null})).refused(Forbidden, "for_moved_person");
    host.join(own.lmid, FREIGHT).refused(Forbidden, "would_wake_wider_rights");
    world.admin.edit(FINANCE, json!({"valid_until": null})).unwrap();
    assert!(anna.sign_in().is_ok());
}

#[test]
fn the_last_super_administrator_cannot_end_with_a_partner() {
    let (world, ..) = partnership();
    world.admin.edit(FINANCE, json!({"valid_until": world.in_days(2)})).unwrap();
    world.admin.join(world.admin.lmid, PAYABLES).refused(Conflict, "last_super_administrator");
}

#[test]
fn a_filter_reaches_its_people_only_if_the_business_role_names_it() {
    let (world, ..) = partnership();
    let (anna, both) = (world.person("anna", &[PAYABLES]), world.person("both", &[PAYABLES, FREIGHT]));
    let role = world.role("news", json!({}));
    let id = world.create_business_role(business_role_details("All", "IN_UNIT('266')", &[role]));
    for (named, is_given) in [(vec![], 0), (vec![FREIGHT], 0), (vec![FINANCE, FREIGHT], 1), (vec![PAYABLES], 1)] {
        world.revise(id, json!({"organizations": named}), false);
        assert_eq!([anna, both].map(|person| world.admin.origins(person, role).len()), [is_given, 1], "{named:?}");
    }
}
