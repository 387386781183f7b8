use crate::support::*;

#[tokio::test]
async fn a_new_person_gets_fixed_ids_and_the_default_roles() {
    let world = World::new().await;
    let anna = world.admin.create_user("anna", &[PAYABLES, STORES], json!({})).await.ok();
    assert_eq!((&anna["source"], &anna["status"]), (&json!("LM_REGISTRATION"), &json!("active")));
    assert_eq!(each(&anna["assignments"], "/role/details/technical_name"), ["REGISTERED_USER", "MYPROFIL_USER"]);
    assert_eq!(each(&anna["units"], "/id"), [STORES, PAYABLES]);

    world.admin.edit("users", &anna["lmid"], json!({"lmid": 7})).await.refused(400, "malformed_request");
    world.admin.edit("users", &anna["lmid"], json!({"uuid": "mine"})).await.refused(400, "malformed_request");
}

#[tokio::test]
async fn nobody_vouches_for_their_own_address() {
    let world = World::new().await;
    let admin = &world.admin;
    admin.edit("users", admin.lmid, json!({"email": "me@example.org"})).await.refused(403, "own_sign_in");
    let anna = world.member("anna", &[]).await;
    admin.edit("users", anna.lmid, json!({"unvalidated_email": "me@example.org"})).await.ok();
    let credentials = json!({"name": "me@example.org", "password": PASSWORD});
    world.stranger.call("session/sign-in", credentials).await.refused(401, "wrong_credentials");
}

#[tokio::test]
async fn search_answers_a_page_by_last_name_with_the_total() {
    let world = World::new().await;
    for number in (0..27).rev() {
        world
            .admin
            .create_user(&format!("user{number}"), &[], json!({"last_name": format!("Müller {number:02}")}))
            .await
            .ok();
    }
    let page = world.admin.call("users/search", json!({"text": "mueller"})).await.ok();
    assert_eq!((&page["total"], each(&page, "").len()), (&json!(27), 25));
    assert_eq!(page["items"][0]["last_name"], "Müller 00");
    assert_eq!(world.admin.first_names(json!({"text": "MULLER", "offset": 25})).await, ["user25", "user26"]);
    world.admin.call("users/search", json!({"text": "a".repeat(257)})).await.invalid("text", "too_long");
}

#[tokio::test]
async fn messages_come_in_the_callers_language() {
    let world = World::new().await;
    let refusal =
        world.admin.with_header("accept-language", "de-AT").on("users/get", 1).await.refused(404, "not_found");
    assert_eq!(refusal["message"], "Dies existiert nicht, oder Sie haben keinen Zugriff darauf.");
}
