//! What a new person gets, and what their details must be like.

use crate::testing::*;
use crate::users::NewPerson;

#[test]
fn a_new_person_is_active_and_gets_the_default_roles() {
    let world = World::new();
    let anna = world.admin.create_user("anna", &[PAYABLES, STORES], json!({})).unwrap();
    let person = world.admin.open(anna).unwrap();
    assert_eq!((person.source, person.status), (SourceId::REGISTRATION, Status::Active));
    let roles: Vec<RoleId> = world.admin.holdings(anna).iter().map(|(held, _)| held.role).collect();
    assert_eq!(roles, [RegisteredUserTag.id(), MyProfileUser.id()]);
    assert_eq!(world.admin.units_of(anna), [STORES, PAYABLES]);
}

#[test]
fn a_form_needs_both_names_and_a_sign_in_name() {
    let world = World::new();
    let blank = NewPerson { details: parsed(json!({"first_name": " "})), ..NewPerson::default() };
    let refusal = world.admin.act(|transaction| transaction.create_person(blank)).refused(Invalid, "invalid_fields");
    assert_eq!(refusal.fields.iter().map(|(field, _)| field).collect::<Vec<_>>(), ["email", "first_name", "last_name"]);
    world.admin.create_user("anna", &[], json!({"email": "anna"})).invalid("email", "not_an_email");
    world.admin.create_user("an\u{200B}na", &[], json!({})).invalid("username", "hidden_characters");
}

#[test]
fn usernames_and_addresses_share_one_namespace_in_any_spelling() {
    let world = World::new();
    let first = world.admin.create_user("Jürgen", &[], json!({"email": "J@Example.org"})).unwrap();
    assert_eq!(world.admin.open(first).unwrap().details.email, "J@Example.org");
    for taken in ["JU\u{308}RGEN", "j@example.ORG"] {
        world.admin.create_user(taken, &[], json!({})).refused(Conflict, "sign_in_name_taken");
    }
    world.admin.create_user("jurgen", &[], json!({})).unwrap();
}

#[test]
fn a_mobile_number_is_tidied_and_needs_its_country() {
    let world = World::new();
    let anna =
        world.admin.create_user("anna", &[], json!({"mobile": "0049 (171) 123-45 67", "telephone": "ext. 4"})).unwrap();
    let details = world.admin.open(anna).unwrap().details;
    assert_eq!([details.mobile, details.telephone], ["+491711234567", "ext. 4"]);
    world.admin.edit(anna, json!({"mobile": "0171 1234567"})).invalid("mobile", "mobile_without_country");
}

#[test]
fn nobody_vouches_for_their_own_address() {
    let world = World::new();
    let admin = &world.admin;
    admin.edit(admin.lmid, json!({"email": "me@example.org"})).refused(Forbidden, "own_sign_in");
    let anna = world.member("anna", &[]);
    admin.edit(anna.lmid, json!({"unvalidated_email": "me@example.org"})).unwrap();
    assert_eq!(admin.view().directory.account("me@example.org"), None);
}

#[test]
fn declared_extensions_are_typed_and_may_be_required() {
    let extensions = vec!["badge:Badge:integer:required".parse().unwrap()];
    let world = World::configured(Configuration { extensions, ..Configuration::default() });
    let create = |extensions| world.admin.create_user("anna", &[], json!({"extensions": extensions}));
    create(json!({})).invalid("extensions.badge", "required");
    create(json!({"badge": "gold"})).invalid("extensions.badge", "not_an_integer");
    let stored = create(json!({"badge": "007", "room": "A"})).unwrap();
    assert_eq!(json!(world.admin.open(stored).unwrap().details.extensions), json!({"badge": "7", "room": "A"}));
}
