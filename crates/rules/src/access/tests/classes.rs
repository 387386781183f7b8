//! Which class a person has, and what a class and each built-in role open.

use model::Permission;

use crate::testing::*;
use crate::users::NewPerson;

#[test]
fn the_tag_role_granted_last_decides_and_the_higher_wins_a_tie() {
    let world = World::new();
    let (admin, anna) = (&world.admin, world.person("anna", &[]));
    admin.grant(anna, CorporateAdminTag).unwrap();
    admin.grant(anna, CompanyAdminTag).unwrap();
    assert_eq!(world.admin.class_of(anna), 50);

    world.pass(TimeDelta::seconds(1));
    admin.grant(anna, OrgAdminTag).unwrap();
    world.pass(TimeDelta::seconds(1));
    admin.change(anna, CorporateAdminTag, json!({"valid_until": world.in_days(9)})).unwrap();
    assert_eq!(world.admin.class_of(anna), 30, "an edit does not renew the grant time");
    admin.change(anna, OrgAdminTag, json!({"enabled": false})).unwrap();
    assert_eq!(world.admin.class_of(anna), 50);
}

#[test]
fn without_a_tag_role_nobody_is_let_in() {
    let world = World::new();
    let anna = world.appoint("anna", FINANCE, &[]);
    world.admin.withdraw(anna.lmid, RegisteredUserTag).unwrap();
    assert_eq!(world.admin.class_of(anna.lmid), 0);
    anna.sign_in().refused(Unauthenticated, "not_signed_in");
}

#[test]
fn superseded_switched_off_and_future_tags_all_count_for_the_ceiling() {
    let world = World::new();
    let company = world.company_admin();
    let dormant = [json!({}), json!({"enabled": false}), json!({"valid_from": world.in_days(2)})];
    let mut people = Vec::new();
    for (number, details) in dormant.into_iter().enumerate() {
        let person = world.person(&format!("person{number}"), &[FINANCE]);
        world.admin.grant_with(person, ImsAdminTag, merged(details, json!({"valid_until": world.in_days(5)}))).unwrap();
        world.pass(TimeDelta::seconds(1));
        world.admin.grant(person, OrgAdminTag).unwrap();
        assert_eq!(world.admin.class_of(person), 30);
        company.withdraw(person, OrgAdminTag).refused(Forbidden, "ceiling_above_own_class");
        people.push(person);
    }
    world.pass(TimeDelta::days(5));
    for person in people {
        company.withdraw(person, OrgAdminTag).unwrap();
    }
}

#[test]
fn roles_above_ones_class_do_not_exist() {
    let world = World::new();
    let (company, anna) = (world.company_admin(), world.person("anna", &[FINANCE]));
    let (_, higher) = (world.role("equal", json!({"class": 40})), world.role("higher", json!({"class": 41})));
    assert_eq!(company.role_names("erp").unwrap(), ["equal"]);
    company.grant(anna, higher).refused(NotFound, "not_found");
    assert_eq!(company.view().name_of(&Key::new(Kind::Role, higher)), None);
}

#[test]
fn a_class_alone_opens_nothing() {
    let world = World::new();
    let (view, any) = (world.appoint("anna", FINANCE, &[ImsAdminTag]).view(), Terms::default());
    let allowed: Vec<_> = Permission::ALL.into_iter().filter(|permission| view.allows(*permission)).collect();
    assert_eq!(allowed, [Permission::Profile]);
    view.people(&PeopleFilter::default(), Default::default()).refused(Forbidden, "missing_right");
    view.units(&any).refused(Forbidden, "missing_right");
    view.applications(&any).refused(Forbidden, "missing_right");
    view.roles(&Default::default()).refused(Forbidden, "missing_right");
    view.tenants(&any).refused(Forbidden, "missing_right");
}

#[test]
fn each_function_needs_its_own_role() {
    let world = World::new();
    let (support, anna) = (world.appoint("support", OTHER, &[ImsAdminTag, ImsUserAdmin]), world.person("anna", &[]));
    let details = parsed(json!({"first_name": "Ben", "last_name": "Test", "username": "ben"}));
    let with_password = NewPerson { details, password_hash: Some("hash".to_owned().into()), ..NewPerson::default() };
    let functions: [(BuiltIn, &dyn Fn() -> Result); 6] = [
        (CreateUserWithPassword, &|| {
            support.act(|transaction| transaction.create_person(with_password.clone())).map(drop)
        }),
        (ResetPassword, &|| support.set_password(anna)),
        (AuditReader, &|| support.view().may_read_history(&Key::new(Kind::Person, anna)).map(drop)),
        (ApplicationAdmin, &|| support.create_application(json!({"name": "CRM", "technical_name": "crm"})).map(drop)),
        (RoleAdmin, &|| support.create_role(world.role_details("read", json!({}))).map(drop)),
        (SuperAdmin, &|| support.create_tenant(json!({"name": "Staff"})).map(drop)),
    ];
    for (role, function) in functions {
        function().refused(Forbidden, "missing_right");
        world.admin.grant(support.lmid, role).unwrap();
        function().unwrap();
    }
}

#[test]
fn three_roles_can_be_lent_below_their_class_and_reach_only_the_holders_subtrees() {
    let world = World::new();
    let unit = world.appoint(
        "unit",
        FINANCE,
        &[OrgAdminTag, OrgUserAdmin, ResetPassword, AuditReader, CreateUserWithPassword],
    );
    let (inside, outside) = (world.person("inside", &[PAYABLES]), world.person("outside", &[STORES]));
    world.admin.grant(unit.lmid, RoleAdmin).refused(Forbidden, "person_class_too_low");
    world.admin.grant(inside, ResetPassword).refused(Forbidden, "person_class_too_low");

    let history = |person: Lmid| unit.view().may_read_history(&Key::new(Kind::Person, person));
    unit.set_password(inside).unwrap();
    assert!(unit.open(inside).unwrap().has_password);
    history(inside).unwrap();
    unit.set_password(outside).refused(NotFound, "not_found");
    history(outside).refused(NotFound, "not_found");

    let ims = world.appoint("ims", OTHER, &[ImsAdminTag, ImsUserAdmin, ResetPassword]);
    ims.grant(outside, OrgAdminTag).unwrap();
    ims.grant(outside, ResetPassword).refused(Forbidden, "person_class_too_low");
}
