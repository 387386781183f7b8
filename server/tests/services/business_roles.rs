use services::Dataset;

use crate::support::*;

const IN_FINANCE: &str = "IN_UNIT('266000001')";
const NONE: [&str; 0] = [];

#[tokio::test]
async fn a_preview_changes_nothing_and_then_exactly_that_happens() {
    let world = World::new().await;
    let (admin, read, audit) =
        (&world.admin, world.role("read", json!({})).await, world.role("audit", json!({"class": 30})).await);
    let (anna, ben) = (world.person("anna", &[FINANCE]).await, world.person("ben", &[STORES]).await);
    let id = world.create_business_role(business_role_details("Readers", IN_FINANCE, &[read])).await;
    let change = admin.revision(&id, business_role_details("Readers", "IN_UNIT('031')", &[read, audit]), false).await;

    let history = world.export(Dataset::History).await;
    let preview = admin.call("business-roles/preview", change.clone()).await.ok();
    assert_eq!(
        merged(preview.clone(), json!({"gaining": 1, "losing": 1, "keeping": 0, "blocked": 1, "complete": true})),
        preview
    );
    let people = admin.call("business-roles/preview-people", json!({"change": change})).await.ok();
    assert_eq!(each(&people, "/losses"), [json!(["read"]), json!([])]);
    assert_eq!(each(&people, "/gains"), [json!([]), json!(["read"])]);
    assert_eq!(people["items"][1]["blocked"][0][1]["code"], "person_class_too_low");
    assert_eq!(world.export(Dataset::History).await, history);

    let confirmed = json!({"change": change, "fingerprint": preview["fingerprint"]});
    let cleo = world.person("cleo", &[STORES]).await;
    admin.call("business-roles/change", confirmed.clone()).await.refused(409, "preview_outdated");
    admin.leave(cleo, STORES).await.ok();
    admin.call("business-roles/change", confirmed).await.ok();
    // A loss waits for no job.
    assert_eq!(admin.assignment(anna, read).await["force"], "no_longer_given");
    world.node.run_jobs().await.unwrap();
    assert!(admin.assignments(anna, read).await.is_empty());
    assert_eq!(admin.origins(ben, read).await, ["rule"]);
    assert_eq!(each(&admin.user(ben).await["blocked"], "/role/details/name"), ["audit"]);

    admin.grant(ben, OrgAdminTag).await.ok();
    assert_eq!(admin.origins(ben, audit).await, ["rule"]);
}

#[tokio::test]
async fn a_preview_and_a_count_show_only_the_viewers_scope() {
    let world = World::new().await;
    let role = world.role("read", json!({})).await;
    let author = world.appoint("author", FINANCE, &[ImsAdminTag, RoleAdmin, OrgUserAdmin]).await;
    world.person("anna", &[PAYABLES]).await;
    let ben = world.person("ben", &[STORES]).await;
    let change = json!({"create": {"details": business_role_details("All", "PRESENT(orgUnits)", &[role])}});
    let preview = author.call("business-roles/preview", change.clone()).await.ok();
    assert_eq!([&preview["gaining"], &preview["blocked"], &preview["complete"]], [&json!(1), &json!(1), &json!(false)]);
    let people = author.call("business-roles/preview-people", json!({"change": change})).await.ok();
    assert_eq!(each(&people, "/sign_in_name"), ["anna", "author"]);
    let check =
        async |query: &str| author.call("queries/check", json!({"query": query, "purpose": "assignment"})).await.ok();
    assert_eq!(check("PRESENT(orgUnits)").await, json!({"matches": 2}));
    assert_eq!(check("IN_UNIT('031')").await["wrong"]["code"], "query_unknown_unit");

    let id = author.confirm(&change).await.ok()["id"].take();
    world.node.run_jobs().await.unwrap();
    assert_eq!(world.admin.origins(ben, role).await, ["rule"]);
    assert_eq!(author.on("business-roles/get", id).await.ok()["holders"], 1);
}

#[tokio::test]
async fn the_job_shows_progress_lets_others_write_and_survives_a_restart() {
    let world = World::new().await;
    let role = world.role("read", json!({})).await;
    world.crowd(125, PAYABLES).await;
    let id = world.admin.define(business_role_details("Finance", IN_FINANCE, &[role])).await.ok()["id"].take();
    world.operator.as_job().apply_business_roles(1).await.unwrap();
    world.person("anna", &[FINANCE]).await;

    let restarted = world.second_node().await;
    let state = async || restarted.admin.on("business-roles/get", &id).await.ok();
    assert_eq!([&state().await["percent_applied"], &state().await["holders"]], [80, 101]);
    assert_eq!(restarted.admin.call("status/get", json!({})).await.ok()["running_jobs"][0]["percent"], 80);
    restarted.node.run_jobs().await.unwrap();
    assert_eq!([&state().await["percent_applied"], &state().await["holders"]], [&Value::Null, &json!(126)]);
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn what_is_taken_out_or_deleted_is_withdrawn_or_kept_as_chosen() {
    let world = World::new().await;
    let admin = &world.admin;
    let [first, second, third] = [
        world.role("first", json!({})).await,
        world.role("second", json!({})).await,
        world.role("third", json!({})).await,
    ];
    let (anna, ben) = (world.person("anna", &[FINANCE]).await, world.person("ben", &[]).await);
    let tag = OrgAdminTag.id();
    let id =
        world.create_business_role(business_role_details("Finance", IN_FINANCE, &[first, second, third, tag])).await;
    admin.grant_business_role(ben, &id).await.ok();
    world.pass(TimeDelta::minutes(1));
    admin.grant(ben, CorporateAdminTag).await.ok();

    world.revise(&id, business_role_details("Finance", IN_FINANCE, &[second, third, tag]), false).await;
    world.revise(&id, business_role_details("Finance", IN_FINANCE, &[third, tag]), true).await;
    admin.on("roles/delete", third).await.refused(409, "role_is_held");
    world.pass(TimeDelta::minutes(1));
    admin.confirm(&json!({"delete": {"id": id, "keep": true}})).await.ok();
    admin.grant_business_role(anna, &id).await.refused(409, "being_deleted");
    world.node.run_jobs().await.unwrap();

    admin.on("business-roles/get", &id).await.refused(404, "not_found");
    for (person, class) in [(anna, 30), (ben, 50)] {
        assert_eq!(admin.origins(person, first).await, NONE);
        assert_eq!([admin.origins(person, second).await, admin.origins(person, third).await], [["person"], ["person"]]);
        assert_eq!(
            [&admin.user(person).await["security_class"], &admin.user(person).await["business_roles"]],
            [&json!(class), &json!([])]
        );
    }
}

#[tokio::test]
async fn deactivating_takes_its_roles_out_of_force_and_activating_brings_them_back() {
    let world = World::new().await;
    let (admin, role) = (&world.admin, world.role("read", json!({})).await);
    let anna = world.person("anna", &[FINANCE]).await;
    let id = world.create_business_role(business_role_details("Finance", IN_FINANCE, &[role])).await;
    admin.grant_business_role(anna, &id).await.ok();
    world.revise(&id, json!({"active": false}), false).await;
    assert_eq!(each(&json!(admin.assignments(anna, role).await), "/force"), ["business_role_inactive"]);
    admin.grant_business_role(world.person("ben", &[]).await, &id).await.refused(403, "business_role_inactive");
    assert_eq!(admin.call("business-roles/search", json!({"text": "fin", "active": false})).await.ok()["total"], 1);
    assert_eq!(admin.call("business-roles/search", json!({"active": true})).await.ok()["total"], 0);
    world.revise(&id, json!({"active": true}), false).await;
    assert_eq!(admin.origins(anna, role).await, ["business_role", "rule"]);
}

#[tokio::test]
async fn a_grant_by_hand_is_a_grant_of_each_role_with_tag_roles_first() {
    let world = World::new().await;
    let (company, unit) = (world.company_admin().await, world.unit_admin().await);
    let (read, audit) =
        (world.role("read", json!({"validity_days": 5})).await, world.role("audit", json!({"class": 30})).await);
    let id = world.create_business_role(business_role_details("Auditor", "", &[read, audit, OrgAdminTag.id()])).await;
    let anna = world.person("anna", &[FINANCE]).await;

    let refusal = unit.grant_business_role(anna, &id).await.refused(403, "in_business_role");
    assert_eq!(refusal["message"], "“Org admin”: Needs an administrator above class 30; you have 30.");
    assert!(company.assignments(anna, read).await.is_empty());
    company.grant_business_role(company.lmid, &id).await.refused(403, "own_assignments");
    company
        .call("business-roles/grant", json!({"person": anna, "business_role": id, "valid_until": world.in_days(9)}))
        .await
        .ok();
    company.grant_business_role(anna, &id).await.refused(409, "business_role_already_granted");
    assert_eq!(company.assignment(anna, read).await["details"]["valid_until"], json!(world.in_days(5)));
    assert_eq!(company.origins(anna, audit).await, ["business_role"]);

    let later = world.role("later", json!({})).await;
    world.revise(&id, business_role_details("Auditor", "", &[read, audit, OrgAdminTag.id(), later]), false).await;
    assert_eq!(company.assignment(anna, later).await["details"]["valid_until"], json!(world.in_days(9)));
    unit.withdraw_business_role(anna, &id).await.refused(403, "role_class_too_high");
    company.withdraw_business_role(anna, &id).await.ok();
    assert_eq!(each(&company.user(anna).await["assignments"], "/origin/kind"), ["system", "system"]);
}
