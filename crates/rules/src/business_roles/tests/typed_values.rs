//! What administrators may cause by typing a value that a filter looks for.

use crate::testing::*;

const SALES: &str = "EQUAL(extensions.function='Sales')";

fn in_sales() -> Value {
    json!({"extensions": {"function": "Sales"}})
}

/// A role that the catalogue of FREIGHT lacks, and one that it has.
fn roles(world: &World) -> [RoleId; 2] {
    let [secret, offered] = ["secret", "offered"].map(|name| world.role(name, json!({})));
    world.catalogue("Freight", "standard", &[offered], Some(FREIGHT));
    [secret, offered]
}

#[test]
fn a_typed_value_gives_only_what_the_delegated_administrator_could_grant() {
    let world = World::new();
    let ([secret, offered], company, anna) = (roles(&world), world.company_admin(), world.person("anna", &[FINANCE]));
    let id = world.create_business_role(business_role_details("Sales", SALES, &[secret]));

    let refusal =
        company.edit(anna, merged(in_sales(), json!({"title": "Dr."}))).refused(Forbidden, "value_gives_role");
    assert_eq!(refusal.fields[0].0, "extensions.function");
    let refusal = company.create_user("ben", &[FINANCE], in_sales()).refused(Forbidden, "value_gives_role");
    assert_eq!(refusal.fields[0].0, "extensions.function");

    world.revise(id, json!({"trusts_typed_values": true}), false);
    company.edit(anna, in_sales()).unwrap();
    world.revise(id, json!({"trusts_typed_values": false}), false);
    company.edit(anna, json!({"title": "Prof."})).unwrap();
    world.revise(id, business_role_details("Sales", SALES, &[offered]), false);
    assert_eq!(company.origins(company.create_user("ben", &[FINANCE], in_sales()).unwrap(), offered), ["rule"]);
}

#[test]
fn what_a_blank_record_in_the_same_units_gets_is_allowed() {
    let world = World::new();
    let ([secret, _], company) = (roles(&world), world.company_admin());
    world.create_business_role(business_role_details("Sales", SALES, &[secret]));
    world.create_business_role(business_role_details("Payables", "IN_UNIT('266000002')", &[secret]));
    assert_eq!(
        company.origins(company.create_user("anna", &[PAYABLES], in_sales()).unwrap(), secret),
        ["rule", "rule"]
    );
}

#[test]
fn typing_first_and_moving_later_is_refused_unless_a_source_delivered_the_value() {
    let world = World::new();
    let ([secret, _], company) = (roles(&world), world.company_admin());
    world.create_business_role(business_role_details(
        "Sales",
        &format!("AND(IN_UNIT('266000002'), {SALES})"),
        &[secret],
    ));
    let anna = company.create_user("anna", &[FINANCE], in_sales()).unwrap();
    assert_eq!(company.join(anna, PAYABLES).refused(Forbidden, "value_gives_role").fields[0].0, "extensions.function");

    let mut record = source_record("b", "ben", FINANCE);
    record.details.extensions.insert("function".into(), "Sales".into());
    world.act_as(Principal::Source(world.source("hr")), |transaction| transaction.import_person(record)).unwrap();
    company.join(company.view().owner_of("ben").unwrap().lmid, PAYABLES).unwrap();
}

#[test]
fn only_a_super_administrator_gains_a_role_by_editing_their_own_record() {
    let world = World::new();
    let [_, offered] = roles(&world);
    let details = business_role_details("Sales", &format!("OR(IN_UNIT('266000002'), {SALES})"), &[offered]);
    let id = world.act_as(Principal::Operator, |transaction| {
        transaction.change_business_role(BusinessRoleChange::Create {
            details: parsed(merged(details, json!({"trusts_typed_values": true}))),
        })
    });
    assert!(id.is_ok());
    for editor in [world.company_admin(), world.appoint("support", FREIGHT, &[SupportTag, ImsUserAdmin])] {
        editor.edit(editor.lmid, in_sales()).refused(Forbidden, "own_edit_gives_role");
        assert_eq!(editor.join(editor.lmid, PAYABLES).refused(Forbidden, "own_edit_gives_role").fields[0].0, "units");
        editor.edit(editor.lmid, json!({"title": "Dr."})).unwrap();
    }
    world.admin.edit(world.admin.lmid, in_sales()).unwrap();
    assert_eq!(world.admin.origins(world.admin.lmid, offered), ["rule"]);
}

#[test]
fn typing_first_and_promoting_or_enabling_later_is_refused() {
    let world = World::new();
    let ([secret, _], corporate) = (roles(&world), world.corporate_admin());
    let filter = format!("AND(EQUAL(status='active'), GREATER(securityClass=10), {SALES})");
    world.create_business_role(business_role_details("Sales", &filter, &[secret]));
    let anna = corporate.create_user("anna", &[FINANCE], in_sales()).unwrap();
    for details in [json!({}), json!({"valid_from": world.in_days(1)})] {
        corporate.grant_with(anna, OrgAdminTag, details).refused(Forbidden, "value_gives_role");
    }
    corporate.disable(anna).unwrap();
    world.admin.grant(anna, OrgAdminTag).unwrap();
    corporate.act(|transaction| transaction.set_enabled(anna, true)).refused(Forbidden, "value_gives_role");
}

#[test]
fn a_role_that_everyone_has_is_no_way_to_other_parameters() {
    let world = World::new();
    let (_, company) = (roles(&world), world.company_admin());
    let approve = world.role("approve", json!({"parameters": [{"name": "Limit"}]}));
    for (filter, limit) in [("IN_UNIT('266')", "100"), (SALES, "1000000")] {
        let roles = json!([{"role": approve, "parameters": {"Limit": [limit]}}]);
        world.create_business_role(json!({"name": limit, "filter": filter, "roles": roles}));
    }
    company.create_user("anna", &[FINANCE], in_sales()).refused(Forbidden, "value_gives_role");
}

#[test]
fn an_own_edit_does_not_lift_a_block() {
    let world = World::new();
    let (company, buy) = (world.company_admin(), world.role("buy", json!({"segregation_filter": SALES})));
    world.admin.edit(company.lmid, in_sales()).unwrap();
    world.create_business_role(business_role_details("Buyers", "IN_UNIT('266')", &[buy]));
    company.edit(company.lmid, json!({"extensions": {}})).refused(Forbidden, "own_edit_gives_role");
}
