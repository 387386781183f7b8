use crate::support::*;

async fn role_admin(world: &World) -> Persona {
    world.appoint("roles", OTHER, &[ImsAdminTag, RoleAdmin, ApplicationAdmin]).await
}

#[tokio::test]
async fn built_in_objects_cannot_be_edited_or_deleted() {
    let World { admin, .. } = &World::new().await;
    assert_eq!(admin.call("roles/search", json!({"application": 1})).await.ok()["total"], 21);
    admin.edit("roles", RoleAdmin.id(), json!({"class": 10})).await.refused(403, "built_in");
    admin.on("roles/delete", OrgAdminTag.id()).await.refused(403, "built_in");
    admin.edit("applications", 1, json!({"name": "Mine"})).await.refused(403, "built_in");
    admin.on("applications/delete", 1).await.refused(403, "built_in");
}

#[tokio::test]
async fn only_a_super_administrator_defines_tag_roles_and_nobody_converts_one() {
    let world = World::new().await;
    let roles = role_admin(&world).await;
    let details = world.role_details("delegate", json!({"tag": true, "class": 20})).await;
    roles.create("roles", details).await.refused(403, "tag_role_needs_super_administrator");
    let tag = world.role("delegate", json!({"tag": true, "class": 20})).await;
    roles.edit("roles", tag, json!({"name": "Mine"})).await.refused(403, "tag_role_needs_super_administrator");
    world.admin.edit("roles", tag, json!({"tag": false})).await.invalid("tag", "tag_is_fixed");
    world.admin.edit("roles", tag, json!({"class": 101})).await.invalid("class", "out_of_range");
}

#[tokio::test]
async fn roles_are_managed_up_to_ones_own_class() {
    let world = World::new().await;
    let roles = role_admin(&world).await;
    roles.create("roles", world.role_details("equal", json!({"class": 80})).await).await.ok();
    roles
        .create("roles", world.role_details("above", json!({"class": 81})).await)
        .await
        .refused(403, "class_above_own");
    roles.create("roles", world.role_details("EQUAL", json!({})).await).await.refused(409, "name_taken");
    roles.on("roles/delete", world.role("above", json!({"class": 81})).await).await.refused(404, "not_found");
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

#[tokio::test]
async fn definitions_keep_fitting_the_stored_values() {
    let world = World::new().await;
    let parameters = |definition| json!({"parameters": [merged(json!({"name": "Code"}), definition)]});
    let (admin, anna, role) =
        (&world.admin, world.person("anna", &[]).await, world.role("read", parameters(json!({}))).await);
    admin.grant_with(anna, role, json!({"parameters": {"Code": ["AB"]}})).await.ok();
    admin
        .edit("roles", role, parameters(json!({"format_pattern": "a)|(b"})))
        .await
        .invalid("parameters.0.format_pattern", "pattern_invalid");
    admin
        .edit("roles", role, parameters(json!({"value_type": "entity"})))
        .await
        .invalid("parameters.0.entity_type", "required");
    admin
        .edit("roles", role, parameters(json!({"value_type": "integer"})))
        .await
        .refused(409, "assignments_would_not_fit");
    admin.edit("roles", role, parameters(json!({"format_pattern": "[A-Z]+"}))).await.ok();
}
