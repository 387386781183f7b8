//! Helping people to sign in, and explaining their access.

use model::records::CATALOGUE_PARAMETER;

use crate::support::*;

const OTHER_PASSWORD: &str = "another long one";

async fn help_desk(world: &World) -> Persona {
    let lmid = world.person("desk", &[STORES]).await;
    world.admin.call("assignments/appoint", json!({"person": lmid, "unit": FREIGHT, "duty": "help_desk"})).await.ok();
    world.persona("desk").await
}

#[tokio::test]
async fn a_help_desk_sees_a_lock_out_and_lifts_it() {
    let world = World::new().await;
    let (desk, anna) = (help_desk(&world).await, world.member("anna", &[FINANCE]).await);
    for _ in 0..11 {
        world.stranger.try_sign_in("anna", "a wrong guess", "").await;
    }
    let state = desk.on("users/sign-in-state", anna.lmid).await.ok();
    assert!(state["locked_until"].is_string() && state["last_sign_in"].is_string(), "{state}");
    assert!(each(&state["activity"]["sign_ins"], "/action").contains(&json!("sign_in_failed")));
    assert_eq!(each(&desk.get("home").await["locked_out"], "/name"), ["anna Test"]);

    desk.on("users/unlock", anna.lmid).await.ok();
    assert_eq!(desk.get("home").await["locked_out"], json!([]));
    world.stranger.try_sign_in("anna", PASSWORD, "").await.ok();
    let entries = world.admin.call("history/search", json!({"action": "unlocked"})).await.ok();
    assert_eq!(each(&entries, "/label"), ["anna Test"]);
}

#[tokio::test]
async fn a_help_desk_ends_sessions_and_mails_a_link_but_only_in_its_scope_and_below_its_class() {
    let world = World::new().await;
    let (desk, anna) = (help_desk(&world).await, world.member("anna", &[FINANCE]).await);
    desk.on("users/end-sessions", anna.lmid).await.ok();
    assert!(!anna.is_signed_in().await);
    world.mail().await;
    desk.on("users/send-password-link", anna.lmid).await.ok();
    world.stranger.use_link(&world.only_mail().await.token(), OTHER_PASSWORD).await.ok();
    world.stranger.try_sign_in("anna", OTHER_PASSWORD, "").await.ok();

    let (outsider, superior) = (world.member("ben", &[STORES]).await, world.company_admin().await);
    for verb in ["unlock", "end-sessions", "send-password-link"] {
        desk.on(&format!("users/{verb}"), outsider.lmid).await.refused(404, "not_found");
        assert_eq!(desk.on(&format!("users/{verb}"), superior.lmid).await.status, 403, "{verb}");
    }
}

#[tokio::test]
async fn a_password_that_must_be_changed_opens_no_session() {
    let world = World::new().await;
    let anna = world.member("anna", &[]).await;
    world
        .admin
        .call("users/set-password", json!({"id": anna.lmid, "password": PASSWORD, "must_change": true}))
        .await
        .ok();
    world.stranger.try_sign_in("anna", PASSWORD, "").await.refused(401, "new_password_needed");
    let replace = async |current: &str, new: &str| {
        let request = json!({"name": "anna", "current_password": current, "password": new});
        world.stranger.call("session/replace-password", request).await
    };
    assert_eq!(replace("a wrong guess", OTHER_PASSWORD).await.status, 401);
    replace(PASSWORD, PASSWORD).await.invalid("password", "same_password");
    replace(PASSWORD, OTHER_PASSWORD).await.ok();
    world.stranger.try_sign_in("anna", OTHER_PASSWORD, "").await.ok();
    // The route must not become a way to change a password without the second factor.
    assert_ne!(replace(OTHER_PASSWORD, PASSWORD).await.status, 200);
}

#[tokio::test]
async fn reasons_are_kept_shown_required_and_erased() {
    let world = World::new().await;
    let (admin, anna) = (&world.admin, world.person("anna", &[FINANCE]).await);
    let pay = world.role("pay", json!({"requires_reason": true})).await;
    admin.grant(anna, pay).await.invalid("reason", "reason_required");
    let held = admin.call("assignments/grant", json!({"person": anna, "role": pay, "reason": "TICKET-1"})).await.ok();
    admin.withdraw(anna, pay).await.invalid("reason", "reason_required");
    admin.call("bulk/apply", json!({"people": [anna], "action": "disable", "reason": "TICKET-2"})).await.ok();

    let reasons = help_desk(&world).await.on("users/reasons", anna).await.ok();
    assert_eq!(reasons["assignments"], json!([[held["id"], "TICKET-1"]]));
    assert_eq!(reasons["disabling"]["reason"], "TICKET-2");
    for (event, reason) in [("granted", "TICKET-1"), ("disabled", "TICKET-2")] {
        let entries = admin.call("history/search", json!({"person": anna, "event": event})).await.ok();
        assert_eq!(entries["items"][0]["reason"], reason);
    }
    admin.on("users/erase", anna).await.ok();
    assert!(!world.dump().await.contains("TICKET-"));
}

#[tokio::test]
async fn a_search_finds_a_former_name_until_the_person_is_erased() {
    let world = World::new().await;
    let anna = world.person("anna", &[]).await;
    for name in ["Oldenburg", "Neumann"] {
        world.admin.edit("users", anna, json!({"last_name": name})).await.ok();
    }
    assert_eq!(world.admin.first_names(json!({"text": "oldenburg"})).await, ["anna"]);
    world.assert_a_restart_loads_the_same().await;
    world.admin.on("users/erase", anna).await.ok();
    assert!(!world.dump().await.contains("Oldenburg"));
}

#[tokio::test]
async fn why_not_names_the_failing_term_and_who_could_grant_the_role() {
    let world = World::new().await;
    let (desk, anna) = (help_desk(&world).await, world.person("anna", &[FINANCE]).await);
    let (pay, _) = (world.role("pay", json!({})).await, world.company_admin().await);
    let filter = format!("AND(IN_UNIT('{FINANCE}'), EQUAL(lastName='Clerk'))");
    world.create_business_role(business_role_details("Clerks", &filter, &[pay])).await;
    let answer = desk.call("users/why-not", json!({"person": anna, "role": pay})).await.ok()["roles"][0].take();
    assert_eq!(each(&answer["business_roles"][0]["failed_terms"], "/term"), ["EQUAL(lastName='Clerk')"]);
    assert_eq!(each(&answer["granters"], "/name"), ["company Test"]);
}

#[tokio::test]
async fn a_help_desk_who_also_grants_from_a_catalogue_can_still_help() {
    let world = World::new().await;
    let (desk, anna) = (help_desk(&world).await, world.person("anna", &[FINANCE]).await);
    let catalogue = world.catalogue("Basics", "standard", &[], Some(STORES)).await;
    let details = json!({"parameters": {CATALOGUE_PARAMETER: [catalogue.to_string()]}});
    world.admin.grant_with(desk.lmid, CatalogueRoleAssigner, details).await.ok();
    desk.on("users/end-sessions", anna).await.ok();
}

#[tokio::test]
async fn a_person_does_not_learn_why_they_are_on_hold() {
    let world = World::new().await;
    let anna = world.member("anna", &[]).await;
    world.admin.call("users/hold", json!({"id": anna.lmid, "reason": "Case 12"})).await.ok();
    let data = anna.call("profile/download", json!({})).await.ok().to_string();
    assert!(data.contains("hold_set") && !data.contains("Case 12"), "{data}");
}
