use crate::support::*;

#[tokio::test]
async fn widening_an_assignment_is_a_grant_and_narrowing_is_not() {
    let world = World::new().await;
    let (admin, anna) = (&world.admin, world.person("anna", &[]).await);
    let role = world.role("read", json!({"parameters": [{"name": "Code"}]})).await;
    admin.grant_with(anna, role, json!({"valid_until": world.in_days(9)})).await.ok();
    admin.edit("roles", role, json!({"active": false})).await.ok();
    admin.change(anna, role, json!({"valid_until": world.in_days(5), "enabled": false})).await.ok();
    for wider in
        [json!({"valid_until": world.in_days(6)}), json!({"enabled": true}), json!({"parameters": {"Code": ["A"]}})]
    {
        admin.change(anna, role, wider).await.refused(403, "role_inactive");
    }
    admin.withdraw(anna, role).await.ok();
}

#[tokio::test]
async fn a_delegation_names_a_unit_of_its_level_inside_the_scope() {
    let world = World::new().await;
    let (company, anna) = (world.company_admin().await, world.appoint("anna", FINANCE, &[OrgAdminTag]).await.lmid);
    company.grant(anna, OrgUserAdmin).await.invalid("parameters.OUID", "required");
    company.delegate(anna, OrgUserAdmin, STORES).await.invalid("parameters.OUID", "unknown_reference");
    company.delegate(anna, OrgUserAdmin, FREIGHT).await.invalid("parameters.OUID", "wrong_unit_level");
    world.admin.delegate(anna, OrgUserAdmin, FREIGHT).await.invalid("parameters.OUID", "wrong_unit_level");

    world.admin.delegate(anna, OrgUserAdmin, STORES).await.ok();
    company.withdraw(anna, OrgUserAdmin).await.refused(403, "scope_beyond_own");
    assert!(!company.user(anna).await.to_string().contains(STORES));
    company.delegate(anna, OrgUserAdmin, PAYABLES).await.ok();
}
