//! Registering, invitations, forgotten passwords and new addresses.

use crate::support::*;

pub async fn open_tenant(world: &World) -> Value {
    world.admin.create("tenants", json!({"name": "Partners", "self_registration": true})).await.ok()["id"].take()
}

pub async fn register(world: &World, tenant: &Value, email: &str, changes: Value) -> Answer {
    let policy = world.stranger.call("account/options", json!({})).await.ok()["policy"]["version"].take();
    let registration = json!({"tenant": tenant, "email": email, "policy": policy, "details": {"first_name": "Nora", "last_name": "New"}});
    world.stranger.call("account/register", merged(registration, changes)).await
}

async fn forget(world: &World, name: &str) -> Answer {
    world.stranger.call("account/forgot-password", json!({"name": name})).await
}

#[tokio::test]
async fn a_registration_counts_once_it_is_confirmed() {
    let world = World::new().await;
    let (tenant, read) = (open_tenant(&world).await, world.role("read", json!({})).await);
    world.create_business_role(business_role_details("Ours", "STRING(mailAddress='*@example.org')", &[read])).await;
    register(&world, &tenant, "nora@example.org", json!({})).await.ok();
    let token = world.only_mail().await.token();
    assert!(!world.dump().await.contains(&token));

    let found = world.admin.call("users/search", json!({"status": "pending_confirmation"})).await.ok();
    let nora = found["items"][0]["lmid"].as_u64().unwrap();
    assert!(world.admin.assignments(nora, read).await.is_empty());
    world.admin.on("users/enable", nora).await.refused(409, "not_confirmed");
    for _ in 0..2 {
        assert_eq!(
            world
                .stranger
                .send("GET", &format!("/profile/link?{token}"), String::new())
                .await
                .headers
                .get("set-cookie"),
            None
        );
        assert_eq!(
            world.stranger.call("account/inspect-link", json!({"token": token})).await.ok()["purpose"],
            "registration"
        );
    }
    world.stranger.use_link(&token, "Password123").await.invalid("password", "common_password");
    world.stranger.use_link(&token, PASSWORD).await.ok();
    world.stranger.use_link(&token, "another long one").await.refused(403, "link_invalid");

    let own = world.session("nora@example.org", "").await;
    assert_eq!(own.call("session/current", json!({})).await.ok()["permissions"], json!(["profile"]));
    assert_eq!(world.admin.origins(nora, read).await, ["rule"]);
    let data = own.call("profile/download", json!({})).await.ok();
    assert_eq!(
        [&data["accepted_policy"], &data["person"]["policy_accepted_at"]],
        [&json!("Be kind."), &json!(world.now())]
    );
    world.assert_a_restart_loads_the_same().await;
}

#[tokio::test]
async fn registering_needs_an_open_tenant_and_the_present_policy() {
    let world = World::new().await;
    let (tenant, closed) =
        (open_tenant(&world).await, world.admin.create("tenants", json!({"name": "Staff"})).await.ok()["id"].take());
    assert_eq!(each(&world.stranger.call("account/options", json!({})).await.ok()["tenants"], "/name"), ["Partners"]);
    register(&world, &closed, "a@example.org", json!({})).await.refused(403, "registration_closed");
    register(&world, &tenant, "a@example.org", json!({"policy": ""})).await.invalid("policy", "policy_not_accepted");
    register(&world, &tenant, "a@example.org", json!({"policy": "older"})).await.refused(409, "policy_changed");
    register(&world, &tenant, "a@example.org\r\nBcc: b@example.org", json!({}))
        .await
        .invalid("email", "hidden_characters");
    register(&world, &tenant, "a@example.org", json!({"details": {"extensions": {"a": "b"}}}))
        .await
        .refused(400, "malformed_request");
    assert!(world.mail().await.is_empty());
}

#[tokio::test]
async fn an_unconfirmed_registration_expires_and_leaves_no_trace() {
    let world = World::new().await;
    register(&world, &open_tenant(&world).await, "nora@example.org", json!({})).await.ok();
    let token = world.only_mail().await.token();
    world.pass(TimeDelta::hours(48));
    world.stranger.use_link(&token, PASSWORD).await.refused(403, "link_invalid");
    world.pass(TimeDelta::hours(24));
    world.node.run_jobs().await.unwrap();
    assert!(!world.dump().await.to_lowercase().contains("nora"));
}

#[tokio::test]
async fn no_answer_tells_a_known_address_from_an_unknown_one() {
    let world = World::new().await;
    let (tenant, ben) = (open_tenant(&world).await, world.member("ben", &[]).await);
    world.member("anna", &[]).await;
    let mut answers = Vec::new();
    for email in ["anna@example.org", "nobody@example.org"] {
        let own = [
            register(&world, &tenant, email, json!({})).await,
            forget(&world, email).await,
            ben.confirming("profile/change-email", json!({"email": email})).await,
            register(&world, &tenant, email, json!({})).await,
            register(&world, &tenant, email, json!({})).await,
        ];
        assert_eq!(ben.get("profile").await["unvalidated_email"], email);
        answers.push(own.map(|answer| (answer.status, answer.body)));
    }
    assert_eq!(answers[0], answers[1]);
    assert_eq!(answers[0].clone().map(|(status, _)| status), [200, 200, 200, 200, 429]);

    let mut to_anna: Vec<String> =
        world.mail().await.into_iter().filter(|mail| mail.to == "anna@example.org").map(|mail| mail.subject).collect();
    to_anna.sort();
    to_anna.dedup();
    assert_eq!(to_anna, ["Choose a new password", "You already have an account"]);
}

#[tokio::test]
async fn one_network_cannot_send_mail_without_end() {
    let world = World::new().await;
    for number in 0..30 {
        forget(&world, &format!("name{number}")).await.ok();
    }
    forget(&world, "another").await.refused(429, "too_often");
    world.pass(TimeDelta::hours(1));
    forget(&world, "another").await.ok();
}

#[tokio::test]
async fn a_reset_link_works_once_for_an_hour_and_shuts_everyone_else_out() {
    let world = World::new().await;
    world.member("anna", &[]).await;
    let link = async || {
        world
            .stranger
            .with_header("host", "elsewhere.test")
            .call("account/forgot-password", json!({"name": "ANNA"}))
            .await
            .ok();
        world.only_mail().await.token()
    };
    let late = link().await;
    world.pass(TimeDelta::hours(1));
    world.stranger.use_link(&late, "another long one").await.refused(403, "link_invalid");

    let anna = world.session("anna", "").await;
    let details = json!({"details": {"name": "script", "valid_until": world.in_days(1)}});
    let token = anna.confirming("security/create-token", details).await.ok();
    let (first, second) = (link().await, link().await);
    let other = world.second_node().await;
    let (one, twin) = tokio::join!(
        world.stranger.use_link(&first, "another long one"),
        other.stranger.use_link(&first, "another long one")
    );
    assert_eq!(one.status + twin.status, 200 + 403);
    world.stranger.use_link(&second, "yet another long one").await.refused(403, "link_invalid");
    assert!(!anna.is_signed_in().await);
    assert!(
        !world
            .stranger
            .with_header("authorization", format!("Bearer {}", token.as_str().unwrap()))
            .is_signed_in()
            .await
    );
    world.stranger.try_sign_in("anna", "another long one", "").await.ok();
}

#[tokio::test]
async fn a_link_dies_with_its_address_and_with_its_person() {
    let world = World::new().await;
    let anna = world.member("anna", &[]).await.lmid;
    forget(&world, "anna").await.ok();
    let token = world.only_mail().await.token();
    world.admin.edit("users", anna, json!({"email": "new@example.org"})).await.ok();
    world.stranger.use_link(&token, PASSWORD).await.refused(403, "link_invalid");

    world.mail().await;
    forget(&world, "anna").await.ok();
    let token = world.only_mail().await.token();
    world.admin.on("users/disable", anna).await.ok();
    forget(&world, "anna").await.ok();
    assert!(world.mail().await.is_empty());
    world.admin.on("users/enable", anna).await.ok();
    world.stranger.use_link(&token, PASSWORD).await.refused(403, "link_invalid");
}

#[tokio::test]
async fn an_invitation_sets_the_first_password_only() {
    let world = World::new().await;
    let unit = world.unit_admin().await;
    let details = json!({"first_name": "Ida", "last_name": "Test", "email": "ida@example.org"});
    let ida =
        unit.call("users/create", json!({"details": details, "units": [FINANCE], "invite": true})).await.ok()["lmid"]
            .take();
    let first = world.only_mail().await.token();
    unit.on("users/invite", &ida).await.ok();
    let second = world.only_mail().await.token();

    world.stranger.use_link(&first, PASSWORD).await.refused(403, "link_invalid");
    world
        .stranger
        .call("account/use-link", json!({"token": second, "password": PASSWORD}))
        .await
        .invalid("policy", "policy_not_accepted");
    world.stranger.use_link(&second, PASSWORD).await.ok();
    assert_eq!(unit.on("users/get", &ida).await.ok()["policy_accepted_at"], json!(world.now()));
    unit.on("users/invite", &ida).await.refused(409, "has_password");
    unit.on("users/invite", world.person("ben", &[FINANCE]).await).await.refused(409, "no_address");
    unit.on("users/invite", world.person("cleo", &[STORES]).await).await.refused(404, "not_found");
    unit.on("users/invite", world.appoint("wider", FINANCE, &[OrgAdminTag, AuditReader]).await.lmid)
        .await
        .refused(403, "wider_account");
}

#[tokio::test]
async fn a_new_address_counts_once_confirmed_and_the_old_one_is_told() {
    let world = World::new().await;
    let anna = world.member("anna", &[]).await;
    anna.confirming("profile/change-email", json!({"email": "first@example.org"})).await.ok();
    let outdated = world.mail().await[1].token();
    anna.confirming("profile/change-email", json!({"email": "new@example.org"})).await.ok();
    let [notice, link] = &world.mail().await[..] else { panic!("two mails are due") };
    assert_eq!([&notice.to, &link.to], ["anna@example.org", "new@example.org"]);
    world.stranger.try_sign_in("new@example.org", PASSWORD, "").await.refused(401, "wrong_credentials");

    anna.use_link(&outdated, "").await.refused(403, "link_invalid");
    anna.use_link(&link.token(), "").await.ok();
    assert_eq!(world.recipients().await, ["anna@example.org"]);
    assert_eq!(world.session("new@example.org", "").await.get("profile").await["unvalidated_email"], "");
}

#[tokio::test]
async fn a_link_that_still_waits_in_the_outbox_dies_with_the_password() {
    let world = World::new().await;
    let anna = world.member("anna", &[]).await;
    anna.confirming("profile/change-email", json!({"email": "thief@example.org"})).await.ok();
    anna.confirming("profile/change-password", json!({"password": "another long one"})).await.ok();
    assert_eq!(world.recipients().await, ["anna@example.org"; 2]);
}

#[tokio::test]
async fn a_link_dies_with_the_username() {
    let world = World::new().await;
    let anna = world.member("anna", &[]).await;
    forget(&world, "anna").await.ok();
    let token = world.only_mail().await.token();
    anna.confirming("profile/change-username", json!({"username": "annie"})).await.ok();
    world.stranger.use_link(&token, PASSWORD).await.refused(403, "link_invalid");
}

#[tokio::test]
async fn neither_numbers_nor_limits_tell_whose_address_is_known() {
    let world = World::new().await;
    let (tenant, anna) = (open_tenant(&world).await, world.member("anna", &[]).await);
    register(&world, &tenant, "anna@example.org", json!({})).await.ok();
    world.node.finish_background_tasks().await;
    assert_eq!(world.person("ben", &[]).await, anna.lmid + 2);

    for _ in 0..10 {
        world.stranger.try_sign_in("anna", "guess", "").await.refused(401, "wrong_credentials");
    }
    world.stranger.try_sign_in("anna", PASSWORD, "").await.refused(429, "too_many_attempts");
    world.stranger.try_sign_in("anna@example.org", PASSWORD, "").await.refused(401, "wrong_credentials");
}

#[tokio::test]
async fn confirming_removes_a_second_registration_of_the_address() {
    let world = World::new().await;
    let tenant = open_tenant(&world).await;
    for _ in 0..2 {
        register(&world, &tenant, "nora@example.org", json!({})).await.ok();
    }
    world.stranger.use_link(&world.mail().await[0].token(), PASSWORD).await.ok();
    assert_eq!(world.admin.first_names(json!({"text": "nora"})).await, ["Nora"]);
}

#[tokio::test]
async fn a_first_password_asks_for_the_policy_by_any_link() {
    let world = World::new().await;
    world.admin.create_user("ida", &[], json!({"email": "ida@example.org"})).await.ok();
    forget(&world, "ida").await.ok();
    let request = json!({"token": world.only_mail().await.token(), "password": PASSWORD});
    world.stranger.call("account/use-link", request).await.invalid("policy", "policy_not_accepted");
}

#[tokio::test]
async fn an_administrator_changes_their_own_sign_in_only_in_their_profile() {
    let admin = World::new().await.admin;
    admin.set_password(admin.lmid, PASSWORD).await.refused(403, "own_sign_in");
    admin.edit("users", admin.lmid, json!({"username": "root"})).await.refused(403, "own_sign_in");
}
