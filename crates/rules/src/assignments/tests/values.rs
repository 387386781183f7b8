//! What is stored for the numbers and dates of a grant.

use crate::testing::*;

fn role_with(world: &World, name: &str, value_type: &str, pattern: &str) -> Result<RoleId> {
    let parameter = json!({"name": "P", "value_type": value_type, "format_pattern": pattern, "multiple": true});
    world.admin.create_role(world.role_details(name, json!({"parameters": [parameter]})))
}

#[test]
fn a_number_keeps_its_digits_and_the_form_that_its_pattern_asks_for() {
    let world = World::new();
    let anna = world.person("anna", &[]);
    let cases = [
        ("float", "", "+012.500", "12.5"),
        ("float", "", "0.12345678901234567891", "0.12345678901234567891"),
        ("float", "", "12345678901234567891", "12345678901234567891"),
        ("float", "", "1.5e3", "1500"),
        ("float", r"\d+\.\d{2}", "12.50", "12.50"),
        ("integer", r"\d{4}", "0123", "0123"),
        ("integer", r"\d+", "0123", "123"),
    ];
    for (number, (value_type, pattern, typed, stored)) in cases.into_iter().enumerate() {
        let role = role_with(&world, &format!("role{number}"), value_type, pattern).unwrap();
        world.admin.grant_with(anna, role, json!({"parameters": {"P": [typed]}})).unwrap();
        world.admin.change(anna, role, json!({"valid_until": world.in_days(1)})).unwrap();
        world.admin.change(anna, role, json!({"valid_until": null})).unwrap();
        assert_eq!(world.admin.assignment(anna, role).details.parameters["P"], [stored]);
    }
}

#[test]
fn a_refusal_says_which_of_several_values_is_wrong() {
    let world = World::new();
    let role = role_with(&world, "read", "string", r"CC-\d").unwrap();
    let refusal = world
        .admin
        .grant_with(world.person("anna", &[]), role, json!({"parameters": {"P": ["CC-9", "", "9", "CC-1"]}}))
        .refusal();
    assert_eq!(Vec::from_iter(refusal.fields.iter().map(|(field, _)| field)), ["parameters.P", "parameters.P.2"]);
}

#[test]
fn a_long_repetition_is_a_valid_pattern_and_a_huge_one_is_too_costly() {
    let world = World::new();
    let (anna, role) = (world.person("anna", &[]), role_with(&world, "read", "string", r"\w{1,100}").unwrap());
    world
        .admin
        .grant_with(anna, role, json!({"parameters": {"P": ["ä".repeat(101)]}}))
        .invalid("parameters.P", "pattern_mismatch");
    world.admin.grant_with(anna, role, json!({"parameters": {"P": ["ä".repeat(100)]}})).unwrap();
    role_with(&world, "huge", "string", r"(\w{100}){100}").invalid("parameters.0.format_pattern", "pattern_too_costly");

    let parameter = json!({"name": "P", "format_pattern": r"\w+|b", "multiple": true});
    world.admin.edit(role, json!({"parameters": [parameter]})).unwrap();
    world.admin.grant_with(anna, role, json!({"parameters": {"P": ["a".repeat(101)]}})).unwrap();
}

#[test]
fn the_last_day_of_a_validity_period_is_accepted_and_gives_no_more_than_the_period() {
    let world = World::new();
    let (admin, role) = (&world.admin, world.role("read", json!({"validity_days": 30})));
    let anna = world.person("anna", &[]);
    admin
        .grant_with(anna, role, json!({"valid_until": "2030-04-01T22:00:00Z"}))
        .invalid("valid_until", "longer_than_period");
    admin.grant_with(anna, role, json!({"valid_until": "2030-03-31T22:00:00Z"})).unwrap();
    assert_eq!(admin.assignment(anna, role).details.valid_until, Some(world.in_days(30)));
}
