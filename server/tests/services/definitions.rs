use crate::support::*;

async fn role_admin(world: &World) -> Persona {
    world.appoint("roles", OTHER, &[ImsAdminTag, RoleAdmin, ApplicationAdmin]).await
}

#[tokio::test]
async fn a_held_role_keeps_its_meaning_and_cannot_be_deleted() {
    let world = World::new().await;
    let (roles, anna, read) =
        (role_admin(&world).await, world.person("anna", &[]).await, world.role("read", json!({})).await);
    let other = roles.create("applications", json!({"name": "CRM", "technical_name": "crm"})).await.ok()["id"].take();
    world.admin.grant(anna, read).await.ok();
    for change in [json!({"class": 0}), json!({"technical_name": "write"}), json!({"application": other})] {
        roles.edit("roles", read, change).await.refused(403, "held_role_needs_super_administrator");
    }
    let erp = world.application().await;
    roles
        .edit("applications", &erp, json!({"technical_name": "bank"}))
        .await
        .refused(403, "held_role_needs_super_administrator");
    roles.edit("roles", read, json!({"name": "Read books"})).await.ok();
    assert_eq!(world.admin.edit("roles", read, json!({"class": 5})).await.ok()["holders"], 1);

    roles.on("roles/delete", read).await.refused(409, "role_is_held");
    roles.on("applications/delete", &erp).await.refused(409, "application_has_roles");
    world.admin.withdraw(anna, read).await.ok();
    roles.on("roles/delete", read).await.ok();
    roles.on("applications/delete", &erp).await.ok();
}
